//! What each person may do, and how likely they are to give way.

mod cooperation;
mod forecast;
mod lanes;
mod noise;
mod steady_walk;

pub(crate) use cooperation::Cooperation;
pub(crate) use forecast::{Forecast, Predictor};
pub(crate) use lanes::Lanes;
pub(crate) use steady_walk::SteadyWalk;
