//! Independent random streams from one seed.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

pub(crate) type Random = rand_pcg::Pcg64;

/// Each user of randomness has its own stream, so that changing one leaves the others as they were.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Scene,
    Sensor,
    Policy,
    Laser,
    Depth,
    Attention,
}

pub(crate) fn random(seed: u64, stream: Stream) -> Random {
    Random::new(Random::seed_from_u64(seed).random(), stream as u128)
}

pub(crate) fn normal(rng: &mut Random, mean: f64, deviation: f64) -> f64 {
    mean + deviation * rng.sample::<f64, _>(StandardNormal)
}
