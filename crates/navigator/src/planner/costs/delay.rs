//! The time that a rollout loses on the way to the goal.

use super::term::{Cost, Scene};
use crate::planner::rollout::Rollout;

/// The share of the delay that is judged at the horizon. The rest is its mean along the way, which
/// makes early progress worth more than late progress.
/// Alone, a robot that has been standing gives that more and more weight. Otherwise its best plan can be
/// always to set off a little later.
const END_SHARE: f64 = 0.9;

pub(super) struct Delay {
    steps: usize,
    end_share: f64,
}

impl Delay {
    pub fn new(scene: &Scene) -> Self {
        let horizon = scene.context.horizon;
        let idle = if scene.is_among_people { 0.0 } else { scene.rested };
        let patience = (1.0 - idle / horizon.time(horizon.steps)).max(0.0);
        Self { steps: horizon.steps, end_share: END_SHARE * patience }
    }
}

impl Cost for Delay {
    fn name(&self) -> &'static str {
        "delay"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let (steps, stages) = (self.steps, &rollout.stages);
        let at_end = stages.last().map_or(0.0, |stage| stage.delay);
        // After the goal, the delay stays as it was.
        let after_goal = at_end * (steps - stages.len()) as f64;
        let summed = stages.iter().map(|stage| stage.delay).sum::<f64>() + after_goal;
        self.end_share * at_end + (1.0 - self.end_share) * summed / steps as f64
    }
}
