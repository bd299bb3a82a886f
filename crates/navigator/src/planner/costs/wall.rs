//! The cost of coming within `map.wall_margin` of a wall.

use super::term::{Cost, integral};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

/// s for each second spent right beside a wall.
const WALL_COST: f64 = 0.5;

pub(super) struct Wall<'a>(pub &'a Context<'a>);

impl Cost for Wall<'_> {
    fn name(&self) -> &'static str {
        "walls"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let margin = self.0.snapshot.params.map().wall_margin;
        integral(self.0, rollout, |stage| {
            let nearness = (1.0 - stage.gap / margin).clamp(0.0, 1.0);
            WALL_COST * nearness * nearness
        })
    }
}
