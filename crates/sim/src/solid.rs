//! Upright blocks and posts, of which furniture and people's bodies are made.

use std::f64::consts::TAU;
use std::ops::Range;

use brne_navigator::{Point, Pose};

use crate::geometry::direction;

/// Corners of the polygon that shows a post.
const POST_CORNERS: usize = 24;

/// A shape on the floor plan, filled between two heights.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solid {
    /// Its middle, in the world frame.
    pose: Pose,
    plan: Plan,
    /// m above the floor.
    pub heights: Range<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Plan {
    /// Half the sides, along its own x and y, in metres.
    Block(Point),
    /// The radius, in metres.
    Post(f64),
}

impl Solid {
    /// `size` is its length along the pose's heading, and its width.
    pub fn block(pose: Pose, size: [f64; 2], heights: Range<f64>) -> Self {
        Self { pose, plan: Plan::Block(Point::from(size) / 2.0), heights }
    }

    pub fn post(centre: Point, radius: f64, heights: Range<f64>) -> Self {
        Self { pose: Pose::new(centre.x, centre.y, 0.0), plan: Plan::Post(radius), heights }
    }

    /// Whether some of it is between these heights.
    pub fn reaches_into(&self, heights: &Range<f64>) -> bool {
        self.heights.start < heights.end && self.heights.end > heights.start
    }

    /// Its point on the floor plan that is nearest to `point`, which is `point` itself inside it.
    pub fn nearest_to(&self, point: Point) -> Point {
        let local = self.pose.inverse().transform(point);
        self.pose.transform(match self.plan {
            Plan::Block(half) => local.sup(&-half).inf(&half),
            Plan::Post(radius) => local.cap_magnitude(radius),
        })
    }

    /// The distances between which a level ray is over, under or in it. `ray` has length 1.
    pub fn crossing(&self, from: Point, ray: Point) -> Option<Range<f64>> {
        let offset = self.pose.position() - from;
        let (enters, leaves) = match self.plan {
            Plan::Post(radius) => {
                let half_chord_squared = radius * radius - ray.perp(&offset).powi(2);
                let half_chord = (half_chord_squared >= 0.0).then(|| half_chord_squared.sqrt())?;
                (ray.dot(&offset) - half_chord, ray.dot(&offset) + half_chord)
            }
            Plan::Block(half) => {
                let heading = self.pose.heading();
                let turned =
                    |vector: Point| Point::new(heading.dot(&vector), heading.perp(&vector));
                let (offset, ray) = (turned(offset), turned(ray));
                let (one, other) =
                    ((offset - half).component_div(&ray), (offset + half).component_div(&ray));
                (one.inf(&other).max(), one.sup(&other).min())
            }
        };
        (enters <= leaves && leaves > 0.0).then(|| enters.max(0.0)..leaves)
    }

    /// Its edge on the floor plan.
    pub fn outline(&self) -> Vec<Point> {
        let corners: Vec<Point> = match self.plan {
            Plan::Block(half) => [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
                .map(|signs| half.component_mul(&Point::from(signs)))
                .into(),
            Plan::Post(radius) => (0..POST_CORNERS)
                .map(|corner| direction(TAU * corner as f64 / POST_CORNERS as f64) * radius)
                .collect(),
        };
        corners.into_iter().map(|corner| self.pose.transform(corner)).collect()
    }
}
