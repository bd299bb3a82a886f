//! Names a standstill whose cause is that the sensors show nothing of the way ahead.

use crate::motion::{State, Velocity};
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// s for which the robot may stand, and turn to look elsewhere, before it gives the reason.
const PATIENCE: f64 = 4.0;
/// m ahead at which the robot's outline is tried.
const PROBE: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct UnseenWatch {
    /// When the robot began to stand before unseen space.
    since: Option<f64>,
}

impl UnseenWatch {
    /// Whether the robot, whose next command would be `command`, has stood for too long.
    pub fn is_held(&mut self, snapshot: &Snapshot, command: Velocity) -> bool {
        let (heading, footprint) = (snapshot.pose.heading(), &snapshot.footprint);
        let ahead = snapshot.pose.position() + heading * PROBE;
        // Space behind a wall or a person is unseen too, but then they are the cause.
        let is_taken = || {
            let is_near = |person: &Track| {
                footprint.contact_distance(person) + PROBE > (person.position - ahead).norm()
            };
            footprint.gap(&snapshot.walls, ahead, heading, 0.0) < 0.0
                || snapshot.people.iter().any(is_near)
        };
        let probe = State { position: ahead, ..snapshot.state() };
        if !command.is_on_the_spot() || !snapshot.faces_unseen_space(&probe) || is_taken() {
            self.since = None;
        } else {
            self.since.get_or_insert(snapshot.stamp);
        }
        self.since.is_some_and(|since| snapshot.stamp - since > PATIENCE)
    }
}
