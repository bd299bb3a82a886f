//! One link of a TF tree, through time.

use std::collections::VecDeque;

use nalgebra::Isometry3;

use crate::message::Transform;

/// Seconds of motion kept for each moving frame, as in tf2.
const HISTORY: f64 = 10.0;
const MAX_SAMPLES: usize = 5000;

/// One frame's recent poses in its parent, oldest first. There is always at least one.
#[derive(Debug)]
pub(super) struct Link {
    pub parent: String,
    pub child: String,
    pub is_static: bool,
    poses: VecDeque<(f64, Isometry3<f64>)>,
}

impl Link {
    pub fn new(transform: Transform, time: f64, is_static: bool) -> Self {
        let Transform { parent, child, pose, .. } = transform;
        Self { parent, child, is_static, poses: [(time, pose)].into() }
    }

    /// Adds a pose to a moving link's history, or starts again if it is not the same link.
    pub fn update(&mut self, transform: Transform, time: f64, is_static: bool) {
        let is_same = (&self.parent, &self.child) == (&transform.parent, &transform.child);
        if is_static || self.is_static || !is_same || time < self.newest() - HISTORY {
            *self = Self::new(transform, time, is_static);
            return;
        }
        let after = self.poses.partition_point(|pose| pose.0 <= time);
        self.poses.insert(after, (time, transform.pose));
        while self.poses.len() > MAX_SAMPLES || self.oldest() < self.newest() - HISTORY {
            self.poses.pop_front();
        }
    }

    pub fn oldest(&self) -> f64 {
        self.poses[0].0
    }

    pub fn newest(&self) -> f64 {
        self.poses[self.poses.len() - 1].0
    }

    /// Interpolates within the history, and holds its first and last poses outside it.
    pub fn at(&self, time: f64) -> Isometry3<f64> {
        let after = self.poses.partition_point(|pose| pose.0 <= time);
        let (start, from) = self.poses[after.saturating_sub(1)];
        match self.poses.get(after) {
            Some((end, to)) if after > 0 => {
                from.try_lerp_slerp(to, (time - start) / (end - start), 1e-9).unwrap_or(*to)
            }
            _ => from,
        }
    }
}
