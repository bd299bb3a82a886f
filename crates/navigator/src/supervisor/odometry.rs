//! Whether to believe the odometry.

use crate::geometry::{Pose, Twist, wrap_angle};
use crate::motion::LEAST_TURN_RATE;

/// Noise allowed between two poses (m, rad), and speeds that no base of ours reaches (m/s, rad/s).
const JUMP_DISTANCE: f64 = 0.25;
const JUMP_ANGLE: f64 = 0.4;
const JUMP_SPEED: f64 = 3.5;
const JUMP_TURN_RATE: f64 = 6.5;
/// s without a further jump before the pose is trusted again.
const SETTLE: f64 = 1.0;
/// The least change of pose that shows the base is answering (m, rad).
const MOVED_DISTANCE: f64 = 0.05;
const MOVED_ANGLE: f64 = 0.1;
/// m/s. A slower command is not expected to show in the pose.
const LEAST_SPEED: f64 = 0.05;

fn apart(a: &Pose, b: &Pose, distance: f64, angle: f64) -> bool {
    (a.position() - b.position()).norm() > distance || wrap_angle(a.yaw - b.yaw).abs() > angle
}

/// Notices a pose that changes faster than a robot moves.
#[derive(Debug, Default)]
pub(crate) struct JumpWatch {
    jumped_at: Option<f64>,
}

impl JumpWatch {
    /// Takes two stamped poses in a row, and says whether the second jumped.
    pub fn observe(&mut self, (before, last): (f64, Pose), (stamp, pose): (f64, Pose)) -> bool {
        let elapsed = stamp - before;
        let distance = JUMP_DISTANCE + JUMP_SPEED * elapsed;
        let jumped = apart(&last, &pose, distance, JUMP_ANGLE + JUMP_TURN_RATE * elapsed);
        if jumped {
            self.jumped_at = Some(stamp);
        }
        jumped
    }

    pub fn is_settling(&self, now: f64) -> bool {
        self.jumped_at.is_some_and(|jump| now - jump < SETTLE)
    }

    /// Whether `stamp` is from before the last jump, and so in a frame that no longer exists.
    pub fn predates_jump(&self, stamp: f64) -> bool {
        self.jumped_at.is_some_and(|jump| stamp < jump)
    }
}

/// Notices a pose that stays put under command: a stuck base, or visual odometry that has lost
/// track and repeats its last pose while the robot walks on.
#[derive(Debug, Default)]
pub(crate) struct ProgressWatch {
    anchor: Pose,
    /// s under command since the pose was last seen to change.
    commanded: f64,
}

impl ProgressWatch {
    pub fn observe(&mut self, pose: Pose) {
        if apart(&self.anchor, &pose, MOVED_DISTANCE, MOVED_ANGLE) {
            *self = Self { anchor: pose, commanded: 0.0 };
        }
    }

    /// Counts a command that stands for `duration` seconds. A stop starts the count again, unless
    /// the robot is stuck already.
    pub fn command(&mut self, command: Twist, duration: f64, timeout: f64) {
        if command.v > LEAST_SPEED || command.w.abs() >= LEAST_TURN_RATE {
            self.commanded += duration;
        } else if command == Twist::ZERO && !self.is_stuck(timeout) {
            self.restart();
        }
    }

    pub fn restart(&mut self) {
        self.commanded = 0.0;
    }

    pub fn is_stuck(&self, timeout: f64) -> bool {
        timeout > 0.0 && self.commanded > timeout
    }
}
