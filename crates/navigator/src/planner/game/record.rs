//! What a plan keeps of its game, for display.

use super::play::Game;
use crate::geometry::Point;
use crate::planner::plan::PlayerRecord;
use crate::prediction::displacement;

/// Samples of each player that are kept.
const RECORDED_SAMPLES: usize = 32;

impl Game<'_> {
    /// Every player's heaviest samples, the robot's first.
    pub fn record(&self) -> Vec<PlayerRecord> {
        let (origin, horizon) = (self.snapshot.pose.position(), self.snapshot.horizon());
        let offset = |point: Point| (point - origin).cast::<f32>().into();
        let robot = PlayerRecord {
            person: None,
            cooperation: 1.0,
            samples: heaviest(self.robot_weights(), |sample| {
                self.rollouts[sample].points.iter().copied().map(offset).collect()
            }),
        };
        let person = |index: usize| {
            let person = &self.people[index];
            let times = (0..=horizon.steps).map(|step| horizon.time(step));
            let walk: Vec<(Point, f64)> =
                times.map(|time| (person.walk.position_at(time), displacement(time))).collect();
            PlayerRecord {
                person: Some(person.walk.track.id),
                cooperation: person.cooperation,
                samples: heaviest(self.players[index].weights.as_slice(), |answer| {
                    let change = person.answers.change(answer);
                    walk.iter().map(|&(place, moved)| offset(place + change * moved)).collect()
                }),
            }
        };
        [robot].into_iter().chain((0..self.playing()).map(person)).collect()
    }
}

fn heaviest(weights: &[f32], points: impl Fn(usize) -> Vec<[f32; 2]>) -> Vec<(f32, Vec<[f32; 2]>)> {
    let mut order: Vec<usize> =
        (0..weights.len()).filter(|&sample| weights[sample] > 0.0).collect();
    order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    order
        .into_iter()
        .take(RECORDED_SAMPLES)
        .map(|sample| (weights[sample], points(sample)))
        .collect()
}
