//! The cost of speed towards space that has not been in view, so that the robot turns to look first.

use super::term::{Cost, integral};
use crate::motion::State;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// s for each second spent at top speed towards such space.
const UNSEEN_COST: f64 = 3.0;
/// s ahead at which that space is probed, and for which it matters: later it will have been seen.
const PROBE_TIME: f64 = 1.0;
const UNSEEN_TIME: f64 = 1.5;
/// s within which the safety check would stop the robot short of space that no range sensor has seen.
const COMMITTED_TIME: f64 = 0.9;

pub(super) struct UnseenSpace<'a>(pub &'a Context<'a>);

impl Cost for UnseenSpace<'_> {
    fn name(&self) -> &'static str {
        "unseen space"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let (snapshot, radius) = (self.0.snapshot, self.0.snapshot.footprint.radius());
        let sees_all_round = snapshot.sees_all_round();
        integral(self.0, rollout, |stage| {
            if stage.time > UNSEEN_TIME {
                return 0.0;
            }
            let State { position, heading, velocity } = stage.state;
            // Rollouts never back or sidestep into such space.
            let speed = velocity.v.max(0.0);
            if stage.time <= COMMITTED_TIME && snapshot.faces_unseen_space(&stage.state) {
                return UNSEEN_COST * speed / snapshot.limits.max_speed;
            }
            if sees_all_round {
                return 0.0;
            }
            let probe = position + heading * (radius + speed * PROBE_TIME);
            let depth = snapshot.views.iter().map(|view| view.depth(probe)).reduce(f64::max);
            let unseen = depth.map_or(0.0, |depth| (-depth / radius).clamp(0.0, 1.0));
            UNSEEN_COST * unseen * speed / snapshot.limits.max_speed
        })
    }
}
