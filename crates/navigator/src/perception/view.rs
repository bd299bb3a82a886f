//! What a sensor could see from one place.

use std::collections::VecDeque;
use std::f64::consts::PI;

use brne_params::Sensor;

use crate::geometry::{Point, Pose, distance_to_segment, rotate, unit};
use crate::status::Input;

/// s for which views are kept, and between those kept.
const VIEW_MEMORY: f64 = 1.5;
const VIEW_SPACING: f64 = 0.45;
/// m. An outline is drawn no farther than this.
const DRAWN_RANGE: f64 = 15.0;

/// What one sensor sees, for display.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SensorView {
    /// Its name, which may be empty.
    pub source: String,
    /// Whether it reports people or obstacles.
    pub input: Input,
    /// s, as its watchdog counts them; `None` if it has sent nothing of use.
    pub age: Option<f64>,
    /// A polygon in the odometry frame: a detector's field of view, or the space that a range
    /// sensor's newest data shows to be clear. It is empty if that is not known.
    pub outline: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub stamp: f64,
    pub origin: Point,
    heading: Point,
    /// The cosine and sine of half the field of view.
    edge: Point,
    /// m within which an empty frame does not show that nobody is there.
    pub near_zone: f64,
    range: f64,
}

impl View {
    pub fn of_detector(stamp: f64, pose: Pose, sensor: &Sensor, near_zone: f64) -> Self {
        Self { near_zone, range: sensor.range, ..Self::new(stamp, pose, sensor.field_of_view) }
    }

    /// A view with no limit of range.
    pub fn new(stamp: f64, pose: Pose, field_of_view: f64) -> Self {
        let (sin, cos) = (field_of_view / 2.0).min(PI).sin_cos();
        Self {
            stamp,
            origin: pose.position(),
            heading: pose.heading(),
            edge: Point::new(cos, sin),
            near_zone: 0.0,
            range: f64::MAX,
        }
    }

    pub fn is_all_round(&self) -> bool {
        self.edge.x <= -0.999
    }

    /// How far `point` is inside the nearer side of the field of view, m; negative outside.
    pub fn depth(&self, point: Point) -> f64 {
        if self.is_all_round() {
            return f64::INFINITY;
        }
        let offset = point - self.origin;
        self.edge.y * self.heading.dot(&offset) - self.edge.x * self.heading.perp(&offset).abs()
    }

    /// Whether everything within `margin` of `point` is in the field of view and not too far.
    pub fn faces(&self, point: Point, margin: f64) -> bool {
        self.depth(point) >= margin && (point - self.origin).norm() + margin <= self.range
    }

    /// How far `point` is beyond the near zone, m; negative within it.
    pub fn beyond_near_zone(&self, point: Point) -> f64 {
        (point - self.origin).norm() - self.near_zone
    }

    /// A polygon round the field of view.
    pub fn outline(&self) -> Vec<Point> {
        let (half, range) = (self.edge.y.atan2(self.edge.x).abs(), self.range.min(DRAWN_RANGE));
        let arc = (-16..=16).map(|k| rotate(self.heading, unit(half * f64::from(k) / 16.0)));
        let apex = (!self.is_all_round()).then_some(self.origin);
        apex.into_iter().chain(arc.map(|direction| self.origin + direction * range)).collect()
    }

    /// Whether a body of `radius` at `body` stands between the sensor and `point`.
    pub fn is_hidden_by(&self, point: Point, body: Point, radius: f64) -> bool {
        let nearer = (body - self.origin).norm_squared() < (point - self.origin).norm_squared();
        nearer && distance_to_segment(body, self.origin, point) < radius
    }
}

/// A few of one sensor's views from the last moments, oldest first. The last is the newest frame's.
#[derive(Debug, Default)]
pub(crate) struct RecentViews(VecDeque<View>);

impl RecentViews {
    pub fn extend(&mut self, view: Option<View>) {
        let Some(view) = view else { return };
        let stamp_from_end = |back: usize| self.0.iter().nth_back(back).map(|view| view.stamp);
        if let (Some(last), Some(before)) = (stamp_from_end(0), stamp_from_end(1))
            && last - before < VIEW_SPACING
        {
            self.0.pop_back();
        }
        self.0.retain(|old| view.stamp - old.stamp <= VIEW_MEMORY);
        self.0.push_back(view);
    }

    pub fn iter(&self) -> impl Iterator<Item = View> {
        self.0.iter().copied()
    }
}
