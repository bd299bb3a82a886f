//! Sorts a cloud's points by direction and range. This is the only work that is done for each point.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Matrix3;

use super::density::Density;
use super::floor::Floor;
use super::{Body, LEAST_RANGE, NOISE_GROWTH};
use crate::params::Params;

/// Columns in a full turn. The first is centred on the level frame's x axis.
pub(super) const COLUMNS: usize = 720;
/// m. Farther points only show that the way is clear.
const MAX_RANGE: f32 = 12.0;
/// A ring's number is this times the root of its range: rings are 4 cm deep at 1 m and 8 cm at 4 m.
const RINGS_PER_ROOT_METRE: f32 = 48.0;
pub(super) const RINGS: usize = 168;
/// Layers into which the heights of obstacles are sorted, one for each bit of [`Cell::layers`].
pub(super) const LAYERS: u32 = u32::BITS;
/// m for each metre of range by which the floor may be off its plane, if that was fitted to this
/// cloud, and if it was not.
const MEASURED_FLOOR_ERROR: f32 = 0.03;
const REMEMBERED_FLOOR_ERROR: f32 = 0.09;
/// Standard deviations of noise that are added to that. A high sensor looks down more steeply, so
/// more of its noise in range is noise in height.
const FLOOR_SIGMAS: f32 = 5.0;
/// Points that are converted at a time, in a loop that the compiler can vectorise.
const BATCH: usize = 128;

/// The heights at which a point is an obstacle, in metres above the floor.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub sensor: f32,
    pub step: f32,
    pub top: f32,
    /// The least that counts as a step, for each metre of range.
    floor_error: f32,
}

impl Band {
    pub fn above(floor: &Floor, params: &Params) -> Self {
        let (step, top) = (params.obstacles().step_height as f32, params.robot().height as f32);
        match *floor {
            Floor::Measured(plane) | Floor::Remembered(plane) => {
                let is_measured = matches!(floor, Floor::Measured(_));
                let of_plane =
                    if is_measured { MEASURED_FLOOR_ERROR } else { REMEMBERED_FLOOR_ERROR };
                let floor_error = of_plane + FLOOR_SIGMAS * NOISE_GROWTH * plane.depth;
                Self { sensor: plane.depth / plane.slope.norm().hypot(1.0), step, top, floor_error }
            }
            // The floor could be anywhere below, so all that the robot could reach is an obstacle.
            Floor::Unknown { lowest } => {
                let sensor = lowest.min(MAX_RANGE) + 2.0 * step;
                Self { sensor, step, top: sensor + top, floor_error: 0.0 }
            }
        }
    }

    /// m: the thickness of a layer.
    pub fn layer(&self) -> f32 {
        self.top / LAYERS as f32
    }
}

/// The obstacle points in one ring of one column.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub count: u32,
    pub range_sum: f32,
    /// A bit for each layer that holds a point, from the floor up.
    pub layers: u32,
}

