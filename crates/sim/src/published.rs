//! What the paper's planner and the paper's experiments share.

use brne::{Anchor, GaussianProcess, Logistic, Trajectory, squared_exponential};
use brne_navigator::Point;

use crate::error::Error;

pub(crate) const STEPS: usize = 50;
pub(crate) const SWEEPS: usize = 10;

/// The settings of the game as published. The paper gives none, so the defaults are those of its
/// authors' SocNavBench run.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct GameSettings {
    /// The kernel is variance·exp(−0.13 Δt²), in m².
    pub variance: f64,
    /// The risk at distance d is 2·height / (1 + exp(steepness·d²)).
    pub steepness: f64,
    /// See `steepness`.
    pub height: f64,
    /// Samples per agent. Rejection sampling tests twice as many draws and keeps a third as many.
    pub samples: usize,
}

impl Default for GameSettings {
    fn default() -> Self {
        Self { variance: 2.0, steepness: 10.0, height: 100.0, samples: 300 }
    }
}

impl GameSettings {
    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, value, min, max) in [
            ("variance", self.variance, 1e-3, 100.0),
            ("steepness", self.steepness, 0.1, 1000.0),
            ("height", self.height, 0.0, 1e6),
            ("number of samples", self.samples as f64, 3.0, 1000.0),
        ] {
            if !(min..=max).contains(&value) {
                return Err(Error::Scene(format!(
                    "the {name} is {value}, but must be from {min} to {max}"
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn risk(&self) -> Logistic {
        Logistic { steepness: self.steepness, exponent: 1.0, height: self.height }
    }

    /// The process about every mean trajectory, with steps `step` seconds apart, tied to the mean
    /// at the steps in `pinned`.
    pub(crate) fn process(&self, step: f64, pinned: &[usize]) -> Result<GaussianProcess, Error> {
        let times: Vec<f64> = (0..STEPS).map(|index| index as f64 * step).collect();
        let anchors: Vec<_> = pinned.iter().map(|&step| Anchor { step, deviation: 0.0 }).collect();
        Ok(GaussianProcess::new(&times, squared_exponential(self.variance, 0.13), &anchors)?)
    }
}

/// The trajectory that is at `place(index)` at each step.
pub(crate) fn trajectory(place: impl Fn(f64) -> Point) -> Trajectory {
    (0..STEPS).map(|index| place(index as f64).cast().into()).collect()
}

/// The average of trajectories whose weights sum to 1.
pub(crate) fn weighted_mean<'a>(
    samples: impl Iterator<Item = (f64, &'a [[f32; 2]])>,
) -> Vec<Point> {
    let mut mean = vec![Point::zeros(); STEPS];
    for (weight, points) in samples {
        for (sum, &[x, y]) in mean.iter_mut().zip(points) {
            *sum += Point::new(x.into(), y.into()) * weight;
        }
    }
    mean
}

/// A player's samples with their weights.
pub(crate) fn weighted<'a>(
    player: &'a brne::Player,
    weights: &'a [f32],
) -> impl Iterator<Item = (f64, &'a [[f32; 2]])> {
    weights.iter().enumerate().map(|(index, &w)| (w.into(), player.samples.trajectory(index)))
}
