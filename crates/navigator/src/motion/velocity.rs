//! The velocity of a base that may also reverse and sidestep.

use crate::geometry::{Point, Pose, Twist, rotate, wrap_angle};

/// In the robot's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Velocity {
    /// m/s forward and to the left.
    pub v: f64,
    pub side: f64,
    /// rad/s to the left.
    pub w: f64,
}

impl Velocity {
    pub const ZERO: Self = Self { v: 0.0, side: 0.0, w: 0.0 };

    pub fn new(linear: Point, w: f64) -> Self {
        Self { v: linear.x, side: linear.y, w }
    }

    pub fn turning(w: f64) -> Self {
        Self { w, ..Self::ZERO }
    }

    pub fn linear(self) -> Point {
        Point::new(self.v, self.side)
    }

    /// m/s over the ground.
    pub fn speed(self) -> f64 {
        if self.side == 0.0 { self.v.abs() } else { self.linear().norm() }
    }

    /// Whether the robot stays in its place, though it may turn.
    pub fn is_on_the_spot(self) -> bool {
        self.v == 0.0 && self.side == 0.0
    }

    /// The same, at no more than `speed` over the ground.
    pub fn capped(self, speed: f64) -> Self {
        Self::new(capped(self.linear(), speed), self.w)
    }

    pub fn mirrored(self) -> Self {
        Self { v: self.v, side: -self.side, w: -self.w }
    }

    pub fn lerp(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self {
            v: between(self.v, other.v),
            side: between(self.side, other.side),
            w: between(self.w, other.w),
        }
    }

    /// All but the sideways part.
    pub fn twist(self) -> Twist {
        Twist { v: self.v, w: self.w }
    }

    /// Where a robot at `pose` is after holding this velocity for a short `duration`.
    pub fn carry(self, pose: Pose, duration: f64) -> Pose {
        let turn = self.w * duration;
        let (sin, cos) = (pose.yaw + turn / 2.0).sin_cos();
        let at = pose.position() + rotate(self.linear() * duration, Point::new(cos, sin));
        Pose::new(at.x, at.y, wrap_angle(pose.yaw + turn))
    }
}

/// `vector`, shortened to at most `length`. Along x alone it is exact.
pub(super) fn capped(vector: Point, length: f64) -> Point {
    if vector.y == 0.0 {
        Point::new(vector.x.min(length).max(-length), 0.0)
    } else {
        vector.cap_magnitude(length)
    }
}
