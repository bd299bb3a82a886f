//! A path to follow, measured by length along it.

use crate::geometry::{Point, direction, nearest_share};

/// m. Closer points add nothing but work and grid noise.
const SPACING: f64 = 0.15;

/// At least two distinct points.
#[derive(Debug, PartialEq)]
pub(crate) struct Polyline {
    points: Vec<Point>,
    /// The length along the path up to each point.
    lengths: Vec<f64>,
}

impl Polyline {
    /// `None` if the points go nowhere.
    pub fn new(given: &[Point]) -> Option<Self> {
        let (mut points, mut lengths) = (vec![*given.first()?], vec![0.0]);
        let (mut last, mut length) = (points[0], 0.0);
        for (index, &point) in given.iter().enumerate() {
            let step = (point - last).norm();
            if step >= SPACING || (index + 1 == given.len() && step > 1e-6) {
                (last, length) = (point, length + step);
                points.push(point);
                lengths.push(length);
            }
        }
        (points.len() > 1).then_some(Self { points, lengths })
    }

    pub fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn segment_at(&self, along: f64) -> usize {
        self.lengths.partition_point(|&length| length <= along).clamp(1, self.lengths.len() - 1) - 1
    }

    /// The point `along` metres from the start, or the nearer end.
    pub fn point_at(&self, along: f64) -> Point {
        let at = self.segment_at(along);
        let beyond = along.clamp(0.0, self.length()) - self.lengths[at];
        self.points[at] + direction(self.points[at + 1] - self.points[at]) * beyond
    }

    /// For each segment between two lengths, where it comes nearest to `point`: (length, distance).
    fn approaches(&self, point: Point, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
        (self.segment_at(from)..=self.segment_at(to)).map(move |at| {
            let (start, end) = (self.points[at], self.points[at + 1]);
            let (before, span) = (self.lengths[at], self.lengths[at + 1] - self.lengths[at]);
            let along = (before + span * nearest_share(point, start, end)).clamp(from, to);
            (along, (start.lerp(&end, (along - before) / span.max(1e-9)) - point).norm())
        })
    }

    /// The nearest place to `point` within `stretch` metres after `from`: (length, distance).
    /// Progress only moves forward, so a crossing or a loop is never skipped.
    pub fn advance(&self, point: Point, from: f64, stretch: f64) -> (f64, f64) {
        let from = from.clamp(0.0, self.length());
        self.approaches(point, from, (from + stretch).min(self.length()))
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or((from, 0.0))
    }

    /// Where on a new path a robot at `point` is: the earliest place that is about as near as any.
    pub fn locate(&self, point: Point) -> f64 {
        const ABOUT_AS_NEAR: f64 = 0.3;
        let nearest = self.advance(point, 0.0, self.length()).1;
        let earliest = self
            .approaches(point, 0.0, self.length())
            .find(|&(_, distance)| distance <= nearest + ABOUT_AS_NEAR);
        earliest.map_or(0.0, |(along, _)| along)
    }
}
