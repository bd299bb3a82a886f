//! Occupancy grids, and the distance to their walls and to sensed obstacles.

mod clearance;
mod grid;
mod loaded;
mod obstacles;
mod people_marks;
mod walls;

pub use grid::{Cell, Map};
pub(crate) use loaded::LoadedMap;
pub(crate) use obstacles::Obstacles;
pub(crate) use walls::Walls;
