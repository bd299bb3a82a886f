//! The cost of being where people have lately walked.
//!
//! Nothing can be negotiated with someone behind the camera or about to step out of a door. The
//! robot can still prefer not to linger in a lane, and to cross it or go with it rather than
//! against it.

use super::term::{Cost, Scene, integral};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;
use crate::prediction::Lanes;

/// The most that lanes may cost for each second; at 1, a busy street would be worth waiting out.
const MAX_LANE_COST: f64 = 0.5;

pub(super) struct UsedLanes<'a> {
    context: &'a Context<'a>,
    lanes: &'a Lanes,
}

impl<'a> UsedLanes<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        Self { context: scene.context, lanes: scene.lanes }
    }
}

impl Cost for UsedLanes<'_> {
    fn name(&self) -> &'static str {
        "lanes"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        integral(self.context, rollout, |stage| {
            // At its real speed, dawdling would put the cost off beyond the horizon.
            let velocity = stage.state.heading * self.context.snapshot.limits.max_speed;
            let rate = self.lanes.encounter_rate(stage.state.position, velocity);
            MAX_LANE_COST * rate / (MAX_LANE_COST + rate)
        })
    }
}
