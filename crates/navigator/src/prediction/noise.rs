//! Prediction noise: the ways in which a person may depart from a steady walk.

use std::f64::consts::TAU;

use brne::{Anchor, GaussianProcess, squared_exponential};
use rand_pcg::Pcg64Mcg;

use crate::snapshot::{Horizon, Snapshot};

/// Samples for someone who is avoided but does not play.
pub(super) const BYSTANDER_SAMPLES: usize = 16;
/// Widens the outer samples and draws in the inner: real departures have heavier tails.
const TAILS: f64 = 0.1;
/// s. See [`growth`].
const REACTION_TIME: f64 = 1.2;
/// The kernel of the wander about a straight walk: variance per unit of spread (s²), rate (1/s²).
const WANDER_VARIANCE: f64 = 0.15;
const WANDER_RATE: f64 = 0.25;

/// Departures from a steady walk at unit spread, shared by everyone and by every cycle, so that
/// risk changes only when the scene does.
#[derive(Default)]
pub(super) struct Noise {
    shape: (usize, Horizon),
    /// Each sample's mean change of velocity: standard normal, evenly spread in any first few.
    pub drifts: Vec<[f32; 2]>,
    /// Each sample's offset at each step.
    pub offsets: Vec<[f32; 2]>,
    /// [`growth`] and [`distance_gained`] at each step.
    pub growths: Vec<f32>,
    pub distances_gained: Vec<f32>,
}

impl Noise {
    pub fn prepare(&mut self, snapshot: &Snapshot, rng: &mut Pcg64Mcg) -> Result<(), brne::Error> {
        let (count, horizon) = (sample_count(snapshot), snapshot.horizon());
        if self.shape == (count, horizon) {
            return Ok(());
        }
        let times: Vec<f64> = (0..=horizon.steps).map(|step| horizon.time(step)).collect();
        let ends = [0, horizon.steps].map(|step| Anchor { step, deviation: 0.0 });
        let wander =
            GaussianProcess::new(&times, squared_exponential(WANDER_VARIANCE, WANDER_RATE), &ends)?;
        self.drifts = (0..count).map(even_normal).collect();
        self.growths = times[1..].iter().map(|&time| growth(time) as f32).collect();
        self.distances_gained =
            times[1..].iter().map(|&time| distance_gained(time) as f32).collect();
        self.offsets.clear();
        let mut draw = vec![[0.0; 2]; times.len()];
        for (index, drift) in self.drifts.iter().enumerate() {
            if index % 2 == 0 {
                wander.draw_offsets(rng, &mut draw);
            } else {
                draw.iter_mut().for_each(|offset| *offset = offset.map(|value| -value));
            }
            let offset = |(time, wander): (&f64, &[f32; 2])| {
                [0, 1]
                    .map(|axis| (drift[axis] + wander[axis] / *time as f32) * growth(*time) as f32)
            };
            self.offsets.extend(times.iter().zip(&draw).skip(1).map(offset));
        }
        self.shape = (count, horizon);
        Ok(())
    }
}

/// The metres by which someone may have strayed at `time`, for each m/s of spread. It starts as
/// `time` and levels off, because the robot will see a slow departure coming and plan again.
pub(super) fn growth(time: f64) -> f64 {
    time / (1.0 + time / (2.0 * REACTION_TIME))
}

/// The metres that someone has gained at `time`, for each m/s by which they speed up. Speeding up
/// takes about a second.
pub(super) fn distance_gained(time: f64) -> f64 {
    time * time / (time + 1.0)
}

/// How many samples of noise there are.
pub(super) fn sample_count(snapshot: &Snapshot) -> usize {
    snapshot.params.planner().person_samples.max(BYSTANDER_SAMPLES)
}

/// The points of a low-discrepancy standard normal in the plane, in opposite pairs.
pub(super) fn even_normal(index: usize) -> [f32; 2] {
    const GOLDEN_TURN: f64 = 0.190_983;
    let pair = (index / 2) as u32;
    let quantile = f64::from((pair + 1).reverse_bits()) / 2f64.powi(32);
    let radius = (-2.0 * quantile.ln()).sqrt() * (1.0 - TAILS * (1.0 + quantile.ln()));
    let (sin, cos) = (TAU * (f64::from(pair) * GOLDEN_TURN + (index % 2) as f64 / 2.0)).sin_cos();
    [(radius * cos) as f32, (radius * sin) as f32]
}
