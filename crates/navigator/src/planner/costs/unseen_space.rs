//! The cost of speed towards space that has not been in view, so that the robot turns to look first.

use super::term::{Cost, integral};
use crate::motion::State;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// s within which the safety check would stop the robot short of space that no range sensor has seen.
/// Space out of a camera's view is probed as far ahead.
const COMMITTED_TIME: f64 = 0.9;
/// s for which such space matters. Later it will have been seen.
const UNSEEN_TIME: f64 = 1.5;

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
            if stage.time > UNSEEN_TIME {
                return 0.0;
            }
            let State { position, heading, velocity } = stage.state;
            // Rollouts never back or sidestep into such space.
            let speed = velocity.v.max(0.0);
            if stage.time <= COMMITTED_TIME && snapshot.faces_unseen_space(&stage.state) {
                return cost * speed / snapshot.limits.max_speed;
            }
            if sees_all_round {
                return 0.0;
            }
            let probe = position + heading * (radius + speed * COMMITTED_TIME);
            let depth = snapshot.views.iter().map(|view| view.depth(probe)).reduce(f64::max);
            let unseen = depth.map_or(0.0, |depth| (-depth / radius).clamp(0.0, 1.0));
            cost * unseen * speed / snapshot.limits.max_speed
        })
    }
}
