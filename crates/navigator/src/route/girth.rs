//! How much room a route needs. Routes know no heading, so a robot that is longer than it is wide may
//! pass wherever its width fits, and prefers places in which it could also turn.

use crate::geometry::Point;
use crate::perception::Walls;
use crate::snapshot::Snapshot;

/// m between the nodes of a route's lattice.
pub(super) const SPACING: f64 = 0.1;
/// m of clearance beyond the least that a way between two nodes is looked for at.
const GAP_SPARE: f64 = 0.015;
/// m by which a sensed map makes a wall nearer than it is, as noise marks the cell in front of it.
const SENSED_WALL_GROWTH: f64 = 0.025;
/// The metres that are added to each metre of the tightest squeeze.
const SQUEEZE_PENALTY: f64 = 4.0;
/// The same for a place where the robot has been wedged. It is tried again only if there is no other way.
const WEDGED_PENALTY: f64 = 30.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Girth {
    /// Clearances, m.
    pub to_pass: f64,
    pub to_turn: f64,
    wedged_at: Vec<Point>,
}

impl Girth {
    pub fn of(snapshot: &Snapshot) -> Self {
        let Snapshot { footprint, walls, wedged_at, .. } = snapshot;
        // A disc has no steering room to give up.
        let growth =
            if walls.is_sensed() && !footprint.is_disc() { SENSED_WALL_GROWTH } else { 0.0 };
        Self {
            to_pass: footprint.passing_radius() - growth,
            to_turn: footprint.reach(),
            wedged_at: wedged_at.clone(),
        }
    }

    /// Whether a robot that starts at `start` may have its centre at the node `point`, which has this
    /// `clearance`. One that starts too near a wall may use the margin round it to get out.
    pub fn admits(&self, walls: &Walls, point: Point, clearance: f64, start: Point) -> bool {
        // A gap is known more finely than the lattice, so the way may run between two nodes.
        let is_beside_the_way = || {
            let short = self.to_pass + GAP_SPARE - clearance;
            short < SPACING * 0.75
                && walls.clearance(point + walls.away(point) * short)
                    >= self.to_pass + GAP_SPARE / 2.0
        };
        clearance >= self.to_pass
            || (clearance > SPACING / 2.0 && (point - start).norm() < self.to_pass + 2.0 * SPACING)
            || is_beside_the_way()
    }

    /// The metres that are added to each metre at `point`, which has this `clearance`.
    pub fn squeeze(&self, point: Point, clearance: f64) -> f64 {
        if self.wedged_at.iter().any(|place| (place - point).norm() < self.to_turn) {
            return WEDGED_PENALTY;
        }
        if clearance >= self.to_turn || self.to_turn <= self.to_pass {
            return 0.0;
        }
        SQUEEZE_PENALTY
            * ((self.to_turn - clearance) / (self.to_turn - self.to_pass)).min(1.5).powi(2)
    }
}
