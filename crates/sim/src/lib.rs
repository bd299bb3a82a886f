//! Simulated crowds, robots and sensors, with the scoring of SocNavBench and of the BRNE paper.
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
//! [`drive`] does that with a [`Policy`].
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod base;
mod crowd;
mod drive;
mod error;
mod furniture;
mod geometry;
mod hull;
mod multi_agent;
mod policy;
mod published;
mod random;
mod scene;
mod score;
mod sensing;
mod solid;
mod statistics;
mod steering;
mod summary;
mod time;
mod walls;
mod world;

pub use base::{Base, Command};
pub use crowd::{CrowdModel, Person, RecordedCrowd};
pub use drive::{Run, drive};
pub use error::Error;
pub use multi_agent::{JointMethod, JointPaths, MultiAgent};
pub use policy::{BuiltInPolicy, Decision, Policy};
pub use published::GameSettings;
pub use scene::Scene;
pub use score::{Collision, End, Score};
pub use sensing::{Frame, Readings, Sensor, Sensors};
pub use statistics::{Durations, Spread};
pub use summary::Summary;
pub use world::World;
