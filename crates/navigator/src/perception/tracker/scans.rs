//! Updates the tracks from what a range sensor has found.

use super::filter::Filter;
use super::people::Tracker;
use super::person::{Contact, Person};
use crate::geometry::Point;
use crate::params::Params;
use crate::perception::sources::SourceId;

/// Where someone is expected in a scan.
pub(crate) struct Expected {
    pub id: u64,
    pub position: Point,
    /// m: of that position in each axis, and of their body.
    pub sigma: f64,
    pub radius: f64,
    pub is_in_sight: bool,
    /// Whether a people detector has seen them.
    pub is_detected: bool,
}

impl Tracker {
    /// Everyone who may be in a scan taken at `stamp`. Something that has long stood still, and that
    /// no detector has called a person, is left to become an obstacle.
    pub fn begin_scan(&mut self, stamp: f64, params: &Params) -> Vec<Expected> {
        self.forget_the_old(stamp, params);
        self.join_twins(stamp, params);
        self.people.retain(|person| person.is_detected() || !person.has_settled(params));
        let tracks = self.tracks(stamp, params).into_iter().zip(&self.people);
        let expected = tracks.map(|(track, person)| Expected {
            id: track.id,
            position: track.position,
            sigma: track.position_sigma,
            radius: track.radius,
            is_in_sight: track.is_in_sight(),
            is_detected: person.is_detected(),
        });
        expected.collect()
    }

    /// Takes in the centre and the radius that a scan gives for the person with this `id`.
    pub fn measure(
        &mut self,
        id: u64,
        source: SourceId,
        stamp: f64,
        centre: Point,
        variance: f64,
        radius: f64,
    ) {
        if let Some(person) = self.person(id) {
            person.measure(Contact::new(source, false, None, stamp), centre, variance);
            person.measure_size(radius);
        }
    }

    /// Starts a track for something that a scan has shown to be moving, and gives its id.
    pub fn adopt(&mut self, source: SourceId, filter: Filter, radius: f64) -> Option<u64> {
        let person = self.add(filter, Contact::new(source, false, None, filter.stamp))?;
        person.measure_size(radius);
        Some(person.id)
    }

    /// Ends a track that was never of anything that moves.
    pub fn dismiss(&mut self, id: u64) {
        self.people.retain(|person| person.id != id);
    }

    /// Drops those whose place the sensor has seen to be empty. `is_empty` takes a place and the
    /// seconds since its person was last seen.
    pub fn end_scan(
        &mut self,
        source: SourceId,
        stamp: f64,
        is_empty: impl Fn(Point, f64) -> bool,
    ) {
        let could_see =
            |person: &Person| is_empty(person.position(stamp), stamp - person.filter.stamp);
        self.people.retain_mut(|person| !person.note_frame(source, stamp, could_see));
    }
}
