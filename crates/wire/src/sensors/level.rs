//! From a laser at any attitude to the level scan that the navigator takes.

use brne_navigator::{Scan, wrap_angle};
use nalgebra::{Isometry3, Vector3};

use crate::geometry::planar;
use crate::message::RawScan;
use crate::transforms::Unplaced;

/// Degrees from level. A steeper laser sees little but floor or ceiling.
const MAX_TILT: f64 = 35.0;
/// Degrees of tilt up to which beams stay evenly spaced from above, to within 0.002 rad.
const SLIGHT_TILT: f64 = 5.0;
/// The share of its way to the floor for which a beam is used. The rest allows for error in the tilt.
const SHORT_OF_THE_FLOOR: f64 = 0.8;

/// The scan as seen from above. `pose` is the laser's in the odometry frame. If its `height` above
/// the floor is known, the scan's range ends before any beam would meet the floor.
pub(super) fn level(
    raw: &RawScan,
    source: &str,
    stamp: f64,
    pose: &Isometry3<f64>,
    height: Option<f64>,
) -> Result<Scan, Unplaced> {
    let up = (pose * Vector3::z()).z;
    // Seen from above, a laser that hangs upside down turns the other way.
    let (turn, cos_tilt) = (up.signum(), up.abs().min(1.0));
    let tilt = cos_tilt.acos().to_degrees();
    if tilt > MAX_TILT {
        return Err(Unplaced::Tilted { degrees: tilt, limit: MAX_TILT });
    }
    let angle = |index: usize| raw.angle_min + raw.angle_increment * index as f64;
    let direction = |index| pose * Vector3::new(angle(index).cos(), angle(index).sin(), 0.0);
    let directions: Vec<_> = (0..raw.ranges.len()).map(direction).collect();

    let steepest = directions.iter().map(|it| -it.z).fold(0.0, f64::max);
    let to_floor = height.map_or(f64::INFINITY, |height| SHORT_OF_THE_FLOOR * height / steepest);
    let range_max = raw.range_max.min(to_floor.max(raw.range_min)) * cos_tilt;
    let over_the_ground = |(&range, direction): (&f32, &Vector3<f64>)| match f64::from(range) {
        range if range >= raw.range_max => f32::INFINITY,
        range if range == 0.0 || range.is_nan() => f32::NAN,
        range if range < raw.range_min => f32::NEG_INFINITY,
        range => (range * direction.xy().norm()) as f32,
    };
    let ranges = raw.ranges.iter().zip(&directions).map(over_the_ground).collect();

    let angles = [turn * raw.angle_min, turn * raw.angle_increment];
    let mut scan = Scan::new(source, stamp, planar(pose), angles, range_max, ranges);
    scan.range_min = raw.range_min * cos_tilt;
    if tilt > SLIGHT_TILT {
        space_evenly(&mut scan, &directions, cos_tilt);
    }
    Ok(scan)
}

/// Seen from above, a tilted laser's beams are closer together in some directions than in others.
/// This sorts them into sectors as wide as their widest gap, each of which keeps its least range.
fn space_evenly(scan: &mut Scan, directions: &[Vector3<f64>], cos_tilt: f64) {
    let bearing = |(index, direction): (usize, &Vector3<f64>)| {
        let if_level = scan.angle_min + scan.angle_increment * index as f64;
        if_level + wrap_angle(direction.y.atan2(direction.x) - scan.pose.yaw - if_level)
    };
    let bearings: Vec<f64> = directions.iter().enumerate().map(bearing).collect();
    let Some(&first) = bearings.first() else { return };
    let width = scan.angle_increment / cos_tilt;
    let mut sectors: Vec<f32> = Vec::new();
    for (bearing, &range) in bearings.iter().zip(&scan.ranges) {
        let is_in_the_last = ((bearing - first) / width).round() < sectors.len() as f64;
        match sectors.last_mut().filter(|_| is_in_the_last) {
            Some(least) => *least = least.min(range),
            None => sectors.push(range),
        }
    }
    (scan.angle_min, scan.angle_increment, scan.ranges) = (first, width, sectors);
}
