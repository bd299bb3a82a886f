//! The cost of speeding up, braking and turning, which keeps the motion smooth.

use super::term::Cost;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// s for each second spent at 1 m/s², at 1 rad/s² and at 1 rad/s. All grow with the square.
const ACCELERATION_COST: f64 = 0.04;
const TURN_ACCELERATION_COST: f64 = 0.008;
const TURN_COST: f64 = 0.04;

pub(super) struct Effort<'a>(pub &'a Context<'a>);

impl Cost for Effort<'_> {
    fn name(&self) -> &'static str {
        "effort"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let step = self.0.horizon.step;
        let per_second = step.recip();
        let rates = rollout.velocities[..=rollout.stages.len()].windows(2).map(|pair| {
            let (from, to) = (pair[0], pair[1]);
            let (linear, angular) =
                ((to.linear() - from.linear()) * per_second, (to.w - from.w) * per_second);
            ACCELERATION_COST * linear.norm_squared()
                + TURN_ACCELERATION_COST * angular * angular
                + TURN_COST * to.w * to.w
        });
        step * rates.sum::<f64>()
    }
}
