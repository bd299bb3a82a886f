//! The cost of swerving to the side that is not the custom. It settles what would be a toss-up.

use super::term::{Cost, Scene, levelling};
use crate::planner::rollout::Rollout;

pub(super) struct PassingSide<'a> {
    /// The rollout that follows the route.
    direct: &'a Rollout,
    /// s, and 1 if the left is the wrong side or -1 if the right is.
    cost: f64,
    wrong_side: f64,
    /// m of swerve at which half the cost is due.
    width: f64,
}

impl<'a> PassingSide<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        let params = &scene.context.snapshot.params;
        let wrong_side = match params.planner().passing_side.as_str() {
            "right" if scene.is_among_people => 1.0,
            "left" if scene.is_among_people => -1.0,
            _ => 0.0,
        };
        let width = scene.context.snapshot.personal_distance();
        Self { direct: scene.direct, cost: params.costs().wrong_side, wrong_side, width }
    }
}

impl Cost for PassingSide<'_> {
    fn name(&self) -> &'static str {
        "passing side"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let aside = self.direct.stages.iter().zip(&rollout.stages).map(|(direct, stage)| {
            let offset = stage.state.position - direct.state.position;
            self.wrong_side * direct.way.perp(&offset)
        });
        // It levels off, so that it chooses the side and leaves the width to the game.
        self.cost * levelling(aside.fold(0.0, f64::max), self.width)
    }
}
