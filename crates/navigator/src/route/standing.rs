//! How routes treat people who stand. Waiting does not get past them, so routes go round them as
//! round furniture. Walkers are left to the game.

use crate::geometry::{Point, distance_to_segment};
use crate::snapshot::Snapshot;

/// m, body to body, that a route would rather keep from someone standing.
const GAP: f64 = 0.08;

pub(super) struct StandingPeople(Vec<Standing>);

/// Distances are from this person's centre to the robot's.
struct Standing {
    position: Point,
    contact: f64,
    risk_range: f64,
}

impl StandingPeople {
    pub fn of(snapshot: &Snapshot) -> Self {
        let standing = snapshot.people.iter().filter(|person| person.is_standing());
        let people = standing.map(|person| Standing {
            position: person.position,
            contact: snapshot.footprint.contact_distance(person),
            risk_range: snapshot.risk_range(person),
        });
        Self(people.collect())
    }

    /// Whether a robot at `place` would touch one of them.
    pub fn occupy(&self, place: Point) -> bool {
        self.0.iter().any(|person| (person.position - place).norm() < person.contact)
    }

    /// The centre and radius of each disc that a route should keep the robot's centre out of.
    pub fn discs(&self) -> impl Iterator<Item = (Point, f64)> {
        self.0.iter().map(|person| (person.position, person.contact + GAP))
    }

    /// Whether any is a risk to a robot that strays up to `margin` from the line between two points.
    pub fn are_near(&self, from: Point, to: Point, margin: f64) -> bool {
        let is_near = |person: &Standing| {
            distance_to_segment(person.position, from, to) < person.risk_range + margin
        };
        self.0.iter().any(is_near)
    }

    /// m by which a robot at `place` is inside the range of risk of the nearest.
    pub fn intrusion(&self, place: Point) -> f64 {
        let depth = |person: &Standing| person.risk_range - (person.position - place).norm();
        self.0.iter().map(depth).fold(0.0, f64::max)
    }
}
