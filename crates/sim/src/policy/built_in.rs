//! The choice among the policies that come with the simulator.

use brne_navigator::Params;

use super::interface::Policy;
use super::{navigator, paper, reactive};
use crate::error::Error;
use crate::scene::Scene;
use crate::steering::Avoidance;

/// The policies that come with the simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuiltInPolicy {
    /// The navigator that drives the real robot.
    Ours,
    /// BRNE as published: Gaussian-process samples about a route, and their weighted mean.
    Paper,
    /// The route, with ORCA's avoidance.
    Orca,
    /// The route, with the social force model's avoidance.
    SocialForce,
    /// The route alone, ignoring people.
    Blind,
}

impl BuiltInPolicy {
    /// A policy for one run of `scene`. Start the parameters from [`Scene::params`].
    pub fn build(
        self,
        scene: &Scene,
        params: &Params,
        seed: u64,
    ) -> Result<Box<dyn Policy>, Error> {
        let reactive = |avoidance| reactive::Reactive::new(avoidance, scene, params).map(Box::new);
        Ok(match self {
            Self::Paper => Box::new(paper::Paper::new(scene, params, seed)?),
            Self::Orca => reactive(Some(Avoidance::STANDARD_ORCA))?,
            Self::SocialForce => reactive(Some(Avoidance::SocialForce))?,
            Self::Blind => reactive(None)?,
            Self::Ours => Box::new(navigator::Ours::new(scene, params, seed)?),
        })
    }
}
