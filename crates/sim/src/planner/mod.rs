//! What a planner is, and the ones that come with the simulator.

mod navigator;
mod paper;
mod reactive;
mod route;
mod sightings;

use brne_navigator::{Params, Point, Pose};

use crate::steering::Avoidance;
use crate::{Command, Error, Frame, Scene};

/// Anything that can drive the robot through one scene.
pub trait Planner {
    /// Answers one control tick, given the sensor frames that arrived since the last.
    fn decide(&mut self, now: f64, pose: Pose, frames: &[Frame]) -> Result<Decision, Error>;

    /// What lay behind the last decision, for reports.
    fn explain(&self, _now: f64) -> Explanation {
        Explanation::default()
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

/// What a planner believed and intended, in the world frame.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The people it reckoned with.
    pub tracks: Vec<TrackedPerson>,
    /// Where it meant to go.
    pub plan: Vec<Point>,
    /// The players of its game, the robot first.
    pub strategies: Vec<SampledStrategy>,
}

/// A planner's estimate of one person.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrackedPerson {
    /// The planner's own number for them.
    pub id: u64,
    /// m
    pub position: Point,
    /// m/s
    pub velocity: Point,
    /// The standard deviation of the position, in metres.
    pub deviation: f64,
    /// Seconds since they were last detected.
    pub unseen_for: f64,
    /// How much room they are expected to make, from 0 to 1, if they are in the game.
    pub cooperation: Option<f64>,
}

/// The heaviest samples of one player's strategy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SampledStrategy {
    /// The [`TrackedPerson::id`], or `None` for the robot.
    pub person: Option<u64>,
    /// Weights with trajectories, heaviest first.
    pub samples: Vec<(f64, Vec<Point>)>,
}

/// Samples of each player that an explanation holds.
const SAMPLES_SHOWN: usize = 12;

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
