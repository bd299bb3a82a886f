//! Learns how much room each person makes.
//!
//! Two accounts of a person are kept side by side: their nominal strategy, and their best response
//! to a robot that holds its course. Each change of velocity is evidence for the one that fits it
//! better. Away from the robot the two agree, so nothing is learned and nothing is assumed.

use rustc_hash::FxHashMap;

use super::crowd::{Departures, Neighbour};
use super::game::Game;
use super::rollout::Course;
use crate::geometry::Point;

/// The log odds that a stranger makes room, and the bounds on what can be learned.
const PRIOR: f64 = -2.0;
const MOST_EVIDENCE: f64 = 5.0;
/// s between a forecast and its test.
const TEST_AFTER: f64 = 0.35;
/// The share of a change of course that shows by then.
const TEST_SCALE: f64 = 0.4;
/// How much the evidence about the others counts for each person: crowds have manners too.
const POOLING: f64 = 0.3;
/// The log odds against a sample that runs straight into the robot, for one who makes room.
const AVERSION: f64 = 4.0;
/// How closely a sample has to match a change of velocity, as a share of the person's spread.
const MATCH_WIDTH: f64 = 0.6;
/// The most that one test can count for: people also swerve for reasons of their own.
const MOST_PER_TEST: f64 = 1.2;
/// m/s of doubt beyond which a track's velocity is no basis for a test.
const MAX_VELOCITY_SIGMA: f64 = 0.5;

#[derive(Default)]
pub(super) struct Learner {
    people: FxHashMap<u64, Belief>,
}

#[derive(Default)]
struct Belief {
    /// The log of the likelihood ratio so far.
    evidence: f64,
    forecast: Option<Forecast>,
}

struct Forecast {
    stamp: f64,
    velocity: Point,
    spread: f64,
    /// The best response's weight on each sample, relative to the nominal weight.
    response: Vec<f64>,
}

impl Forecast {
    /// The log of how much better the best response explains `velocity` than the nominal does.
    fn test(&self, velocity: Point, departures: &Departures) -> f64 {
        let change =
            ((velocity - self.velocity) / (TEST_SCALE * self.spread).max(1e-3)).cap_magnitude(2.5);
        let (mut nominal, mut responding) = (1e-9, 1e-9);
        for (&[x, y], weight) in departures.drifts.iter().zip(&self.response) {
            let miss = (change - Point::new(x.into(), y.into())).norm_squared();
            let fit = (-miss / (2.0 * MATCH_WIDTH * MATCH_WIDTH)).exp();
            nominal += fit;
            responding += fit * weight;
        }
        (responding / nominal).ln().clamp(-MOST_PER_TEST, MOST_PER_TEST)
    }
}

impl Learner {
    /// Tests the forecasts that are due, and returns each neighbour's cooperation, from 0 to 1.
    pub fn assess(
        &mut self,
        course: &Course,
        neighbours: &[Neighbour],
        departures: &Departures,
    ) -> Vec<f64> {
        let request = course.request;
        // Tracks come in order of id.
        self.people
            .retain(|id, _| request.people.binary_search_by_key(id, |track| track.id).is_ok());
        let pooled = self
            .people
            .values()
            .map(|belief| belief.evidence)
            .sum::<f64>()
            .clamp(-MOST_EVIDENCE, MOST_EVIDENCE);
        let assess = |person: &Neighbour| {
            let belief = self.people.entry(person.track.id).or_default();
            let due =
                belief.forecast.take_if(|forecast| request.stamp - forecast.stamp >= TEST_AFTER);
            if let Some(forecast) = due
                && person.track.is_in_sight()
                && request.stamp - forecast.stamp < 4.0 * TEST_AFTER
            {
                let evidence = belief.evidence + forecast.test(person.track.velocity, departures);
                belief.evidence = evidence.clamp(-MOST_EVIDENCE / 2.0, MOST_EVIDENCE);
            }
            match request.params.people.cooperation.as_str() {
                "none" => 0.0,
                "full" => 1.0,
                _ => 1.0 / (1.0 + (-PRIOR - belief.evidence - POOLING * pooled).exp()),
            }
        };
        neighbours.iter().map(assess).collect()
    }

    /// Forecasts how each player would respond to a robot that kept `velocity`.
    pub fn forecast(
        &mut self,
        course: &Course,
        neighbours: &[Neighbour],
        game: &Game,
        velocity: Point,
    ) {
        let stride = (velocity * course.step).cast::<f32>();
        let held: Vec<[f32; 2]> =
            (1..=course.steps).map(|step| (stride * step as f32).into()).collect();
        for (index, Neighbour { track, spread, plays, .. }) in neighbours.iter().enumerate() {
            let belief = self.people.entry(track.id).or_default();
            if !plays
                || belief.forecast.is_some()
                || !track.is_in_sight()
                || track.velocity_sigma > MAX_VELOCITY_SIGMA
            {
                continue;
            }
            let mut response: Vec<f64> =
                game.conflicts(index, &held).map(|risk| (-AVERSION * risk).exp()).collect();
            let mean = response.iter().sum::<f64>() / response.len() as f64;
            response.iter_mut().for_each(|weight| *weight /= mean);
            let stamp = course.request.stamp;
            belief.forecast =
                Some(Forecast { stamp, velocity: track.velocity, spread: *spread, response });
        }
    }
}