impl Cell {
    pub fn joined(self, other: &Self) -> Self {
        Self {
            count: self.count + other.count,
            range_sum: self.range_sum + other.range_sum,
            layers: self.layers | other.layers,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    /// Whether any point at all is in this direction.
    pub is_filled: bool,
    /// m to the farthest floor, or 0.
    pub floor_range: f32,
    pub cells: [Cell; RINGS],
    /// For each ring, the rays that went through the floor's plane less those that ended on it.
    missing_floor: [i32; RINGS],
}

impl Column {
    const EMPTY: Self = Self {
        is_filled: false,
        floor_range: 0.0,
        cells: [Cell { count: 0, range_sum: 0.0, layers: 0 }; RINGS],
        missing_floor: [0; RINGS],
    };

    /// Makes the near edge of each drop an obstacle at the floor's height, with a point for every
    /// ray that fell into it. The last ring is left out, since it holds all that is too far off.
    fn mark_drops(&mut self) {
        let mut edge = None;
        for (ring, &rays) in self.missing_floor[..RINGS - 1].iter().enumerate() {
            if rays < 0 {
                edge = None;
            } else if rays > 0 {
                let edge = *edge.get_or_insert(ring);
                let range = (edge as f32 / RINGS_PER_ROOT_METRE).powi(2).max(LEAST_RANGE);
                let points = Cell { count: rays as u32, range_sum: range * rays as f32, layers: 1 };
                self.cells[edge] = self.cells[edge].joined(&points);
            }
        }
    }

    fn absorb(&mut self, other: &Self) {
        self.is_filled |= other.is_filled;
        self.floor_range = self.floor_range.max(other.floor_range);
        self.cells
            .iter_mut()
            .zip(&other.cells)
            .for_each(|(cell, other)| *cell = cell.joined(other));
    }
}

#[derive(Debug, Default)]
pub(super) struct PolarGrid {
    pub columns: Vec<Column>,
    pub density: Density,
}

/// A batch of points, in axes that are level with the floor.
struct Batch {
    /// m seen from above; NaN for a point that is on the robot.
    range: [f32; BATCH],
    /// m above the sensor.
    rise: [f32; BATCH],
    column: [u32; BATCH],
    ring: [u32; BATCH],
    row: [u32; BATCH],
}

impl PolarGrid {
    /// Replaces the contents. `rotation` takes `points` to axes that are level with the floor.
    pub fn fill(&mut self, points: &[[f32; 3]], rotation: &Matrix3<f32>, body: Body, band: &Band) {
        self.columns.resize(COLUMNS, Column::EMPTY);
        self.columns.iter_mut().filter(|it| it.is_filled).for_each(|it| *it = Column::EMPTY);
        self.density.clear();
        let layers_per_metre = band.layer().recip();
        for points in points.chunks(BATCH) {
            let batch = Batch::of(points, rotation, body);
            for index in 0..points.len().min(BATCH) {
                let (range, height) = (batch.range[index], batch.rise[index] + band.sensor);
                if !(LEAST_RANGE..f32::INFINITY).contains(&range) {
                    continue;
                }
                let direction = batch.column[index] as usize;
                let Some(column) = self.columns.get_mut(direction) else { continue };
                column.is_filled = true;
                self.density.add(direction, batch.row[index] as usize);
                if height > band.top {
                    continue;
                }
                let step = greater(band.floor_error * range, band.step);
                let ring = (batch.ring[index] as usize).min(RINGS - 1);
                if height < -step {
                    // The floor is missing where this ray passed through its plane.
                    let gap = range * band.sensor / (band.sensor - height);
                    column.missing_floor[ring_of(gap).min(RINGS - 1)] += 1;
                } else if height < step || range > MAX_RANGE {
                    column.floor_range = greater(lesser(range, MAX_RANGE), column.floor_range);
                    column.missing_floor[ring] -= 1;
                } else {
                    let layer = nearest_whole(height * layers_per_metre - 0.499).min(LAYERS - 1);
                    let point = Cell { count: 1, range_sum: range, layers: 1 << layer };
                    column.cells[ring] = column.cells[ring].joined(&point);
                }
            }
        }
        self.columns.iter_mut().filter(|it| it.is_filled).for_each(Column::mark_drops);
    }

    /// For each column, whether it has a point.
    pub fn filled(&self) -> Vec<bool> {
        self.columns.iter().map(|column| column.is_filled).collect()
    }

    /// Joins each `group` of columns into the first of them.
    pub fn join_columns(&mut self, group: usize) {
        for (first, others) in self.columns.chunks_mut(group).filter_map(<[_]>::split_first_mut) {
            others.iter().filter(|other| other.is_filled).for_each(|other| first.absorb(other));
        }
    }
}

impl Batch {
    fn of(points: &[[f32; 3]], rotation: &Matrix3<f32>, body: Body) -> Self {
        let mut axes = [[0.0; BATCH]; 3];
        for (index, point) in points.iter().enumerate().take(BATCH) {
            [axes[0][index], axes[1][index], axes[2][index]] = *point;
        }
        let (zeros, none) = ([0.0; BATCH], [0; BATCH]);
        let mut batch = Self { range: zeros, rise: zeros, column: none, ring: none, row: none };
        let m = **rotation;
        for (index, &a) in axes[0].iter().enumerate() {
            let (b, c) = (axes[1][index], axes[2][index]);
            let x = m.m11 * a + m.m12 * b + m.m13 * c;
            let y = m.m21 * a + m.m22 * b + m.m23 * c;
            let z = m.m31 * a + m.m32 * b + m.m33 * c;
            let range = (x * x + y * y).sqrt();
            batch.range[index] = if body.covers(x, y) { f32::NAN } else { range };
            batch.rise[index] = z;
            let column = nearest_whole(bearing(x, y) * (COLUMNS as f32 / TAU));
            batch.column[index] = if column == COLUMNS as u32 { 0 } else { column };
            batch.ring[index] = ring_of(range) as u32;
            batch.row[index] = nearest_whole(Density::row_of(z / range));
        }
        batch
    }
}

pub(super) fn ring_of(range: f32) -> usize {
    nearest_whole(range.sqrt() * RINGS_PER_ROOT_METRE) as usize
}

/// The angle of (x, y) from 0 to a full turn, to within a tenth of a degree.
fn bearing(x: f32, y: f32) -> f32 {
    let (along, across) = (x.abs(), y.abs());
    let ratio = lesser(along, across) / greater(along, across);
    let square = ratio * ratio;
    let angle = ratio * (0.995_354 + square * (-0.288_679 + square * 0.079_331));
    let angle = if across > along { FRAC_PI_2 - angle } else { angle };
    let angle = if x < 0.0 { PI - angle } else { angle };
    if y < 0.0 { TAU - angle } else { angle }
}

/// Rounds a number from 0 to some millions. Unlike a cast, this vectorises on every processor: a
/// sum with 2²³ has no room for a fraction, so its low bits are the whole number.
fn nearest_whole(value: f32) -> u32 {
    const SHIFT: f32 = 8_388_608.0;
    (value + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits())
}

/// One instruction each, where `min` and `max` take several to pass over NaN.
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bearings_are_good_to_a_tenth_of_a_degree() {
        for angle in (0..3600).map(|tenths| (tenths as f32 / 10.0).to_radians()) {
            let error = bearing(3.0 * angle.cos(), 3.0 * angle.sin()) - angle;
            assert!(error.abs().to_degrees() < 0.1, "{angle}");
        }
    }
}
