//! What the simulator asks of whatever drives the robot.

use brne_navigator::Pose;
use brne_report::Tick;

use crate::base::Command;
use crate::error::Error;
use crate::sensing::Readings;

/// Anything that can drive the robot through one scene.
pub trait Policy {
    /// Answers one control tick, given what the sensors delivered since the last.
    fn decide(&mut self, now: f64, pose: Pose, readings: &Readings) -> Result<Decision, Error>;

    /// The tracks, plan and strategies behind the last decision, for reports.
    fn explain(&self, _now: f64) -> Tick {
        Tick::default()
    }
}

/// A policy's answer to one tick.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// What the base is told to do.
    pub command: Command,
    /// `idle`, `moving`, `arrived` or `stopped`.
    pub status: String,
    /// What it is busy with, or why it has stopped.
    pub reason: Option<String>,
    /// Whether it planned in this tick, and did not just follow an earlier plan.
    pub planned: bool,
}

impl Decision {
    /// A freshly planned command, with the status `moving`.
    pub fn moving(command: Command) -> Self {
        Self { command, status: "moving".to_owned(), reason: None, planned: true }
    }
}
