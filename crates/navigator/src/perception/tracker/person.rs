//! One person's track, and which sources have seen them.

use super::filter::Filter;
use super::gait::Gait;
use super::stance::Stance;
use super::track::{MISS_TIME, STANDING_SPEED, Track};
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::perception::sources::SourceId;

/// Someone last seen standing is remembered this many times longer than a walker.
const STANDING_MEMORY: f64 = 3.0;
/// How much of the trend someone out of sight is carried on with.
const TREND_SHARE: f64 = 0.7;
/// Detections needed before a track is worth remembering out of sight.
const CONFIRMED: u32 = 3;
/// The share of the way that one scan moves the estimate of someone's size.
const SIZE_GAIN: f64 = 0.2;
/// m that something must have gone to be surely a person, and the s for which it may stand before
/// that, or may stand at least.
const SURE_TRAVEL: f64 = 0.7;
const LEAST_STANDING: f64 = 1.0;
/// Someone who was seen for this many seconds is no ghost, and nor is one who was seen to walk these
/// metres for these. They are kept for as long as the robot stays near. Anyone else who vanishes is
/// kept for a multiple of the time for which they were seen.
const SURE_TIME: f64 = 1.0;
const SURE_WALK: (f64, f64) = (0.3, 0.29);
const UNSURE_FACTOR: f64 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Person {
    pub id: u64,
    /// As of the last detection.
    pub filter: Filter,
    gait: Gait,
    stance: Stance,
    detections: u32,
    /// s for which they were last seen without a break.
    seen_for: f64,
    /// Whether they have shown that they are no ghost.
    pub is_sure: bool,
    /// Whether they were lost where the detector may be too near to see them.
    pub has_vanished: bool,
    /// If they may have stopped since they were last seen: how far they may have gone first.
    last_steps: Option<Point>,
    /// When there was last a reason to keep them though they were not measured.
    kept: f64,
    pub cooperation: Option<f64>,
    /// m: as a detector gave it, and as scans suggest.
    pub given_radius: Option<f64>,
    scanned_radius: f64,
    /// Where they were first seen, the farthest that they have been from there (m), and when they
    /// were last seen walking.
    first_place: Point,
    travel: f64,
    walked: f64,
    pub contacts: Vec<Contact>,
}

/// What one source that has seen a person knows of them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub source: SourceId,
    /// Whether the source is a people detector, and not a range sensor.
    pub is_detector: bool,
    /// The source's own name for them.
    pub id: Option<i64>,
    /// The stamps of its last detection of them, and of its newest frame.
    pub detected: f64,
    pub looked: f64,
    /// When it last could not have detected them.
    pub out_of_sight: f64,
}

impl Contact {
    pub fn new(source: SourceId, is_detector: bool, id: Option<i64>, stamp: f64) -> Self {
        Self { source, is_detector, id, detected: stamp, looked: stamp, out_of_sight: stamp }
    }
}

impl Person {
    pub fn new(id: u64, filter: Filter, contact: Contact) -> Self {
        Self {
            id,
            filter,
            gait: Gait::new(filter.velocity),
            stance: Stance::new(filter.position),
            detections: 1,
            seen_for: 0.0,
            is_sure: false,
            has_vanished: false,
            last_steps: None,
            kept: f64::NEG_INFINITY,
            cooperation: None,
            given_radius: None,
            scanned_radius: 0.0,
            first_place: filter.position,
            travel: 0.0,
            walked: filter.stamp,
            contacts: vec![contact],
        }
    }

    pub fn contact(&self, source: SourceId) -> Option<&Contact> {
        self.contacts.iter().find(|contact| contact.source == source)
    }

    pub fn is_detected(&self) -> bool {
        self.contacts.iter().any(|contact| contact.is_detector)
    }

