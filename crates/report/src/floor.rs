//! The part of a map that a run is near, at a size fit for drawing.

use brne_navigator::{Cell, Map};
use serde::{Serialize, Serializer};

use crate::frame::{Frame, Xy};

/// m of map that are kept round the robot's way.
const MARGIN: f32 = 30.0;
const MOST_CELLS_A_SIDE: usize = 1500;

#[derive(Debug, Serialize)]
pub(crate) struct Floor {
    /// m from the map's first corner to this part's, along the map's own axes.
    corner: [f32; 2],
    /// m
    cell: f32,
    width: usize,
    height: usize,
    /// Row by row from the lowest y.
    #[serde(rename = "runs", serialize_with = "as_runs")]
    cells: Vec<Cell>,
}

impl Floor {
    /// `None` if the robot never comes near the map.
    pub fn new<'a>(map: &Map, frames: impl Iterator<Item = &'a Frame>) -> Option<Self> {
        let (mut low, mut high) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2]);
        for frame in frames {
            let Some(pose) = frame.map else { continue };
            for (axis, along) in seen_from(pose, frame.position()).into_iter().enumerate() {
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

    /// The cell under `place` when the map's first corner has `pose`.
    pub fn at(&self, pose: [f32; 3], place: Xy) -> Cell {
        let along = seen_from(pose, place);
        let [column, row] = [0, 1].map(|axis| (along[axis] - self.corner[axis]) / self.cell);
        let inside =
            (0.0..self.width as f32).contains(&column) && (0.0..self.height as f32).contains(&row);
        if inside { self.cells[row as usize * self.width + column as usize] } else { Cell::Unknown }
    }

    /// The four corners when the map's first corner has the given pose.
    pub fn outline(&self, [x, y, yaw]: [f32; 3]) -> [Xy; 4] {
        [[0, 0], [self.width, 0], [0, self.height], [self.width, self.height]].map(|cells| {
            let along = [0, 1].map(|axis| self.corner[axis] + cells[axis] as f32 * self.cell);
            let [dx, dy] = seen_from([0.0, 0.0, -yaw], along);
            [x + dx, y + dy]
        })
    }
}

fn seen_from([x, y, yaw]: [f32; 3], place: Xy) -> Xy {
    let ((sin, cos), dx, dy) = (yaw.sin_cos(), place[0] - x, place[1] - y);
    [cos * dx + sin * dy, cos * dy - sin * dx]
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
