//! Problems that only a driver can see, and which of them is named when there are several.

use std::collections::BTreeMap;

/// A kind of problem that a driver reports with
/// [`Navigator::report_fault`](crate::Navigator::report_fault).
///
/// The variants are in order of priority, causes before their effects: of the faults that stand,
/// the robot names the first. A stopped clock, for example, also makes every transform look old.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fault {
    /// The driver's own clock is not running.
    Clock,
    /// The planner has failed.
    Planner,
    /// A sender's stamps disagree with the driver's clock.
    Stamps,
    /// The robot's body cannot be placed in the odometry frame.
    Base,
    /// A sensor's data cannot be read, or cannot be placed in the odometry frame.
    Sensor,
    /// The map cannot be read or placed.
    Map,
    /// The goal or path cannot be read or placed.
    Target,
    /// Anything else, under a name of the driver's choice.
    Other(&'static str),
}

/// The faults that stand, each with its message.
#[derive(Debug, Default)]
pub(crate) struct Faults {
    messages: BTreeMap<Fault, String>,
}

impl Faults {
    /// Raises `fault`, or with `None` clears it.
    pub fn report(&mut self, fault: Fault, message: Option<String>) {
        match message {
            Some(message) => self.messages.insert(fault, message),
            None => self.messages.remove(&fault),
        };
    }

    /// The message of the fault with the highest priority.
    pub fn first(&self) -> Option<&str> {
        self.messages.values().next().map(String::as_str)
    }
}
