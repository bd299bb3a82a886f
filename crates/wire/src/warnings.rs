//! Sentences for a driver's log, at a rate that a person can read.

use std::collections::BTreeMap;

/// s between two warnings from one source.
const REPEAT: f64 = 10.0;
/// Bounds the list for a driver that never takes it.
const MAX_UNREAD: usize = 64;

/// Those that the driver has yet to log.
#[derive(Debug, Default)]
pub struct Warnings {
    last_raised: BTreeMap<String, f64>,
    unread: Vec<String>,
}

impl Warnings {
    /// Keeps `message`, unless `source` has had its say lately.
    pub fn raise(&mut self, now: f64, source: &str, message: &str) {
        let is_due = self.last_raised.get(source).is_none_or(|last| (now - last).abs() >= REPEAT);
        if is_due && self.unread.len() < MAX_UNREAD {
            self.last_raised.insert(source.to_owned(), now);
            self.unread.push(message.to_owned());
        }
    }

    /// Each is given once.
    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.unread)
    }
}
