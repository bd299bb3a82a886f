//! Notices a base that gets nowhere under command, however much it trots and sways.

use crate::geometry::{Point, Pose, rotate, wrap_angle};
use crate::motion::{Velocity, shows_in_odometry};

/// The share of the way to each new pose that the smoothed pose moves.
const SMOOTHING: f64 = 0.3;
/// The net change of that pose which shows that the base answers (m, rad).
const MOVED_DISTANCE: f64 = 0.09;
const MOVED_ANGLE: f64 = 0.2;
/// The commands must add up to this many times that change before it is expected.
const ASKED_FACTOR: f64 = 3.0;
/// s of commands to travel, beyond their delay, after which the pose should have shown it.
const DOUBT_TIME: f64 = 1.5;

#[derive(Debug, Default)]
pub(crate) struct ProgressWatch {
    smoothed: Option<Pose>,
    /// Travel and turning are judged apart, because a robot that is held may still turn.
    travel: Effort,
    turn: Effort,
}

/// What has been commanded since the robot was last seen to answer.
#[derive(Debug, Default)]
struct Effort {
    anchor: Pose,
    /// The net displacement; a turn is along x.
    asked: Point,
    seconds: f64,
}

impl Effort {
    fn at(anchor: Pose) -> Self {
        Self { anchor, ..Self::default() }
    }

    fn add(&mut self, rate: Point, duration: f64) {
        self.asked += rate * duration;
        self.seconds += duration;
    }

    fn is_in_vain(&self, least: f64, timeout: f64) -> bool {
        self.seconds > timeout && self.asked.norm() > ASKED_FACTOR * least
    }
}

impl ProgressWatch {
    pub fn observe(&mut self, pose: Pose) {
        let pose =
            *self.smoothed.insert(self.smoothed.map_or(pose, |it| it.lerp(&pose, SMOOTHING)));
        let has_moved = (pose.position() - self.travel.anchor.position()).norm() > MOVED_DISTANCE;
        if has_moved {
            self.travel = Effort::at(pose);
        }
        if has_moved || wrap_angle(pose.yaw - self.turn.anchor.yaw).abs() > MOVED_ANGLE {
            self.turn = Effort::at(pose);
        }
    }

    /// Counts a command that stands for `duration` seconds.
    pub fn command(&mut self, command: Velocity, duration: f64) {
        if shows_in_odometry(Velocity { w: 0.0, ..command }) {
            self.travel.add(
                rotate(command.linear(), self.smoothed.unwrap_or_default().heading()),
                duration,
            );
        } else if shows_in_odometry(command) {
            self.turn.add(Point::new(command.w, 0.0), duration);
        }
    }

    pub fn restart(&mut self) {
        let pose = self.smoothed.unwrap_or_default();
        (self.travel, self.turn) = (Effort::at(pose), Effort::at(pose));
    }

    /// Whether the base may be held, or may be walking under a pose that only jitters.
    pub fn is_doubtful(&self, timeout: f64, command_delay: f64) -> bool {
        timeout > 0.0 && self.travel.is_in_vain(MOVED_DISTANCE, DOUBT_TIME + command_delay)
    }

    /// `timeout` is in seconds under command, and 0 is never.
    pub fn is_stuck(&self, timeout: f64) -> bool {
        timeout > 0.0
            && (self.travel.is_in_vain(MOVED_DISTANCE, timeout)
                || self.turn.is_in_vain(MOVED_ANGLE, timeout))
    }
}
