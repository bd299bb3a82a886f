//! The risk between the answers of two people. Strangers avoid each other, and companions stay together.

use nalgebra::DMatrix;

use super::risk::{Band, larger};
use crate::geometry::{direction, nearest_share};
use crate::perception::STANDING_SPEED;
use crate::prediction::{Forecast, displacement};
use crate::snapshot::Snapshot;

/// Walkers who are within this many metres, and all but stand still to each other, are taken to be together.
const GROUP_DISTANCE: f64 = 1.2;
/// How much a close pass troubles two people, as a share of the nearness that troubles the robot.
const TOLERANCE: f64 = 0.35;

/// s of risk for each answer of `one` (rows) and of `other` (columns); `None` if they do not meet.
pub(super) fn risks(snapshot: &Snapshot, one: &Forecast, other: &Forecast) -> Option<DMatrix<f32>> {
    let (a, b) = (&one.walk.track, &other.walk.track);
    let is_walking = !a.is_standing() && !b.is_standing();
    if is_walking
        && (a.position - b.position).norm() < GROUP_DISTANCE
        && (a.velocity - b.velocity).norm() < STANDING_SPEED
    {
        let cost = snapshot.params.costs().parting as f32;
        // Small differences are free, or each would be expected to walk more steadily than people do.
        let parting = |x: f32, y: f32| larger((x * x + y * y).sqrt() - STANDING_SPEED as f32, 0.0);
        return Some(table(one, other, |x, y| cost * parting(x, y)));
    }
    let horizon = snapshot.params.planner().horizon;
    let apart = |time| one.walk.position_at(time) - other.walk.position_at(time);
    let time = horizon * nearest_share(Default::default(), apart(0.0), apart(horizon));
    let blur = one.walk.blur_at(time).hypot(other.walk.blur_at(time));
    let band = Band::new(snapshot, time, a.radius + b.radius, blur);
    // People leave each other less room than the robot means to.
    let range = (a.radius + b.radius + band.range) / 2.0;
    if time <= 0.0 || apart(time).norm() > range {
        return None;
    }
    // They pass at whatever distance their answers leave across their relative motion.
    let along = direction(apart(horizon) - apart(0.0));
    let miss = along.perp(&apart(time)) as f32;
    let [along_x, along_y] = (along * displacement(time)).cast::<f32>().into();
    let (range, slope) = (range as f32, (band.slope * TOLERANCE) as f32);
    Some(table(one, other, |x, y| {
        (slope * larger(range - (miss + along_x * y - along_y * x).abs(), 0.0)).powi(3)
    }))
}

/// `risk` is given the difference between the two changes of velocity.
fn table(one: &Forecast, other: &Forecast, risk: impl Fn(f32, f32) -> f32) -> DMatrix<f32> {
    let (one, other) = (&one.answers, &other.answers);
    let mut risks = Vec::with_capacity(one.len() * other.len());
    for (other_x, other_y) in other.x.iter().zip(&other.y) {
        risks.extend(one.x.iter().zip(&one.y).map(|(x, y)| risk(x - other_x, y - other_y)));
    }
    DMatrix::from_vec(one.len(), other.len(), risks)
}
