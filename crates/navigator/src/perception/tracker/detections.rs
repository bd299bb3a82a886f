//! Updates the tracks from a people detector's frame.

use super::filter::Filter;
use super::matching::{self, Candidate};
use super::people::{MAX_REMEMBERED, Tracker};
use super::person::{Contact, Person};
use crate::geometry::closest_approach;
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
/// m beyond a detector's near zone within which someone who stood and is out of sight is kept.
const KEEPING_BAND: f64 = 0.6;
/// s for which the line of someone who is lost close by is followed towards the robot.
const COMING_TIME: f64 = 1.5;
/// s for which they may have walked on before they stopped.
const STOPPING_TIME: f64 = 0.5;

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
            filter: person.filter.predicted(frame.stamp).at(person.position(frame.stamp)),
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
    /// hidden, out of view, too near to be sure of or reported without a position stay.
    pub fn forget_the_absent(
        &mut self,
        source: SourceId,
        frame: &PeopleFrame,
        view: Option<View>,
        walls: &Walls,
        params: &Params,
    ) {
        let is_unplaced = |person: &Person| {
            let id = person.contact(source).and_then(|contact| contact.id);
            id.is_some_and(|id| frame.unplaced.contains(&id))
        };
        let could_see = |person: &Person| {
            let shows = |view: View| {
                view.beyond_near_zone(person.position(frame.stamp)) >= 0.0
                    && is_in_line_of_sight(person, frame, view, walls, params)
            };
            !is_unplaced(person) && view.is_none_or(shows)
        };
        if self.people.len() > MAX_REMEMBERED {
            self.people.retain(|it| it.filter.stamp >= frame.stamp || it.contact(source).is_none());
        }
        self.people.retain_mut(|person| !person.note_frame(source, frame.stamp, could_see));
        for person in self.people.iter_mut().filter(|person| is_unplaced(person)) {
            person.note_presence(frame.stamp);
        }
    }

    /// Keeps those whom a detector's newest frame lacks and who may still be close by.
    pub fn keep_the_near(
        &mut self,
        source: SourceId,
        frame: &PeopleFrame,
        view: View,
        walls: &Walls,
        params: &Params,
    ) {
        let is_missed =
            |it: &&mut Person| it.filter.stamp < frame.stamp && it.contact(source).is_some();
        for person in self.people.iter_mut().filter(is_missed) {
            let beyond = view.beyond_near_zone(person.position(frame.stamp));
            if beyond >= KEEPING_BAND {
                continue;
            }
            // Nobody walks through the robot, so one who was heading for it may have stopped short.
            let (apart, velocity) = (person.filter.position - view.origin, person.filter.velocity);
            let contact = params.robot().outline().reach() + person.radius(params);
            let is_coming =
                closest_approach(apart, velocity, COMING_TIME) < contact.min(apart.norm());
            let may_have_stopped = beyond < 0.0
                && (is_coming || is_in_line_of_sight(person, frame, view, walls, params));
            let steps = (velocity * STOPPING_TIME).cap_magnitude((apart.norm() - contact).max(0.0));
            person.note_near(frame.stamp, may_have_stopped.then_some(steps));
        }
    }

    /// m to the nearest person in the frame that `source` took from `view`, ghosts aside.
    pub fn nearest_find(&self, source: SourceId, view: View) -> f64 {
        let is_found = |it: &&Person| {
            it.is_sure && it.contact(source).is_some_and(|it| it.detected == view.stamp)
        };
        let distance = |person: &Person| (person.filter.position - view.origin).norm();
        self.people.iter().filter(is_found).map(distance).fold(f64::INFINITY, f64::min)
    }

    /// Whether `frame` reports, without a position, someone who has no track.
    pub fn misses_someone(&self, source: SourceId, frame: &PeopleFrame) -> bool {
        let known = || self.people.iter().filter_map(|person| person.contact(source)?.id);
        frame.unplaced.iter().any(|id| !known().any(|known| known == *id))
    }
}

/// Whether `person` is in the field of `view`, with nobody in `frame` and no wall in front of them.
fn is_in_line_of_sight(
    person: &Person,
    frame: &PeopleFrame,
    view: View,
    walls: &Walls,
    params: &Params,
) -> bool {
    let position = person.position(frame.stamp);
    let doubt = person.filter.predicted(frame.stamp).position_variance.sqrt().min(MAX_EDGE_DOUBT);
    let hides = |other: &Detection| {
        let radius = other.plausible_radius().unwrap_or(params.people().radius);
        view.is_hidden_by(position, other.position, radius + doubt)
    };
    let is_hidden = || frame.people.iter().any(hides) || walls.hide(view.origin, position);
    view.faces(position, doubt) && !(params.sensor_of(&frame.source).occlusion && is_hidden())
}
