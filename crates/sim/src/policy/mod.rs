//! Policies, which turn what the robot senses into commands: the navigator, and the baselines.

mod built_in;
mod interface;
mod navigator;
mod paper;
mod reactive;
mod route;
mod sightings;

pub use built_in::BuiltInPolicy;
pub use interface::{Decision, Policy};
