//! Updates the tracks from a people detector's frame.

use super::filter::Filter;
use super::matching::{self, Candidate};
use super::people::{MAX_REMEMBERED, Tracker};
use super::person::{Contact, Person};
use crate::input::{Detection, PeopleFrame};
use crate::params::Params;
use crate::perception::map::Walls;
use crate::perception::sources::SourceId;
use crate::perception::view::View;

/// m. No sensor is treated as more exact than this.
const LEAST_NOISE: f64 = 0.004;
/// m. Near the edge of the view or of a shadow, a track may be just out of sight by as much as its
/// position is uncertain, up to this.
const MAX_EDGE_DOUBT: f64 = 0.3;

impl Tracker {
    /// Takes in the detections of a frame that was taken from `view`.
    pub fn detect(
        &mut self,
        source: SourceId,
        frame: &PeopleFrame,
        view: Option<View>,
        params: &Params,
    ) {
        self.forget_the_old(frame.stamp, params);
        let sensor = params.sensor_of(&frame.source);
        let variance = |seen: &Detection| {
            let distance =
                view.map_or(0.0, |view| (seen.position - view.origin).norm().min(sensor.range));
            sensor.noise_at(distance).max(LEAST_NOISE).powi(2)
        };
        let variances: Vec<f64> = frame.people.iter().map(variance).collect();
        let candidate = |person: &Person| Candidate {
            filter: person.filter.predicted(frame.stamp),
            id: person.contact(source).and_then(|contact| contact.id),
            is_from_elsewhere: person.contacts.iter().any(|contact| contact.source != source),
        };
        let candidates: Vec<_> = self.people.iter().map(candidate).collect();
        let assigned = matching::assign(&candidates, &frame.people, &variances);

        for ((seen, variance), index) in frame.people.iter().zip(variances).zip(assigned) {
            let contact = Contact::new(source, true, seen.id, frame.stamp);
            let person = match index {
                Some(index) => {
                    self.people[index].measure(contact, seen.position, variance);
                    Some(&mut self.people[index])
                }
                None => self
                    .add(Filter::new(frame.stamp, seen.position, variance, seen.velocity), contact),
            };
            if let Some(person) = person {
                person.given_radius = seen.plausible_radius().or(person.given_radius);
            }
        }
        self.join_twins(frame.stamp, params);
    }

    /// Drops those whom a detector's newest frame should have shown and has not. Those who are
    /// hidden, out of view or reported without a position stay.
    pub fn forget_the_absent(
        &mut self,
        source: SourceId,
        frame: &PeopleFrame,
        view: Option<View>,
        walls: &Walls,
        params: &Params,
    ) {
        let occlusion = params.sensor_of(&frame.source).occlusion;
        let is_out_of_sight = |person: &Person, view: View| {
            let Filter { position, position_variance, .. } = person.filter.predicted(frame.stamp);
            let doubt = position_variance.sqrt().min(MAX_EDGE_DOUBT);
            let hides = |other: &Detection| {
                let radius = other.plausible_radius().unwrap_or(params.people().radius);
                view.is_hidden_by(position, other.position, radius + doubt)
            };
            !view.covers(position, doubt)
                || occlusion
                    && (frame.people.iter().any(hides) || walls.hide(view.origin, position))
        };
        let could_see = |person: &Person| {
            let id = person.contact(source).and_then(|contact| contact.id);
            !id.is_some_and(|id| frame.unplaced.contains(&id))
                && !view.is_some_and(|view| is_out_of_sight(person, view))
        };
        if self.people.len() > MAX_REMEMBERED {
            self.people.retain(|it| it.filter.stamp >= frame.stamp || it.contact(source).is_none());
        }
        self.people.retain_mut(|person| !person.note_frame(source, frame.stamp, could_see));
    }
}
