//! The part of a bag that is used.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use brne_bag::Recording;

use super::topics::describe_topics;

#[derive(clap::Args)]
pub struct Span {
    /// Seconds into the bag at which to start
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = parse_seconds)]
    start: f64,
    /// Seconds into the bag at which to end
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    end: Option<f64>,
}

fn parse_seconds(text: &str) -> Result<f64> {
    let seconds = text.trim().parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    seconds.context("give a number of seconds, 0 or more")
}

impl Span {
    /// The log times to use, ns.
    pub fn time_range(&self, recording: &Recording) -> Result<RangeInclusive<i64>> {
        let contents = || describe_topics(recording.topics());
        let (first, last) = recording
            .span()
            .with_context(|| format!("the bag has no messages.\n{}", contents()))?;
        let after = |seconds: f64| first.saturating_add((seconds * 1e9).round() as i64);
        let length = last.abs_diff(first) as f64 * 1e-9;
        let (start, end) = (self.start, self.end.unwrap_or(f64::INFINITY));
        ensure!(start < end, "--end {end} is not after --start {start}");
        ensure!(
            start == 0.0 || start < length,
            "--start {start} is past the bag's end, at {length:.1} s"
        );
        Ok(after(start)..=after(end).min(last))
    }
}
