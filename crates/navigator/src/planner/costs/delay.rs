//! The time that a rollout loses on the way to the goal.

use super::term::Cost;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// The share of the delay that is judged at the horizon. The rest is its mean along the way, which
/// makes early progress worth more than late progress.
const END_SHARE: f64 = 0.9;

pub(super) struct Delay<'a>(pub &'a Context<'a>);

impl Cost for Delay<'_> {
    fn name(&self) -> &'static str {
        "delay"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let (steps, stages) = (self.0.horizon.steps, &rollout.stages);
        let at_end = stages.last().map_or(0.0, |stage| stage.delay);
        // After the goal, the delay stays as it was.
        let after_goal = at_end * (steps - stages.len()) as f64;
        let summed = stages.iter().map(|stage| stage.delay).sum::<f64>() + after_goal;
        END_SHARE * at_end + (1.0 - END_SHARE) * summed / steps as f64
    }
}
