//! The robot's recent poses, from which late sensor frames are placed.

use std::collections::VecDeque;

use crate::geometry::Pose;

/// s of poses kept.
const HISTORY: f64 = 3.0;
/// Bounds the history under a flood of messages.
const MAX_POSES: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct PoseHistory {
    poses: VecDeque<(f64, Pose)>,
}

impl PoseHistory {
    /// Records a pose that is no older than the last.
    pub fn push(&mut self, stamp: f64, pose: Pose) {
        while self.poses.len() >= MAX_POSES
            || self.poses.front().is_some_and(|(old, _)| stamp - old > HISTORY)
        {
            self.poses.pop_front();
        }
        self.poses.push_back((stamp, pose));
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
}
