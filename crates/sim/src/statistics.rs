//! Means, deviations and percentiles.

use std::fmt;

use serde::{Serialize, Serializer, ser::SerializeStruct};

/// The mean and standard deviation of some values, which are not kept. Both are 0 for no values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spread {
    count: f64,
    mean: f64,
    squared_deviations: f64,
}

impl Spread {
    pub(crate) fn add(&mut self, value: f64) {
        *self = self.pooled(Self { count: 1.0, mean: value, squared_deviations: 0.0 });
    }

    /// The spread of both sets of values together.
    pub(crate) fn pooled(self, other: Self) -> Self {
        let count = self.count + other.count;
        let (shift, share) = (other.mean - self.mean, other.count / count.max(1.0));
        let between = shift * shift * self.count * share;
        let squared_deviations = self.squared_deviations + other.squared_deviations + between;
        Self { count, mean: self.mean + shift * share, squared_deviations }
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The standard deviation of the values themselves, with no correction for a small sample.
    pub fn deviation(&self) -> f64 {
        (self.squared_deviations / self.count.max(1.0)).sqrt()
    }
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut spread = Self::default();
        values.into_iter().for_each(|value| spread.add(value));
        spread
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(2);
        write!(f, "{:.digits$} ± {:.digits$}", self.mean, self.deviation())
    }
}

impl Serialize for Spread {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Spread", 2)?;
        fields.serialize_field("mean", &self.mean)?;
        fields.serialize_field("sd", &self.deviation())?;
        fields.end()
    }
}

/// How long something took, in milliseconds. All are 0 if it never happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Durations {
    /// The middle one.
    pub median: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// The longest.
    pub worst: f64,
}

impl FromIterator<f64> for Durations {
    fn from_iter<I: IntoIterator<Item = f64>>(milliseconds: I) -> Self {
        let mut sorted: Vec<f64> = milliseconds.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let at = |share: f64| {
            let rank = (share * sorted.len() as f64).ceil() as usize;
            sorted.get(rank.saturating_sub(1)).copied().unwrap_or(0.0)
        };
        Self { median: at(0.5), p99: at(0.99), worst: at(1.0) }
    }
}

/// Runs `work`, and also gives the milliseconds of processor time that this thread spent on it.
/// Unlike the time on the clock, that does not grow when runs share a core.
pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    use rustix::time::{ClockId, clock_gettime};
    let before = clock_gettime(ClockId::ThreadCPUTime);
    let result = work();
    let spent = clock_gettime(ClockId::ThreadCPUTime) - before;
    (result, spent.tv_sec as f64 * 1e3 + spent.tv_nsec as f64 / 1e6)
}
