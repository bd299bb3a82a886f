//! An evolution strategy on the logarithms of parameters (Salimans and others, 2017). It tries
//! opposite pairs of changes on the same scenes, so that the luck of a scene cancels.

use brne_navigator::Params;
use brne_navigator::params::{Kind, Value};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::suites::Settings;

/// The factor by which each parameter is tried, up and down, as a logarithm.
const TRIAL: f64 = 0.35;
/// The change in a logarithm for each metre by which the loss differs within a pair, and the most
/// metres that count, since one touch would otherwise outweigh many rounds.
const LEARNING_RATE: f64 = 0.06;
const MOST_DIFFERENCE: f64 = 1.0;

pub struct Search {
    keys: Vec<String>,
    logs: Vec<f64>,
    rng: Pcg64,
}

impl Search {
    pub fn new(keys: Vec<String>, start: &Params, seed: u64) -> anyhow::Result<Self> {
        let log = |key: &String| match start.get(key) {
            Some(Value::Real(value)) if value > 0.0 => Ok(value.ln()),
            _ => Err(anyhow::anyhow!("{key} is not a parameter with a real value above zero")),
        };
        let logs = keys.iter().map(log).collect::<anyhow::Result<_>>()?;
        Ok(Self { keys, logs, rng: Pcg64::seed_from_u64(seed) })
    }

    /// Tries one pair of changes, and moves towards the better.
    pub fn step(&mut self, loss: impl Fn(&Settings) -> anyhow::Result<f64>) -> anyhow::Result<()> {
        let signs: Vec<f64> =
            self.logs.iter().map(|_| if self.rng.random() { 1.0 } else { -1.0 }).collect();
        let tried = |size: f64| {
            let logs = self.logs.iter().zip(&signs).map(|(log, sign)| log + size * sign);
            loss(&self.settings(&logs.collect::<Vec<_>>()))
        };
        let gain = (tried(-TRIAL)? - tried(TRIAL)?).clamp(-MOST_DIFFERENCE, MOST_DIFFERENCE);
        for (log, sign) in self.logs.iter_mut().zip(signs) {
            *log += LEARNING_RATE * gain * sign;
        }
        Ok(())
    }

    pub fn best(&self) -> Settings {
        self.settings(&self.logs)
    }

    fn settings(&self, logs: &[f64]) -> Settings {
        let setting = |(key, log): (&String, &f64)| {
            let value = match Params::spec(key).map(|spec| &spec.kind) {
                Some(&Kind::Real(least, most)) => log.exp().clamp(least, most),
                _ => log.exp(),
            };
            (key.clone(), Value::Real((value * 1e3).round() / 1e3))
        };
        self.keys.iter().zip(logs).map(setting).collect()
    }
}
