//! The sensed obstacles of a run, kept as the cells that came or went at each tick;
//! `web/obstacles.js` reads it.
//!
//! Most cells stay from one tick to the next, so the changes are small. When they outgrow their
//! budget, neighbours in time are merged, and a cell that came and went between them cancels out.

use std::collections::BTreeSet;

use brne_navigator::{OBSTACLE_CELL, Point};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::frame::Xy;

/// The most cells at one moment; those nearest to the robot are kept.
const MOST_CELLS: usize = 30_000;
/// Roughly what one cell of a change takes, in memory and on the page alike.
const BYTES_A_CELL: usize = 8;
/// A change's time and list take as much as this many cells.
const CELLS_A_CHANGE: usize = 4;
/// s between the changes that are kept, once some have to go.
const FIRST_SPACING: f64 = 0.25;

/// A column and a row, counted from the cell that holds the recording's origin.
type Cell = [i32; 2];

#[derive(Clone, Debug)]
pub(crate) struct ObstacleLog {
    /// m from the recording's origin to the lowest corner of cell `[0, 0]`.
    corner: Xy,
    present: BTreeSet<Cell>,
    /// Times of the run, each with the cells that came or went then, in order.
    changes: Vec<(f64, Vec<Cell>)>,
    /// s. One change is kept for each stretch of this length; 0 keeps them all.
    spacing: f64,
    bytes: usize,
    budget: usize,
}

impl ObstacleLog {
    pub fn new(budget: usize) -> Self {
        let (corner, present, changes) = Default::default();
        Self { corner, present, changes, spacing: 0.0, bytes: 0, budget }
    }

    /// `centres` are all the cells that hold an obstacle at the run's time `t`. They, the robot and
    /// the recording's origin are in the ticks' frame.
    pub fn record(&mut self, t: f64, centres: &[Point], robot: Point, origin: Point) {
        let mut centres: Vec<Point> =
            centres.iter().copied().filter(|centre| centre.norm_squared().is_finite()).collect();
        if centres.len() > MOST_CELLS {
            let away = |centre: &Point| (centre - robot).norm_squared();
            centres.select_nth_unstable_by(MOST_CELLS, |a, b| away(a).total_cmp(&away(b)));
            centres.truncate(MOST_CELLS);
        }
        let corner = (origin / OBSTACLE_CELL).map(f64::floor) * OBSTACLE_CELL;
        self.corner = (corner - origin).cast::<f32>().into();
        let cell_of = |centre: &Point| {
            [0, 1].map(|axis| ((centre[axis] - corner[axis]) / OBSTACLE_CELL).floor() as i32)
        };
        let present: BTreeSet<Cell> = centres.iter().map(cell_of).collect();
        let changed = present.symmetric_difference(&self.present).copied().collect();
        self.present = present;
        self.push(t, changed);
        self.fit(self.budget);
    }

    pub fn fit(&mut self, budget: usize) {
        while self.bytes > budget && self.changes.len() > 2 {
            self.spacing = (2.0 * self.spacing).max(FIRST_SPACING);
            self.bytes = 0;
            for (t, cells) in std::mem::take(&mut self.changes) {
                self.push(t, cells);
            }
        }
    }

    /// A merged change has the later time, so an obstacle is never shown before it was seen.
    fn push(&mut self, t: f64, mut cells: Vec<Cell>) {
        let bytes = |cells: &[Cell]| BYTES_A_CELL * (cells.len() + CELLS_A_CHANGE);
        if cells.is_empty() {
            return;
        }
        let spacing = self.spacing;
        let shares_stretch = |(earlier, _): &mut (f64, _)| {
            spacing > 0.0 && (*earlier / spacing).floor() == (t / spacing).floor()
        };
        if let Some((_, earlier)) = self.changes.pop_if(shares_stretch) {
            self.bytes -= bytes(&earlier);
            let mut merged = BTreeSet::from_iter(earlier);
            toggle(&mut merged, &cells);
            cells = merged.into_iter().collect();
        }
        cells.shrink_to_fit();
        self.bytes += bytes(&cells);
        self.changes.push((t, cells));
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn is_thinned(&self) -> bool {
        self.spacing > 0.0
    }

    /// The centre of each cell that held an obstacle at `t`, in metres from the recording's origin.
    pub fn at(&self, t: f64) -> Vec<Xy> {
        let mut cells = BTreeSet::new();
        for (_, changed) in self.changes.iter().take_while(|(time, _)| *time <= t) {
            toggle(&mut cells, changed);
        }
        let centre = |cell: Cell| {
            [0, 1].map(|axis| self.corner[axis] + (cell[axis] as f32 + 0.5) * OBSTACLE_CELL as f32)
        };
        cells.into_iter().map(centre).collect()
    }
}

fn toggle(cells: &mut BTreeSet<Cell>, changed: &[Cell]) {
    for cell in changed {
        if !cells.remove(cell) {
            cells.insert(*cell);
        }
    }
}

/// Each cell is written as its steps from the one before, which are mostly single digits.
impl Serialize for ObstacleLog {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let steps = |cells: &[Cell]| -> Vec<i64> {
            let pairs = cells.iter().zip([&[0, 0]].into_iter().chain(cells));
            let step = |(cell, before): (&Cell, &Cell)| {
                [0, 1].map(|axis| i64::from(cell[axis]) - i64::from(before[axis]))
            };
            pairs.flat_map(step).collect()
        };
        let changes: Vec<_> = self.changes.iter().map(|(t, cells)| (t, steps(cells))).collect();
        let mut log = to.serialize_struct("ObstacleLog", 3)?;
        log.serialize_field("cell", &OBSTACLE_CELL)?;
        log.serialize_field("corner", &self.corner)?;
        log.serialize_field("changes", &changes)?;
        log.end()
    }
}
