//! Where the robot waits for someone whom there is no way round.

use super::mission::Errand;
use crate::geometry::{Point, direction};
use crate::perception::Track;
use crate::polyline::Polyline;
use crate::snapshot::Snapshot;
use crate::status::Activity;

/// m, body to body, that the robot leaves to someone it waits for.
const GAP: f64 = 0.5;
/// m beyond the detector's near zone, so that it sees them leave.
const BEYOND_NEAR_ZONE: f64 = 0.1;
/// m short of the place at which a robot that has stopped stays.
const NEAR_ENOUGH: f64 = 0.3;
/// m beyond touching distance within which someone may be what obstructs a path. A sensed map shows
/// them larger than they are, and joined to any wall beside them.
const MARKS_REACH: f64 = 0.35;
/// m between the places at which a path is looked at, and the most of it that is.
const STRIDE: f64 = 0.05;
const LONGEST_LOOK: f64 = 20.0;
/// m to each side of a path that something must reach to be more than a person's marks.
const WALL_HALF_WIDTH: f64 = 0.45;

/// The route ends here for now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wait {
    /// m that are left of the route at the place to wait.
    pub(super) remaining: f64,
    /// Whether the robot is there.
    pub is_reached: bool,
    pub activity: Activity,
}

impl Wait {
    /// The wait for someone at the `start` of what obstructs a path, unless a wall would shut the way
    /// without them.
    pub(super) fn on_path(
        snapshot: &Snapshot,
        errand: &Errand,
        line: &Polyline,
        start: Point,
    ) -> Option<Self> {
        let gap = |person: &Track| {
            (person.position - start).norm() - snapshot.footprint.contact_distance(person)
        };
        let there = snapshot
            .people
            .iter()
            .filter(|it| (it.is_in_sight() || it.lingers) && gap(it) < MARKS_REACH);
        let person = there.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;

        let left = line.length() - errand.progress;
        let aheads = (0..=(left.min(LONGEST_LOOK) / STRIDE) as u32).map(|k| f64::from(k) * STRIDE);
        let way: Vec<_> =
            aheads.map(|ahead| (errand.place_ahead(line, ahead), left - ahead)).collect();
        let is_walled = |pair: &[(Point, f64)]| {
            let (place, along) = (pair[0].0, direction(pair[1].0 - pair[0].0));
            let across = |k: i32| {
                place + Point::new(-along.y, along.x) * WALL_HALF_WIDTH * f64::from(k) / 5.0
            };
            (person.radius..person.radius + 1.0).contains(&(place - person.position).norm())
                && (-5..=5).all(|k| snapshot.walls.clearance(across(k)) < STRIDE)
        };
        if way.windows(2).any(is_walled) { None } else { Self::before(person, &way, snapshot) }
    }

    /// The wait for `person`. `way` has places from the robot on, each with the metres left from it.
    pub(super) fn before(
        person: &Track,
        way: &[(Point, f64)],
        snapshot: &Snapshot,
    ) -> Option<Self> {
        let distance = (snapshot.footprint.reach() + person.radius + GAP)
            .max(snapshot.near_zone() + BEYOND_NEAR_ZONE);
        let (_, at_robot) = *way.first()?;
        let (_, there) = *way.iter().find(|(at, _)| (at - person.position).norm() < distance)?;
        let is_reached =
            at_robot - there <= if snapshot.velocity.is_on_the_spot() { NEAR_ENOUGH } else { 0.0 };
        let activity = if person.has_vanished {
            Activity::WaitingForUnseenPerson(person.id)
        } else {
            Activity::Waiting
        };
        Some(Self { remaining: if is_reached { at_robot } else { there }, is_reached, activity })
    }
}
