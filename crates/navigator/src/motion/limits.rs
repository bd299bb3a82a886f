//! How the base can move.

use brne_params::Robot;

use super::velocity::{Velocity, capped};
use crate::geometry::{Point, Pose, direction, rotate, unit};

/// rad/s. A slower turn may not start the base, so it is neither relied on nor expected to show.
pub(crate) const LEAST_TURN_RATE: f64 = 0.15;

/// m/s. A slower command is not expected to show in the pose.
const LEAST_SPEED: f64 = 0.05;

/// Whether a base that is sent `command` must be seen to move.
pub(crate) fn shows_in_odometry(command: Velocity) -> bool {
    command.speed() > LEAST_SPEED || command.w.abs() >= LEAST_TURN_RATE
}

/// The robot's limits, with any speed limit applied. Rollouts, commands and the safety check all go
/// through these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub max_speed: f64,
    pub max_reverse_speed: f64,
    pub max_side_speed: f64,
    pub min_speed: f64,
    pub max_turn_rate: f64,
    pub acceleration: f64,
    pub turn_acceleration: f64,
}

impl Limits {
    pub fn new(robot: &Robot, max_speed: f64) -> Self {
        Self {
            max_speed,
            max_reverse_speed: if robot.max_reverse_speed < robot.min_speed {
                0.0
            } else {
                robot.max_reverse_speed
            },
            max_side_speed: robot.max_side_speed,
            min_speed: robot.min_speed,
            max_turn_rate: robot.max_turn_rate,
            acceleration: robot.max_acceleration,
            turn_acceleration: robot.max_turn_acceleration,
        }
    }

    /// The velocity nearest to `wanted` that the base can have `duration` after `from`.
    ///
    /// The band below the least speed is crossed in one step, in either direction: the base would
    /// ignore a command inside it.
    pub fn toward(&self, from: Velocity, wanted: Velocity, duration: f64) -> Velocity {
        let (dv, dw) = (self.acceleration * duration, self.turn_acceleration * duration);
        // A speed limit that has just come is braked to like any other speed.
        let (before, aim) =
            (from.linear(), capped(self.within_axes(wanted.linear()), self.max_speed));
        let change = capped(aim - before, dv);
        let mut linear = if change == aim - before { aim } else { before + change };
        if linear.norm_squared() < self.min_speed * self.min_speed {
            let goes = 4.0 * aim.norm_squared() >= self.min_speed * self.min_speed
                && aim.dot(&before) >= 0.0;
            let least = direction(linear) * self.min_speed;
            linear = if goes && self.within_axes(least) == least { least } else { Point::zeros() };
        }
        let w = wanted.w.max(from.w - dw).min(from.w + dw);
        Velocity::new(linear, w.max(-self.max_turn_rate).min(self.max_turn_rate))
    }

    fn within_axes(&self, linear: Point) -> Point {
        let side = linear.y.min(self.max_side_speed).max(-self.max_side_speed);
        // Adding zero turns a negative zero into a plain one.
        Point::new(linear.x.max(-self.max_reverse_speed) + 0.0, side + 0.0)
    }

    /// The top speed along the unit vector `way`, which is in the robot's frame.
    pub fn speed_along(&self, way: Point) -> f64 {
        let backwards = if way.x < 0.0 { self.max_reverse_speed / -way.x } else { f64::INFINITY };
        self.max_speed.min(backwards).min(self.max_side_speed / way.y.abs().max(1e-9))
    }

    pub fn can_reverse(&self) -> bool {
        self.max_reverse_speed > 0.0
    }

    pub fn can_sidestep(&self) -> bool {
        self.max_side_speed > 0.0
    }

    /// The velocity after `duration` of the hardest braking.
    pub fn braked(&self, from: Velocity, duration: f64) -> Velocity {
        let turn_rate = (from.w.abs() - self.turn_acceleration * duration).max(0.0);
        let linear = from.linear() - capped(from.linear(), self.acceleration * duration);
        Velocity::new(linear, turn_rate.copysign(from.w))
    }

    /// m that the robot can cover in `duration`.
    pub fn reach(&self, duration: f64) -> f64 {
        self.max_speed * duration
    }

    /// s that it takes, roughly, to get `distance` to one side by a swerve at top speed or a sidestep.
    pub fn time_to_move_aside(&self, distance: f64) -> f64 {
        let swerve = (2.0 * distance / (self.max_speed * self.max_turn_rate)).sqrt();
        swerve.min(distance / self.max_side_speed)
    }

    /// The turn rate that removes a heading error soon and without overshoot.
    pub fn turn_rate_for(&self, error: f64, gain: f64) -> f64 {
        let stoppable = (self.turn_acceleration * error.abs()).sqrt();
        (gain * error.abs()).min(stoppable).min(self.max_turn_rate).copysign(error)
    }
}

/// The robot at one moment of a trajectory. The heading is a unit vector, which spares each step a
/// sine and a cosine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub position: Point,
    pub heading: Point,
    pub velocity: Velocity,
}

impl State {
    pub fn new(pose: Pose, velocity: Velocity) -> Self {
        Self { position: pose.position(), heading: pose.heading(), velocity }
    }

    /// m/s in the odometry frame.
    pub fn ground_velocity(&self) -> Point {
        rotate(self.velocity.linear(), self.heading)
    }

    /// The state after changing evenly to the velocity `next` over `duration`, and the metres driven.
    pub fn advanced(&self, next: Velocity, duration: f64) -> (Self, f64) {
        let mean = self.velocity.lerp(next, 0.5);
        let half_turn = unit(mean.w * duration / 2.0);
        let chord = rotate(self.heading, half_turn);
        let position = self.position + rotate(mean.linear() * duration, chord);
        let state = Self { position, heading: rotate(chord, half_turn), velocity: next };
        (state, mean.speed() * duration)
    }
}
