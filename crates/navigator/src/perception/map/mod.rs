//! Occupancy grids, and the distance to their walls and to sensed obstacles.

mod clearance;
mod grid;
mod obstacles;
mod walls;

pub(crate) use clearance::Clearance;
pub use grid::{Cell, Map};
pub(crate) use obstacles::Obstacles;
pub(crate) use walls::Walls;
