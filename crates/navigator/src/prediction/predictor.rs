//! Chooses whom a plan reckons with, predicts them, and learns from its earlier predictions.

use std::sync::Arc;

use super::answers::displacement;
use super::calibration::Calibration;
use super::cooperation::Cooperation;
use super::forecast::{Forecast, Walk};
use super::review::Expectation;
use crate::geometry::Point;
use crate::snapshot::Snapshot;

/// The most people that one plan reckons with. The safety check sees the rest.
pub(super) const MAX_PEOPLE: usize = 256;

#[derive(Default)]
pub(crate) struct Predictor {
    calibration: Calibration,
    cooperation: Cooperation,
}

impl Predictor {
    /// Everyone who could come near the robot, those who come closest to `intended` first. That is
    /// the robot's likely position at each step. The players come before the others.
    pub fn forecast(&mut self, snapshot: &Snapshot, intended: &[Point]) -> Vec<Forecast> {
        self.calibration.learn(snapshot);
        self.cooperation.learn(snapshot);
        let rank = |&track| {
            let walk = Walk::new(track, snapshot, self.calibration.scale());
            Some((closeness(&walk, snapshot, intended)?, walk))
        };
        let mut ranked: Vec<(f64, Walk)> = snapshot.people.iter().filter_map(rank).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (planner, crowd) = (snapshot.params.planner(), self.cooperation.crowd());
        let forecast = |((_, walk), player): ((f64, Walk), usize)| {
            let plays = player < planner.max_players;
            let count = planner.person_samples / if plays { 1 } else { 2 };
            let cooperation = match snapshot.params.people().cooperation.as_str() {
                "none" => 0.0,
                "full" => 1.0,
                // Someone who stands is not expected to get out of the way.
                _ if walk.track.is_standing() => 0.0,
                _ => self.cooperation.of(walk.track.id, &crowd),
            };
            Forecast { cooperation, ..Forecast::new(walk, snapshot, count, plays) }
        };
        // The robot is player 0.
        ranked.into_iter().take(MAX_PEOPLE).zip(1..).map(forecast).collect()
    }

    /// Keeps what the game expects of people, to be set beside what they do.
    pub fn remember(&mut self, snapshot: &Snapshot, expectations: Arc<[Expectation]>) {
        self.calibration.reviews.add(snapshot, expectations.clone());
        self.cooperation.reviews.add(snapshot, expectations);
    }
}

/// m: the least distance to `intended`, less the spread by then. Someone near but walking away matters
/// less than someone far on a collision course. `None` for someone whom no trajectory of the robot could come near.
fn closeness(walk: &Walk, snapshot: &Snapshot, intended: &[Point]) -> Option<f64> {
    let (horizon, range) = (snapshot.horizon(), snapshot.risk_range(&walk.track));
    let (mut closeness, mut within_reach) = (f64::INFINITY, false);
    for (step, robot) in intended.iter().enumerate() {
        let time = horizon.time(step);
        let at = walk.position_at(time);
        let sigma = walk.blur_at(time).hypot(walk.spread * displacement(time));
        let reach = snapshot.limits.reach(time) + range + 3.0 * sigma;
        within_reach |= (at - intended[0]).norm_squared() < reach * reach;
        closeness = closeness.min((at - robot).norm() - sigma);
    }
    within_reach.then_some(closeness)
}
