//! What is there: the robot's own pose, the walls, and the people.

mod arrival;
mod map;
mod odometry;
mod tracker;
mod view;

pub(crate) use arrival::Arrival;
pub use map::{Cell, Map};
pub(crate) use map::{Clearance, Walls, without_people};
pub(crate) use odometry::PoseHistory;
pub use tracker::Track;
pub(crate) use tracker::Tracker;
pub(crate) use view::View;
