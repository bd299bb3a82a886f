//! Occupancy grids, and the distance to their walls.

mod clearance;
mod grid;
mod marks;
mod walls;

pub(crate) use clearance::Clearance;
pub use grid::{Cell, Map};
pub(crate) use marks::without_people;
pub(crate) use walls::Walls;
