//! Blind corners: the edges from behind which someone could step into the robot's way.

use super::beams::Beams;
use super::noise::RangeNoise;
use super::pieces::{Hit, are_joined};
use crate::geometry::Point;

/// m of surface that it takes to hide someone, and m of open space that they need behind its edge.
const HIDING_WIDTH: f64 = 0.7;
const OPENING_DEPTH: f64 = 0.6;
/// Beams that may be lost beside an edge.
const MAX_LOST: i64 = 3;
/// m. A farther corner will be seen again before it matters.
const RANGE: f64 = 5.0;

/// The blind corners among `hits`, which are those on obstacles, in the order of their beams.
pub(super) fn find(hits: &[Hit], beams: &Beams, noise: &RangeNoise) -> Vec<Point> {
    let opens_beside = |hit: &Hit, side: i64| {
        let mut beside = (1..=MAX_LOST).map_while(|k| beams.get(hit.index as i64 + side * k));
        let next = beside.find(|beam| beam.is_known());
        hit.range < RANGE
            && next.is_some_and(|beam| f64::from(beam.range) > hit.range + OPENING_DEPTH)
    };
    let mut corners = Vec::new();
    for surface in hits.chunk_by(|a, b| are_joined(a, b, beams, noise)) {
        let (first, last) = (&surface[0], &surface[surface.len() - 1]);
        // A wall that is seen at a grazing angle breaks up into single hits, but is no corner.
        let across = |hit: &Hit| hit.range * beams.increment * (last.index - first.index) as f64;
        for (end, side) in [(first, -1), (last, 1)] {
            if across(end) >= HIDING_WIDTH && opens_beside(end, side) {
                corners.push(end.point);
            }
        }
    }
    corners
}
