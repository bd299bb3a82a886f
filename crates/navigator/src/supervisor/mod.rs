//! Whether the robot may move, and how fast: faults, the health of its inputs, and the safety check.

mod fault;
mod freeze;
mod jump;
mod odometry;
mod progress;
mod recovery;
mod safety;
mod unseen;
mod watchdog;

pub use fault::Fault;
pub(crate) use fault::Faults;
pub(crate) use jump::Jump;
pub(crate) use odometry::OdometryWatch;
pub(crate) use recovery::{Outlook, Recovery, Step};
pub(crate) use safety::SafetyCheck;
pub(crate) use unseen::UnseenWatch;
pub(crate) use watchdog::{check_age, check_sources};
