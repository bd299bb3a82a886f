//! Distance to the nearest wall, worked out a tile at a time and only where it is asked for, so
//! that the size of a map costs nothing.

use std::sync::OnceLock;

use super::grid::{Cell, Map};
use crate::geometry::Point;

/// m. Clearance is never reported as more than this.
pub(super) const FAR: f64 = 1.5;
/// Cells along a tile's side. A tile stores one more, so that interpolation stays within it.
const TILE: usize = 64;
const STORED: usize = TILE + 1;
/// m per stored unit: one byte spans from inside a wall to [`FAR`].
pub(super) const UNIT: f64 = FAR / 250.0;
/// m. Interpolating between larger cells would round off the corners of walls.
const COARSEST: f64 = 0.101;
/// The stored value at a wall's face.
const FACE: f64 = 5.0;

/// A map with the distances computed so far.
#[derive(Debug)]
pub(super) struct Clearance {
    pub(super) map: Map,
    unknown_is_free: bool,
    /// Coarse cells are split this many times each way, into the cells (m) that are counted below.
    split: i64,
    pub(super) cell: f64,
    /// Cells by which the tiles reach beyond each edge of the map.
    border: usize,
    tiles_across: usize,
    tiles_down: usize,
    tiles: Vec<OnceLock<Box<[u8]>>>,
}

impl Clearance {
    pub fn new(map: Map, unknown_is_free: bool) -> Self {
        let affordable = (Map::MAX_CELLS / map.cells.len()).isqrt();
        let split = ((map.resolution / COARSEST).ceil() as usize).min(affordable).max(1);
        let cell = map.resolution / split as f64;
        let border = (FAR / cell).ceil() as usize + 1;
        let tiles_across = (map.width * split + 2 * border).div_ceil(TILE);
        let tiles_down = (map.height * split + 2 * border).div_ceil(TILE);
        let tiles = vec![OnceLock::new(); tiles_across * tiles_down];
        Self {
            map,
            unknown_is_free,
            split: split as i64,
            cell,
            border,
            tiles_across,
            tiles_down,
            tiles,
        }
    }

    pub(super) fn is_wall(&self, column: i64, row: i64) -> bool {
        let whole = |part: i64| if self.split == 1 { part } else { part.div_euclid(self.split) };
        match self.map.index(whole(column), whole(row)).map(|index| self.map.cells[index]) {
            Some(Cell::Free) => false,
            Some(Cell::Occupied) => true,
            Some(Cell::Unknown) => !self.unknown_is_free,
            None => !self.outside_is_free(),
        }
    }

    fn outside_is_free(&self) -> bool {
        self.map.sensed || self.unknown_is_free
    }

    /// Clearance at `grid`, which is in cells from the map's origin.
    pub(super) fn at(&self, grid: Point) -> f64 {
        let shift = self.border as f64 - 0.5;
        let (x, y) = (grid.x + shift, grid.y + shift);
        let (column, row) = (x as i32 as usize, y as i32 as usize);
        let (across, down) = (column / TILE, row / TILE);
        if x < 0.0 || y < 0.0 || across >= self.tiles_across || down >= self.tiles_down {
            return if self.outside_is_free() { FAR } else { 0.0 };
        }
        let tile =
            self.tiles[down * self.tiles_across + across].get_or_init(|| self.tile(across, down));
        let corner = row % TILE * STORED + column % TILE;
        let along_row = |at: usize| {
            f64::from(tile[at])
                + (f64::from(tile[at + 1]) - f64::from(tile[at])) * (x - f64::from(column as i32))
        };
        let (low, high) = (along_row(corner), along_row(corner + STORED));
        ((low + (high - low) * (y - f64::from(row as i32)) - FACE) * UNIT).max(0.0)
    }

    /// The distance from each cell's centre to the nearest wall cell's edge: first along columns,
    /// then the best of the columns within reach.
    fn tile(&self, across: usize, down: usize) -> Box<[u8]> {
        let reach = self.border;
        let side = STORED + 2 * reach;
        let first = |tile: usize| (tile * TILE) as i64 - (self.border + reach) as i64;
        let none = 2.0 * side as f32;
        let mut rows_to_wall = vec![none; side * side];
        let mut any_wall = false;
        for (row, cells) in rows_to_wall.chunks_mut(side).enumerate() {
            for (column, cell) in cells.iter_mut().enumerate() {
                if self.is_wall(first(across) + column as i64, first(down) + row as i64) {
                    (*cell, any_wall) = (0.0, true);
                }
            }
        }
        let mut tile = vec![u8::MAX; STORED * STORED].into_boxed_slice();
        if !any_wall {
            return tile;
        }
        for at in side..side * side {
            rows_to_wall[at] = rows_to_wall[at].min(rows_to_wall[at - side] + 1.0);
        }
        for at in (0..side * (side - 1)).rev() {
            rows_to_wall[at] = rows_to_wall[at].min(rows_to_wall[at + side] + 1.0);
        }

        let to_edge_squared = |cells: f32| (cells - 0.5).max(0.0).powi(2);
        for (out, row) in tile.chunks_mut(STORED).zip(rows_to_wall.chunks_mut(side).skip(reach)) {
            row.iter_mut().for_each(|rows| *rows = to_edge_squared(*rows));
            let mut least = [f32::MAX; STORED];
            for (shift, window) in row.windows(STORED).enumerate() {
                let sideways = to_edge_squared(shift.abs_diff(reach) as f32);
                for (least, upright) in least.iter_mut().zip(window) {
                    let squared = upright + sideways;
                    *least = if squared < *least { squared } else { *least };
                }
            }
            for (out, squared) in out.iter_mut().zip(least) {
                let metres = f64::from(squared.sqrt()) * self.cell;
                *out = if squared == 0.0 { 0 } else { (metres / UNIT + FACE + 0.5) as u8 };
            }
        }
        tile
    }
}