    /// Takes in a position that `contact` has just measured, unless its source has sent a later one.
    pub fn measure(&mut self, contact: Contact, position: Point, variance: f64) {
        let stamp = contact.detected;
        match self.contacts.iter_mut().find(|old| old.source == contact.source) {
            Some(old) if old.detected >= stamp => return,
            Some(old) => *old = Contact { looked: old.looked.max(stamp), ..contact },
            None => self.contacts.push(contact),
        }
        let elapsed = stamp - self.filter.stamp;
        if elapsed > 0.0 {
            self.filter = self.filter.predicted(stamp);
            self.filter.correct(position, variance);
            self.gait.observe(self.filter.velocity, elapsed);
            if elapsed <= MISS_TIME {
                self.seen_for += elapsed;
            } else {
                self.seen_for = 0.0;
            }
            self.stance.observe(self.filter.position, variance.sqrt(), elapsed);
            (self.has_vanished, self.last_steps) = (false, None);
        } else {
            self.filter.correct_late(position, variance, -elapsed);
        }
        self.detections = self.detections.saturating_add(1);
        self.travel = self.travel.max((self.filter.position - self.first_place).norm());
        let has_walked = self.travel >= SURE_WALK.0 && self.seen_for >= SURE_WALK.1;
        self.is_sure |= has_walked || self.seen_for >= SURE_TIME;
        if self.gait.trend.norm() >= STANDING_SPEED {
            self.walked = self.filter.stamp;
        }
    }

    pub fn measure_size(&mut self, radius: f64) {
        let gain = SIZE_GAIN.max(1.0 / f64::from(self.detections));
        self.scanned_radius += gain * (radius - self.scanned_radius);
    }

    /// Notes a frame of `source`, which `could_see` this person's place or not. Says whether they
    /// have now been missed in plain view for so long that they have gone.
    pub fn note_frame(
        &mut self,
        source: SourceId,
        stamp: f64,
        could_see: impl FnOnce(&Self) -> bool,
    ) -> bool {
        let Some(index) = self.contacts.iter().position(|it| it.source == source) else {
            return false;
        };
        self.contacts[index].looked = stamp;
        if self.filter.stamp >= stamp {
            return false;
        }
        if !could_see(self) {
            self.contacts[index].out_of_sight = stamp;
        }
        stamp - self.filter.stamp.max(self.contacts[index].out_of_sight) > MISS_TIME
    }

    /// Where they are taken to be at `time`.
    pub fn position(&self, time: f64) -> Point {
        self.standing_place().unwrap_or_else(|| self.filter.predicted(time).position)
    }

    /// Where they stand, if they do. Someone who has vanished may have stopped right there.
    fn standing_place(&self) -> Option<Point> {
        self.stance.place().or_else(|| Some(self.filter.position + self.unseen_steps()? / 2.0))
    }

    /// For someone who vanished while walking: the stretch on which they may be standing.
    fn unseen_steps(&self) -> Option<Point> {
        self.last_steps.filter(|_| self.has_vanished && self.stance.place().is_none())
    }

    /// Notes that a detector near their place could not tell at `stamp` whether they are still there.
    /// `last_steps` is how far they may have gone, if they cannot be taken to have walked on.
    pub fn note_near(&mut self, stamp: f64, last_steps: Option<Point>) {
        let (seen_for, unseen_for) = (self.seen_for, stamp - self.filter.stamp);
        // A walker who is lost close ahead would coast out of view before they count as missed.
        self.last_steps = self.last_steps.or(last_steps.filter(|_| unseen_for > MISS_TIME / 2.0));
        self.has_vanished |= self.last_steps.is_some() && unseen_for > MISS_TIME;
        if self.standing_place().is_some()
            && (self.is_sure || unseen_for < UNSURE_FACTOR * seen_for)
        {
            self.kept = stamp;
        }
    }

    /// Notes that a detector saw them at `stamp` without placing them.
    pub fn note_presence(&mut self, stamp: f64) {
        self.kept = stamp;
    }

    /// Whether they have been out of sight for longer than they are remembered.
    pub fn is_forgotten(&self, stamp: f64, params: &Params) -> bool {
        let is_ghost = self.has_vanished && !self.is_sure;
        let least = params.timeouts().people;
        stamp - self.kept > least
            && stamp - self.filter.stamp > if is_ghost { least } else { self.memory(params) }
    }

    /// s from their last detection to the newest frame of the source that made it.
    pub fn unseen_for(&self) -> f64 {
        let since = |contact: &Contact| contact.looked - contact.detected;
        self.contacts.iter().map(since).reduce(f64::min).unwrap_or(0.0)
    }

