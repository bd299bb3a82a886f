//! One sensor's readings, while they wait for the robot's pose at their stamp.

use std::collections::VecDeque;

use crate::message::SensorData;

/// Seconds for which a reading waits.
const MAX_WAIT: f64 = 0.2;
/// These bound the queue under a flood. Five of the largest clouds fit.
const MAX_READINGS: usize = 64;
const MAX_BYTES: usize = 8 << 20;

/// A reading whose stamp has been checked. Times are in seconds.
#[derive(Debug)]
pub(super) struct Pending {
    pub received: f64,
    pub stamp: f64,
    /// Whether it was already older than its sensor's timeout when it came.
    pub is_late: bool,
    pub frame: String,
    pub seen_from: Option<String>,
    pub data: SensorData,
}

/// Readings in the order in which they came.
#[derive(Debug, Default)]
pub(super) struct Waiting {
    readings: VecDeque<Pending>,
}

impl Waiting {
    pub fn push(&mut self, reading: Pending) {
        self.readings.push_back(reading);
    }

    /// The oldest reading, once it `has_pose` or has waited long enough for one.
    pub fn pop(&mut self, now: f64, has_pose: impl FnOnce(&Pending) -> bool) -> Option<Pending> {
        let oldest = self.readings.front()?;
        let may_wait = (now - oldest.received).abs() < MAX_WAIT && !self.is_overfull();
        if may_wait && !has_pose(oldest) { None } else { self.readings.pop_front() }
    }

    fn is_overfull(&self) -> bool {
        self.readings.len() > MAX_READINGS
            || self.readings.iter().map(|reading| reading.data.bytes()).sum::<usize>() > MAX_BYTES
    }
}
