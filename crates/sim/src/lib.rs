//! Simulated crowds, robots and cameras, with the scoring of SocNavBench and of the BRNE paper.
//! Units are metres, seconds and radians, and everything is deterministic for a seed.
//!
//! A [`Scene`] says who starts where. A [`World`] steps it under any commands:
//!
//! ```
//! use brne_navigator::Twist;
//! use brne_sim::{End, Scene, World};
//!
//! let mut world = World::new(&Scene::atrium(7, Some(0)), 7);
//! while world.end().is_none() {
//!     world.command(Twist { v: 0.5, w: 0.0 });
//!     world.step();
//! }
//! assert_eq!(world.end(), Some(End::Arrived));
//! ```
//!
//! [`drive`] does that with a [`Planner`].
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod base;
mod crowd;
mod drive;
mod multi_agent;
mod planner;
mod published;
mod random;
mod scene;
mod score;
mod sensor;
mod statistics;
mod steering;
mod summary;
mod walls;
mod world;

pub use base::{Base, Command};
pub use crowd::{CrowdModel, Person, RecordedCrowd};
pub use drive::{Run, drive};
pub use multi_agent::{JointMethod, JointPaths, MultiAgent};
pub use planner::{Decision, Planner, PlannerKind};
pub use published::GameSettings;
pub use scene::Scene;
pub use score::{Collision, End, Score};
pub use sensor::{Frame, Sensor};
pub use statistics::{Durations, Spread};
pub use summary::Summary;
pub use world::World;

/// Why a scene could not be made or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An episode, track or map file is unreadable or wrong.
    #[error(transparent)]
    File(#[from] brne_files::Error),
    /// The parameters contradict each other or the scene.
    #[error(transparent)]
    Params(#[from] brne_navigator::params::ParamError),
    /// The navigator refused something that the scene gave it.
    #[error(transparent)]
    Input(#[from] brne_navigator::InputError),
    /// A game was not well formed.
    #[error(transparent)]
    Game(#[from] brne::Error),
    /// The scene cannot be set up as asked.
    #[error("{0}")]
    Scene(String),
    /// A planner could not answer.
    #[error("{0}")]
    Planner(String),
}
