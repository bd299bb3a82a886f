//! Points, poses and velocities in the plane.

use std::f64::consts::{PI, TAU};

/// A position (m) or a velocity (m/s) in the plane.
pub type Point = nalgebra::Vector2<f64>;

/// A position and heading; also the rigid transform from that frame to its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// m
    pub x: f64,
    /// m
    pub y: f64,
    /// rad, anticlockwise from the x axis
    pub yaw: f64,
}

/// The velocity of a differential-drive base.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Twist {
    /// Forward speed, m/s. A command's is negative only if `robot.max_reverse_speed` is set.
    pub v: f64,
    /// Turn rate, rad/s, positive to the left.
    pub w: f64,
}

impl Twist {
    /// Standing still.
    pub const ZERO: Self = Self { v: 0.0, w: 0.0 };
}

impl Pose {
    /// A pose from its three numbers.
    pub const fn new(x: f64, y: f64, yaw: f64) -> Self {
        Self { x, y, yaw }
    }

    /// Where the pose is.
    pub fn position(&self) -> Point {
        Point::new(self.x, self.y)
    }

    /// The unit vector that points forward.
    pub fn heading(&self) -> Point {
        let (sin, cos) = self.yaw.sin_cos();
        Point::new(cos, sin)
    }

    /// Takes a point from this pose's frame to the parent frame.
    pub fn transform(&self, local: Point) -> Point {
        self.position() + rotate(local, self.heading())
    }

    /// Takes a pose from this pose's frame to the parent frame.
    pub fn compose(&self, local: &Pose) -> Pose {
        let at = self.transform(local.position());
        Pose::new(at.x, at.y, wrap_angle(self.yaw + local.yaw))
    }

    /// The parent frame as seen from this one.
    pub fn inverse(&self) -> Pose {
        let at = unrotate(-self.position(), self.heading());
        Pose::new(at.x, at.y, -self.yaw)
    }

    /// The pose after holding `twist` for a short `duration`.
    pub fn advanced(&self, twist: Twist, duration: f64) -> Pose {
        let turn = twist.w * duration;
        let (sin, cos) = (self.yaw + turn / 2.0).sin_cos();
        let length = twist.v * duration;
        Pose::new(self.x + length * cos, self.y + length * sin, wrap_angle(self.yaw + turn))
    }

    pub(crate) fn lerp(&self, other: &Pose, share: f64) -> Pose {
        let at = self.position().lerp(&other.position(), share);
        Pose::new(at.x, at.y, wrap_angle(self.yaw + wrap_angle(other.yaw - self.yaw) * share))
    }
}

/// The same angle between -π and π.
pub fn wrap_angle(angle: f64) -> f64 {
    if angle.abs() <= PI { angle } else { (angle + PI).rem_euclid(TAU) - PI }
}

/// Turns `vector` by the angle of the unit vector `by`.
pub(crate) fn rotate(vector: Point, by: Point) -> Point {
    Point::new(by.x * vector.x - by.y * vector.y, by.y * vector.x + by.x * vector.y)
}

/// Turns `vector` back by the angle of the unit vector `by`.
pub(crate) fn unrotate(vector: Point, by: Point) -> Point {
    Point::new(by.dot(&vector), by.perp(&vector))
}

/// The unit vector at `angle`; a series, good to 1e-7, for the small turns of one step.
pub(crate) fn unit(angle: f64) -> Point {
    if angle.abs() > 0.2 {
        return Point::new(angle.cos(), angle.sin());
    }
    let squared = angle * angle;
    let cos = 1.0 + squared * (squared * (1.0 / 24.0) - 0.5);
    Point::new(cos, angle * (1.0 + squared * (squared * (1.0 / 120.0) - 1.0 / 6.0)))
}

/// The turn to the left from one direction to another, within 0.004 rad. It is exact at zero and
/// several times faster than `atan2`, which matters at thousands of calls a plan.
pub(crate) fn angle_between(from: Point, to: Point) -> f64 {
    let (x, y) = (from.dot(&to), from.perp(&to));
    let ratio = x.abs().min(y.abs()) / x.abs().max(y.abs()).max(1e-300);
    let octant = ratio * (PI / 4.0 + 0.273 * (1.0 - ratio));
    let quadrant = if y.abs() > x.abs() { PI / 2.0 - octant } else { octant };
    (if x < 0.0 { PI - quadrant } else { quadrant }).copysign(y)
}

/// The unit vector along `vector`, or zero for one too short to have a direction.
pub(crate) fn direction(vector: Point) -> Point {
    vector.try_normalize(1e-9).unwrap_or_default()
}

/// How far along the segment, from 0 to 1, it comes nearest to `point`.
pub(crate) fn nearest_share(point: Point, from: Point, to: Point) -> f64 {
    let along = to - from;
    ((point - from).dot(&along) / along.norm_squared().max(1e-18)).clamp(0.0, 1.0)
}

pub(crate) fn distance_to_segment(point: Point, from: Point, to: Point) -> f64 {
    (from.lerp(&to, nearest_share(point, from, to)) - point).norm()
}

/// The least distance within `duration` of two bodies that are `apart` and part at `velocity`.
pub(crate) fn closest_approach(apart: Point, velocity: Point, duration: f64) -> f64 {
    distance_to_segment(Point::zeros(), apart, apart + velocity * duration)
}
