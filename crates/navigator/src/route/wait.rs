//! Where the robot waits for someone whom there is no way round.

use crate::geometry::Point;
use crate::perception::Track;
use crate::snapshot::Snapshot;
use crate::status::Activity;

/// m, body to body, that the robot leaves to someone it waits for.
const GAP: f64 = 0.5;
/// m beyond the detector's near zone, so that it sees them leave.
const BEYOND_NEAR_ZONE: f64 = 0.1;
/// m short of the place at which a robot that has stopped stays.
const NEAR_ENOUGH: f64 = 0.3;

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
