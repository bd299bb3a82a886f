//! What a planner is, and the ones that come with the simulator.

mod navigator;
mod paper;
mod reactive;
mod route;
mod sightings;

use brne_navigator::{Params, Pose};
use brne_report::Tick;

use crate::steering::Avoidance;
use crate::{Command, Error, Frame, Scene};

/// Anything that can drive the robot through one scene.
pub trait Planner {
    /// Answers one control tick, given the sensor frames that arrived since the last.
    fn decide(&mut self, now: f64, pose: Pose, frames: &[Frame]) -> Result<Decision, Error>;

    /// The tracks, plan and strategies behind the last decision, for reports.
    fn explain(&self, _now: f64) -> Tick {
        Tick::default()
    }
}

/// A planner's answer to one tick.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// For the base.
    pub command: Command,
    /// `idle`, `moving`, `arrived` or `stopped`.
    pub status: String,
    /// What it is busy with, or why it has stopped.
    pub reason: Option<String>,
    /// Whether it planned in this tick, and did not just follow an earlier plan.
    pub planned: bool,
}

impl Decision {
    /// A freshly planned command, with the status `moving`.
    pub fn moving(command: Command) -> Self {
        Self { command, status: "moving".to_owned(), reason: None, planned: true }
    }
}

/// The planners that come with the simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlannerKind {
    /// The navigator that drives the real robot.
    Ours,
    /// BRNE as published: Gaussian-process samples about a route, and their weighted mean.
    Paper,
    /// The route, with ORCA's avoidance.
    Orca,
    /// The route, with the social force model's avoidance.
    SocialForce,
    /// The route alone, ignoring people.
    Blind,
}

impl PlannerKind {
    /// A planner for one run of `scene`. Start the parameters from [`Scene::params`].
    pub fn build(
        self,
        scene: &Scene,
        params: &Params,
        seed: u64,
    ) -> Result<Box<dyn Planner>, Error> {
        let reactive = |avoidance| reactive::Reactive::new(avoidance, scene, params).map(Box::new);
        Ok(match self {
            Self::Paper => Box::new(paper::Paper::new(scene, params, seed)?),
            Self::Orca => reactive(Some(Avoidance::STANDARD_ORCA))?,
            Self::SocialForce => reactive(Some(Avoidance::SocialForce))?,
            Self::Blind => reactive(None)?,
            Self::Ours => Box::new(navigator::Ours::new(scene, params, seed)?),
        })
    }
}
