//! The cost of being where people have lately walked.
//!
//! Nothing can be negotiated with someone behind the camera or about to step out of a door. The
//! robot can still prefer not to linger in a lane, and to cross it or go with it rather than
//! against it.

use super::term::{Cost, Scene, integral};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;
use crate::prediction::Lanes;
use crate::snapshot::Snapshot;

/// s for each second spent against the flow in the middle of one person's lane, with a sensor that
/// sees all round and with one that does not.
const LANE_COST: f64 = 0.15;
const BLIND_LANE_COST: f64 = 0.9;
/// The most that lanes may cost for each second; at 1, a busy street would be worth waiting out.
const MAX_LANE_COST: f64 = 0.5;

/// The weight that a fresh lane is to have.
pub(in crate::planner) fn lane_weight(snapshot: &Snapshot) -> f64 {
    if snapshot.sees_all_round() { LANE_COST } else { BLIND_LANE_COST }
}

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
            let rate =
                self.lanes.encounter_rate(stage.state.position, stage.state.ground_velocity());
            MAX_LANE_COST * rate / (MAX_LANE_COST + rate)
        })
    }
}
