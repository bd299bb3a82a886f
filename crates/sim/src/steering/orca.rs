//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha, 2011).

use brne_navigator::Point;

use super::body::{Body, Neighbour};
use crate::geometry::left_of;

/// Seconds for which a velocity must stay clear of walls.
const WALL_HORIZON: f64 = 0.6;
/// Halvings of the search for the least violation, which leave under a micrometre a second.
const HALVINGS: usize = 24;
const PARALLEL: f64 = 1e-9;

/// The velocities `v` with `v · normal ≥ offset`.
#[derive(Clone, Copy)]
struct HalfPlane {
    normal: Point,
    offset: f64,
    /// Walls hold whatever happens; other agents' constraints give way when they conflict.
    firm: bool,
}

impl HalfPlane {
    fn offset_with(&self, slack: f64) -> f64 {
        if self.firm { self.offset } else { self.offset - slack }
    }
}

/// One agent's view of the problem.
pub(super) struct Orca<'a> {
    pub me: &'a Body,
    /// Seconds for which a velocity must stay clear of other agents.
    pub horizon: f64,
    /// Seconds until the next choice, within which an overlap is undone.
    pub step: f64,
    pub max_speed: f64,
}

impl Orca<'_> {
    /// The allowed velocity nearest to `preferred`, or the least unsafe one if none is allowed.
    pub fn velocity(&self, preferred: Point, neighbours: &[Neighbour], walls: &[Point]) -> Point {
        let planes: Vec<_> = (walls.iter().filter_map(|&point| self.clear_of_wall(point)))
            .chain(neighbours.iter().map(|neighbour| self.clear_of(neighbour)))
            .collect();
        if let Some(velocity) = self.nearest_allowed(&planes, 0.0, preferred) {
            return velocity;
        }
        // Standing still satisfies every wall, so its violation bounds the search.
        let mut best = Point::zeros();
        let (mut short, mut enough) = (0.0, planes.iter().map(|p| p.offset).fold(0.0, f64::max));
        for _ in 0..HALVINGS {
            let slack = f64::midpoint(short, enough);
            match self.nearest_allowed(&planes, slack, preferred) {
                Some(velocity) => (best, enough) = (velocity, slack),
                None => short = slack,
            }
        }
        best
    }

    fn clear_of_wall(&self, point: Point) -> Option<HalfPlane> {
        let away = self.me.position - point;
        let gap = (away.norm() - self.me.radius).max(0.0);
        Some(HalfPlane {
            normal: away.try_normalize(0.0)?,
            offset: -gap / WALL_HORIZON,
            firm: true,
        })
    }

    /// The tangent to the velocity obstacle nearest the present relative velocity, moved by this
    /// agent's share of the way out.
    fn clear_of(&self, neighbour: &Neighbour) -> HalfPlane {
        let other = &neighbour.body;
        let towards = other.position - self.me.position;
        let closing = self.me.velocity - other.velocity;
        let reach = self.me.radius + other.radius;
        let overlapping = towards.norm() <= reach;
        let time = if overlapping { self.step } else { self.horizon };

        // The obstacle is a cone whose tip is rounded by a disc of radius `reach / time`.
        let from_disc = closing - towards / time;
        let nearest_the_disc = -from_disc.dot(&towards) > reach * from_disc.norm();
        let (normal, depth) = if overlapping || nearest_the_disc {
            (from_disc.try_normalize(0.0).unwrap_or(Point::x()), reach / time - from_disc.norm())
        } else {
            let axis = towards.normalize();
            let side = if axis.perp(&from_disc) > 0.0 { 1.0 } else { -1.0 };
            let sine = reach / towards.norm();
            let normal = left_of(axis) * side * (1.0 - sine * sine).sqrt() - axis * sine;
            (normal, -closing.dot(&normal))
        };
        let offset = self.me.velocity.dot(&normal) + neighbour.share * depth;
        HalfPlane { normal, offset, firm: false }
    }

    /// Adds the half-planes one by one. When one excludes the answer so far, the new answer lies
    /// on its edge, within the stretch that the speed limit and the earlier ones leave.
    fn nearest_allowed(&self, planes: &[HalfPlane], slack: f64, preferred: Point) -> Option<Point> {
        let mut velocity = preferred.cap_magnitude(self.max_speed);
        for (index, plane) in planes.iter().enumerate() {
            let offset = plane.offset_with(slack);
            if velocity.dot(&plane.normal) >= offset {
                continue;
            }
            if offset > self.max_speed {
                return None;
            }
            let (foot, along) = (plane.normal * offset, left_of(plane.normal));
            let mut high = (self.max_speed.powi(2) - offset.powi(2)).max(0.0).sqrt();
            let mut low = -high;
            for earlier in &planes[..index] {
                let slope = along.dot(&earlier.normal);
                let needed = earlier.offset_with(slack) - foot.dot(&earlier.normal);
                if slope > PARALLEL {
                    low = low.max(needed / slope);
                } else if slope < -PARALLEL {
                    high = high.min(needed / slope);
                } else if needed > PARALLEL {
                    return None;
                }
            }
            if low > high {
                return None;
            }
            velocity = foot + along * preferred.dot(&along).max(low).min(high);
        }
        Some(velocity)
    }
}
