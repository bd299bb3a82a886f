//! Notices a sensor that has frozen and repeats its last ranges under fresh stamps.

use super::beams::{Beam, Beams, Passage};

/// m by which a beam must pass through a hit of the first scan, and the hits that it takes.
const DEPTH: f64 = 0.05;
const LEAST_CONTRADICTIONS: usize = 3;

#[derive(Debug, Default)]
pub(super) struct RepeatWatch {
    /// The first of the latest run of scans with the very same ranges.
    first: Option<Beams>,
}

impl RepeatWatch {
    /// Equal ranges alone prove nothing, since a noiseless simulator gives them all along a bare
    /// corridor. They are frozen if they cannot be of the same world from where the sensor is now.
    pub fn is_frozen(&mut self, beams: &Beams) -> bool {
        let bits = |beam: &Beam| beam.range.to_bits();
        let is_same =
            |first: &&Beams| first.beams.iter().map(bits).eq(beams.beams.iter().map(bits));
        let Some(first) = self.first.as_ref().filter(is_same) else {
            self.first = Some(beams.clone());
            return false;
        };
        let contradictions = |one: &Beams, other: &Beams| {
            let hits = (0..one.beams.len()).filter(|&index| one.beams[index].is_hit);
            hits.filter(|&index| other.passage(one.end(index), 0.0, DEPTH) != Passage::Blocked)
                .count()
        };
        contradictions(first, beams) + contradictions(beams, first) >= LEAST_CONTRADICTIONS
    }
}
