//! Notices odometry that has jumped or started again.

use crate::geometry::{Pose, nearest_share, wrap_angle};
use crate::motion::Velocity;

/// Noise allowed between two poses (m, rad), and speeds that no base of ours reaches (m/s, rad/s).
const NOISE_DISTANCE: f64 = 0.25;
const NOISE_ANGLE: f64 = 0.4;
const IMPOSSIBLE_SPEED: f64 = 3.5;
const IMPOSSIBLE_TURN_RATE: f64 = 6.5;
/// s. Across a gap, or onto the origin, the pose may stray from the commands only by what those
/// speeds cover in this time.
const GAP_ALLOWANCE: f64 = 0.06;
/// m and rad from the origin within which a pose that has jumped has started again.
const ORIGIN_DISTANCE: f64 = 0.15;
const ORIGIN_ANGLE: f64 = 0.3;
/// s without a further jump before the pose is trusted again.
const SETTLE: f64 = 1.0;

/// A change of the odometry frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    /// The pose of the old frame in the new one. It is unknown after a gap, in which the robot
    /// itself may have been moved.
    pub shift: Option<Pose>,
    /// Whether the pose went back to zero.
    pub is_restart: bool,
}

#[derive(Debug, Default)]
pub(crate) struct JumpWatch {
    /// Where the commands would have taken the robot since its pose last changed.
    reckoned: Pose,
    jumped_at: Option<f64>,
}

impl JumpWatch {
    /// Counts a command that stands for `duration` seconds.
    pub fn command(&mut self, command: Velocity, duration: f64) {
        self.reckoned = command.carry(self.reckoned, duration);
    }

    /// Takes a stamped pose and the one before it. `follows_gap` says that the robot has been under
    /// way without live odometry between the two.
    pub fn observe(
        &mut self,
        last: Option<(f64, Pose)>,
        (stamp, pose): (f64, Pose),
        follows_gap: bool,
    ) -> Option<Jump> {
        if last.is_some_and(|(_, last)| last == pose) {
            return None;
        }
        let reckoned = std::mem::replace(&mut self.reckoned, pose);
        let (before, last) = last?;
        let is_restart = pose.position().norm() < ORIGIN_DISTANCE && pose.yaw.abs() < ORIGIN_ANGLE;
        let elapsed = stamp - before;
        let time = if follows_gap || is_restart { elapsed.min(GAP_ALLOWANCE) } else { elapsed };

        // The base may have done any part of what it was told.
        let share = nearest_share(pose.position(), last.position(), reckoned.position());
        let strayed = (last.lerp(&reckoned, share).position() - pose.position()).norm();
        let turn_to = |other: Pose| wrap_angle(other.yaw - last.yaw);
        let (turn, told) = (turn_to(pose), turn_to(reckoned));
        let turned = (turn - turn.clamp(told.min(0.0), told.max(0.0))).abs();
        let has_jumped = strayed > NOISE_DISTANCE + IMPOSSIBLE_SPEED * time
            || turned > NOISE_ANGLE + IMPOSSIBLE_TURN_RATE * time;
        has_jumped.then(|| {
            self.jumped_at = Some(stamp);
            Jump { shift: (!follows_gap).then(|| pose.compose(&reckoned.inverse())), is_restart }
        })
    }

    pub fn is_settling(&self, now: f64) -> bool {
        self.jumped_at.is_some_and(|jump| now - jump < SETTLE)
    }

    /// Whether `stamp` is from before the last jump, and so in a frame that no longer exists.
    pub fn predates_jump(&self, stamp: f64) -> bool {
        self.jumped_at.is_some_and(|jump| stamp < jump)
    }
}
