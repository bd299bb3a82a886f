//! Why an input is refused, and the checks that all inputs share.

use crate::geometry::Pose;
use crate::limits::MAX_COORDINATE;

/// s. Times keep a resolution of 0.1 ms up to here.
const MAX_TIME: f64 = 1e12;

/// Why an input was refused. The navigator's state is as it was before the call.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum InputError {
    /// A number is not finite or is out of range.
    #[error("{what} is {value:?}; it must be from {min:?} to {max:?}")]
    OutOfRange { what: &'static str, value: f64, min: f64, max: f64 },
    /// A count is over its limit.
    #[error("{count} {what}; the limit is {limit}")]
    TooMany { what: &'static str, count: usize, limit: usize },
    /// An observation is stamped later than the present.
    #[error("{what} is stamped {ahead:.3} s in the future")]
    FromTheFuture { what: &'static str, ahead: f64 },
    /// A path has no points.
    #[error("the path is empty")]
    EmptyPath,
    /// A map's size and its cells disagree.
    #[error("a map of {width} by {height} cells cannot be made of {cells} cells")]
    MapSize { width: usize, height: usize, cells: usize },
}

pub(crate) fn check_range(
    what: &'static str,
    value: f64,
    min: f64,
    max: f64,
) -> Result<(), InputError> {
    let within = (min..=max).contains(&value);
    within.then_some(()).ok_or(InputError::OutOfRange { what, value, min, max })
}

pub(crate) fn check_count(
    what: &'static str,
    count: usize,
    limit: usize,
) -> Result<(), InputError> {
    (count <= limit).then_some(()).ok_or(InputError::TooMany { what, count, limit })
}

pub(crate) fn check_time(what: &'static str, time: f64) -> Result<(), InputError> {
    check_range(what, time, -MAX_TIME, MAX_TIME)
}

pub(crate) fn check_coordinates(what: &'static str, values: &[f64]) -> Result<(), InputError> {
    values.iter().try_for_each(|&value| check_range(what, value, -MAX_COORDINATE, MAX_COORDINATE))
}

pub(crate) fn check_pose(what: &'static str, pose: &Pose) -> Result<(), InputError> {
    check_coordinates(what, &[pose.x, pose.y, pose.yaw])
}
