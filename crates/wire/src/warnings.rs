//! Sentences for a driver's log, at a rate that a person can read.

use std::collections::BTreeMap;
use std::fmt::Display;

use brne_navigator::{Fault, Navigator};

/// Seconds between two warnings on one subject.
const REPEAT: f64 = 10.0;
/// Bounds the list for a driver that never takes it.
const MAX_UNREAD: usize = 64;

/// What a warning is about. Each subject has its own rate limit.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Fault(Fault),
    /// The messages on this topic.
    Topic(String),
    /// Odometry that lags behind a sensor.
    LatePose,
    TimeJump,
}

/// The warnings that the driver has yet to log.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    last_raised: BTreeMap<Subject, f64>,
    unread: Vec<String>,
}

impl Warnings {
    /// Keeps `message`, unless there was one on the same subject less than [`REPEAT`] ago.
    pub fn raise(&mut self, now: f64, subject: Subject, message: &str) {
        let is_due = self.last_raised.get(&subject).is_none_or(|last| (now - last).abs() >= REPEAT);
        if is_due && self.unread.len() < MAX_UNREAD {
            self.last_raised.insert(subject, now);
            self.unread.push(message.to_owned());
        }
    }

    /// Reports a fault to the navigator and warns of it, or with `None` clears it.
    pub fn report(
        &mut self,
        navigator: &mut Navigator,
        now: f64,
        fault: Fault,
        message: Option<String>,
    ) {
        if let Some(message) = &message {
            self.raise(now, Subject::Fault(fault), message);
        }
        navigator.report_fault(fault, message);
    }

    /// Each is given once.
    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.unread)
    }
}

/// The sentence for a message that could not be decoded.
pub(crate) fn refusal(topic: &str, cause: impl Display) -> String {
    format!("a message on {topic} was refused: {cause}")
}
