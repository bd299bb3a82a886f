//! The cost of speeding up, braking and turning, which keeps the motion smooth.

use super::term::Cost;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

pub(super) struct Effort<'a>(pub &'a Context<'a>);

impl Cost for Effort<'_> {
    fn name(&self) -> &'static str {
        "effort"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let (snapshot, step) = (self.0.snapshot, self.0.horizon.step);
        let (costs, robot) = (snapshot.params.costs(), snapshot.params.robot());
        // Each grows with the square of its share of the robot's limit.
        let linear = costs.acceleration / (robot.max_acceleration * step).powi(2);
        let angular = costs.turn_acceleration / (robot.max_turn_acceleration * step).powi(2);
        let turning = costs.turning / robot.max_turn_rate.powi(2);
        let rates = rollout.velocities[..=rollout.stages.len()].windows(2).map(|pair| {
            let (from, to) = (pair[0], pair[1]);
            linear * (to.linear() - from.linear()).norm_squared()
                + angular * (to.w - from.w).powi(2)
                + turning * to.w * to.w
        });
        step * rates.sum::<f64>()
    }
}
