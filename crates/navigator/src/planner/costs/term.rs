//! What every cost term is, and what it may read.

use crate::geometry::Point;
use crate::planner::context::Context;
use crate::planner::rollout::{Rollout, Stage};
use crate::prediction::Lanes;

/// One term of the robot's cost. It is made anew in each cycle, from the [`Scene`], and does there
/// whatever work the rollouts share.
pub(super) trait Cost {
    /// What a plan calls it.
    fn name(&self) -> &'static str;

    /// The cost of a feasible rollout, in seconds of delay.
    fn of(&self, rollout: &Rollout) -> f64;
}

/// All that is known before the game is played.
pub(in crate::planner) struct Scene<'a> {
    pub context: &'a Context<'a>,
    /// Whether anyone could come near within the horizon, now and at the last plan.
    pub is_among_people: bool,
    pub was_among_people: bool,
    /// The rollout that follows the route.
    pub direct: &'a Rollout,
    pub lanes: &'a Lanes,
    /// Where the last plan would have the robot at each step, if there was one.
    pub intended: Option<&'a [Point]>,
    /// s for which the robot had been standing at the last plan.
    pub rested: f64,
    /// s that it has lately lost by going slowly.
    pub held_up: f64,
}

/// The total of a cost that is given for each second, over the steps that were driven.
pub(super) fn integral(context: &Context, rollout: &Rollout, rate: impl Fn(&Stage) -> f64) -> f64 {
    context.horizon.step * rollout.stages.iter().map(rate).sum::<f64>()
}

/// Grows from 0 with the square of `distance`, is a half at `width`, and levels off at 1.
pub(super) fn levelling(distance: f64, width: f64) -> f64 {
    distance * distance / (distance * distance + width * width)
}
