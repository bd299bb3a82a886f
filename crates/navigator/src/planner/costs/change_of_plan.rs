//! The cost of leaving the last plan. Among noisy tracks the robot would otherwise keep changing sides.

use super::term::{Cost, Scene, levelling};
use crate::geometry::Point;
use crate::planner::rollout::Rollout;

pub(super) struct ChangeOfPlan {
    /// The middle step of the horizon, and where the last plan has the robot by then.
    step: usize,
    intended: Option<Point>,
    /// s, and the metres from that place at which half of it is due.
    cost: f64,
    width: f64,
}

impl ChangeOfPlan {
    pub fn new(scene: &Scene) -> Self {
        let (snapshot, step) = (scene.context.snapshot, scene.context.horizon.steps / 2);
        Self {
            step,
            intended: scene
                .intended
                .filter(|_| scene.is_among_people && scene.was_among_people)
                .map(|points| points[step]),
            cost: snapshot.params.costs().change_of_plan,
            width: snapshot.personal_distance(),
        }
    }
}

impl Cost for ChangeOfPlan {
    fn name(&self) -> &'static str {
        "change of plan"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let apart = self.intended.map_or(0.0, |it| (it - rollout.points[self.step]).norm());
        self.cost * levelling(apart, self.width)
    }
}
