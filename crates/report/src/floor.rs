//! The part of a map that a run is near, at a size fit for drawing.

use brne_navigator::{Cell, Map};
use serde::{Serialize, Serializer};

use crate::frame::Frame;

/// m of map that are kept round the robot's way.
const MARGIN: f32 = 30.0;
const MOST_CELLS_A_SIDE: usize = 1500;

#[derive(Debug, Serialize)]
pub(crate) struct Floor {
    /// m from the map's first corner to this part's, along the map's own axes.
    pub corner: [f32; 2],
    /// m
    pub cell: f32,
    pub width: usize,
    pub height: usize,
    /// Row by row from the lowest y.
    #[serde(rename = "runs", serialize_with = "as_runs")]
    pub cells: Vec<Cell>,
}

impl Floor {
    /// `None` if the robot never comes near the map.
    pub fn new<'a>(map: &Map, frames: impl Iterator<Item = &'a Frame>) -> Option<Self> {
        let (mut low, mut high) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
        for frame in frames {
            let Some([x, y, yaw]) = frame.map else { continue };
            let ((sin, cos), dx, dy) = (yaw.sin_cos(), frame.pose[0] - x, frame.pose[1] - y);
            for (axis, along) in [cos * dx + sin * dy, cos * dy - sin * dx].into_iter().enumerate()
            {
                low[axis] = low[axis].min(along - MARGIN);
                high[axis] = high[axis].max(along + MARGIN);
            }
        }
        let resolution = map.resolution() as f32;
        let span = |axis: usize, count: usize| {
            let index = |metres: f32| ((metres / resolution) as usize).min(count);
            index(low[axis])..index(high[axis])
        };
        let (columns, rows) = (span(0, map.width()), span(1, map.height()));
        if columns.is_empty() || rows.is_empty() {
            return None;
        }

        let merged = columns.len().max(rows.len()).div_ceil(MOST_CELLS_A_SIDE);
        let (width, height) = (columns.len().div_ceil(merged), rows.len().div_ceil(merged));
        let mut cells = vec![Cell::Unknown; width * height];
        for (y, row) in rows.clone().enumerate() {
            for (x, &cell) in map.cells()[row * map.width()..][columns.clone()].iter().enumerate() {
                // A thin wall must survive the merging.
                let shown = &mut cells[y / merged * width + x / merged];
                if cell == Cell::Occupied || *shown == Cell::Unknown {
                    *shown = cell;
                }
            }
        }
        let corner = [columns.start, rows.start].map(|index| index as f32 * resolution);
        Some(Self { corner, cell: resolution * merged as f32, width, height, cells })
    }
}

/// Each run of like cells as one number: three times its length, plus 0 free, 1 wall or 2 unknown.
fn as_runs<S: Serializer>(cells: &[Cell], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(cells.chunk_by(Cell::eq).map(|run| {
        3 * run.len()
            + match run[0] {
                Cell::Free => 0,
                Cell::Occupied => 1,
                Cell::Unknown => 2,
            }
    }))
}
