//! People from positions alone, through late frames, misses, occlusion and unreliable ids.

mod filter;
mod gait;
mod matching;
mod track;

use std::collections::VecDeque;

use filter::Filter;
use gait::Gait;
pub use track::Track;
use track::{MISS_TIME, STANDING_SPEED};

use super::view::View;
use crate::geometry::{Point, Pose};
use crate::input::{Detection, PeopleFrame};
use crate::params::Params;

/// m. No sensor is treated as more exact than this.
const LEAST_NOISE: f64 = 0.004;
/// Someone last seen standing is remembered this many times longer than a walker.
const STANDING_MEMORY: f64 = 3.0;
/// How much of the trend someone out of sight is carried on with.
const TREND_SHARE: f64 = 0.7;
/// Detections needed before a track is worth remembering out of sight.
const CONFIRMED: u32 = 3;
/// m. Near the edge of the view or of a shadow, a track may be just out of sight by as much as its
/// position is uncertain, up to this.
const MAX_EDGE_DOUBT: f64 = 0.3;
/// s for which views are kept, and between those kept.
const VIEW_MEMORY: f64 = 1.5;
const VIEW_SPACING: f64 = 0.45;
/// Beyond this many tracks, those out of sight are not kept.
const MAX_REMEMBERED: usize = 1_000;
/// Room for the largest frame twice over. Only a sensor whose stamps stand still gets here.
const MAX_TRACKS: usize = 10_000;

#[derive(Clone, Debug)]
struct Person {
    id: u64,
    sensor_id: Option<i64>,
    /// As of the last detection.
    filter: Filter,
    gait: Gait,
    detections: u32,
    /// When they were last detected, or were where the sensor could not have detected them.
    accounted_for: f64,
    cooperation: Option<f64>,
}

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    people: Vec<Person>,
    next_id: u64,
    newest: Option<f64>,
    /// Oldest first; the last is the newest frame's.
    views: VecDeque<View>,
}

impl Tracker {
    pub fn clear(&mut self) {
        *self = Self { next_id: self.next_id, ..Self::default() };
    }

    pub fn update(&mut self, frame: &PeopleFrame, viewpoint: Option<Pose>, params: &Params) {
        let newest = self.newest.map_or(frame.stamp, |newest| newest.max(frame.stamp));
        if newest - frame.stamp > params.timeouts().people {
            return;
        }
        self.newest = Some(newest);
        let view = viewpoint.map(|pose| View::new(frame.stamp, pose, params.sensor()));
        self.people.retain(|person| frame.stamp - person.filter.stamp <= person.memory(params));
        self.absorb(frame, view, params);
        if frame.stamp == newest {
            self.forget_the_absent(frame, view, params);
            view.into_iter().for_each(|view| self.remember(view));
        }
    }

    fn absorb(&mut self, frame: &PeopleFrame, view: Option<View>, params: &Params) {
        let variance = |at: Point| {
            let distance =
                view.map_or(0.0, |view| (at - view.origin).norm().min(params.sensor().range));
            params.sensor().noise_at(distance).max(LEAST_NOISE).powi(2)
        };
        let variances: Vec<f64> = frame.people.iter().map(|seen| variance(seen.position)).collect();
        let predicted: Vec<_> =
            self.people.iter().map(|p| (p.filter.predicted(frame.stamp), p.sensor_id)).collect();
        let assigned = matching::assign(&predicted, &frame.people, &variances);

        for ((seen, variance), track) in frame.people.iter().zip(variances).zip(assigned) {
            let Some(track) = track else {
                if self.people.len() >= MAX_TRACKS {
                    continue;
                }
                self.next_id += 1;
                let filter = Filter::new(frame.stamp, seen.position, variance, seen.velocity);
                self.people.push(Person {
                    id: self.next_id,
                    sensor_id: seen.id,
                    filter,
                    gait: Gait::new(filter.velocity),
                    detections: 1,
                    accounted_for: frame.stamp,
                    cooperation: None,
                });
                continue;
            };
            let person = &mut self.people[track];
            if frame.stamp > person.filter.stamp {
                let elapsed = frame.stamp - person.filter.stamp;
                person.filter = predicted[track].0;
                person.filter.correct(seen.position, variance);
                person.gait.observe(person.filter.velocity, elapsed);
                person.sensor_id = seen.id;
                person.detections = person.detections.saturating_add(1);
                person.accounted_for = frame.stamp;
            }
        }
    }

    /// Drops those who should have been seen and were not. The hidden, the out of view and the
    /// unplaced stay.
    fn forget_the_absent(&mut self, frame: &PeopleFrame, view: Option<View>, params: &Params) {
        let crowded = self.people.len() > MAX_REMEMBERED;
        self.people.retain_mut(|person| {
            if person.filter.stamp >= frame.stamp {
                return true;
            }
            if crowded {
                return false;
            }
            let Filter { position, position_variance, .. } = person.filter.predicted(frame.stamp);
            let doubt = position_variance.sqrt().min(MAX_EDGE_DOUBT);
            let out_of_sight = view.is_some_and(|view| {
                let shadow = params.people().radius + doubt;
                let hides = |other: &Detection| view.is_hidden_by(position, other.position, shadow);
                !view.covers(position, doubt)
                    || params.sensor().occlusion && frame.people.iter().any(hides)
            });
            if out_of_sight || person.sensor_id.is_some_and(|id| frame.unplaced.contains(&id)) {
                person.accounted_for = frame.stamp;
            }
            frame.stamp - person.accounted_for <= MISS_TIME
        });
    }

    fn remember(&mut self, view: View) {
        let stamp_from_end = |back: usize| self.views.iter().nth_back(back).map(|view| view.stamp);
        if let (Some(last), Some(before)) = (stamp_from_end(0), stamp_from_end(1))
            && last - before < VIEW_SPACING
        {
            self.views.pop_back();
        }
        self.views.retain(|old| view.stamp - old.stamp <= VIEW_MEMORY);
        self.views.push_back(view);
    }

    pub fn views(&self) -> Vec<View> {
        self.views.iter().copied().collect()
    }

    pub fn set_cooperation(&mut self, id: u64, cooperation: f64) {
        if let Ok(index) = self.people.binary_search_by_key(&id, |person| person.id) {
            self.people[index].cooperation = Some(cooperation);
        }
    }

    pub fn tracks(&self, time: f64, params: &Params) -> Vec<Track> {
        let track = |person: &Person| {
            let unseen_for = self.newest.map_or(0.0, |newest| newest - person.filter.stamp);
            let estimate = person.coasting(unseen_for).predicted(time);
            Track {
                id: person.id,
                position: estimate.position,
                velocity: estimate.velocity,
                radius: params.people().radius,
                position_sigma: estimate.position_variance.sqrt(),
                velocity_sigma: person.filter.velocity_variance.sqrt(),
                unseen_for,
                cooperation: person.cooperation,
                trend: person.gait.trend,
                unsteadiness: person.gait.unsteadiness(),
            }
        };
        self.people.iter().map(track).collect()
    }
}

impl Person {
    /// The estimate to go on from. Over seconds the trend predicts better than the last velocity,
    /// which holds all the noise of the last few frames.
    fn coasting(&self, unseen_for: f64) -> Filter {
        let mut filter = self.filter;
        filter.velocity =
            filter.velocity.lerp(&self.gait.trend, TREND_SHARE * (unseen_for / MISS_TIME).min(1.0));
        filter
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
}
