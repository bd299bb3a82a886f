//! The costs that make the robot's nominal strategy, one file for each term. All are in seconds of
//! delay, so they can be added and compared.

mod change_of_plan;
mod delay;
mod effort;
mod lanes;
mod off_path;
mod passing_side;
mod stillness;
mod term;
mod unseen_space;
mod wall;

use term::Cost;
pub(super) use term::Scene;

use super::rollout::Rollout;

/// Every term, for one cycle.
pub(super) struct Costs<'a> {
    terms: Vec<Box<dyn Cost + 'a>>,
}

impl<'a> Costs<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        let terms: Vec<Box<dyn Cost + 'a>> = vec![
            Box::new(delay::Delay::new(scene)),
            Box::new(effort::Effort(scene.context)),
            Box::new(wall::Wall(scene.context)),
            Box::new(off_path::OffPath(scene.context)),
            Box::new(unseen_space::UnseenSpace(scene.context)),
            Box::new(lanes::UsedLanes::new(scene)),
            Box::new(stillness::Stillness::new(scene)),
            Box::new(change_of_plan::ChangeOfPlan::new(scene)),
            Box::new(passing_side::PassingSide::new(scene)),
        ];
        Self { terms }
    }

    /// Infinite for a rollout that is not feasible.
    pub fn total(&self, rollout: &Rollout) -> f64 {
        if !rollout.is_feasible {
            return f64::INFINITY;
        }
        self.terms.iter().map(|term| term.of(rollout)).sum()
    }

    /// Each term's name and its cost for a feasible rollout.
    pub fn by_term(&self, rollout: &Rollout) -> Vec<(&'static str, f64)> {
        self.terms.iter().map(|term| (term.name(), term.of(rollout))).collect()
    }
}
