//! The base: its limits, and the commands that it has yet to act on.

use std::collections::VecDeque;

use crate::geometry::{Pose, Twist};
use crate::params::Robot;

/// s of commands kept: the longest delay plus the oldest usable pose.
const HISTORY: f64 = 11.0;
const MAX_COMMANDS: usize = 4096;

/// The robot's limits, with any speed limit applied. Samples and commands both go through these.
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
        let v = wanted.v.max(from.v - dv).min(from.v + dv);
        let v = if v >= self.min_speed {
            v
        } else if goes {
            self.min_speed
        } else {
            0.0
        };
        let w = wanted.w.max(from.w - dw).min(from.w + dw);
        Twist {
            v: v.max(0.0).min(self.max_speed),
            w: w.max(-self.max_turn_rate).min(self.max_turn_rate),
        }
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

/// The commands sent lately. They stand in for measured velocity, which many ZED wrappers lack.
#[derive(Debug, Default)]
pub(crate) struct CommandLog {
    sent: VecDeque<(f64, Twist)>,
}

impl CommandLog {
    pub fn push(&mut self, now: f64, command: Twist) {
        while self.sent.len() >= MAX_COMMANDS
            || self.sent.front().is_some_and(|(time, _)| now - time > HISTORY)
        {
            self.sent.pop_front();
        }
        self.sent.push_back((now, command));
    }

    pub fn last(&self) -> Twist {
        self.sent.back().map_or(Twist::ZERO, |(_, command)| *command)
    }

    /// s since the last command.
    pub fn elapsed(&self, now: f64) -> Option<f64> {
        self.sent.back().map(|(time, _)| now - time)
    }

    /// Where a robot at `pose` ends up by acting on the commands sent from `since` to `now`.
    pub fn replay(&self, mut pose: Pose, since: f64, now: f64) -> Pose {
        let first = self.sent.partition_point(|(time, _)| *time <= since).saturating_sub(1);
        for (index, &(time, command)) in self.sent.iter().enumerate().skip(first) {
            let until = self.sent.get(index + 1).map_or(now, |(next, _)| *next);
            pose = pose.advanced(command, (until - time.max(since)).max(0.0));
        }
        pose
    }
}
