//! What each person may do, and what the robot learns from what they then did.

mod answers;
mod calibration;
mod cooperation;
mod evidence;
mod forecast;
mod lanes;
mod predictor;
mod review;

pub(crate) use answers::displacement;
pub(crate) use forecast::Forecast;
pub(crate) use lanes::Lanes;
pub(crate) use predictor::Predictor;
pub(crate) use review::{COMMITMENT, Expectation};
