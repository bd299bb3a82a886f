//! The belief about who makes room for the robot.
//!
//! Each person either does or does not. People in one crowd tend to behave alike, so the share who do
//! is unknown too, and what one person does tells a little about the next. Bayes' rule gives both
//! beliefs from each person's likelihood ratio, which enters once.

use rustc_hash::FxHashMap;

use super::answers::{RARELY, REACTION_TIME};
use super::evidence::likelihood_ratio;
use super::review::Reviews;
use crate::snapshot::Snapshot;

/// The kinds of crowd, by the share of people who make room.
const SHARES: [f64; 3] = [RARELY, 0.5, 0.9];
/// s in which the evidence of those who have gone falls by a factor of e.
const CROWD_MEMORY: f64 = 60.0;

/// A number for each kind of crowd.
type ByShare = [f64; SHARES.len()];

#[derive(Default)]
pub(super) struct Cooperation {
    pub reviews: Reviews,
    /// The log likelihood ratio of each person who is tracked.
    evidence: FxHashMap<u64, f64>,
    /// The log likelihood of what those who have gone did.
    of_the_gone: ByShare,
    stamp: f64,
}

impl Cooperation {
    pub fn learn(&mut self, snapshot: &Snapshot) {
        self.forget(snapshot);
        self.reviews.review(snapshot, REACTION_TIME, |outcome| {
            let evidence = self.evidence.entry(outcome.track.id).or_default();
            let learned = *evidence + outcome.weight * likelihood_ratio(snapshot, &outcome).ln();
            // The bound lets a mind be changed.
            *evidence = learned.clamp(RARELY.ln(), -RARELY.ln());
        });
    }

    /// Moves the evidence of those who are no longer tracked to the crowd's, which fades.
    fn forget(&mut self, snapshot: &Snapshot) {
        let elapsed = (snapshot.stamp - std::mem::replace(&mut self.stamp, snapshot.stamp)).abs();
        let mut of_the_gone = self.of_the_gone.map(|it| it * (-elapsed / CROWD_MEMORY).exp());
        self.evidence.retain(|id, evidence| {
            let is_tracked = snapshot.person(*id).is_some();
            if !is_tracked {
                of_the_gone = with(of_the_gone, *evidence);
            }
            is_tracked
        });
        let most = of_the_gone.into_iter().fold(f64::MIN, f64::max);
        self.of_the_gone = of_the_gone.map(|it| (it - most).max(RARELY.ln()));
    }

    /// The chance of each kind of crowd.
    pub fn crowd(&self) -> ByShare {
        let logs = self.evidence.values().copied().fold(self.of_the_gone, with);
        let most = logs.into_iter().fold(f64::MIN, f64::max);
        let odds = logs.map(|it| (it - most).exp());
        odds.map(|it| it / odds.iter().sum::<f64>())
    }

    /// The chance that one person of the `crowd` makes room.
    pub fn of(&self, person: u64, crowd: &ByShare) -> f64 {
        let ratio = self.evidence.get(&person).map_or(1.0, |evidence| evidence.exp());
        let given = |share: f64| share * ratio / (share * ratio + 1.0 - share);
        SHARES.iter().zip(crowd).map(|(&share, chance)| chance * given(share)).sum()
    }
}

/// Log likelihoods with one more person's `evidence`.
fn with(logs: ByShare, evidence: f64) -> ByShare {
    std::array::from_fn(|kind| logs[kind] + (1.0 + SHARES[kind] * evidence.exp_m1()).ln())
}
