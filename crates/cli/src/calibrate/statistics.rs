//! Estimates with intervals, quantiles, and least squares with two unknowns.

use nalgebra::{Matrix2, Vector2};

/// Standard errors on each side of an estimate. It is more than the 2 of a normal distribution's
/// 95 %, because the errors are themselves estimated, and no model here is exact.
pub const STANDARD_ERRORS: f64 = 2.5;

/// A value, and the interval that should hold the truth.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn around(value: f64, margin: f64) -> Self {
        Self { value, low: value - margin, high: value + margin }
    }

    /// `convert` must keep the order of its arguments, or reverse it.
    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        let (a, b) = (convert(self.low), convert(self.high));
        Self { value: convert(self.value), low: a.min(b), high: a.max(b) }
    }

    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin, ..self }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Such as `0.18 to 0.23`, rounded outwards.
    pub fn interval(self, decimals: usize) -> String {
        let (low, high) = (round_down(self.low, decimals), -round_down(-self.high, decimals) + 0.0);
        format!("{low:.decimals$} to {high:.decimals$}")
    }

    /// Such as `0.20 s (0.18 to 0.23)`.
    pub fn text(self, decimals: usize, unit: &str) -> String {
        format!("{:.decimals$} {unit} ({})", round(self.value, decimals), self.interval(decimals))
    }
}

pub fn round(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    // Adding zero turns a negative zero into a plain one.
    (value * scale).round() / scale + 0.0
}

/// A value that is round but for the error of its last bits stays as it is.
pub fn round_down(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    (value * scale + 1e-4).floor() / scale + 0.0
}

/// The value that this `share` of the values is below. It is NaN if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return f64::NAN };
    *values.select_nth_unstable_by((share * last as f64).round() as usize, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// It is NaN if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, n), it| (sum + it, n + 1.0));
    sum / count
}

/// The inverse of the sum of `x xᵀ`. A regressor that is always zero gets a weight of zero.
pub fn inverse_moments(regressors: impl Iterator<Item = Vector2<f64>>) -> Matrix2<f64> {
    let moments: Matrix2<f64> = regressors.map(|x| x * x.transpose()).sum();
    let ridge = Matrix2::from_diagonal(&moments.diagonal().map(|it| 1e-9 * it + 1e-12));
    (moments + ridge).try_inverse().unwrap_or_default()
}

/// The two weights that best give each `y` from its `x`. The rows' errors must be independent.
pub fn regress(rows: &[(Vector2<f64>, f64)]) -> [Estimate; 2] {
    let inverse = inverse_moments(rows.iter().map(|row| row.0));
    let weights = inverse * rows.iter().map(|(x, y)| x * *y).sum::<Vector2<f64>>();
    let squares: f64 = rows.iter().map(|(x, y)| (y - weights.dot(x)).powi(2)).sum();
    let variance = if rows.len() > 2 { squares / (rows.len() - 2) as f64 } else { f64::INFINITY };
    let error = |k: usize| (variance.max(1e-18) * inverse[(k, k)]).sqrt();
    [0, 1].map(|k| Estimate::around(weights[k], STANDARD_ERRORS * error(k)))
}
