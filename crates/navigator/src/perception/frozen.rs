//! Notices a people detector that has frozen, and repeats one frame under fresh stamps. Its people
//! would move along with the robot, and so never come nearer.

use nalgebra::Vector3;

use crate::geometry::{Pose, wrap_angle};
use crate::input::PeopleFrame;

/// m and rad by which the detector must have moved. This is more than the jitter of odometry, because
/// an exact simulated detector rightly repeats itself at rest.
const MOVED_DISTANCE: f64 = 0.1;
const MOVED_ANGLE: f64 = 0.1;
/// m. Only rounding: someone who keeps pace with the robot does not do it this well.
const SAME: f64 = 1e-7;

#[derive(Debug, Default)]
pub(super) struct FrozenDetector {
    /// The people of the latest run of equal frames, as seen from the detector, and where that was at
    /// first.
    first: Option<(Vec<Vector3<f64>>, Pose)>,
    has_moved: bool,
}

impl FrozenDetector {
    /// A frame with nobody in it proves nothing, since a clear view is always the same. Nor does a
    /// change of pose while the robot `is_at_rest`, which may be drift.
    pub fn is_frozen(&mut self, frame: &PeopleFrame, is_at_rest: bool) -> bool {
        let Some(to) = frame.viewpoint.filter(|_| !frame.people.is_empty()) else {
            *self = Self::default();
            return false;
        };
        let seen = seen_from(to, frame);
        let is_same = |first: &[Vector3<f64>]| {
            first.len() == seen.len() && first.iter().zip(&seen).all(|(a, b)| (a - b).norm() < SAME)
        };
        match &self.first {
            Some((first, from)) if is_same(first) && (self.has_moved || !is_at_rest) => {
                self.has_moved |= (to.position() - from.position()).norm() > MOVED_DISTANCE
                    || wrap_angle(to.yaw - from.yaw).abs() > MOVED_ANGLE;
            }
            _ => *self = Self { first: Some((seen, to)), has_moved: false },
        }
        self.has_moved
    }
}

fn seen_from(viewpoint: Pose, frame: &PeopleFrame) -> Vec<Vector3<f64>> {
    if frame.as_sensed.len() == frame.people.len() {
        return frame.as_sensed.clone();
    }
    let inverse = viewpoint.inverse();
    frame.people.iter().map(|it| inverse.transform(it.position).push(0.0)).collect()
}
