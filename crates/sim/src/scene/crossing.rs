//! Seeded crossings of a recording that comes with no start or goal.

use brne_navigator::Point;
use rand::seq::IndexedRandom;

use super::description::Scene;
use crate::crowd::{Crowd, RecordedCrowd};
use crate::error::Error;
use crate::random::{Stream, random};

const ATTEMPTS: usize = 200;
/// Nobody comes within this many metres of the start in the first `HEAD_START` seconds.
const START_CLEARANCE: f64 = 1.0;
const HEAD_START: f64 = 2.0;
/// Metres. A crossing is not shorter than this, nor than half the recording's extent up to `LONG`.
const SHORT: f64 = 3.0;
const LONG: f64 = 20.0;

/// When in a recording the robot sets out, and from where to where.
#[derive(Clone, Copy)]
pub(super) struct Trip {
    pub time: f64,
    pub start: Point,
    pub goal: Point,
}

impl Trip {
    /// Whether the robot has time to get going, and the goal is not where somebody stands.
    pub fn is_fair(&self, recording: &RecordedCrowd) -> bool {
        let is_taken = |place: Point, after: f64, within: f64| {
            recording
                .people(self.time + after)
                .any(|person| (person.position - place).norm() < within)
        };
        let start_is_taken =
            |part: u8| is_taken(self.start, HEAD_START * f64::from(part) / 8.0, START_CLEARANCE);
        let goal_is_taken = |second: &u8| is_taken(self.goal, f64::from(*second), 0.6);
        !(0..=8).any(start_is_taken) && (10..40).filter(goal_is_taken).count() < 10
    }

    pub fn scene(&self, name: String, recording: &RecordedCrowd) -> Scene {
        let mut scene =
            Scene::open(name, self.start, self.goal, Crowd::Recorded(RecordedCrowd::default()));
        // Keep enough of the recording for the fastest playback, which is ten times real time.
        let end = self.time + scene.time_limit * 10.0;
        scene.crowd = Crowd::Recorded(recording.excerpt(self.time, end));
        scene
    }
}

impl Scene {
    /// A crossing of `recording` in open space. The start and the goal are far apart and are places
    /// where somebody walked, and busier moments are likelier to be chosen.
    pub fn crossing(name: &str, recording: &RecordedCrowd, seed: u64) -> Result<Self, Error> {
        let rng = &mut random(seed, Stream::Scene);
        let points: Vec<_> = recording.tracks().iter().flat_map(|track| &track.points).collect();
        let corners = points.iter().map(|(_, at)| (*at, *at));
        let extent =
            corners.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1))).map(|(low, high)| high - low);
        let shortest = (extent.unwrap_or_default().norm() / 2.0).clamp(SHORT, LONG);
        let (first, last) = recording.span().unwrap_or_default();
        let mut trip = || {
            let (moment, start, goal) =
                (points.choose(rng)?, points.choose(rng)?, points.choose(rng)?);
            // The busy moment falls in the middle of the crossing.
            let time = (moment.0 - shortest / 2.0).min(last - shortest).max(first);
            Some(Trip { time, start: start.1, goal: goal.1 })
        };
        let is_long =
            |trip: &Trip| (shortest..2.0 * shortest).contains(&(trip.goal - trip.start).norm());
        let mut trips = (0..100 * ATTEMPTS).filter_map(|_| trip()).filter(is_long).take(ATTEMPTS);
        let trip = trips.find(|trip| trip.is_fair(recording)).ok_or_else(|| {
            Error::Scene(format!(
                "{name}: found no free start and goal {shortest:.1} m apart where people walk"
            ))
        })?;
        Ok(trip.scene(format!("{name} {seed}"), recording))
    }
}
