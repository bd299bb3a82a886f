//! What a sensor's rays can meet at one moment: the floor, walls, furniture and people.

use std::ops::Range;

use brne_navigator::Point;

use crate::solid::Solid;
use crate::walls::Walls;

/// m. There is no ceiling above the walls.
const WALL_HEIGHT: f64 = 2.6;

#[derive(Clone, Copy)]
pub(super) struct Scenery<'a> {
    pub walls: &'a Walls,
    pub furniture: &'a [Solid],
    pub bodies: &'a [Solid],
}

/// An upright cut through the scenery, from a sensor outwards. Each thing in it is a rectangle: the
/// distances along the floor that it fills, and its heights.
pub(super) struct Section(Vec<[Range<f64>; 2]>);

impl Scenery<'_> {
    /// The cut from `from` along `ray`, which has length 1. It is complete up to `range` metres.
    pub fn section(&self, from: Point, ray: Point, range: f64) -> Section {
        let solids = self.furniture.iter().chain(self.bodies);
        let solids = solids.filter_map(|it| Some([it.crossing(from, ray)?, it.heights.clone()]));
        let wall = [self.walls.distance_along(from, ray, range)..f64::INFINITY, 0.0..WALL_HEIGHT];
        let ground = [0.0..f64::INFINITY, f64::NEG_INFINITY..0.0];
        Section(solids.chain([wall, ground]).collect())
    }
}

impl Section {
    /// How far along the floor a ray goes that starts at `height` and rises by `slope` a metre.
    /// It is infinite if the ray meets nothing.
    pub fn reach(&self, height: f64, slope: f64) -> f64 {
        let meeting = |[distances, heights]: &[Range<f64>; 2]| {
            let (enters, leaves) = if slope == 0.0 {
                heights.contains(&height).then_some((0.0, f64::INFINITY))?
            } else {
                let [one, other] = [heights.start, heights.end].map(|at| (at - height) / slope);
                (one.min(other), one.max(other))
            };
            let first = enters.max(distances.start);
            (first <= leaves.min(distances.end)).then_some(first)
        };
        self.0.iter().filter_map(meeting).fold(f64::INFINITY, f64::min)
    }
}
