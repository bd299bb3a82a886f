use rand::RngCore;

/// Positions in metres, one for each time step.
pub type Trajectory = Vec<[f32; 2]>;

/// A nominal mixed strategy: any source of samples, such as a learned predictor.
///
/// Any closure `Fn(&mut dyn RngCore) -> S` is a strategy.
pub trait Strategy {
    /// A pure strategy, usually a [`Trajectory`].
    type Sample;

    /// Draws one sample, independently of earlier ones.
    fn draw(&self, rng: &mut dyn RngCore) -> Self::Sample;
}

impl<S, F: Fn(&mut dyn RngCore) -> S> Strategy for F {
    type Sample = S;

    fn draw(&self, rng: &mut dyn RngCore) -> S {
        self(rng)
    }
}
