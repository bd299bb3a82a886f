//! How routes treat people who stand. Waiting does not get past them, so routes go round them as
//! round furniture. Walkers are left to the game.

use crate::geometry::{Point, distance_to_segment};
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// m, body to body, that a route would rather keep from someone standing.
const GAP: f64 = 0.08;
/// m, body to body. A route that passes nearer than this is not a way round.
const LEAST_GAP: f64 = 0.05;
/// m, body to body, that the robot needs from someone to stop beside them.
const STOPPING_GAP: f64 = 0.2;
/// m by which a route must come nearer to someone than the robot is, to be heading into them.
const NEARER: f64 = 0.05;

pub(super) struct StandingPeople(Vec<Standing>);

/// Distances are from this person's centre to the robot's.
struct Standing {
    track: Track,
    position: Point,
    contact: f64,
    risk_range: f64,
}

impl StandingPeople {
    pub fn of(snapshot: &Snapshot) -> Self {
        let standing = snapshot.people.iter().filter(|person| person.is_standing());
        let people = standing.map(|person| Standing {
            track: *person,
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

    /// Someone who has long been where a robot that comes from `robot` would have to push past them
    /// to be at `place`.
    pub fn barring(&self, robot: Point, place: Point) -> Option<&Track> {
        let bars = |person: &&Standing| {
            let least = (person.contact + LEAST_GAP).min((person.position - robot).norm() - NEARER);
            person.track.lingers && (person.position - place).norm() < least
        };
        self.0.iter().find(bars).map(|person| &person.track)
    }

    /// Someone who has long been too near `place` for the robot to stop there.
    pub fn on_the_spot(&self, place: Point) -> Option<&Track> {
        let is_there = |person: &&Standing| {
            person.track.lingers && (person.position - place).norm() < person.contact + STOPPING_GAP
        };
        self.0.iter().find(is_there).map(|person| &person.track)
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
