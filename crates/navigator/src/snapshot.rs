//! What the navigator knows at one moment, as prediction, routes, the planner and the safety check
//! read it.

use std::sync::Arc;

use crate::geometry::{Point, Pose, direction};
use crate::motion::{Footprint, Limits, State, Sweep, Velocity};
use crate::params::Params;
use crate::perception::{Track, View, Visibility, Walls};

/// A person's risk to the robot ends at this multiple of the personal distance.
const RISK_RANGE: f64 = 1.4;
/// The share of its top speed that the robot may keep right at a blind corner.
const CORNER_SHARE: f64 = 0.5;
/// A side speed below this share of the forward one takes the robot nowhere that going forwards does not.
const SLIGHT_DRIFT: f64 = 0.15;
/// m of clearance beyond the robot's reach below which it may have no room to turn.
const TURNING_ROOM: f64 = 0.15;
/// rad between the headings at which a turn on the spot is checked.
const TURN_STEP: f64 = 0.1;

/// The robot and its surroundings at the moment when a command sent at `stamp` takes effect.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    pub stamp: f64,
    /// Changes whenever earlier plans stop being valid.
    pub epoch: u64,
    pub params: Arc<Params>,
    pub footprint: Arc<Footprint>,
    pub limits: Limits,
    pub pose: Pose,
    /// The last command.
    pub velocity: Velocity,
    /// In order of id.
    pub people: Vec<Track>,
    /// Things in scans that seem to be walking but have no track yet. The robot brakes for them.
    pub possible_walkers: Vec<Track>,
    pub walls: Walls,
    /// What the sensors have looked at lately.
    pub views: Vec<View>,
    pub visibility: Visibility,
    /// The gaps that the robot has failed to get through on this errand.
    pub wedged_at: Vec<Point>,
}

impl Snapshot {
    pub fn state(&self) -> State {
        State::new(self.pose, self.velocity)
    }

    pub fn horizon(&self) -> Horizon {
        let planner = self.params.planner();
        Horizon { steps: planner.steps, step: planner.horizon / planner.steps as f64 }
    }

    /// m that the robot can cover within one plan.
    pub fn reach(&self) -> f64 {
        self.limits.reach(self.params.planner().horizon)
    }

    pub fn sees_all_round(&self) -> bool {
        self.views.is_empty() || self.views.iter().any(View::is_all_round)
    }

    /// m from the robot's centre within which no sensor can show that someone has left.
    pub fn near_zone(&self) -> f64 {
        let from_sensor = self.views.iter().map(|view| view.near_zone).reduce(f64::min);
        // The sensor may be anywhere on the robot.
        from_sensor.filter(|&zone| zone > 0.0).map_or(0.0, |zone| zone + self.footprint.reach())
    }

    pub fn person(&self, id: u64) -> Option<&Track> {
        Some(&self.people[self.people.binary_search_by_key(&id, |track| track.id).ok()?])
    }

    /// The track with this id, if it was lost too near to be seen.
    pub fn vanished(&self, id: u64) -> Option<&Track> {
        self.person(id).filter(|person| person.has_vanished)
    }

    /// The top speed at `position` that leaves `obstacles.corner_time` to each blind corner ahead.
    pub fn speed_for_corners(&self, position: Point, heading: Point) -> f64 {
        let time = self.params.obstacles().corner_time;
        let distance = self.visibility.corner_ahead(position, heading).filter(|_| time > 0.0);
        let speed =
            distance.map_or(f64::INFINITY, |distance| (distance - self.footprint.radius()) / time);
        speed.max(self.limits.min_speed).max(CORNER_SHARE * self.limits.max_speed)
    }

    /// Whether the front of the robot is in space that no range sensor has seen.
    pub fn faces_unseen_space(&self, state: &State) -> bool {
        self.visibility.is_limited()
            && !self
                .footprint
                .leading_edge(state, Point::x())
                .all(|point| self.visibility.has_seen(point))
    }

    /// Whether the robot is backing or sidestepping into space that it has not looked at lately. If it
    /// `may_retrace` its steps, the way by which it came will do as well, and so will the map's word for a
    /// robot that has no range sensor to know better.
    pub fn steps_blindly(&self, state: &State, may_retrace: bool) -> bool {
        let Velocity { v, side, .. } = state.velocity;
        if v >= 0.0 && side.abs() <= SLIGHT_DRIFT * v {
            return false;
        }
        let reach_squared = self.footprint.reach().powi(2);
        let is_on_way_in = |point: Point| {
            self.visibility
                .way_in
                .places()
                .any(|place| (place - point).norm_squared() <= reach_squared)
        };
        let is_known = |point| {
            self.visibility.has_looked_at(point)
                || may_retrace && v < 0.0 && (!self.visibility.is_limited() || is_on_way_in(point))
        };
        !self.footprint.leading_edge(state, direction(Point::new(v.min(0.0), side))).all(is_known)
    }

    /// Whether a robot at `position` may have no room to turn on the spot.
    pub fn is_cramped(&self, position: Point) -> bool {
        !self.footprint.is_disc()
            && self.walls.clearance(position) < self.footprint.reach() + TURNING_ROOM
    }

    /// Whether the walls let the robot turn on the spot by `angle`.
    pub fn can_turn(&self, angle: f64) -> bool {
        let mut sweep = Sweep::new(&self.footprint, &self.walls, &self.state(), 0.0, 0.0);
        let steps = (angle.abs() / TURN_STEP).ceil();
        (1..=steps as u32).all(|step| {
            let turned = Velocity::turning(angle).carry(self.pose, f64::from(step) / steps);
            sweep.move_to(&State::new(turned, Velocity::ZERO), 0.0)
        })
    }

    /// m between centres at which the robot enters the personal space of someone of the usual size.
    pub fn personal_distance(&self) -> f64 {
        self.distance_from(self.params.people().radius)
    }

    fn distance_from(&self, radius: f64) -> f64 {
        self.footprint.radius() + radius + self.params.people().personal_space
    }

    /// m between centres beyond which `person` is no risk to speak of.
    pub fn risk_range(&self, person: &Track) -> f64 {
        RISK_RANGE * self.distance_from(person.radius)
    }
}

/// The moments that a plan and a prediction are made for. Step 0 is the snapshot's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Horizon {
    pub steps: usize,
    /// s between steps.
    pub step: f64,
}

impl Horizon {
    /// s from the start to step number `step`.
    pub fn time(&self, step: usize) -> f64 {
        step as f64 * self.step
    }
}
