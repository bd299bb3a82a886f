//! What is there: the robot's own pose, the walls, the obstacles and the people.

mod arrival;
mod frozen;
mod hull;
mod map;
mod near_zone;
mod odometry;
mod range;
mod sources;
mod surroundings;
mod tracker;
mod unplaced;
mod view;
mod visibility;
mod way_in;

pub(crate) use arrival::Arrival;
pub use map::{Cell, Map};
pub(crate) use map::{LoadedMap, Walls};
pub(crate) use odometry::PoseHistory;
pub use range::OBSTACLE_CELL;
pub(crate) use sources::Sources;
pub(crate) use surroundings::Surroundings;
pub(crate) use tracker::STANDING_SPEED;
pub use tracker::Track;
pub use view::SensorView;
pub(crate) use view::View;
pub(crate) use visibility::Visibility;
