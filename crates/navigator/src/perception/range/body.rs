//! Tells the robot's own body in a scan from something that has come within its outline.

use super::beams::{Beam, Beams};
use crate::geometry::Point;
use crate::perception::hull::Hull;

/// s over which each beam's record is averaged.
const MEMORY: f64 = 20.0;
/// The share of that time for which a beam must have ended within the outline to be on the body. It
/// is low, so that a leg that swings through the beam counts.
const BODY_SHARE: f64 = 0.08;
/// Fewer new hits within the outline are noise.
const LEAST_HITS: usize = 5;

#[derive(Debug, Default)]
pub(super) struct BodyFilter {
    /// For each beam, the share of the time for which it has ended within the outline.
    shares: Vec<f64>,
    /// The last scan's stamp.
    last: f64,
}

impl BodyFilter {
    /// Makes the beams that end within the robot's outline unknown, and returns the ends of those
    /// that do not usually end there.
    pub fn remove_body(&mut self, beams: &mut Beams, robot: &Hull) -> Vec<Point> {
        // Whatever is there in the first scan is taken for the body.
        let is_first = self.shares.len() != beams.beams.len();
        let gain = if is_first { 1.0 } else { ((beams.stamp - self.last) / MEMORY).min(1.0) };
        self.shares.resize(beams.beams.len(), 0.0);
        self.last = beams.stamp;

        let (farthest, mut intruders) =
            ((beams.origin - robot.centre).norm() + robot.reach, Vec::new());
        for (index, share) in self.shares.iter_mut().enumerate() {
            let beam = beams.beams[index];
            let end = (beam.is_hit && f64::from(beam.range) <= farthest).then(|| beams.end(index));
            let inside = end.filter(|end| robot.covers(*end));
            *share += gain * (f64::from(inside.is_some()) - *share);
            if let Some(end) = inside {
                beams.beams[index] = Beam::UNKNOWN;
                intruders.extend((*share < BODY_SHARE).then_some(end));
            }
        }
        if intruders.len() < LEAST_HITS { Vec::new() } else { intruders }
    }
}
