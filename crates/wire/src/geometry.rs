//! From ROS's three dimensions to the navigator's two.

use brne_navigator::Pose;
use nalgebra::{Isometry3, Vector3};

/// The pose as seen from above.
pub(crate) fn planar(pose: &Isometry3<f64>) -> Pose {
    let forward = pose * Vector3::x();
    Pose::new(pose.translation.x, pose.translation.y, forward.y.atan2(forward.x))
}

/// Where a sensor at `pose` is, and which way it looks. That is along x, except in an optical frame,
/// which has z forward and y down.
pub(crate) fn viewpoint(pose: &Isometry3<f64>) -> Pose {
    let is_optical = (pose * Vector3::y()).z < -0.5;
    let forward = pose * if is_optical { Vector3::z() } else { Vector3::x() };
    Pose { yaw: forward.y.atan2(forward.x), ..planar(pose) }
}
