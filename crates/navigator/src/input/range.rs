//! What lasers and depth cameras report.

use std::f64::consts::TAU;

use nalgebra::Isometry3;

use super::check::{InputError, check_coordinates, check_count, check_pose, check_range};
use crate::geometry::Pose;
use crate::limits::{MAX_BEAMS, MAX_CLOUD_POINTS};

/// One sweep of a level laser, or one row of a depth image.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scan {
    /// The sensor's name. Each name has its own obstacles and its own watchdog.
    pub source: String,
    /// When the scan was taken.
    pub stamp: f64,
    /// Where the sensor was then, in the odometry frame.
    pub pose: Pose,
    /// The first beam's angle to the left of the sensor's heading.
    pub angle_min: f64,
    /// The angle from one beam to the next; negative for a scan that turns to the right.
    pub angle_increment: f64,
    /// A shorter range is no measurement. It is 0 unless it is set.
    pub range_min: f64,
    /// A beam with this range or more is clear up to here.
    pub range_max: f64,
    /// At most 20,000. NaN, zero and negative ranges are no measurement.
    pub ranges: Vec<f32>,
}

impl Scan {
    /// `angles` holds `angle_min` and `angle_increment`.
    pub fn new(
        source: impl Into<String>,
        stamp: f64,
        pose: Pose,
        [angle_min, angle_increment]: [f64; 2],
        range_max: f64,
        ranges: Vec<f32>,
    ) -> Self {
        let source = source.into();
        Self { source, stamp, pose, angle_min, angle_increment, range_min: 0.0, range_max, ranges }
    }

    /// Says why the navigator would refuse it, whenever it came.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), InputError> {
        check_count("beams in one scan", self.ranges.len(), MAX_BEAMS)?;
        check_pose("the scan's pose", &self.pose)?;
        check_range("the scan's angle_min", self.angle_min, -2.0 * TAU, 2.0 * TAU)?;
        let increment = self.angle_increment.abs();
        check_range("the size of the scan's angle_increment", increment, 1e-6, 1.0)?;
        // Some drivers go a little past a full turn.
        let span = increment * self.ranges.len().saturating_sub(1) as f64;
        check_range("the angle that the scan spans", span, 0.0, 1.1 * TAU)?;
        check_range("the scan's range_max", self.range_max, 0.01, f64::INFINITY)?;
        check_range("the scan's range_min", self.range_min, 0.0, self.range_max)
    }
}

/// The points that a depth camera or a 3D laser saw at one moment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cloud {
    /// The sensor's name. Each name has its own obstacles and its own watchdog.
    pub source: String,
    /// When the cloud was taken.
    pub stamp: f64,
    /// The sensor's frame in the odometry frame, which has z upward. The height may be counted from
    /// the sensor and the tilt may be some degrees off: the floor is found in the points.
    pub pose: Isometry3<f64>,
    /// In the sensor's frame; at most 2,500,000. Those that are not finite are passed over.
    pub points: Vec<[f32; 3]>,
}

impl Cloud {
    /// A cloud from its four parts.
    pub fn new(
        source: impl Into<String>,
        stamp: f64,
        pose: Isometry3<f64>,
        points: Vec<[f32; 3]>,
    ) -> Self {
        Self { source: source.into(), stamp, pose, points }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        check_count("points in one cloud", self.points.len(), MAX_CLOUD_POINTS)?;
        check_coordinates("the cloud's position", self.pose.translation.vector.as_slice())?;
        check_range("the norm of the cloud's rotation", self.pose.rotation.norm(), 0.99, 1.01)
    }
}
