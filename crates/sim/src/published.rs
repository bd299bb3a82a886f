//! BRNE as published. The paper gives no settings, so these are the ones of its authors'
//! SocNavBench run, and every experiment here uses them.

use brne::{Anchor, GaussianProcess, Logistic, Trajectory, squared_exponential};
use brne_navigator::Point;

use crate::Error;

pub(crate) const RISK: Logistic = Logistic { steepness: 10.0, exponent: 1.0, height: 100.0 };
pub(crate) const SAMPLES: usize = 300;
pub(crate) const STEPS: usize = 50;
pub(crate) const SWEEPS: usize = 10;

/// The process about every mean trajectory, with steps `step` seconds apart, tied to the mean at
/// the steps in `pinned`.
pub(crate) fn process(step: f64, pinned: &[usize]) -> Result<GaussianProcess, Error> {
    let times: Vec<f64> = (0..STEPS).map(|index| index as f64 * step).collect();
    let anchors: Vec<_> = pinned.iter().map(|&step| Anchor { step, deviation: 0.0 }).collect();
    Ok(GaussianProcess::new(&times, squared_exponential(2.0, 0.13), &anchors)?)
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
