//! Keeps predictions until they can be set beside what people then did.

use std::collections::VecDeque;
use std::sync::Arc;

use nalgebra::DVector;

use super::forecast::{Forecast, is_well_known};
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// s that it takes to see that a prediction was wrong, and to act on that. The robot is bound to so much of a plan.
pub(crate) const COMMITMENT: f64 = 0.9;

/// What the game expected of one person, as weights on their answers.
pub(crate) struct Expectation {
    pub person: Forecast,
    /// If they pay the robot no heed, and on the whole.
    pub heedless: DVector<f32>,
    pub weights: DVector<f32>,
}

/// One prediction, and the person as they are now.
pub(super) struct Outcome<'a> {
    pub expected: &'a Expectation,
    pub track: &'a Track,
    /// s since the prediction.
    pub elapsed: f64,
    /// Predictions of one person overlap in time. This is the share that no other has counted.
    pub weight: f64,
}

#[derive(Default)]
pub(super) struct Reviews {
    epoch: u64,
    /// When each batch was predicted, oldest first.
    waiting: VecDeque<(f64, Arc<[Expectation]>)>,
    /// When the last batch that was reviewed had been predicted.
    reviewed: f64,
}

impl Reviews {
    pub fn add(&mut self, snapshot: &Snapshot, expectations: Arc<[Expectation]>) {
        self.epoch = snapshot.epoch;
        self.waiting.push_back((snapshot.stamp, expectations));
    }

    /// Gives `learn` each prediction that is `age` seconds old, of those who are still in sight. One
    /// that has waited twice as long, or through a fresh start, is void.
    pub fn review(&mut self, snapshot: &Snapshot, age: f64, mut learn: impl FnMut(Outcome)) {
        let (now, period) = (snapshot.stamp, snapshot.params.planner().rate.recip());
        let is_valid = |stamp: f64| stamp < now && now - stamp < 2.0 * age.max(period);
        self.waiting.retain(|(stamp, _)| self.epoch == snapshot.epoch && is_valid(*stamp));
        while self.waiting.front().is_some_and(|(stamp, _)| now - stamp >= age)
            && let Some((stamp, expectations)) = self.waiting.pop_front()
        {
            let elapsed = now - stamp;
            let since_last = (stamp - std::mem::replace(&mut self.reviewed, stamp)).abs();
            let weight = (since_last.min(period) / elapsed).min(1.0);
            for expected in expectations.iter().filter(|it| is_well_known(&it.person.walk.track)) {
                let track = snapshot.person(expected.person.walk.track.id);
                if let Some(track) = track.filter(|track| track.is_in_sight()) {
                    learn(Outcome { expected, track, elapsed, weight });
                }
            }
        }
    }
}
