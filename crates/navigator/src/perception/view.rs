//! What the sensor could see from one place.

use std::f64::consts::PI;

use brne_params::Sensor;

use crate::geometry::{Point, Pose, distance_to_segment};

#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub stamp: f64,
    pub origin: Point,
    heading: Point,
    /// The cosine and sine of half the field of view.
    edge: Point,
    min_range: f64,
    range: f64,
}

impl View {
    pub fn new(stamp: f64, pose: Pose, sensor: &Sensor) -> Self {
        let (sin, cos) = (sensor.field_of_view / 2.0).min(PI).sin_cos();
        Self {
            stamp,
            origin: pose.position(),
            heading: pose.heading(),
            edge: Point::new(cos, sin),
            min_range: sensor.min_range,
            range: sensor.range,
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

    /// Whether everything within `margin` of `point` is in the field of view and in range.
    pub fn covers(&self, point: Point, margin: f64) -> bool {
        let distance = (point - self.origin).norm();
        let beyond_blind_zone = self.min_range == 0.0 || distance - margin >= self.min_range;
        self.depth(point) >= margin && beyond_blind_zone && distance + margin <= self.range
    }

    /// Whether a body of `radius` at `body` stands between the sensor and `point`.
    pub fn is_hidden_by(&self, point: Point, body: Point, radius: f64) -> bool {
        let nearer = (body - self.origin).norm_squared() < (point - self.origin).norm_squared();
        nearer && distance_to_segment(body, self.origin, point) < radius
    }
}
