//! Planning and commanding in one call, for drivers that can wait a few milliseconds.

use crate::navigator::Navigator;
use crate::params::{ParamError, Params};
use crate::planner::Planner;
use crate::status::Output;

/// A navigator with its own planner. The same calls and seed give the same outputs.
pub struct Lockstep {
    /// Takes the observations and the target.
    pub navigator: Navigator,
    planner: Planner,
}

impl Lockstep {
    /// Fails if the parameters contradict each other.
    pub fn new(params: Params, seed: u64) -> Result<Self, ParamError> {
        Ok(Self { navigator: Navigator::new(params)?, planner: Planner::new(seed) })
    }

    /// Plans if a plan is due, then commands.
    pub fn tick(&mut self, now: f64) -> Output {
        if let Some(request) = self.navigator.plan_request(now) {
            self.navigator.accept_plan(self.planner.plan(&request));
        }
        self.navigator.command(now)
    }
}
