//! What drivers hand to the navigator, and the limits on it.

use std::sync::Arc;

use crate::geometry::{Point, Pose};
use crate::limits::{MAX_COORDINATE, MAX_PATH_POINTS, MAX_PEOPLE};
use crate::path::Polyline;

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

fn check_coordinates(what: &'static str, values: &[f64]) -> Result<(), InputError> {
    values.iter().try_for_each(|&value| check_range(what, value, -MAX_COORDINATE, MAX_COORDINATE))
}

pub(crate) fn check_pose(what: &'static str, pose: &Pose) -> Result<(), InputError> {
    check_coordinates(what, &[pose.x, pose.y, pose.yaw])
}

/// One person in one sensor frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// The sensor's name for this person, if it has one. It is a hint: it may change or be swapped.
    pub id: Option<i64>,
    /// In the odometry frame.
    pub position: Point,
    /// Starts a new track off; after that, velocity comes from positions. Ignored unless plausible.
    pub velocity: Option<Point>,
}

impl Detection {
    /// A detection with no velocity.
    pub fn new(id: Option<i64>, position: Point) -> Self {
        Self { id, position, velocity: None }
    }
}

/// Everyone that the sensor saw at one moment. No people means that the view is clear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PeopleFrame {
    /// When the frame was taken.
    pub stamp: f64,
    /// At most 5,000.
    pub people: Vec<Detection>,
    /// Where the sensor was; by default the robot's pose at `stamp`.
    pub viewpoint: Option<Pose>,
    /// The sensor's ids for people whom it saw but could not place, as when they are too close for
    /// a depth camera. They are remembered like someone hidden. At most 5,000.
    pub unplaced: Vec<i64>,
}

impl PeopleFrame {
    /// A frame taken from the robot's own pose.
    pub fn new(stamp: f64, people: Vec<Detection>) -> Self {
        Self { stamp, people, viewpoint: None, unplaced: Vec::new() }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        check_count("people in one frame", self.people.len(), MAX_PEOPLE)?;
        check_count("unplaced people in one frame", self.unplaced.len(), MAX_PEOPLE)?;
        self.viewpoint.iter().try_for_each(|pose| check_pose("the sensor's pose", pose))?;
        self.people.iter().try_for_each(|person| {
            check_coordinates("a person's position", person.position.as_slice())
        })
    }
}

/// Where to go: a goal, or a path to follow to its end.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub(crate) end: Point,
    pub(crate) yaw: Option<f64>,
    pub(crate) path: Option<Arc<Polyline>>,
    /// The pose, in the odometry frame, of the frame that the fields above are in.
    pub(crate) frame: Pose,
}

impl Target {
    /// Reach `position` by any route, then turn to `yaw` if there is one.
    pub fn goal(position: Point, yaw: Option<f64>) -> Result<Self, InputError> {
        check_coordinates("the goal", &[position.x, position.y, yaw.unwrap_or(0.0)])?;
        Ok(Self { end: position, yaw, path: None, frame: Pose::default() })
    }

    /// Follow `points` (at most a million) to their end, then turn to `yaw` if there is one.
    pub fn path(points: &[Point], yaw: Option<f64>) -> Result<Self, InputError> {
        check_count("points in a path", points.len(), MAX_PATH_POINTS)?;
        points.iter().try_for_each(|at| check_coordinates("a point of the path", at.as_slice()))?;
        let goal = Self::goal(*points.last().ok_or(InputError::EmptyPath)?, yaw)?;
        Ok(Self { path: Polyline::new(points).map(Arc::new), ..goal })
    }

    /// Says that the target is given in another frame, whose pose in the odometry frame is `frame`.
    pub fn in_frame(self, frame: Pose) -> Result<Self, InputError> {
        check_pose("the target's frame", &frame)?;
        Ok(Self { frame, ..self })
    }

    /// The same target, at which any heading will do.
    #[must_use]
    pub fn without_heading(self) -> Self {
        Self { yaw: None, ..self }
    }

    /// The goal, or the end of the path, in the odometry frame.
    pub fn position(&self) -> Point {
        self.frame.transform(self.end)
    }
}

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
