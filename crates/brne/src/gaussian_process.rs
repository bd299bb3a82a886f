use nalgebra::DMatrix;
use rand::{Rng, RngCore};
use rand_distr::StandardNormal;

use crate::error::{Error, require, require_not_negative};
use crate::strategy::{Strategy, Trajectory};

/// Modes whose variance is below this share of the kernel's largest are dropped. Smooth kernels
/// have few others, which is what makes a draw cheap.
const NEGLIGIBLE_VARIANCE: f64 = 1e-8;
const MAX_STEPS: usize = 1000;

/// The kernel variance·exp(−rate·Δt²), with the variance in m² and the rate in 1/s².
pub fn squared_exponential(variance: f64, rate: f64) -> impl Fn(f64, f64) -> f64 + Copy {
    move |a, b| variance * (-rate * (a - b) * (a - b)).exp()
}

/// A step at which trajectories are tied to their mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchor {
    /// An index into the times.
    pub step: usize,
    /// The standard deviation in metres with which the mean is observed there; 0 pins it.
    pub deviation: f64,
}

/// A zero-mean Gaussian process over time steps, the same and independent in x and y.
#[derive(Clone, Debug)]
pub struct GaussianProcess {
    steps: usize,
    /// The columns of a factor L of the covariance L·Lᵀ, one after another.
    modes: Vec<f32>,
}

impl GaussianProcess {
    /// Evaluates `kernel` at `times` (seconds; 1 to 1000 of them), conditions it on the anchors
    /// and factors the result.
    ///
    /// # Errors
    /// If an anchor is out of range, or the kernel does not give a covariance matrix.
    pub fn new(
        times: &[f64],
        kernel: impl Fn(f64, f64) -> f64,
        anchors: &[Anchor],
    ) -> Result<Self, Error> {
        let steps = times.len();
        require(
            "the number of steps",
            steps as f64,
            (1..=MAX_STEPS).contains(&steps),
            "1 to 1000",
        )?;
        let mut covariance =
            DMatrix::from_fn(steps, steps, |i, j| kernel(times[i.min(j)], times[i.max(j)]));
        for &value in &covariance {
            require("the kernel", value, value.abs() <= 1e12, "within ±1e12 m²")?;
        }
        let negligible = NEGLIGIBLE_VARIANCE * covariance.amax();
        for anchor in anchors {
            require(
                "an anchor's step",
                anchor.step as f64,
                anchor.step < steps,
                "below the number of steps",
            )?;
            require_not_negative("an anchor's deviation", anchor.deviation)?;
            // Observing the anchors one at a time equals the joint regression, and needs no inverse.
            // A trace of noise keeps it stable when exact anchors nearly repeat each other.
            let column = covariance.column(anchor.step).into_owned();
            let variance = column[anchor.step] + anchor.deviation.powi(2).max(negligible);
            if variance > 0.0 {
                covariance.ger(-1.0 / variance, &column, &column, 1.0);
            }
        }

        let eigen = covariance.symmetric_eigen();
        let mut modes = Vec::new();
        for (&variance, shape) in eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()) {
            require(
                "an eigenvalue of the kernel",
                variance,
                variance >= -100.0 * negligible,
                "at least 0",
            )?;
            if variance > negligible {
                modes.extend(shape.iter().map(|value| (value * variance.sqrt()) as f32));
            }
        }
        Ok(Self { steps, modes })
    }

    /// The number of time steps.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The standard deviation of x, and of y, at a step, in metres; 0 past the last step.
    pub fn deviation(&self, step: usize) -> f64 {
        let values = self.modes.chunks_exact(self.steps).filter_map(|mode| mode.get(step));
        values.map(|&value| f64::from(value).powi(2)).sum::<f64>().sqrt()
    }

    /// The strategy whose samples are `mean` plus a draw of this process.
    ///
    /// # Errors
    /// If `mean` does not have one point for each step.
    pub fn around(&self, mean: Trajectory) -> Result<GaussianStrategy<'_>, Error> {
        require(
            "the mean's length",
            mean.len() as f64,
            mean.len() == self.steps,
            "the number of steps",
        )?;
        Ok(GaussianStrategy { process: self, mean })
    }

    /// Overwrites `offsets` with one draw, a point for each step. Points past the last step are 0.
    pub fn draw_offsets<R: Rng + ?Sized>(&self, rng: &mut R, offsets: &mut [[f32; 2]]) {
        offsets.fill([0.0; 2]);
        for mode in self.modes.chunks_exact(self.steps) {
            let (x, y): (f32, f32) = (rng.sample(StandardNormal), rng.sample(StandardNormal));
            for (offset, value) in offsets.iter_mut().zip(mode) {
                *offset = [offset[0] + x * value, offset[1] + y * value];
            }
        }
    }
}

/// The paper's nominal strategy: a Gaussian process about a mean trajectory.
/// [`GaussianProcess::around`] makes one.
#[derive(Clone, Debug)]
pub struct GaussianStrategy<'a> {
    process: &'a GaussianProcess,
    mean: Trajectory,
}

impl Strategy for GaussianStrategy<'_> {
    type Sample = Trajectory;

    fn draw(&self, rng: &mut dyn RngCore) -> Trajectory {
        let mut points = vec![[0.0; 2]; self.mean.len()];
        self.process.draw_offsets(rng, &mut points);
        for (point, mean) in points.iter_mut().zip(&self.mean) {
            *point = [point[0] + mean[0], point[1] + mean[1]];
        }
        points
    }
}
