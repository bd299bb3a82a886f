//! How a cloud's points are spread over the sensor's view, which shows how many to expect on a real
//! thing and how far up and down the sensor looks.

use std::f32::consts::TAU;

use super::polar::COLUMNS;
use super::quantile;

/// The view is cut into tiles of about 4 degrees: sectors of this many columns, and rows of this
/// much slope. The middle row is level.
const SECTOR_COLUMNS: usize = 8;
const ROW_SLOPE: f32 = 0.07;
const ROWS: usize = 63;
const LEVEL_ROW: f32 = (ROWS / 2) as f32;

#[derive(Debug, Default)]
pub(super) struct Density {
    /// The points in each row of each sector, from the bottom up.
    sectors: Vec<[u32; ROWS]>,
}

impl Density {
    /// The row, still to be rounded, of a ray that rises by `slope` in each metre.
    pub fn row_of(slope: f32) -> f32 {
        (slope * ROW_SLOPE.recip() + LEVEL_ROW).clamp(0.0, (ROWS - 1) as f32)
    }

    pub fn clear(&mut self) {
        self.sectors.clear();
        self.sectors.resize(COLUMNS / SECTOR_COLUMNS, [0; ROWS]);
    }

    pub fn add(&mut self, column: usize, row: usize) {
        let sector = self.sectors.get_mut(column / SECTOR_COLUMNS);
        if let Some(count) = sector.and_then(|rows| rows.get_mut(row)) {
            *count += 1;
        }
    }

    /// Points in a steradian, in the thinner parts of the view. In a cloud that was thinned to
    /// voxels those are the near parts, which matter most.
    pub fn per_steradian(&self) -> f32 {
        let counts = self.sectors.iter().flatten().filter(|&&count| count > 0);
        let tile = ROW_SLOPE * TAU * SECTOR_COLUMNS as f32 / COLUMNS as f32;
        quantile(counts.map(|&count| count as f32).collect(), 0.25).unwrap_or(0.0) / tile
    }

    /// The slopes of the lowest and the highest ray round about `column`.
    pub fn slopes_at(&self, column: usize) -> Option<(f32, f32)> {
        let rows = self.sectors.get(column / SECTOR_COLUMNS)?;
        let slope = |row: usize| (row as f32 - LEVEL_ROW) * ROW_SLOPE;
        let is_used = |&count: &u32| count > 0;
        Some((slope(rows.iter().position(is_used)?), slope(rows.iter().rposition(is_used)?)))
    }

    /// The same for each sector that has points.
    pub fn slopes(&self) -> impl Iterator<Item = (f32, f32)> {
        (0..COLUMNS).step_by(SECTOR_COLUMNS).filter_map(|column| self.slopes_at(column))
    }
}
