//! Learns how much room each person makes.
//!
//! Two hypotheses predict a person's next velocity. If they ignore the robot, it is much like their
//! last. If they make room, it is the same but less likely to be on a collision course. The ratio of
//! the two likelihoods, at the velocity then seen, is the evidence. With no conflict ahead the
//! hypotheses agree, so nothing is learned.

use rustc_hash::FxHashMap;

use super::forecast::Forecast;
use super::noise::{even_normal, sample_count};
use crate::geometry::{Point, closest_approach};
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// The log odds that a stranger makes room, and the bound on what can be learned either way.
const PRIOR: f64 = -2.2;
const MOST_EVIDENCE: f64 = 3.0;
/// How much the evidence about everyone counts for each person, since people in one crowd tend
/// to behave alike.
const POOLING: f64 = 1.0;
/// s between the two velocities of a test; one that waits four times as long is void.
const TEST_AFTER: f64 = 0.15;
/// m/s by which a steady walker's velocity changes in that time, and the share of their
/// unsteadiness and of the tracker's doubt that adds to it.
const STEADY_CHANGE: f64 = 0.05;
const UNSTEADY_CHANGE: f64 = 0.4;
/// How likely someone who makes room is to stay on a collision course, against any other course.
const STAYS_ON_COURSE: f64 = 0.3;
/// The least share of responses that is taken to be clear. Someone who makes room gets off a
/// collision course even when that takes more than an everyday change of velocity.
const LEAST_CLEAR_SHARE: f64 = 0.45;
/// s before a meeting from which someone who makes room might begin to.
const YIELDING_TIME: f64 = 3.5;
/// The share of the contact distance at which a miss counts as half a collision, and how gradually (m).
const GRAZE: f64 = 0.9;
const GRAZE_WIDTH: f64 = 0.03;
/// m/s of doubt beyond which a track's velocity is no basis for a test.
const MAX_VELOCITY_SIGMA: f64 = 0.5;

#[derive(Default)]
pub(crate) struct Cooperation {
    people: FxHashMap<u64, Belief>,
}

#[derive(Default)]
struct Belief {
    /// The log of the likelihood ratio so far.
    evidence: f64,
    /// The time and velocity that the next test starts from.
    before: Option<(f64, Point)>,
}

impl Cooperation {
    /// Weighs the newest evidence, and sets each person's cooperation.
    pub fn assess(&mut self, snapshot: &Snapshot, forecasts: &mut [Forecast]) {
        let normals: Vec<[f32; 2]> = (0..sample_count(snapshot)).map(even_normal).collect();
        // Tracks come in order of id.
        self.people
            .retain(|id, _| snapshot.people.binary_search_by_key(id, |track| track.id).is_ok());
        for Forecast { track, .. } in &*forecasts {
            self.people.entry(track.id).or_default().observe(snapshot, track, &normals);
        }
        let evidence = |person: &Forecast| {
            self.people.get(&person.track.id).map_or(0.0, |belief| belief.evidence)
        };
        let pooled =
            forecasts.iter().map(evidence).sum::<f64>().clamp(-MOST_EVIDENCE, MOST_EVIDENCE);
        for person in forecasts {
            person.cooperation = match snapshot.params.people().cooperation.as_str() {
                "none" => 0.0,
                "full" => 1.0,
                // Someone who stands is not expected to get out of the way.
                _ if person.track.is_standing() => 0.0,
                _ => 1.0 / (1.0 + (-PRIOR - evidence(person) - POOLING * pooled).exp()),
            };
        }
    }
}

impl Belief {
    /// `normals` are points of a standard normal distribution.
    fn observe(&mut self, snapshot: &Snapshot, track: &Track, normals: &[[f32; 2]]) {
        let waited = self.before.map_or(f64::INFINITY, |(stamp, _)| snapshot.stamp - stamp);
        if (0.0..TEST_AFTER).contains(&waited)
            || track.unseen_for > 0.0
            || track.velocity_sigma > MAX_VELOCITY_SIGMA
        {
            return;
        }
        if let Some((_, before)) = self.before.replace((snapshot.stamp, track.velocity))
            && (0.0..4.0 * TEST_AFTER).contains(&waited)
        {
            let sigma =
                STEADY_CHANGE + UNSTEADY_CHANGE * track.unsteadiness.max(track.velocity_sigma);
            let nominal =
                normals.iter().map(|&[x, y]| before + Point::new(x.into(), y.into()) * sigma);
            let meeting = Meeting::of(snapshot, track);
            let mean = nominal.map(|velocity| meeting.likelihood(velocity)).sum::<f64>()
                / normals.len() as f64;
            let fit = (meeting.likelihood(track.velocity) / mean.max(LEAST_CLEAR_SHARE)).ln();
            let evidence =
                self.evidence + if fit < 0.0 { fit * meeting.urgency(track.velocity) } else { fit };
            self.evidence = evidence.clamp(-MOST_EVIDENCE, MOST_EVIDENCE);
        }
    }
}

/// One person, and a robot that holds its course.
struct Meeting {
    /// From the robot to the person.
    apart: Point,
    robot_velocity: Point,
    contact: f64,
    horizon: f64,
}

impl Meeting {
    fn of(snapshot: &Snapshot, track: &Track) -> Self {
        Self {
            apart: track.position - snapshot.pose.position(),
            robot_velocity: snapshot.state().ground_velocity(),
            contact: snapshot.footprint.contact_distance(track),
            horizon: snapshot.params.planner().horizon,
        }
    }

    /// How far staying on a collision course counts against someone, from 0 to 1. Even the polite
    /// do not turn aside for a meeting that is still far off.
    fn urgency(&self, velocity: Point) -> f64 {
        let relative = velocity - self.robot_velocity;
        let until_meeting = -self.apart.dot(&relative) / relative.norm_squared().max(1e-9);
        (1.0 - until_meeting / YIELDING_TIME).clamp(0.0, 1.0)
    }

    /// The weight that the person's best response gives to `velocity`.
    fn likelihood(&self, velocity: Point) -> f64 {
        let miss = closest_approach(self.apart, velocity - self.robot_velocity, self.horizon);
        let clear = (miss - GRAZE * self.contact) / (4.0 * GRAZE_WIDTH);
        STAYS_ON_COURSE + (1.0 - STAYS_ON_COURSE) * (0.5 + clear).clamp(0.0, 1.0)
    }
}
