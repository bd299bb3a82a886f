//! The target, progress towards it, and arrival.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::geometry::{Point, Pose, direction, wrap_angle};
use crate::input::Target;
use crate::motion::{State, Velocity};
use crate::params::Params;
use crate::placement::Placement;
use crate::polyline::Polyline;

/// The share of a tolerance that the robot aims to get within, so that noise cannot undo arrival.
pub(crate) const WELL_INSIDE: f64 = 0.4;
/// m of path ahead in which the robot is looked for.
const SEARCH_STRETCH: f64 = 1.5;
/// The share of a plan's reach within which a detour's end counts as reached.
const REJOINED: f64 = 0.3;
/// m of path in which that end is looked for.
const MOST_SKIPPED: f64 = 40.0;
/// m beyond the tolerance at which a robot in its final turn has been displaced, and sets off again.
const DISPLACED: f64 = 0.2;
/// rad. The slowest turn must not be able to step over the final heading in one command.
const LEAST_YAW_WINDOW: f64 = 0.02;
/// m. A target that ends this near the last one is the same errand, resent or replanned.
const SAME_END: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Phase {
    Travelling,
    /// In position. The sign of the turn is kept, so that it cannot reverse half way.
    Turning(f64),
    Arrived,
}

/// The target and how far the robot has got, as one plan needs them.
#[derive(Clone, Debug)]
pub(crate) struct Errand {
    pub target: Target,
    /// m along the target's path.
    pub progress: f64,
}

impl Errand {
    /// The place that is `ahead` metres on along `line`, the target's path, in the odometry frame.
    pub fn place_ahead(&self, line: &Polyline, ahead: f64) -> Point {
        self.target.frame.transform(line.point_at(self.progress + ahead))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Mission {
    pub target: Target,
    pub phase: Phase,
    placement: Placement,
    /// m along the path; `None` until the robot has been found on it.
    progress: Option<f64>,
}

impl Mission {
    pub fn new(target: Target) -> Self {
        let placement = Placement::new(target.frame);
        Self { target, phase: Phase::Travelling, placement, progress: None }
    }

    /// Changes where the target's frame is.
    pub fn place(&mut self, change: impl FnOnce(&mut Placement)) {
        change(&mut self.placement);
        self.target.frame = self.placement.pose();
    }

    /// Whether the odometry has jumped in a way that leaves the target's place unknown.
    pub fn is_lost(&self) -> bool {
        self.placement.is_lost()
    }

    /// Takes `target` in place of the present one, and says whether that is a new errand. One that
    /// ends in the same place is an update.
    pub fn retarget(&mut self, target: Target, robot: Option<Pose>, tolerance: f64) -> bool {
        if (target.end - self.target.end).norm() >= SAME_END {
            *self = Self::new(target);
            return true;
        }
        let (same_path, frame) = (target.path == self.target.path, target.frame);
        self.target = target;
        self.place(|placement| placement.place(frame));
        let in_place =
            robot.is_some_and(|at| (at.position() - self.target.position()).norm() < tolerance);
        let is_new = match self.phase {
            Phase::Travelling => false,
            Phase::Turning(_) => !(in_place && (self.target.yaw.is_some() || same_path)),
            // Sending a finished loop again asks for another lap.
            Phase::Arrived => true,
        };
        if is_new {
            self.phase = Phase::Travelling;
        }
        self.progress = self.progress.filter(|_| same_path && !is_new);
        is_new
    }

    pub fn errand(&self) -> Errand {
        Errand { target: self.target.clone(), progress: self.progress.unwrap_or(0.0) }
    }

    /// A detour may cut across a bend. Once the robot is near `place`, where the detour meets the
    /// path again, the path up to there is behind it.
    pub fn rejoin(&mut self, pose: Pose, place: Point, plan_reach: f64) {
        let near = (REJOINED * plan_reach).max(0.5);
        if let (Some(path), Some(progress)) = (&self.target.path, &mut self.progress)
            && (pose.position() - place).norm() < near
        {
            *progress = path
                .advance(self.target.frame.inverse().transform(place), *progress, MOST_SKIPPED)
                .0;
        }
    }

    /// After a jump in time or pose the robot has to be found on the path again.
    pub fn lose_place(&mut self) {
        self.progress = None;
    }

    /// Moves on with the robot, which is at `pose` and going at `velocity`.
    pub fn update(&mut self, pose: Pose, velocity: Velocity, params: &Params) {
        let path_left = self.follow_path(pose);
        let goal = params.goal();
        let displaced =
            (self.target.position() - pose.position()).norm() > goal.tolerance + DISPLACED;
        if displaced && matches!(self.phase, Phase::Turning(_)) {
            self.phase = Phase::Travelling;
        }
        if self.phase == Phase::Travelling && path_left <= goal.tolerance + SEARCH_STRETCH / 2.0 {
            let braking = velocity.speed().powi(2) / (2.0 * params.robot().max_acceleration);
            let course = direction(State::new(pose, velocity).ground_velocity());
            let to_goal = self.target.position() - pose.position();
            let at_rest = (to_goal - course * braking).norm();
            // Anywhere within the tolerance will do once the robot is getting no nearer.
            let nearing = to_goal.dot(&course) > braking;
            let enough = goal.tolerance * if nearing { WELL_INSIDE } else { 0.9 };
            if at_rest <= enough && to_goal.norm() <= goal.tolerance {
                self.phase = Phase::Turning(self.yaw_error(pose).signum());
            }
        }
        if matches!(self.phase, Phase::Turning(_))
            && velocity.is_on_the_spot()
            && self.yaw_error(pose).abs()
                <= (WELL_INSIDE * goal.yaw_tolerance).max(LEAST_YAW_WINDOW)
        {
            self.phase = Phase::Arrived;
        }
    }

    /// Returns the length of path that is left.
    fn follow_path(&mut self, pose: Pose) -> f64 {
        let Some(path) = &self.target.path else { return 0.0 };
        let at = self.target.frame.inverse().transform(pose.position());
        let before = self.progress.unwrap_or_else(|| path.locate(at));
        let (along, _) = path.advance(at, before, SEARCH_STRETCH);
        self.progress = Some(along);
        path.length() - along
    }

    /// The turn to the left that would face a robot at `pose` along the path, or towards the goal.
    pub fn turn_to_the_way(&self, pose: Pose) -> f64 {
        let along = self.progress.unwrap_or(0.0) + SEARCH_STRETCH;
        let aim = self.target.path.as_ref().map_or(self.target.end, |path| path.point_at(along));
        let offset = self.target.frame.transform(aim) - pose.position();
        wrap_angle(offset.y.atan2(offset.x) - pose.yaw)
    }

    /// The turn that is left, to the left; zero if any heading will do.
    pub fn yaw_error(&self, pose: Pose) -> f64 {
        let Some(yaw) = self.target.yaw else { return 0.0 };
        let error = wrap_angle(self.target.frame.yaw + yaw - pose.yaw);
        match self.phase {
            Phase::Turning(sign) if error * sign < -FRAC_PI_2 => error + sign * TAU,
            _ => error,
        }
    }
}
