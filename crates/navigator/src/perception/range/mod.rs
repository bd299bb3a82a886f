//! Lasers and depth cameras. What stands in their data is an obstacle, and what moves is a person.

mod beams;
mod body;
mod cloud;
mod corners;
mod movers;
mod noise;
mod obstacle_grid;
mod pieces;
mod repeats;
mod seen;
mod sensor;
mod trail;

pub(crate) use beams::Beams;
pub(crate) use cloud::CloudSlicer;
pub use obstacle_grid::OBSTACLE_CELL;
pub(crate) use repeats::Mark;
pub(crate) use seen::{SeenSpace, reaches};
pub(crate) use sensor::RangeSensor;