    pub fn radius(&self, params: &Params) -> f64 {
        let usual = params.people().radius;
        self.given_radius.unwrap_or(if self.is_detected() {
            usual
        } else {
            usual.max(self.scanned_radius)
        })
    }

    /// s for which this person is kept without a detection.
    fn memory(&self, params: &Params) -> f64 {
        let memory = match self.filter.velocity.norm() {
            _ if self.detections < CONFIRMED => 0.0,
            speed if speed < STANDING_SPEED => params.people().memory * STANDING_MEMORY,
            _ => params.people().memory,
        };
        // A slow sensor's own frame period must never look like an absence.
        memory.max(params.timeouts().people)
    }

    /// Whether they have stood in view for so long that they may as well be furniture.
    pub fn has_settled(&self, params: &Params) -> bool {
        let longest =
            if self.travel >= SURE_TRAVEL { params.people().memory * STANDING_MEMORY } else { 0.0 };
        self.filter.stamp - self.walked > longest.max(LEAST_STANDING)
    }

    pub fn surely_stands(&self) -> bool {
        self.is_sure && self.is_detected() && self.standing_place().is_some()
    }

    /// The same person, standing in a frame in which theirs is at `shift`, as if seen at `stamp`.
    pub fn carried(mut self, shift: Pose, stamp: f64) -> Self {
        let place = shift.transform(self.position(self.filter.stamp));
        (self.filter.stamp, self.filter.position) = (stamp, place);
        self.filter.velocity = Point::zeros();
        (self.gait, self.stance) = (Gait::new(Point::zeros()), Stance::standing(place));
        (self.first_place, self.walked, self.kept) = (place, stamp, stamp);
        for it in &mut self.contacts {
            *it = Contact::new(it.source, it.is_detector, it.id, stamp);
        }
        self
    }

    /// Takes over the sources of a second track of the same person.
    pub fn absorb(&mut self, twin: &Self) {
        for contact in &twin.contacts {
            match self.contacts.iter_mut().find(|own| own.source == contact.source) {
                Some(own) if own.detected < contact.detected => *own = *contact,
                Some(_) => {}
                None => self.contacts.push(*contact),
            }
        }
        if twin.filter.stamp > self.filter.stamp {
            (self.filter, self.gait, self.stance) = (twin.filter, twin.gait, twin.stance);
        }
        self.given_radius = self.given_radius.or(twin.given_radius);
    }

    pub fn track(&self, time: f64, params: &Params) -> Track {
        let unseen_for = self.unseen_for();
        // Over seconds the trend predicts better than the last velocity, which holds all the noise
        // of the last few frames.
        let share = TREND_SHARE * (unseen_for / MISS_TIME).min(1.0);
        let mut coasting = self.filter;
        coasting.velocity = coasting.velocity.lerp(&self.gait.trend, share);
        // A drift this slow is as likely the odometry's error, and would carry someone who stands out of the way.
        if unseen_for > MISS_TIME && coasting.velocity.norm() < STANDING_SPEED {
            coasting.velocity = Point::zeros();
        }
        let mut estimate = coasting.predicted(time);
        let (place, mut trend) = (self.standing_place(), self.gait.trend);
        if let Some(place) = place {
            (estimate.position, estimate.velocity, trend) = (place, Point::zeros(), Point::zeros());
        }
        // Someone who is kept because they may still be there is kept in full.
        if place.is_some()
            && self.kept > self.filter.stamp
            && time - self.kept < 2.0 * params.timeouts().people
        {
            estimate.position_variance = self.filter.position_variance;
        }
        Track {
            id: self.id,
            position: estimate.position,
            velocity: estimate.velocity,
            radius: self.radius(params) + self.unseen_steps().map_or(0.0, |it| it.norm() / 2.0),
            position_sigma: estimate.position_variance.sqrt(),
            velocity_sigma: self.filter.velocity_variance.sqrt(),
            unseen_for,
            cooperation: self.cooperation,
            trend,
            lingers: place.is_some() || self.stance.lingers(),
            has_vanished: self.has_vanished,
        }
    }
}
