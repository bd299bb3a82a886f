//! The way by which the robot has come. It is the one way out of a place that is too narrow to turn in.

use std::collections::VecDeque;

use crate::geometry::Point;

/// m between the places that are kept, and their number.
const SPACING: f64 = 0.1;
const PLACES: usize = 120;

/// The newest place is first.
#[derive(Clone, Debug, Default)]
pub(crate) struct WayIn(VecDeque<Point>);

impl WayIn {
    /// Whether `position` is far enough from the last place to be worth adding.
    pub fn lacks(&self, position: Point) -> bool {
        self.0.front().is_none_or(|last| (last - position).norm() >= SPACING)
    }

    pub fn add(&mut self, position: Point) {
        self.0.push_front(position);
        self.0.truncate(PLACES);
    }

    pub fn places(&self) -> impl Iterator<Item = Point> {
        self.0.iter().copied()
    }
}
