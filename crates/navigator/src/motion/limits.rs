//! How a differential-drive base can move.

use brne_params::Robot;

use crate::geometry::{Point, Twist, rotate, unit};

/// rad/s. A slower turn may not start the base, so it is neither relied on nor expected to show.
pub(crate) const LEAST_TURN_RATE: f64 = 0.15;

/// m/s. A slower command is not expected to show in the pose.
const LEAST_SPEED: f64 = 0.05;

/// Whether a base that is sent `command` must be seen to move.
pub(crate) fn shows_in_odometry(command: Twist) -> bool {
    command.v > LEAST_SPEED || command.w.abs() >= LEAST_TURN_RATE
}

/// The robot's limits, with any speed limit applied. Rollouts, commands and the safety check all go
/// through these.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub max_speed: f64,
    pub min_speed: f64,
    pub max_turn_rate: f64,
    pub acceleration: f64,
    pub turn_acceleration: f64,
}

impl Limits {
    pub fn new(robot: &Robot, max_speed: f64) -> Self {
        Self {
            max_speed,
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
    pub fn toward(&self, from: Twist, wanted: Twist, duration: f64) -> Twist {
        let (dv, dw) = (self.acceleration * duration, self.turn_acceleration * duration);
        let goes = wanted.v >= self.min_speed / 2.0;
        // A speed limit that has just come is braked to like any other speed.
        let v = wanted.v.min(self.max_speed).max(from.v - dv).min(from.v + dv);
        let v = if v >= self.min_speed {
            v
        } else if goes {
            self.min_speed
        } else {
            0.0
        };
        let w = wanted.w.max(from.w - dw).min(from.w + dw);
        Twist { v: v.max(0.0), w: w.max(-self.max_turn_rate).min(self.max_turn_rate) }
    }

    /// The velocity after `duration` of the hardest braking. Its speed is at or below zero once the
    /// base has stopped.
    pub fn braked(&self, from: Twist, duration: f64) -> Twist {
        let turn_rate = (from.w.abs() - self.turn_acceleration * duration).max(0.0);
        Twist { v: from.v - self.acceleration * duration, w: turn_rate.copysign(from.w) }
    }

    /// m that the robot can cover in `duration`.
    pub fn reach(&self, duration: f64) -> f64 {
        self.max_speed * duration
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
    pub twist: Twist,
}

impl State {
    /// The state after changing evenly to the velocity `next` over `duration`, and the metres driven.
    pub fn advanced(&self, next: Twist, duration: f64) -> (Self, f64) {
        let mean = self.twist.lerp(next, 0.5);
        let half_turn = unit(mean.w * duration / 2.0);
        let (chord, stride) = (rotate(self.heading, half_turn), mean.v * duration);
        let position = self.position + chord * stride;
        (Self { position, heading: rotate(chord, half_turn), twist: next }, stride)
    }
}
