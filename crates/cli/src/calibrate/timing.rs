//! How often a topic's messages come, and how late.

use brne_navigator::limits::CLOCK_SLACK;

use super::record::Stream;
use super::sheet::Sheet;
use super::statistics::{mean, median, quantile};

/// s. Stamps that are older than this when they are logged are taken to be on another clock.
pub const MAX_LATENESS: f64 = 1.0;
/// s by which a stamp may seem to be from the future, on clocks that are synchronised.
pub const MAX_EARLINESS: f64 = 0.02;

/// A message's two times, in seconds.
#[derive(Clone, Copy)]
pub struct Times {
    pub logged: f64,
    pub stamp: Option<f64>,
}

impl Times {
    /// Like the node, this takes a message with no stamp to be from when it came.
    pub fn taken(self) -> f64 {
        self.stamp.unwrap_or(self.logged)
    }

    pub fn lag(self) -> f64 {
        self.logged - self.taken()
    }
}

/// Gives the rate and the delay. `timeout` is the key of the watchdog on the topic, if it has one.
pub fn describe(stream: &Stream, timeout: Option<&str>, subject: &str, sheet: &mut Sheet) {
    let Stream { times, unused, .. } = stream;
    let gaps: Vec<f64> = times.windows(2).map(|pair| pair[1].logged - pair[0].logged).collect();
    // A pause in the stream says nothing of its rate.
    let usual = 5.0 * quantile(gaps.iter().copied(), 0.9);
    let period = mean(gaps.iter().copied().filter(|gap| *gap <= usual));
    let (count, silence) = (times.len(), quantile(gaps, 1.0));
    let rate = if period > 0.0 {
        format!(
            "{count} messages at {:.1} Hz; the longest silence is {silence:.2} s.",
            1.0 / period
        )
    } else {
        format!("Too few messages could be read for a rate: {count}.")
    };
    sheet.remark(subject, rate);
    if let Some((count, cause)) = unused {
        sheet.remark(subject, format!("Messages of no use: {count}. Of the last, {cause}."));
    }
    let Some(key) = timeout else { return };

    let lags = || times.iter().filter(|it| it.stamp.is_some()).map(|it| it.lag());
    let (lag, least, most) = (median(lags()), quantile(lags(), 0.05), quantile(lags(), 0.95));
    let is_delay = (-MAX_EARLINESS..=MAX_LATENESS).contains(&lag);
    let delay = if lag.is_nan() {
        "It has no stamps, so its delay is not known.".to_owned()
    } else if is_delay {
        format!(
            "Delay from stamp to recorder: {lag:.3} s (nine in ten from {least:.3} to {most:.3})."
        )
    } else {
        let side = if lag > 0.0 { "behind" } else { "ahead of" };
        let stops = if lag.abs() > CLOCK_SLACK {
            " Unless they are simulated time, synchronise the clocks, or the node will stop."
        } else {
            ""
        };
        format!(
            "Its stamps are {:.2} s {side} the recorder's clock, so its delay is not known.{stops}",
            lag.abs()
        )
    };
    sheet.remark(subject, delay);

    let age = if is_delay { silence.max(quantile(lags(), 1.0)) } else { silence };
    if let Some(brne_navigator::params::Value::Real(limit)) = sheet.params.get(key)
        && age > limit
    {
        let advice = format!(
            "It was silent or late for up to {age:.2} s. That stops the robot, as {key} is {limit} s."
        );
        sheet.remark(subject, advice);
    }
}
