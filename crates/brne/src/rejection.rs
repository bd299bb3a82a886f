//! The paper's rejection-sampling solver, with a bound on draws.

use rand::distr::weighted::WeightedIndex;
use rand::{Rng, RngCore};

use crate::error::{Error, require};
use crate::risk::{self, Risk};
use crate::strategy::Strategy;

/// Solves the game by redrawing each player's samples from its nominal strategy, and keeping a
/// draw with probability exp(−expected risk).
///
/// Where every draw is risky, hardly any is kept. So an update makes at most `max_draws`, and
/// fills what is then missing by resampling those draws in proportion to exp(−expected risk),
/// which tends to the same distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RejectionSolver {
    /// The samples that represent each player's strategy; at least 1.
    pub samples: usize,
    /// The most draws in one update of one player; at least `samples`.
    pub max_draws: usize,
    /// How many times each player is updated.
    pub sweeps: usize,
}

/// One player's strategy, as [`RejectionSolver`] found it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Posterior<S> {
    /// The distinct samples.
    pub samples: Vec<S>,
    /// The share of the strategy that each makes up. They are equal unless some were resampled.
    pub weights: Vec<f64>,
    /// How many samples of the last update were resampled because the draws ran out.
    pub resampled: usize,
}

impl RejectionSolver {
    /// Returns each player's equilibrium strategy.
    ///
    /// # Errors
    /// If a setting is out of range, or a risk is negative or not finite.
    pub fn solve<N: Strategy>(
        &self,
        nominal: &[N],
        risk: &impl Risk<N::Sample>,
        rng: &mut dyn RngCore,
    ) -> Result<Vec<Posterior<N::Sample>>, Error> {
        require("samples", self.samples as f64, self.samples > 0, "at least 1")?;
        require(
            "max_draws",
            self.max_draws as f64,
            self.max_draws >= self.samples,
            "at least the samples",
        )?;
        let unopposed = nominal.iter().map(|strategy| self.update(strategy, |_| Ok(0.0), rng));
        let mut posteriors = unopposed.collect::<Result<Vec<_>, _>>()?;
        for _ in 0..self.sweeps {
            for (player, strategy) in nominal.iter().enumerate() {
                let expected_risk = |sample: &N::Sample| {
                    let others = posteriors[..player].iter().chain(&posteriors[player + 1..]);
                    let weighted =
                        others.flat_map(|other| other.samples.iter().zip(&other.weights));
                    weighted
                        .map(|(other, weight)| Ok(weight * risk::checked(risk, sample, other)?))
                        .sum()
                };
                posteriors[player] = self.update(strategy, expected_risk, rng)?;
            }
        }
        Ok(posteriors)
    }

    fn update<N: Strategy>(
        &self,
        nominal: &N,
        expected_risk: impl Fn(&N::Sample) -> Result<f64, Error>,
        rng: &mut dyn RngCore,
    ) -> Result<Posterior<N::Sample>, Error> {
        let (mut draws, mut risks, mut copies) = (Vec::new(), Vec::new(), Vec::new());
        let mut missing = self.samples;
        while missing > 0 && draws.len() < self.max_draws {
            let sample = nominal.draw(rng);
            let risk = expected_risk(&sample)?.min(f64::MAX);
            let kept = usize::from(rng.random::<f64>() < (-risk).exp());
            missing -= kept;
            draws.push(sample);
            risks.push(risk);
            copies.push(kept);
        }

        let least = risks.iter().copied().fold(f64::INFINITY, f64::min);
        let likelihood = WeightedIndex::new(risks.iter().map(|risk| (least - risk).exp()))
            .expect("the least risky draw has likelihood 1, and none has more");
        for _ in 0..missing {
            copies[rng.sample(&likelihood)] += 1;
        }

        let kept = draws.into_iter().zip(copies).filter(|&(_, copies)| copies > 0);
        let (samples, weights) =
            kept.map(|(sample, copies)| (sample, copies as f64 / self.samples as f64)).unzip();
        Ok(Posterior { samples, weights, resampled: missing })
    }
}
