//! Goals and paths.

use std::sync::Arc;

use super::check::{InputError, check_coordinates, check_count, check_pose};
use crate::geometry::{Point, Pose};
use crate::limits::MAX_PATH_POINTS;
use crate::polyline::Polyline;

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
