//! A mean, and how far it can be trusted.

use std::fmt;

pub struct Estimate {
    pub mean: f64,
    /// The standard error.
    pub error: f64,
}

impl FromIterator<f64> for Estimate {
    fn from_iter<T: IntoIterator<Item = f64>>(values: T) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, error: (squares / (count * (count - 1.0))).sqrt() }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:+.2} ± {:.2}", self.mean, self.error)
    }
}
