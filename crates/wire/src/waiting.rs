//! People frames that wait for the pose at their stamp.

use std::collections::VecDeque;

/// s for which a frame waits.
const PATIENCE: f64 = 0.2;
/// Bounds the queue under a flood.
const MAX_FRAMES: usize = 64;
/// s by which the robot's nearest known pose may then miss that stamp, and still stand in.
pub const POSE_SLACK: f64 = 0.15;

/// Frames in the order in which they came.
#[derive(Debug)]
pub struct Waiting<T> {
    frames: VecDeque<(f64, T)>,
}

impl<T> Default for Waiting<T> {
    fn default() -> Self {
        Self { frames: VecDeque::new() }
    }
}

impl<T> Waiting<T> {
    /// Adds a frame that came at `now`.
    pub fn push(&mut self, now: f64, frame: T) {
        self.frames.push_back((now, frame));
    }

    /// The oldest frame and when it came, once it `has_pose` or has waited long enough for one.
    pub fn pop(&mut self, now: f64, has_pose: impl FnOnce(&T) -> bool) -> Option<(f64, T)> {
        let (received, frame) = self.frames.front()?;
        let may_wait = (now - received).abs() < PATIENCE && self.frames.len() <= MAX_FRAMES;
        if may_wait && !has_pose(frame) { None } else { self.frames.pop_front() }
    }
}
