/// When a solver stops. A sweep updates every player once, in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    /// The most sweeps to make.
    pub max_sweeps: usize,
    /// Stop after a sweep that lowers the potential F by less than this. With 0, exactly
    /// `max_sweeps` are made.
    pub tolerance: f64,
}

impl Stop {
    /// Exactly `sweeps` sweeps.
    pub fn after(sweeps: usize) -> Self {
        Self { max_sweeps: sweeps, tolerance: 0.0 }
    }

    /// Sweeps until the rule says stop. `sweep` makes one sweep and returns the potential after it.
    pub(crate) fn run(self, nominal_potential: f64, mut sweep: impl FnMut() -> f64) -> Outcome {
        let mut outcome = Outcome { sweeps: 0, converged: false, potential: nominal_potential };
        while outcome.sweeps < self.max_sweeps && !outcome.converged {
            let potential = sweep();
            let converged = (outcome.potential - potential).abs() < self.tolerance;
            outcome = Outcome { sweeps: outcome.sweeps + 1, converged, potential };
        }
        outcome
    }
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The sweeps made.
    pub sweeps: usize,
    /// Whether the last sweep changed the potential by less than the tolerance.
    pub converged: bool,
    /// The potential F of the final weights: the expected risk summed over pairs, plus each
    /// player's KL divergence from its nominal strategy divided by its cooperation. Pairs in
    /// which neither player cooperates add only a constant, and are left out.
    pub potential: f64,
}
