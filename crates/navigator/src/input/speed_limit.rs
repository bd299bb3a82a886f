//! A speed limit from outside, such as Nav2's.

use super::check::{InputError, check_range};
use crate::limits::MAX_COORDINATE;

/// A cap on forward speed that holds until it is replaced.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SpeedLimit {
    /// Only `robot.max_speed` applies.
    #[default]
    None,
    /// m/s; 0 lifts the limit, as in Nav2.
    Absolute(f64),
    /// Percent of `robot.max_speed`; 0 lifts the limit.
    Percent(f64),
}

impl SpeedLimit {
    pub(crate) fn check(self) -> Result<(), InputError> {
        match self {
            Self::None => Ok(()),
            Self::Absolute(value) | Self::Percent(value) => {
                check_range("the speed limit", value, 0.0, MAX_COORDINATE)
            }
        }
    }

    pub(crate) fn apply(self, max_speed: f64) -> f64 {
        match self {
            Self::Absolute(speed) if speed > 0.0 => speed.min(max_speed),
            Self::Percent(percent) if percent > 0.0 => max_speed * (percent / 100.0).min(1.0),
            _ => max_speed,
        }
    }
}
