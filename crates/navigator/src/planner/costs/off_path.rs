//! The cost of leaving a given path. It levels off, so that a wide detour stays possible.

use super::term::{Cost, integral, levelling};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

pub(super) struct OffPath<'a>(pub &'a Context<'a>);

impl Cost for OffPath<'_> {
    fn name(&self) -> &'static str {
        "off the path"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let snapshot = self.0.snapshot;
        let (cost, width) = (snapshot.params.costs().off_path, snapshot.footprint.passing_radius());
        integral(self.0, rollout, |stage| cost * levelling(stage.off_path, width))
    }
}
