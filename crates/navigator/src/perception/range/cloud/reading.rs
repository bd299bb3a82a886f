//! Reads each direction's beam from the polar grid, passing over points that stand alone.

use std::f32::consts::TAU;

use super::NOISE_GROWTH;
use super::polar::{Cell, Column, PolarGrid, RINGS, ring_of};
use super::vanishing::VerticalView;
use crate::perception::range::beams::Beam;

/// m². A thing must show this much of itself, which is 1.5 cm of a chair leg.
const LEAST_AREA: f32 = 3e-4;
/// rad. Far off, it must have as many points as a line this long has.
const LEAST_ANGLE: f32 = 0.03;
/// The points that it must have in any cloud. A cloud in which no more are asked for is sparse.
const LEAST_POINTS: u32 = 2;
/// m to each side within which points count together, in a dense cloud and in a sparse one.
const DENSE_REACH: f32 = 0.05;
const SPARSE_REACH: f32 = 0.12;
/// A cell just before one with this many times its points is only the noise of that one.
const FRINGE_RATIO: u32 = 8;
/// m behind a thing's front within which points show how tall it is.
const THING_DEPTH: f32 = 0.15;
/// m. A narrower gap between two hits is taken to be one between the points on a single thing.
const MAX_GAP: f32 = 0.12;

/// A full turn of beams, each made of `group` columns.
pub(super) fn beams(grid: &mut PolarGrid, group: usize, view: &VerticalView) -> Vec<Beam> {
    grid.join_columns(group);
    let reader = Reader {
        columns: grid.columns.iter().step_by(group).collect(),
        density: grid.density.per_steradian(),
    };
    let beam = |(index, column): (usize, &&Column)| match reader.nearest_thing(index) {
        Some((range, layers)) => {
            let lowest_slope = grid.density.slopes_at(index * group).map_or(-1.0, |it| it.0);
            let vanishes_within = view.vanishes_within(range, layers, lowest_slope);
            Beam { vanishes_within, ..Beam::hit(range) }
        }
        None if column.floor_range > 0.0 => Beam::to_floor(column.floor_range),
        None => Beam::UNKNOWN,
    };
    let mut beams: Vec<Beam> = reader.columns.iter().enumerate().map(beam).collect();
    close_gaps(&mut beams);
    beams
}

struct Reader<'a> {
    /// One for each beam.
    columns: Vec<&'a Column>,
    /// Points in a steradian.
    density: f32,
}

impl Reader<'_> {
    fn is_sparse(&self) -> bool {
        self.points_needed(f32::INFINITY) == LEAST_POINTS
    }

    fn points_needed(&self, range: f32) -> u32 {
        let of_area = self.density * LEAST_AREA / (range * range);
        LEAST_POINTS.max(of_area.max(self.density.sqrt() * LEAST_ANGLE) as u32)
    }

    /// The range of the nearest real thing in one direction, and the layers that it is in.
    fn nearest_thing(&self, index: usize) -> Option<(f32, u32)> {
        let column = Some(self.columns[index]).filter(|column| column.is_filled)?;
        let mut held = column.cells.iter().enumerate().filter(|(_, cell)| cell.count > 0);
        held.find_map(|(ring, cell)| {
            let front = cell.range_sum / cell.count as f32;
            let noise = 3.0 * NOISE_GROWTH * front * front;
            let face = sum(column, ring, ring_of(front + 0.02 + noise).max(ring));
            let behind = sum(column, ring + 1, ring + 2);
            let is_real = cell.count * FRINGE_RATIO >= behind.count
                && (face.count > 1 || self.is_sparse())
                && self.around(index, front, ring, ring + 1).count >= self.points_needed(front);
            is_real.then(|| {
                let thing = self.around(index, front, ring, ring_of(front + THING_DEPTH));
                (face.range_sum / face.count as f32, thing.layers)
            })
        })
    }

    /// The points beside a place at `range`, from just before `ring` to `last_ring`.
    fn around(&self, index: usize, range: f32, ring: usize, last_ring: usize) -> Cell {
        let count = self.columns.len();
        let reach = if self.is_sparse() { SPARSE_REACH } else { DENSE_REACH };
        let aside = ((reach / range * count as f32 / TAU).ceil() as usize).clamp(1, count / 16);
        let columns =
            (count + index - aside..=count + index + aside).map(|k| self.columns[k % count]);
        columns.fold(Cell::default(), |all, it| all.joined(&sum(it, ring.max(1) - 1, last_ring)))
    }
}

fn sum(column: &Column, first_ring: usize, last_ring: usize) -> Cell {
    let cells = column.cells.get(first_ring..=last_ring.min(RINGS - 1)).unwrap_or_default();
    cells.iter().fold(Cell::default(), Cell::joined)
}

/// A thing may have fewer points across it than there are beams, as a near one has in a thinned
/// cloud. The beams between them must not see through it.
fn close_gaps(beams: &mut [Beam]) {
    let (read, count) = (beams.to_vec(), beams.len());
    for (index, hit) in read.iter().enumerate().filter(|(_, beam)| beam.is_hit) {
        let most = ((MAX_GAP / hit.range * count as f32 / TAU) as usize).min(count / 16);
        let is_alike = |other: &Beam| other.is_hit && (other.range - hit.range).abs() <= MAX_GAP;
        let Some(apart) = (1..=most).find(|k| is_alike(&read[(index + k) % count])) else {
            continue;
        };
        let other = read[(index + apart) % count];
        for k in 1..apart {
            let range = hit.range + (other.range - hit.range) * k as f32 / apart as f32;
            let between = &mut beams[(index + k) % count];
            if !between.is_hit || between.range > range {
                *between = Beam { range, ..*hit };
            }
        }
    }
}
