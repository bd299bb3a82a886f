//! Notices a sensor that has frozen and repeats its last ranges under fresh stamps.

use super::beams::{Beam, Beams, Passage};
use crate::geometry::wrap_angle;
use crate::input::Cloud;
use crate::perception::hull::Hull;

/// m and rad by which the sensor must have moved; less may be drift.
const MOVED: f64 = 0.03;
/// m by which a beam must pass through a hit of the first scan, and the hits that it takes.
const DEPTH: f64 = 0.05;
const LEAST_CONTRADICTIONS: usize = 3;
/// The share by which a range over the ground shortens as the body rolls or pitches by 3.6°.
const SWAY: f32 = 0.002;

/// What tells one reading from another, whatever the body's attitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// A scan's own ranges.
    Ranges,
    /// A hash of a cloud's points. Sway changes which of them become beams.
    Points(u64),
}

impl Mark {
    pub fn of_cloud(cloud: &Cloud) -> Self {
        let mix = |sum: u64, value: &f32| {
            (sum.rotate_left(23) ^ u64::from(value.to_bits())).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        Self::Points(cloud.points.as_flattened().iter().fold(1, mix))
    }
}

#[derive(Debug, Default)]
pub(super) struct RepeatWatch {
    /// The first of the latest run of equal readings.
    first: Option<(Beams, Mark)>,
    was_frozen: bool,
}

impl RepeatWatch {
    /// Equal ranges alone prove nothing, since a noiseless simulator gives them all along a bare
    /// corridor. They are frozen if they cannot be of the same world from where the sensor is now,
    /// unless the robot `is_at_rest` and so has only drifted there.
    pub fn is_frozen(&mut self, beams: &Beams, mark: Mark, robot: &Hull, is_at_rest: bool) -> bool {
        let is_same = |(first, its_mark): &&(Beams, Mark)| {
            *its_mark == mark && (mark != Mark::Ranges || has_same_ranges(first, beams))
        };
        let first = self.first.as_ref().filter(|_| self.was_frozen || !is_at_rest);
        let Some((first, _)) = first.filter(is_same) else {
            *self = Self { first: Some((beams.clone(), mark)), was_frozen: false };
            return false;
        };
        let has_moved = (beams.origin - first.origin).norm() > MOVED
            || wrap_angle(beams.first_angle - first.first_angle).abs() > MOVED;
        // The robot's own parts rightly move along.
        let is_on_robot = |index| index < beams.beams.len() && robot.covers(beams.end(index));
        let contradictions = |one: &Beams, other: &Beams| {
            let hits = (0..one.beams.len()).filter(|&it| one.beams[it].is_hit && !is_on_robot(it));
            hits.filter(|&index| other.passage(one.end(index), 0.0, DEPTH) != Passage::Blocked)
                .count()
        };
        self.was_frozen = has_moved
            && contradictions(first, beams) + contradictions(beams, first) >= LEAST_CONTRADICTIONS;
        self.was_frozen
    }
}

fn has_same_ranges(one: &Beams, other: &Beams) -> bool {
    let is_same = |(a, b): (&Beam, &Beam)| {
        (a.is_hit, a.is_known()) == (b.is_hit, b.is_known())
            && (!a.is_hit || (a.range - b.range).abs() <= SWAY * a.range)
    };
    one.beams.len() == other.beams.len() && one.beams.iter().zip(&other.beams).all(is_same)
}
