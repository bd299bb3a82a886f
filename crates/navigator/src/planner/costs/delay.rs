//! The time that a rollout loses on the way to the goal.
//!
//! Every plan can put its difficulties off beyond the horizon by setting off a little later, so a robot might
//! wait for ever where they never end. The longer it has been held up, the more a further second therefore costs.

use super::term::{Cost, Scene};
use crate::planner::rollout::Rollout;

/// The share of the delay that is judged at the horizon. The rest is its mean along the way, which
/// makes early progress worth more than late progress.
const END_SHARE: f64 = 0.9;

pub(super) struct Delay {
    steps: usize,
    /// What being held up adds to the weight of that mean.
    impatience: f64,
}

impl Delay {
    pub fn new(scene: &Scene) -> Self {
        let horizon = scene.context.horizon;
        let held_up = scene.held_up / horizon.time(horizon.steps / 2);
        Self { steps: horizon.steps, impatience: held_up * held_up }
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
        END_SHARE * at_end + (1.0 - END_SHARE + self.impatience) * summed / steps as f64
    }
}
