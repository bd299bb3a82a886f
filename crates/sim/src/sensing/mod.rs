//! What the robot sees: people through a detector, and everything through a laser or a depth camera.

mod bodies;
mod choice;
mod depth;
mod detector;
mod laser;
mod scenery;
mod senses;
mod shutter;

pub use choice::Sensors;
pub use detector::{Frame, Sensor};
pub use senses::Readings;
pub(crate) use senses::Senses;
