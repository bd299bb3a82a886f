//! One planning cycle.

use crate::geometry::{Twist, wrap_angle};
use crate::plan::{Plan, PlanRequest};

/// Does the slow work of a control cycle. It may live on its own thread.
pub struct Planner {}

impl Planner {
    /// The same seed and requests give the same plans.
    pub fn new(_seed: u64) -> Self {
        Self {}
    }

    /// Heads straight for the target; the game is not played yet.
    pub fn plan(&mut self, request: &PlanRequest) -> Plan {
        let to_goal = request.target.position() - request.pose.position();
        let error = wrap_angle(to_goal.y.atan2(to_goal.x) - request.pose.yaw);
        let v = to_goal.norm().sqrt().min(request.limits.max_speed) * error.cos().max(0.0);
        let twists = vec![Twist { v, w: request.limits.turn_rate_for(error, 2.0) }];
        let (stamp, epoch) = (request.stamp, request.epoch);
        Plan { stamp, epoch, step: 0.2, twists, poses: vec![request.pose], ..Plan::default() }
    }
}
