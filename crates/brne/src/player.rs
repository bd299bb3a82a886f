use rand::RngCore;

use crate::error::Error;
use crate::simd::{InstructionSet, Job, Vector};
use crate::strategy::Strategy;

/// Metres. Squared distances within this cannot overflow.
const MAX_COORDINATE: f32 = 1e9;

/// One player's sampled trajectories: positions in metres at common time steps.
///
/// They are `f32`, so give them in a frame whose origin is near the players.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples {
    count: usize,
    steps: usize,
    points: Vec<[f32; 2]>,
}

impl Samples {
    /// Copies whole trajectories.
    ///
    /// # Errors
    /// If they differ in length.
    pub fn from_trajectories(trajectories: &[impl AsRef<[[f32; 2]]>]) -> Result<Self, Error> {
        let steps = trajectories.first().map_or(0, |first| first.as_ref().len());
        let mut points = Vec::new();
        for (sample, trajectory) in trajectories.iter().map(AsRef::as_ref).enumerate() {
            if trajectory.len() != steps {
                return Err(Error::UnevenSamples {
                    sample,
                    steps: trajectory.len(),
                    expected: steps,
                });
            }
            points.extend_from_slice(trajectory);
        }
        Ok(Self { count: trajectories.len(), steps, points })
    }

    /// Makes `count` trajectories of `steps` points, all at the origin, reusing the memory.
    #[inline]
    pub fn reset(&mut self, count: usize, steps: usize) {
        (self.count, self.steps) = (count, steps);
        self.points.clear();
        self.points.resize(count * steps, [0.0; 2]);
    }

    /// The number of trajectories.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of points in each trajectory.
    #[inline]
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// All the points of one sample.
    #[inline]
    pub fn trajectory(&self, sample: usize) -> &[[f32; 2]] {
        &self.points[sample * self.steps..][..self.steps]
    }

    /// x, y, x, y, … by sample and then step.
    #[inline]
    pub(crate) fn coordinates(&self) -> &[f32] {
        self.points.as_flattened()
    }

    /// All the points of one sample, to be written.
    #[inline]
    pub fn trajectory_mut(&mut self, sample: usize) -> &mut [[f32; 2]] {
        &mut self.points[sample * self.steps..][..self.steps]
    }
}

/// A player: its nominal strategy, as weighted samples, and how much it cares about risk.
///
/// Its best response is weight ∝ prior · exp(−cooperation · expected risk).
#[derive(Clone, Debug, PartialEq)]
pub struct Player {
    /// The trajectories it chooses among.
    pub samples: Samples,
    /// The logarithm of each sample's nominal weight, up to a constant. Empty means uniform, and
    /// −∞ forbids a sample.
    pub log_prior: Vec<f32>,
    /// The weight β on risk: 1 in the paper, 0 for someone who keeps to their nominal strategy.
    pub cooperation: f32,
}

impl Default for Player {
    fn default() -> Self {
        Self { samples: Samples::default(), log_prior: Vec::new(), cooperation: 1.0 }
    }
}

impl Player {
    /// A fully cooperative player with `count` draws from its nominal strategy.
    ///
    /// # Errors
    /// If the draws differ in length.
    pub fn drawn<N>(strategy: &N, count: usize, rng: &mut dyn RngCore) -> Result<Self, Error>
    where
        N: Strategy<Sample: AsRef<[[f32; 2]]>>,
    {
        let draws: Vec<_> = (0..count).map(|_| strategy.draw(rng)).collect();
        Ok(Self { samples: Samples::from_trajectories(&draws)?, ..Self::default() })
    }

    pub(crate) fn log_prior_of(&self, sample: usize) -> f32 {
        self.log_prior.get(sample).copied().unwrap_or(0.0)
    }

    fn validate(&self, steps: usize) -> Result<(), String> {
        validate_preferences(self.samples.count, &self.log_prior, self.cooperation)?;
        if self.samples.steps == 0 {
            return Err("its samples have no steps".to_owned());
        }
        if self.samples.steps != steps {
            return Err(format!("has {} steps, but player 0 has {steps}", self.samples.steps));
        }
        let values = self.samples.coordinates();
        if InstructionSet::default().run(AllInRange(values)) {
            return Ok(());
        }
        let index = values.iter().take_while(|value| value.abs() <= MAX_COORDINATE).count();
        let (sample, step) = (index / 2 / steps, index / 2 % steps);
        Err(format!(
            "sample {sample}, step {step} has the coordinate {:e}, which is not within ±1e9 m",
            values[index]
        ))
    }
}

/// A scan with no early exit, which the compiler vectorises.
struct AllInRange<'a>(&'a [f32]);

impl Job for AllInRange<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let mut greatest_bits = 0;
        for value in self.0 {
            greatest_bits = greatest_bits.max(value.abs().to_bits());
        }
        // Magnitudes are ordered as their bits are, with NaN above them all.
        greatest_bits <= MAX_COORDINATE.to_bits()
    }
}

/// Checks that the players make a game, and returns their common number of steps.
pub(crate) fn validate(players: &[Player]) -> Result<usize, Error> {
    let steps = players.first().map_or(0, |player| player.samples.steps);
    for (index, player) in players.iter().enumerate() {
        player.validate(steps).map_err(|cause| Error::Player { player: index, cause })?;
    }
    Ok(steps)
}

/// Checks what a player wants, whatever the type of its `count` samples.
pub(crate) fn validate_preferences(
    count: usize,
    log_prior: &[f32],
    cooperation: f32,
) -> Result<(), String> {
    if count == 0 {
        return Err("has no samples".to_owned());
    }
    if !(cooperation.is_finite() && cooperation >= 0.0) {
        return Err(format!("cooperation is {cooperation}, but must be finite and at least 0"));
    }
    if !log_prior.is_empty() && log_prior.len() != count {
        return Err(format!("has {count} samples, but a prior for {}", log_prior.len()));
    }
    if let Some(sample) = log_prior.iter().position(|&p| p.is_nan() || p == f32::INFINITY) {
        return Err(format!("the log prior of sample {sample} is {}", log_prior[sample]));
    }
    if !log_prior.is_empty() && log_prior.iter().all(|&p| p == f32::NEG_INFINITY) {
        return Err("every sample is forbidden".to_owned());
    }
    Ok(())
}
