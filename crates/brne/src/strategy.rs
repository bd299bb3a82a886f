use rand::RngCore;

use crate::GaussianProcess;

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

/// The paper's nominal strategy: a Gaussian process about a mean trajectory.
/// [`GaussianProcess::around`] makes one.
#[derive(Clone, Debug)]
pub struct GaussianStrategy<'a> {
    pub(crate) process: &'a GaussianProcess,
    pub(crate) mean: Trajectory,
}

impl Strategy for GaussianStrategy<'_> {
    type Sample = Trajectory;

    fn draw(&self, rng: &mut dyn RngCore) -> Trajectory {
        let mut points = vec![[0.0; 2]; self.mean.len()];
        self.process.draw_offsets(rng, &mut points);
        for (point, mean) in points.iter_mut().zip(&self.mean) {
            *point = [point[0] + mean[0], point[1] + mean[1]];
        }
        points
    }
}
