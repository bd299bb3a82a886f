//! An occupancy grid, as drivers hand it in.

use std::sync::Arc;

use crate::geometry::{Point, Pose};
use crate::input::{InputError, check_count, check_pose, check_range};

/// What one square of a map holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Cell {
    /// Floor.
    Free,
    /// The obstacle itself, not a margin round it: the navigator adds the robot's radius.
    Occupied,
    /// A wall unless `map.unknown_is_free` is set.
    Unknown,
}

impl Cell {
    /// Reads a `nav_msgs/OccupancyGrid` value. As in Nav2's static layer only 100 is an obstacle,
    /// so the inflation in a published costmap (up to 99) is not counted a second time.
    pub fn from_occupancy(value: i8) -> Self {
        match value {
            ..0 => Self::Unknown,
            0..100 => Self::Free,
            100.. => Self::Occupied,
        }
    }
}

/// An occupancy grid. Clones share their cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    pub(in crate::perception) width: usize,
    pub(in crate::perception) height: usize,
    pub(in crate::perception) resolution: f64,
    pub(in crate::perception) origin: Pose,
    pub(in crate::perception) cells: Arc<Vec<Cell>>,
    pub(in crate::perception) sensed: bool,
}

impl Map {
    /// The most cells that a map may have.
    pub const MAX_CELLS: usize = 400_000_000;

    /// `cells` go row by row from the lowest y, and `origin` is the outer corner of the first.
    /// `resolution` is a cell's side, from 0.005 to 10 m.
    pub fn new(
        width: usize,
        height: usize,
        resolution: f64,
        origin: Pose,
        cells: Vec<Cell>,
    ) -> Result<Self, InputError> {
        check_count("cells in a map", cells.len(), Self::MAX_CELLS)?;
        check_range("the map's resolution", resolution, 0.005, 10.0)?;
        check_pose("the map's origin", &origin)?;
        if cells.is_empty() || width.checked_mul(height) != Some(cells.len()) {
            return Err(InputError::MapSize { width, height, cells: cells.len() });
        }
        Ok(Self { width, height, resolution, origin, cells: Arc::new(cells), sensed: false })
    }

    /// Says that this is a live window on the world, such as Nav2's local costmap: the world goes
    /// on beyond its edge, and people are marked in it along with the walls.
    pub fn sensed(self) -> Self {
        Self { sensed: true, ..self }
    }

    /// Columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The side of a cell, m.
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The outer corner of the first cell, in the map's frame.
    pub fn origin(&self) -> Pose {
        self.origin
    }

    /// Row by row from the lowest y.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cell under a point of the map's frame, or `None` off the map.
    pub fn cell_at(&self, point: Point) -> Option<Cell> {
        let grid = self.origin.inverse().transform(point) / self.resolution;
        self.index(grid.x.floor() as i64, grid.y.floor() as i64).map(|index| self.cells[index])
    }

    pub(in crate::perception) fn index(&self, column: i64, row: i64) -> Option<usize> {
        let inside =
            (0..self.width as i64).contains(&column) && (0..self.height as i64).contains(&row);
        inside.then(|| row as usize * self.width + column as usize)
    }
}
