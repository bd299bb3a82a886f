//! Stops the robot when an input that it needs is missing or old.

use crate::status::{Input, StopReason};

/// s. Ages are differences of large stamps, so one that equals its timeout may round to more.
const ROUNDING: f64 = 1e-6;

/// Says why the robot may not move on an input of this `age`, which is `None` if it never came.
pub(crate) fn check_age(input: Input, age: Option<f64>, timeout: f64) -> Result<(), StopReason> {
    match age {
        None => Err(StopReason::Missing(input)),
        Some(age) if age > timeout + ROUNDING => Err(StopReason::Stale(input, age)),
        Some(_) => Ok(()),
    }
}
