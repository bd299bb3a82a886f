//! The cost of coming within `map.wall_margin` of a wall.

use super::term::{Cost, integral};
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;

pub(super) struct Wall<'a>(pub &'a Context<'a>);

impl Cost for Wall<'_> {
    fn name(&self) -> &'static str {
        "walls"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let params = &self.0.snapshot.params;
        let (margin, cost) = (params.map().wall_margin, params.costs().wall);
        integral(self.0, rollout, |stage| {
            let nearness = (1.0 - stage.gap / margin).clamp(0.0, 1.0);
            cost * nearness * nearness
        })
    }
}
