//! The cost of leaving a given path. It levels off, so that a wide detour stays possible.

use super::term::{Cost, integral};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// m from the path at which half the cost is due.
const PATH_WIDTH: f64 = 0.25;

pub(super) struct OffPath<'a>(pub &'a Context<'a>);

impl Cost for OffPath<'_> {
    fn name(&self) -> &'static str {
        "off the path"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        integral(self.0, rollout, |stage| {
            let squared = stage.off_path * stage.off_path;
            self.0.snapshot.params.costs().off_path * squared / (squared + PATH_WIDTH * PATH_WIDTH)
        })
    }
}
