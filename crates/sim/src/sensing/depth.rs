//! A stereo camera on the head of a robot that trots. Its angles and ranges are roughly a ZED 2i's;
//! its noise and its nodding are assumptions.

use std::f64::consts::TAU;
use std::ops::Range;

use brne_navigator::{Cloud, Point, Pose, Twist};
use nalgebra::{Isometry3, Rotation3, Vector3};
use rand::Rng;

use super::scenery::Scenery;
use crate::geometry::direction;
use crate::random::{Random, normal};

/// Clouds a second, and seconds from taking one to delivering it.
pub(super) const RATE: f64 = 10.0;
pub(super) const DELAY: f64 = 0.1;
pub(super) const COLUMNS: usize = 256;
pub(super) const ROWS: usize = 64;
pub(super) const LENS: Pose = Pose { x: 0.19, y: 0.06, yaw: 0.0 };
/// m above the floor.
const HEIGHT: f64 = 0.42;
/// The whole angles across and up, in radians.
const VIEW: [f64; 2] = [93.0_f64.to_radians(), 61.0_f64.to_radians()];
/// m from the lens.
const RANGE: Range<f64> = 0.3..10.0;
/// A range's standard deviation is the first, in metres, plus the second times the range squared.
const NOISE: [f64; 2] = [0.004, 0.003];
/// The chance that a pixel has no depth.
const LOSS: f64 = 0.03;
/// Radians by which the camera looks down at rest, and by which it nods to either side of that.
const DROOP: f64 = 1.0_f64.to_radians();
const NOD: f64 = 3.0_f64.to_radians();
/// Nods a second, and the speed of the feet in m/s from which they are full.
const NOD_RATE: f64 = 2.3;
const TROTTING_SPEED: f64 = 0.2;
/// m from the robot's centre to its feet, which step when it turns on the spot.
const FOOT_DISTANCE: f64 = 0.25;

/// The points are in the lens's true frame, with x ahead and z up, and NaN where there is no depth.
/// The cloud's pose is as odometry gives it: level, and with the lens at height 0.
pub(super) fn cloud(
    now: f64,
    robot: Pose,
    twist: Twist,
    scenery: Scenery,
    rng: &mut Random,
) -> Cloud {
    let (lens, pitch) = (robot.compose(&LENS), pitch(now, twist));
    let to_camera = Rotation3::new(Vector3::y() * -pitch);
    let slopes: [f64; ROWS] = std::array::from_fn(|row| (angle(row, ROWS, VIEW[1]) - pitch).tan());
    let mut points = vec![[f32::NAN; 3]; COLUMNS * ROWS];
    for column in 0..COLUMNS {
        let bearing = angle(column, COLUMNS, VIEW[0]);
        let across: Point = direction(bearing);
        let section = scenery.section(lens.position(), direction(lens.yaw + bearing), RANGE.end);
        for (row, slope_ahead) in slopes.iter().enumerate() {
            let slope = slope_ahead * across.x;
            let point = across.push(slope) * section.reach(HEIGHT, slope);
            let range = point.norm();
            if RANGE.contains(&range) && !rng.random_bool(LOSS) {
                let measured = normal(rng, range, NOISE[0] + NOISE[1] * range * range);
                points[row * COLUMNS + column] =
                    (to_camera * point * measured / range).cast().into();
            }
        }
    }
    let pose = Isometry3::new(lens.position().push(0.0), Vector3::z() * lens.yaw);
    Cloud::new("depth", now, pose, points)
}

/// Radians by which the camera looks down.
fn pitch(now: f64, twist: Twist) -> f64 {
    let vigour = ((twist.v.abs() + FOOT_DISTANCE * twist.w.abs()) / TROTTING_SPEED).min(1.0);
    DROOP + NOD * vigour * (TAU * NOD_RATE * now).sin()
}

/// Radians to the left of, or above, the middle of a flat image for one of `count` pixels.
fn angle(pixel: usize, count: usize, view: f64) -> f64 {
    ((1.0 - (2 * pixel + 1) as f64 / count as f64) * (view / 2.0).tan()).atan()
}
