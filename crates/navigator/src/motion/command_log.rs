//! The commands that the base has yet to act on.

use std::collections::VecDeque;

use super::velocity::Velocity;
use crate::geometry::Pose;

/// s of commands kept: the longest delay plus the oldest usable pose.
const HISTORY: f64 = 11.0;
const MAX_COMMANDS: usize = 4096;

/// The commands sent lately. They stand in for measured velocity, which many ZED wrappers lack.
#[derive(Debug, Default)]
pub(crate) struct CommandLog {
    sent: VecDeque<(f64, Velocity)>,
}

impl CommandLog {
    pub fn push(&mut self, now: f64, command: Velocity) {
        while self.sent.len() >= MAX_COMMANDS
            || self.sent.front().is_some_and(|(time, _)| now - time > HISTORY)
        {
            self.sent.pop_front();
        }
        self.sent.push_back((now, command));
    }

    pub fn last(&self) -> Velocity {
        self.sent.back().map_or(Velocity::ZERO, |(_, command)| *command)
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
            pose = command.carry(pose, (until - time.max(since)).max(0.0));
        }
        pose
    }
}
