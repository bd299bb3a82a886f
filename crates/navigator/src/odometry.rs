//! The robot's recent poses, and whether to believe them.

use std::collections::VecDeque;

use crate::geometry::{Pose, wrap_angle};

/// s of poses kept for placing late sensor frames.
const HISTORY: f64 = 3.0;
/// Bounds the history under a flood of messages.
const MAX_POSES: usize = 4096;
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

#[derive(Debug, Default)]
pub(crate) struct Odometry {
    poses: VecDeque<(f64, Pose)>,
    jumped_at: Option<f64>,
}

fn apart(a: &Pose, b: &Pose, distance: f64, angle: f64) -> bool {
    (a.position() - b.position()).norm() > distance || wrap_angle(a.yaw - b.yaw).abs() > angle
}

impl Odometry {
    /// Records a pose no older than the last, and says whether it jumped.
    pub fn push(&mut self, stamp: f64, pose: Pose) -> bool {
        let jumped = self.latest().is_some_and(|(before, last)| {
            let elapsed = stamp - before;
            let distance = JUMP_DISTANCE + JUMP_SPEED * elapsed;
            apart(&last, &pose, distance, JUMP_ANGLE + JUMP_TURN_RATE * elapsed)
        });
        if jumped {
            self.poses.clear();
            self.jumped_at = Some(stamp);
        }
        while self.poses.len() >= MAX_POSES
            || self.poses.front().is_some_and(|(old, _)| stamp - old > HISTORY)
        {
            self.poses.pop_front();
        }
        self.poses.push_back((stamp, pose));
        jumped
    }

    pub fn latest(&self) -> Option<(f64, Pose)> {
        self.poses.back().copied()
    }

    /// The pose at `stamp`, or the nearest one known.
    pub fn at(&self, stamp: f64) -> Option<Pose> {
        let next = self.poses.partition_point(|(time, _)| *time <= stamp);
        match (next.checked_sub(1).map(|before| self.poses[before]), self.poses.get(next)) {
            (Some((t0, before)), Some((t1, after))) => {
                Some(before.lerp(after, (stamp - t0) / (t1 - t0)))
            }
            (before, after) => before.or(after.copied()).map(|(_, pose)| pose),
        }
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

    /// Counts `duration` seconds of a command that should show in the pose.
    pub fn expect_motion(&mut self, duration: f64) {
        self.commanded += duration;
    }

    pub fn restart(&mut self) {
        self.commanded = 0.0;
    }

    pub fn is_stuck(&self, timeout: f64) -> bool {
        timeout > 0.0 && self.commanded > timeout
    }
}
