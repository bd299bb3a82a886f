//! Scenes: who starts where, among which walls, with which robot and sensor.

mod atrium;
pub(crate) mod circle;
mod corridor;
mod crossing;
mod dense;
mod description;
mod episode;
mod milling;
mod office;
mod thing;

pub use description::Scene;
