//! The time that the robot had when each message was logged.
//!
//! That is normally the log time itself. A bag recorded on another computer, or from a simulation,
//! has stamps on another clock, which may also run at another pace, pause, or start again. Then the
//! odometry's stamps are the clock.

use std::ops::RangeInclusive;

/// Seconds by which odometry may be logged after its stamp when both are on one clock.
const SAME_CLOCK: RangeInclusive<f64> = -0.1..=0.3;
/// How many readings at each end of the bag are compared.
const READINGS: usize = 9;
/// Seconds of log time between readings, which bounds their number.
const SPACING: f64 = 0.02;
/// Stamps that gain more than this many seconds on the log between two readings have jumped.
const JUMP: f64 = 1.0;

/// An odometry message's two times, in seconds.
#[derive(Clone, Copy)]
struct Reading {
    logged: f64,
    stamp: f64,
}

#[derive(Default)]
pub struct Clock {
    /// By log time. Empty if the log time is the clock.
    readings: Vec<Reading>,
}

pub fn seconds(nanoseconds: i64) -> f64 {
    (nanoseconds / 1_000_000_000) as f64 + (nanoseconds % 1_000_000_000) as f64 * 1e-9
}

impl Clock {
    /// Takes the odometry in the order of the log. A repeated stamp is a frozen sensor, and no
    /// reading of the clock.
    pub fn observe(&mut self, logged: f64, stamp: f64) {
        let is_new = |last: &Reading| {
            stamp != last.stamp && (logged - last.logged).max((stamp - last.stamp).abs()) >= SPACING
        };
        if self.readings.last().is_none_or(is_new) {
            self.readings.push(Reading { logged, stamp });
        }
    }

    /// Decides which clock to follow. Returns a warning if it is not the log's.
    pub fn settle(&mut self) -> Option<String> {
        let count = READINGS.min(self.readings.len());
        let ends = [&self.readings[..count], &self.readings[self.readings.len() - count..]];
        let offset = ends.into_iter().filter_map(median_lag).find(|it| !SAME_CLOCK.contains(it));
        if offset.is_none() {
            self.readings = Vec::new();
        }
        offset.map(|lag| {
            format!(
                "the odometry's stamps are {:.1} s {} the times at which it was logged, so replay \
                 follows the stamps; on a live robot, clocks this far apart may be why it stopped",
                lag.abs(),
                if lag > 0.0 { "behind" } else { "ahead of" }
            )
        })
    }

    pub fn at(&self, logged: f64) -> f64 {
        let next = self.readings.partition_point(|reading| reading.logged <= logged);
        let Some(from) = self.readings.get(next.saturating_sub(1)) else { return logged };
        let pace = self.readings.get(next).filter(|_| next > 0).and_then(|to| {
            let (stamped, elapsed) = (to.stamp - from.stamp, to.logged - from.logged);
            (0.0..=elapsed + JUMP).contains(&stamped).then(|| stamped / elapsed)
        });
        from.stamp + pace.unwrap_or(1.0) * (logged - from.logged)
    }
}

fn median_lag(readings: &[Reading]) -> Option<f64> {
    let mut lags: Vec<f64> = readings.iter().map(|it| it.logged - it.stamp).collect();
    lags.sort_by(f64::total_cmp);
    lags.get(lags.len() / 2).copied()
}
