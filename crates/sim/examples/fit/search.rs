//! A search on the logarithms of parameters, by simultaneous perturbation (Spall, 1992). Each scene is run
//! twice, with every parameter raised in one run and lowered in the other, and chance decides which. The luck of
//! the scene cancels, and one set of runs measures every parameter's slope.

use brne_navigator::Params;
use brne_navigator::params::{Kind, Value};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::estimate::Estimate;
use crate::suites::Settings;

/// The factor by which each parameter is tried, up and down, as a logarithm. No step is larger.
const TRIAL: f64 = 0.4;
/// A slope of fewer standard errors than this moves nothing, and one of twice as many makes a whole step.
const SIGNIFICANCE: f64 = 1.5;

pub struct Search {
    pub keys: Vec<String>,
    logs: Vec<f64>,
}

impl Search {
    pub fn new(keys: Vec<String>, start: &Params) -> anyhow::Result<Self> {
        let log = |key: &String| match start.get(key) {
            Some(Value::Real(value)) if value > 0.0 => Ok(value.ln()),
            _ => Err(anyhow::anyhow!("{key} is not a parameter with a real value above zero")),
        };
        let logs = keys.iter().map(log).collect::<anyhow::Result<_>>()?;
        Ok(Self { keys, logs })
    }

    /// Runs one scene twice. Gives, for each parameter, the `loss` with it raised less that with it lowered.
    pub fn try_out(
        &self,
        seed: u64,
        loss: impl Fn(&Settings) -> anyhow::Result<f64>,
    ) -> anyhow::Result<Vec<f64>> {
        let mut rng = Pcg64::seed_from_u64(seed);
        let signs: Vec<f64> =
            self.logs.iter().map(|_| if rng.random() { 1.0 } else { -1.0 }).collect();
        let tried = |size: f64| loss(&self.settings(|index| size * signs[index]));
        let difference = tried(TRIAL)? - tried(-TRIAL)?;
        Ok(signs.iter().map(|sign| sign * difference).collect())
    }

    /// Moves each parameter down its slope, as far as that stands out from the noise.
    pub fn step(&mut self, slopes: &[Estimate]) {
        for (log, slope) in self.logs.iter_mut().zip(slopes) {
            let excess = slope.mean.abs() / slope.error / SIGNIFICANCE - 1.0;
            if excess > 0.0 {
                *log -= TRIAL * excess.min(1.0) * slope.mean.signum();
            }
        }
    }

    /// The present values, each with its logarithm changed by `change` of its index.
    pub fn settings(&self, change: impl Fn(usize) -> f64) -> Settings {
        let setting = |(index, key): (usize, &String)| {
            let value = (self.logs[index] + change(index)).exp();
            let value = match Params::spec(key).map(|spec| &spec.kind) {
                Some(&Kind::Real(least, most)) => value.clamp(least, most),
                _ => value,
            };
            (key.clone(), Value::Real((value * 1e3).round() / 1e3))
        };
        self.keys.iter().enumerate().map(setting).collect()
    }
}
