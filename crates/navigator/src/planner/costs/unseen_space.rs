//! The cost of speed towards space that has not been in view, so that the robot turns to look first.

use super::term::{Cost, integral};
use crate::motion::State;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;
use crate::prediction::COMMITMENT;

pub(super) struct UnseenSpace<'a>(pub &'a Context<'a>);

impl Cost for UnseenSpace<'_> {
    fn name(&self) -> &'static str {
        "unseen space"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let (snapshot, radius) = (self.0.snapshot, self.0.snapshot.footprint.radius());
        let cost = snapshot.params.costs().unseen_space;
        let sees_all_round = snapshot.sees_all_round();
        integral(self.0, rollout, |stage| {
            // What lies beyond the next commitment will have been seen by then.
            if stage.time > 2.0 * COMMITMENT {
                return 0.0;
            }
            let State { position, heading, velocity } = stage.state;
            // Rollouts never back or sidestep into such space.
            let speed = velocity.v.max(0.0);
            if stage.time <= COMMITMENT && snapshot.faces_unseen_space(&stage.state) {
                return cost * speed / snapshot.limits.max_speed;
            }
            if sees_all_round {
                return 0.0;
            }
            let probe = position + heading * (radius + speed * COMMITMENT);
            let depth = snapshot.views.iter().map(|view| view.depth(probe)).reduce(f64::max);
            let unseen = depth.map_or(0.0, |depth| (-depth / radius).clamp(0.0, 1.0));
            cost * unseen * speed / snapshot.limits.max_speed
        })
    }
}
