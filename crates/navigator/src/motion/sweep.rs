//! The footprint as it moves along one trajectory, checked against the walls.

use super::footprint::Footprint;
use super::limits::State;
use crate::geometry::{Point, direction};
use crate::perception::Walls;

/// m by which a gap may seem to fall from rounding alone.
const GAP_ROUNDING: f64 = 0.004;
/// The same for the distance to one point, which is exact.
const INTRUDER_ROUNDING: f64 = 0.0005;
/// m. No part of the robot moves farther than this between two places that are checked near a wall.
const FINEST_STEP: f64 = 0.05;

/// A robot that starts too near a wall may move, but only so as not to get nearer.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    footprint: &'a Footprint,
    walls: &'a Walls,
    /// m that the robot is to keep from walls, and within which gaps are worked out exactly.
    margin: f64,
    exact_within: f64,
    start: Place,
    last: Place,
    widest_gap: f64,
}

#[derive(Clone, Copy)]
struct Place {
    position: Point,
    heading: Point,
    gap: f64,
}

impl<'a> Sweep<'a> {
    pub fn new(
        footprint: &'a Footprint,
        walls: &'a Walls,
        start: &State,
        margin: f64,
        exact_within: f64,
    ) -> Self {
        let &State { position, heading, .. } = start;
        let start =
            Place { position, heading, gap: footprint.gap(walls, position, heading, exact_within) };
        Self { footprint, walls, margin, exact_within, start, last: start, widest_gap: start.gap }
    }

    /// m from the robot's edge to the nearest wall. Beyond `exact_within` it may be too small.
    pub fn gap(&self) -> f64 {
        self.last.gap
    }

    /// Moves `stride` metres in a line to `state`, and says whether the robot fits all the way.
    pub fn move_to(&mut self, state: &State, stride: f64) -> bool {
        let (from, &State { position, heading, .. }) = (self.last, state);
        let deepest = self.footprint.deepest_gap() + GAP_ROUNDING;
        let least = self.margin.min(self.widest_gap - GAP_ROUNDING).max(deepest);
        let swing = if self.footprint.is_disc() {
            0.0
        } else {
            (heading - from.heading).norm() * self.footprint.reach()
        };
        // The gap falls no faster than the robot moves.
        let (travel, at_worst) = (stride + swing, from.gap - stride - swing);
        self.last = if travel == 0.0 || at_worst >= self.exact_within {
            Place { position, heading, gap: at_worst }
        } else {
            self.measure(position, heading)
        };
        self.widest_gap = self.widest_gap.max(self.last.gap);
        travel == 0.0
            || self.last.gap >= least
                && self.fits_between(from, self.last, travel, least)
                && !self.nears_an_intruder()
    }

    fn measure(&self, position: Point, heading: Point) -> Place {
        Place {
            position,
            heading,
            gap: self.footprint.gap(self.walls, position, heading, self.exact_within),
        }
    }

    fn fits_between(&self, from: Place, to: Place, travel: f64, least: f64) -> bool {
        if travel <= FINEST_STEP || from.gap + to.gap - travel >= 2.0 * least {
            return true;
        }
        let middle = self
            .measure(from.position.lerp(&to.position, 0.5), direction(from.heading + to.heading));
        middle.gap >= least
            && self.fits_between(from, middle, travel / 2.0, least)
            && self.fits_between(middle, to, travel / 2.0, least)
    }

    fn nears_an_intruder(&self) -> bool {
        let distance = |place: Place, point: Point| {
            self.footprint.distance(place.position, place.heading, point)
        };
        self.walls.intruders().iter().any(|&intruder| {
            distance(self.last, intruder)
                < self.margin.min(distance(self.start, intruder) - INTRUDER_ROUNDING)
        })
    }
}
