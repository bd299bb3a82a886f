//! A fan of measured ranges, which is the form that scans and clouds both take.

use std::f64::consts::TAU;

use crate::geometry::{Point, Pose};
use crate::input::Scan;

/// m. Nothing farther off is used, whatever range a sensor claims.
const MAX_RANGE: f64 = 30.0;

/// What was measured in one direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beam {
    /// m up to which the beam is clear; NaN if nothing is known.
    pub range: f32,
    /// Whether it ends on something in the robot's way.
    pub is_hit: bool,
    /// Whether it ends on anything at all, which may be the floor.
    pub has_return: bool,
    /// m from the sensor within which the thing that it hit would pass under or over the view.
    pub vanishes_within: f32,
}

impl Beam {
    pub const UNKNOWN: Self =
        Self { range: f32::NAN, is_hit: false, has_return: false, vanishes_within: 0.0 };

    pub fn clear(range: f32) -> Self {
        Self { range, is_hit: false, has_return: false, vanishes_within: 0.0 }
    }

    /// Clear up to a piece of floor that was seen.
    pub fn to_floor(range: f32) -> Self {
        Self { has_return: true, ..Self::clear(range) }
    }

    pub fn hit(range: f32) -> Self {
        Self { range, is_hit: true, has_return: true, vanishes_within: 0.0 }
    }

    pub fn is_known(&self) -> bool {
        !self.range.is_nan()
    }
}

/// How surely some beams show a place to be empty, the least sure first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Passage {
    /// They end there or before it, or do not cover it.
    Blocked,
    /// They met nothing at all, which is also what a dark or slanting surface looks like.
    NoReturn,
    /// They ended on something behind it.
    Seen,
}

#[derive(Clone, Debug)]
pub(crate) struct Beams {
    pub stamp: f64,
    pub origin: Point,
    /// The first beam's direction in the odometry frame, and the turn to the left to each next one.
    pub first_angle: f64,
    pub increment: f64,
    /// m within which the sensor measures nothing.
    pub min_range: f64,
    /// The least that its noise is taken to grow with the square of the range, 1/m.
    pub noise_growth: f64,
    /// They span at most one turn.
    pub beams: Vec<Beam>,
}

impl Beams {
    /// With `missing_is_clear`, a beam with no measurement counts as having met nothing.
    pub fn of_scan(scan: &Scan, missing_is_clear: bool) -> Self {
        let (range_min, range_max) = (scan.range_min as f32, scan.range_max.min(MAX_RANGE) as f32);
        let beam = |&range: &f32| match range {
            _ if range >= range_max => Beam::clear(range_max),
            _ if range > 0.0 && range >= range_min => Beam::hit(range),
            // Minus infinity means too near to measure, which is anything but clear.
            _ if missing_is_clear && (range == 0.0 || range.is_nan()) => Beam::clear(range_max),
            _ => Beam::UNKNOWN,
        };
        let increment = scan.angle_increment.abs();
        let in_one_turn = (TAU / increment).round() as usize;
        let mut beams: Vec<Beam> = scan.ranges.iter().take(in_one_turn).map(beam).collect();
        let mut first_angle = scan.pose.yaw + scan.angle_min;
        if scan.angle_increment < 0.0 {
            beams.reverse();
            first_angle -= increment * beams.len().saturating_sub(1) as f64;
        }
        let (stamp, origin, min_range) = (scan.stamp, scan.pose.position(), scan.range_min);
        Self { stamp, origin, first_angle, increment, min_range, noise_growth: 0.0, beams }
    }

    /// Whether anything was measured at all. A covered or blinded sensor still sends data.
    pub fn sees_anything(&self) -> bool {
        self.beams.iter().any(Beam::is_known)
    }

    /// The angle that the beams cover.
    pub fn span(&self) -> f64 {
        self.increment * self.beams.len() as f64
    }

    pub fn is_all_round(&self) -> bool {
        self.span() >= TAU - 1.5 * self.increment
    }

    /// The sensor's position, facing the middle of its view.
    pub fn viewpoint(&self) -> Pose {
        let middle = self.first_angle + (self.span() - self.increment) / 2.0;
        Pose::new(self.origin.x, self.origin.y, middle)
    }

    pub fn direction(&self, index: usize) -> Point {
        let (sin, cos) = (self.first_angle + self.increment * index as f64).sin_cos();
        Point::new(cos, sin)
    }

    /// Where a beam with a measurement ends.
    pub fn end(&self, index: usize) -> Point {
        self.origin + self.direction(index) * f64::from(self.beams[index].range)
    }

    /// A polygon round the space that the beams have found clear, with at most some 180 corners.
    pub fn outline(&self) -> Vec<Point> {
        let group = self.beams.len().div_ceil(180).max(1);
        let nearest = |first: usize| {
            let known = (first..self.beams.len()).take(group).filter(|&k| self.beams[k].is_known());
            let index = known.min_by(|&a, &b| self.beams[a].range.total_cmp(&self.beams[b].range));
            index.map_or(self.origin, |index| self.end(index))
        };
        let apex = (!self.is_all_round()).then_some(self.origin);
        apex.into_iter().chain((0..self.beams.len()).step_by(group).map(nearest)).collect()
    }

    /// The direction of `point`, counted in beams from the first, and its distance. A direction
    /// outside the view is counted from the nearer edge, so it may be negative.
    pub fn locate(&self, point: Point) -> (f64, f64) {
        let offset = point - self.origin;
        let before_first = (TAU - self.span() + self.increment).max(0.0) / 2.0;
        let angle = f64::from((offset.y as f32).atan2(offset.x as f32)) - self.first_angle;
        (((angle + before_first).rem_euclid(TAU) - before_first) / self.increment, offset.norm())
    }

    /// The beam at `index`, which wraps round for a sensor that sees all round.
    pub fn get(&self, index: i64) -> Option<&Beam> {
        let count = self.beams.len() as i64;
        let index = if count > 0 && self.is_all_round() { index.rem_euclid(count) } else { index };
        self.beams.get(usize::try_from(index).ok()?)
    }

    /// How the beams pass through everything within `half_width` to either side of `point`, and on
    /// for `depth` beyond it. A few lost beams among them do not matter.
    pub fn passage(&self, point: Point, half_width: f64, depth: f64) -> Passage {
        let (index, distance) = self.locate(point);
        if distance <= self.min_range.max(half_width) {
            return Passage::Blocked;
        }
        let spread = half_width / distance / self.increment;
        let (mut returned, mut clear, mut lost) = (0, 0, 0);
        for index in (index - spread).floor() as i64..=(index + spread).floor() as i64 + 1 {
            match self.get(index) {
                Some(beam) if !beam.is_known() => lost += 1,
                Some(beam) if f64::from(beam.range) > distance + depth => {
                    *(if beam.has_return { &mut returned } else { &mut clear }) += 1;
                }
                _ => return Passage::Blocked,
            }
        }
        match returned + clear {
            through if through <= 2 * lost => Passage::Blocked,
            _ if returned > 2 * (clear + lost) => Passage::Seen,
            _ => Passage::NoReturn,
        }
    }

    /// Whether some beam ends on something within about `tolerance` of `point`.
    pub fn hits_near(&self, point: Point, tolerance: f64) -> bool {
        let (index, distance) = self.locate(point);
        let spread = tolerance / distance.max(tolerance) / self.increment;
        ((index - spread).floor() as i64..=(index + spread).ceil() as i64)
            .filter_map(|index| self.get(index))
            .any(|beam| beam.is_hit && (f64::from(beam.range) - distance).abs() < tolerance)
    }
}
