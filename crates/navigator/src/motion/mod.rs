//! The robot's footprint and how it can move. Rollouts and the safety check share both.

mod command_log;
mod cover;
mod footprint;
mod limits;
mod rounded_box;
mod sweep;
mod velocity;

pub(crate) use command_log::CommandLog;
pub(crate) use footprint::Footprint;
pub(crate) use limits::{LEAST_TURN_RATE, Limits, State, shows_in_odometry};
pub(crate) use rounded_box::RoundedBox;
pub(crate) use sweep::Sweep;
pub(crate) use velocity::Velocity;
