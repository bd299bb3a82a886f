//! A reward for going on standing among people, so that the robot waits without fidgeting.

use super::term::{Cost, Scene};
use crate::motion::LEAST_TURN_RATE;
use crate::planner::rollout::Rollout;

pub(super) struct Stillness {
    /// s
    reward: f64,
}

impl Stillness {
    pub fn new(scene: &Scene) -> Self {
        let snapshot = scene.context.snapshot;
        let is_at_rest =
            snapshot.velocity.is_on_the_spot() && snapshot.velocity.w.abs() < 2.0 * LEAST_TURN_RATE;
        if !is_at_rest || snapshot.people.is_empty() {
            return Self { reward: 0.0 };
        }
        // It builds up, so that a short pause costs nothing to end.
        let settled = (scene.rested / snapshot.params.planner().horizon).min(1.0);
        Self { reward: snapshot.params.costs().setting_off * settled }
    }
}

impl Cost for Stillness {
    fn name(&self) -> &'static str {
        "stillness"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        if rollout.is_stop { -self.reward } else { 0.0 }
    }
}
