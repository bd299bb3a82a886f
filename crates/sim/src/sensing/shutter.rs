//! When a sensor takes its readings, and when they arrive.

use std::collections::VecDeque;

use crate::time::INSTANT;

/// Readings that nobody collects are dropped, oldest first, past this many.
const MAX_WAITING: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Shutter<T> {
    /// Readings a second.
    rate: f64,
    /// Seconds from taking a reading to delivering it.
    delay: f64,
    taken: u64,
    /// Readings with the times at which they are delivered.
    waiting: VecDeque<(f64, T)>,
}

impl<T> Shutter<T> {
    pub fn new(rate: f64, delay: f64) -> Self {
        Self { rate, delay, taken: 0, waiting: VecDeque::new() }
    }

    /// Takes a reading if one is due.
    pub fn take(&mut self, now: f64, reading: impl FnOnce() -> T) {
        if (now + INSTANT) * self.rate < self.taken as f64 {
            return;
        }
        // The sensor was running before the scene began, so the first reading is there at once.
        let due = if self.taken == 0 { now } else { now + self.delay };
        self.taken += 1;
        if self.waiting.len() == MAX_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back((due, reading()));
    }

    /// The readings that have arrived and have not been collected, oldest first.
    pub fn deliver(&mut self, now: f64) -> Vec<T> {
        let arrived = self.waiting.partition_point(|(due, _)| *due <= now + INSTANT);
        self.waiting.drain(..arrived).map(|(_, reading)| reading).collect()
    }
}
