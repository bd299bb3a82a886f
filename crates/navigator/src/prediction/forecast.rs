//! One person's nominal strategy: a steady walk, and their answers to whatever they may meet.

use super::answers::{Answers, ORDINARY_PACE, RARELY, displacement};
use crate::geometry::{Point, direction};
use crate::perception::{STANDING_SPEED, Track};
use crate::snapshot::Snapshot;

/// The share of the spread that someone standing has. At two thirds of that pace they have all of it.
const STANDING_SPREAD: f64 = 0.4;
/// A slow walker who is speeding up is expected to gain this many times the speed that they have just
/// gained, up to that pace.
const SPEED_UP: f64 = 25.0;
/// m/s. Uncertainty beyond this means a track too young to have a velocity.
const SETTLED_VELOCITY_SIGMA: f64 = 0.3;
/// The share of the spread by which each answer is blurred, to fill the room between answers.
const BLUR: f64 = 0.25;
/// m. With a larger standard deviation, one remembered person would fill a corridor.
const MAX_POSITION_SIGMA: f64 = 0.2;

/// Whether a departure from a track's velocity would be the person's doing, and not the tracker's.
pub(super) fn is_well_known(track: &Track) -> bool {
    track.is_in_sight() && track.velocity_sigma < 1.5 * SETTLED_VELOCITY_SIGMA
}

/// How one person walks if they change nothing, and how far they are apt to depart from that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Walk {
    pub track: Track,
    /// The standard deviation of their change of velocity, m/s.
    pub spread: f64,
    /// The velocity that they are expected to gain.
    speed_up: Point,
}

impl Walk {
    /// `scale` is how much wider than usual this crowd has proved.
    pub fn new(track: Track, snapshot: &Snapshot, scale: f64) -> Self {
        let walking = (1.5 * track.velocity.norm() / ORDINARY_PACE).min(1.0);
        let share = STANDING_SPREAD + (1.0 - STANDING_SPREAD) * walking;
        let least = snapshot.params.people().spread * share;
        // Each metre of the sensor's noise can fake this much gain, in the time that the trend takes.
        let distance = (track.position - snapshot.pose.position()).norm();
        let noise = 4.0 * snapshot.params.sensor().noise_at(distance);
        let speed = track.velocity.norm();
        let gained = speed - track.trend.norm() - noise;
        let to_gain = (SPEED_UP * gained).min(ORDINARY_PACE - speed).max(0.0);
        Self {
            track,
            spread: least * scale.max(1.0),
            speed_up: direction(track.velocity) * to_gain,
        }
    }

    pub fn position_at(&self, time: f64) -> Point {
        // Speeding up takes about a second.
        self.track.position + (self.track.velocity + self.speed_up * time / (time + 1.0)) * time
    }

    /// The odds that they are only held up, and will go on at an ordinary pace. Someone who has hardly any
    /// speed has no direction to go on in.
    fn resuming(&self, snapshot: &Snapshot) -> f64 {
        // Hanging back for them would leave a robot that cannot see behind it standing among unseen people.
        if !snapshot.sees_all_round() {
            return 0.0;
        }
        let (speed, expected) = (self.track.velocity.norm(), self.track.velocity + self.speed_up);
        let has_direction =
            if self.track.lingers { 0.0 } else { (speed / STANDING_SPEED).min(1.0) };
        let slowness = (1.0 - expected.norm() / ORDINARY_PACE).max(0.0);
        snapshot.params.people().resuming * slowness * has_direction * has_direction
    }

    /// m by which the place that an answer leads to is in doubt at `time`: the tracker's own doubt,
    /// and the blur of the answer.
    pub fn blur_at(&self, time: f64) -> f64 {
        let unknown = (self.track.velocity_sigma - SETTLED_VELOCITY_SIGMA).max(0.0);
        let rate = unknown.hypot(BLUR * self.spread);
        self.track.position_sigma.min(MAX_POSITION_SIGMA).hypot(rate * displacement(time))
    }
}

/// The prediction for someone whom the robot could meet within the horizon.
#[derive(Clone, Debug)]
pub(crate) struct Forecast {
    pub walk: Walk,
    pub answers: Answers,
    /// Whether they answer others in the game. Those who do not are avoided all the same.
    pub plays: bool,
    /// The chance that they make room for the robot.
    pub cooperation: f64,
}

impl Forecast {
    pub fn new(walk: Walk, snapshot: &Snapshot, count: usize, plays: bool) -> Self {
        let answers =
            Answers::new(count, walk.track.velocity, walk.spread, walk.resuming(snapshot));
        let mut forecast = Self { walk, answers, plays, cooperation: 0.0 };
        if plays {
            forecast.weigh_walls(snapshot);
        }
        forecast
    }

    fn weigh_walls(&mut self, snapshot: &Snapshot) {
        // Beyond half the horizon people follow the walls, which a straight walk does not.
        let (walls, end) = (&snapshot.walls, snapshot.params.planner().horizon / 2.0);
        let width = self.answers.largest * displacement(end);
        if walls.is_clear(self.walk.track.position, self.walk.position_at(end), width) {
            return;
        }
        let moments = [0.25, 0.5, 0.75, 1.0]
            .map(|share| (self.walk.position_at(share * end), displacement(share * end)));
        for answer in 0..self.answers.len() {
            let change = self.answers.change(answer);
            if moments.iter().any(|&(place, moved)| walls.contains(place + change * moved)) {
                // It is not ruled out, since maps miss doors.
                self.answers.prior[answer] *= RARELY as f32;
            }
        }
        self.answers.prior /= self.answers.prior.sum();
    }
}
