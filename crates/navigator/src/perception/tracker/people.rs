//! The set of tracks.

use super::filter::Filter;
use super::person::{Contact, Person};
use super::track::Track;
use crate::geometry::Pose;
use crate::params::Params;
use crate::perception::sources::SourceId;

/// Room for the largest frame twice over. Only a sensor whose stamps stand still gets here.
const MAX_TRACKS: usize = 10_000;
/// Beyond this many tracks, those out of sight are not kept, and twins are not looked for.
pub(super) const MAX_REMEMBERED: usize = 1_000;
/// m. Two bodies cannot be this close, so two such tracks are of one person.
const TWIN_DISTANCE: f64 = 0.3;

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    /// In order of id.
    pub(super) people: Vec<Person>,
    /// Those who stood when the odometry or the clock jumped, until their place is known again.
    set_aside: Vec<Person>,
    next_id: u64,
}

impl Tracker {
    /// Drops every track, but sets aside those who stand: someone beside the robot may not be seen again.
    pub fn clear(&mut self) {
        self.set_aside.extend(self.people.drain(..).filter(Person::surely_stands));
        self.set_aside.truncate(MAX_REMEMBERED);
    }

    /// Brings back those who were set aside, as if seen at `stamp`. `shift` is the pose of their frame
    /// in the present one. Without it they are dropped.
    pub fn bring_back(&mut self, shift: Option<Pose>, stamp: f64) {
        let set_aside = std::mem::take(&mut self.set_aside);
        self.people.extend(set_aside.into_iter().filter_map(|it| Some(it.carried(shift?, stamp))));
        self.people.sort_by_key(|person| person.id);
    }

    /// Drops a source that will send no more, and those whom it alone has seen.
    pub fn remove_source(&mut self, source: SourceId) {
        self.set_aside.retain(|person| person.contact(source).is_none());
        self.people
            .iter_mut()
            .for_each(|it| it.contacts.retain(|contact| contact.source != source));
        self.people.retain(|person| !person.contacts.is_empty());
    }

    pub fn set_cooperation(&mut self, id: u64, cooperation: f64) {
        if let Some(person) = self.person(id) {
            person.cooperation = Some(cooperation);
        }
    }

    pub fn tracks(&self, time: f64, params: &Params) -> Vec<Track> {
        self.people.iter().map(|person| person.track(time, params)).collect()
    }

    pub(super) fn person(&mut self, id: u64) -> Option<&mut Person> {
        let index = self.people.binary_search_by_key(&id, |person| person.id).ok()?;
        Some(&mut self.people[index])
    }

    /// Starts a track, if there is room for one.
    pub(super) fn add(&mut self, filter: Filter, contact: Contact) -> Option<&mut Person> {
        if self.people.len() >= MAX_TRACKS {
            return None;
        }
        self.next_id += 1;
        self.people.push(Person::new(self.next_id, filter, contact));
        self.people.last_mut()
    }

    /// Drops those who have been out of sight for longer than they are remembered.
    pub(super) fn forget_the_old(&mut self, stamp: f64, params: &Params) {
        self.people.retain(|person| !person.is_forgotten(stamp, params));
    }

    pub fn forget_the_vanished(&mut self) {
        self.people.retain(|person| !person.has_vanished);
    }

    /// Joins two tracks that are in sight at one place, as when two sources have each started one
    /// or each leg has its own. People whom one detector tells apart stay apart.
    pub(super) fn join_twins(&mut self, stamp: f64, params: &Params) {
        let tells_all_apart = |it: &Contact| {
            it.is_detector && self.people.iter().all(|person| person.contact(it.source).is_some())
        };
        let has_no_twins =
            self.people.first().is_none_or(|it| it.contacts.iter().any(tells_all_apart));
        if has_no_twins || self.people.len() > MAX_REMEMBERED {
            return;
        }
        let mut tracks = self.tracks(stamp, params);
        for younger in (1..self.people.len()).rev() {
            let is_twin = |older: &usize| {
                let (a, b) = (&tracks[*older], &tracks[younger]);
                let is_shared = |it: &Contact| {
                    it.is_detector && self.people[younger].contact(it.source).is_some()
                };
                (a.position - b.position).norm_squared() < TWIN_DISTANCE * TWIN_DISTANCE
                    && a.is_in_sight()
                    && b.is_in_sight()
                    && !self.people[*older].contacts.iter().any(is_shared)
            };
            if let Some(older) = (0..younger).find(is_twin) {
                let twin = self.people.remove(younger);
                tracks.remove(younger);
                self.people[older].absorb(&twin);
            }
        }
    }
}
