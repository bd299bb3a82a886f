//! The baselines' tracker: it trusts the sensor's ids and differences the positions.

use std::collections::{BTreeMap, VecDeque};

use brne_navigator::Point;
use brne_report::Tracked;

use crate::sensing::{Frame, Sensor};
use crate::time::INSTANT;

pub(super) struct Sightings {
    /// Seconds over which velocities are taken, and for which a missed person is kept.
    window: f64,
    /// Each person's latest times and positions, oldest first. Never empty.
    people: BTreeMap<i64, VecDeque<(f64, Point)>>,
    newest: f64,
}

impl Sightings {
    pub fn new(detector: Option<Sensor>) -> Self {
        // Noise of 5 cm between frames 0.1 s apart would read as 0.7 m/s.
        let is_noisy = detector.is_some_and(|it| it.noise + it.noise_per_metre > 0.0);
        let window = if is_noisy { 0.5 } else { 0.0 };
        Self { window, people: BTreeMap::new(), newest: 0.0 }
    }

    pub fn observe(&mut self, frames: &[Frame]) {
        for frame in frames {
            self.newest = frame.stamp;
            let oldest = frame.stamp - self.window - INSTANT;
            for person in &frame.people {
                let points = self.people.entry(person.id).or_default();
                points.push_back((frame.stamp, person.position));
                while points.len() > 2 && points[0].0 < oldest {
                    points.pop_front();
                }
            }
            self.people.retain(|_, points| points.back().is_some_and(|(time, _)| *time >= oldest));
        }
    }

    /// Everyone, carried on to `now` at constant velocity.
    pub fn at(&self, now: f64) -> Vec<Tracked> {
        let track = |(&id, points): (&i64, &VecDeque<(f64, Point)>)| {
            let ((earlier, from), (latest, to)) = (points[0], points[points.len() - 1]);
            let velocity = (to - from) / (latest - earlier).max(INSTANT);
            Tracked {
                id: id.cast_unsigned(),
                position: to + velocity * (now - latest),
                velocity,
                radius: None,
                deviation: 0.0,
                unseen_for: self.newest - latest,
                cooperation: None,
            }
        };
        self.people.iter().map(track).collect()
    }
}
