use crate::Error;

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

    /// Sets one point. Like a slice, it panics if an index is out of range.
    #[inline]
    pub fn set(&mut self, sample: usize, step: usize, point: [f32; 2]) {
        self.trajectory_mut(sample)[step] = point;
    }

    /// One point. Like a slice, it panics if an index is out of range.
    #[inline]
    pub fn get(&self, sample: usize, step: usize) -> [f32; 2] {
        self.trajectory(sample)[step]
    }

    /// All the points of one sample.
    #[inline]
    pub fn trajectory(&self, sample: usize) -> &[[f32; 2]] {
        &self.points[sample * self.steps..][..self.steps]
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
    pub(crate) fn log_prior_of(&self, sample: usize) -> f32 {
        self.log_prior.get(sample).copied().unwrap_or(0.0)
    }

    fn fault(&self, steps: usize) -> Option<String> {
        let Samples { count, steps: own_steps, ref points } = self.samples;
        if count == 0 || own_steps == 0 {
            return Some(format!(
                "has {count} samples of {own_steps} steps, but needs at least one of each"
            ));
        }
        if own_steps != steps {
            return Some(format!("has {own_steps} steps, but player 0 has {steps}"));
        }
        if !(self.cooperation.is_finite() && self.cooperation >= 0.0) {
            return Some(format!(
                "cooperation is {}, but must be finite and at least 0",
                self.cooperation
            ));
        }
        if !self.log_prior.is_empty() && self.log_prior.len() != count {
            return Some(format!("has {count} samples, but a prior for {}", self.log_prior.len()));
        }
        if let Some(sample) = self.log_prior.iter().position(|&p| p.is_nan() || p == f32::INFINITY)
        {
            return Some(format!("the log prior of sample {sample} is {}", self.log_prior[sample]));
        }
        if (0..count).all(|sample| self.log_prior_of(sample) == f32::NEG_INFINITY) {
            return Some("every sample is forbidden".to_owned());
        }
        // The first scan has no early exit, so that it vectorises.
        let values = points.as_flattened();
        if values.iter().fold(true, |all, value| all & value.is_finite()) {
            return None;
        }
        let point = values.iter().position(|value| !value.is_finite())? / 2;
        Some(format!("sample {}, step {} is not finite", point / steps, point % steps))
    }
}

/// Checks that the players make a game, and returns their common number of steps.
pub(crate) fn validate(players: &[Player]) -> Result<usize, Error> {
    let steps = players.first().map_or(0, |player| player.samples.steps);
    for (index, player) in players.iter().enumerate() {
        if let Some(cause) = player.fault(steps) {
            return Err(Error::Player { player: index, cause });
        }
    }
    Ok(steps)
}
