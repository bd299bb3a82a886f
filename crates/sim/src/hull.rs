//! The robot's body at one pose, and what it touches.

use brne_navigator::params::Outline;
use brne_navigator::{Params, Point, Pose};

use crate::solid::Solid;
use crate::walls::Walls;

/// m between the points of an edge that are tried against the walls.
const PROBE_SPACING: f64 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Hull<'a> {
    Disc { centre: Point, radius: f64 },
    Polygon { pose: Pose, outline: Outline<'a> },
}

impl<'a> Hull<'a> {
    /// The footprint of the `fitted` parameters, or a disc of `radius` if they have none.
    pub fn new(fitted: &'a Params, radius: f64, pose: Pose) -> Self {
        match fitted.robot().outline() {
            disc if disc.corners().is_empty() => Self::Disc { centre: pose.position(), radius },
            outline => Self::Polygon { pose, outline },
        }
    }

    pub fn centre(&self) -> Point {
        match self {
            Self::Disc { centre, .. } => *centre,
            Self::Polygon { pose, .. } => pose.position(),
        }
    }

    /// m from its edge to a point; negative inside.
    pub fn distance_to(&self, point: Point) -> f64 {
        match self {
            Self::Disc { centre, radius } => (point - centre).norm() - radius,
            Self::Polygon { pose, outline } => {
                outline.distance(pose.inverse().transform(point).into())
            }
        }
    }

    /// The radius of the disc about its centre that someone of `their_radius` at `place` keeps
    /// clear of. From afar that is the circle round it; it shrinks to the nearest edge at contact.
    pub fn radius_seen_from(&self, place: Point, their_radius: f64) -> f64 {
        match self {
            Self::Disc { radius, .. } => *radius,
            Self::Polygon { pose, outline } => {
                let to_edge = self.distance_to(place);
                let touching = (place - pose.position()).norm() - to_edge;
                (touching + (to_edge - their_radius).max(0.0) / 2.0).min(outline.reach())
            }
        }
    }

    pub fn touches(&self, thing: &Solid) -> bool {
        let crosses = |(from, ray, length): (Point, Point, f64)| {
            thing.crossing(from, ray).is_some_and(|inside| inside.start < length)
        };
        self.distance_to(thing.nearest_to(self.centre())) < 0.0 || self.edges().any(crosses)
    }

    pub fn touches_walls(&self, walls: &Walls) -> bool {
        let is_blocked = |(from, ray, length): (Point, Point, f64)| {
            let probes = 0..(length / PROBE_SPACING).ceil() as u32;
            probes.into_iter().any(|at| walls.blocks(from + ray * PROBE_SPACING * f64::from(at)))
        };
        match self {
            Self::Disc { centre, radius } => !walls.around(*centre, *radius).is_empty(),
            Self::Polygon { .. } => self.edges().any(is_blocked),
        }
    }

    /// Each edge's start, direction and length. A disc has none.
    fn edges(&self) -> impl Iterator<Item = (Point, Point, f64)> {
        let (pose, corners) = match *self {
            Self::Disc { .. } => (Pose::default(), &[][..]),
            Self::Polygon { pose, outline } => (pose, outline.corners()),
        };
        let corners = corners.iter().map(move |&corner| pose.transform(corner.into()));
        corners.clone().zip(corners.cycle().skip(1)).filter_map(|(from, to)| {
            Some((from, (to - from).try_normalize(1e-9)?, (to - from).norm()))
        })
    }
}
