//! A level laser that sees all round from the robot's centre, at the height of people's shins.

use std::f64::consts::{PI, TAU};

use brne_navigator::{Pose, Scan};
use rand::Rng;

use super::scenery::Scenery;
use crate::geometry::direction;
use crate::random::{Random, normal};

/// Scans a second, and seconds from taking one to delivering it.
pub(super) const RATE: f64 = 10.0;
pub(super) const DELAY: f64 = 0.1;
const BEAMS: usize = 720;
/// m above the floor.
const HEIGHT: f64 = 0.3;
/// m
const MIN_RANGE: f64 = 0.15;
const MAX_RANGE: f64 = 12.0;
/// The standard deviation of a range, m.
const NOISE: f64 = 0.015;
/// The chance that a beam measures nothing.
const LOSS: f64 = 0.02;

/// As in ROS, a lost beam is NaN, one that meets nothing is infinite, and one that ends too near
/// to measure is minus infinity.
pub(super) fn scan(now: f64, robot: Pose, scenery: Scenery, rng: &mut Random) -> Scan {
    let increment = TAU / BEAMS as f64;
    let measure = |beam: usize| {
        let ray = direction(robot.yaw - PI + increment * beam as f64);
        let section = scenery.section(robot.position(), ray, MAX_RANGE);
        match normal(rng, section.reach(HEIGHT, 0.0), NOISE) {
            _ if rng.random_bool(LOSS) => f32::NAN,
            ..MIN_RANGE => f32::NEG_INFINITY,
            MAX_RANGE.. => f32::INFINITY,
            range => range as f32,
        }
    };
    let ranges = (0..BEAMS).map(measure).collect();
    let mut scan = Scan::new("laser", now, robot, [-PI, increment], MAX_RANGE, ranges);
    scan.range_min = MIN_RANGE;
    scan
}
