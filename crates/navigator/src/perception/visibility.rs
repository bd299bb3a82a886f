//! What the sensors have and have not seen, as a limit on where and how fast the robot goes.

use std::sync::Arc;

use super::range::SeenSpace;
use super::way_in::WayIn;
use crate::geometry::Point;

#[derive(Clone, Debug, Default)]
pub(crate) struct Visibility {
    /// What range sensors have seen, with the blind spots beside them; `None` if there are none.
    pub(super) seen: Option<Arc<SeenSpace>>,
    /// What has really been looked at, by range sensors if there are any and otherwise by detectors;
    /// `None` for a robot that only goes forwards.
    pub(super) looked_at: Option<Arc<SeenSpace>>,
    pub way_in: Arc<WayIn>,
    pub(super) blind_corners: Vec<Point>,
}

impl Visibility {
    pub fn has_seen(&self, point: Point) -> bool {
        self.seen.as_ref().is_none_or(|seen| seen.contains(point))
    }

    pub fn has_looked_at(&self, point: Point) -> bool {
        self.looked_at.as_ref().is_some_and(|space| space.contains(point))
    }

    pub fn is_limited(&self) -> bool {
        self.seen.is_some()
    }

    /// m from `position` to the nearest blind corner that a robot with this `heading` has yet to pass.
    pub fn corner_ahead(&self, position: Point, heading: Point) -> Option<f64> {
        let offsets = self.blind_corners.iter().map(|corner| corner - position);
        let ahead = offsets.filter(|offset| offset.dot(&heading) > 0.0);
        ahead.map(|offset| offset.norm_squared()).reduce(f64::min).map(f64::sqrt)
    }
}
