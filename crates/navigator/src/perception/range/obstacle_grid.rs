//! The obstacles that one sensor has seen. Each stays until that sensor sees through its place.
//!
//! Every sensor has a grid of its own, because a laser that passes over a box or under a table says
//! nothing of what a camera saw there.

use rustc_hash::FxHashMap;

use super::beams::{Beams, Passage};
use super::noise::RangeNoise;
use crate::geometry::{Point, Pose, distance_to_segment};

/// m: the side of a cell of the obstacle grid.
pub const OBSTACLE_CELL: f64 = 0.05;
/// m from the sensor beyond which obstacles are forgotten, since odometry drifts.
const MEMORY_RANGE: f64 = 20.0;
/// Bounds the work of one scan. Beyond it, the farthest cells are forgotten.
const MAX_CELLS: usize = 40_000;
/// Scans that clear a cell by having no return from it. Two that see something behind it do too.
const PASSES_TO_CLEAR: u8 = 8;
/// A beam has passed a cell if it goes this many standard deviations beyond, and these metres.
const PASS_SIGMAS: f64 = 2.5;
const PASS_DEPTH: f64 = 0.015;
/// s over which a cell must have been hit to count as fixed. A walker's foot rests for less.
const FIXED_AFTER: f64 = 0.7;
/// A cell of something that may turn out to be moving is reported as new once it has been hit for
/// this many seconds, or has lasted for this many.
const PROBATION_IN_VIEW: f64 = 0.45;
const PROBATION: f64 = 2.0;
/// The most hits that a cell's position remembers, so that it follows a drifting pose.
const MEMORY_IN_HITS: f64 = 10.0;
/// m to each side of a walker's line that they take up.
const LINE_HALF_WIDTH: f64 = 0.25;

type Cell = (i64, i64);

/// Names something small that is being watched in case it moves.
pub(super) type Suspect = u64;

#[derive(Debug)]
struct Mark {
    /// The mean of the hits in the cell, which is finer than the cell, and their weight (1/m²).
    position: Point,
    weight: f64,
    first_hit: f64,
    last_hit: f64,
    passes: u8,
    vanishes_within: f32,
    /// What it belongs to, if it was first hit on something that may be moving.
    suspect: Option<Suspect>,
    is_reported: bool,
}

impl Mark {
    fn is_fixed(&self) -> bool {
        self.last_hit - self.first_hit >= FIXED_AFTER
    }
}

#[derive(Debug, Default)]
pub(super) struct ObstacleGrid {
    marks: FxHashMap<Cell, Mark>,
}

fn cell_of(point: Point) -> Cell {
    ((point.x / OBSTACLE_CELL).floor() as i64, (point.y / OBSTACLE_CELL).floor() as i64)
}

fn centre_of(&(column, row): &Cell) -> Point {
    Point::new(column as f64 + 0.5, row as f64 + 0.5) * OBSTACLE_CELL
}

impl ObstacleGrid {
    /// The obstacles that are `wanted`, as if long known at `stamp`, after the frame has changed by
    /// `shift`. What may have been moving is left out.
    pub fn carried(self, shift: Pose, stamp: f64, wanted: impl Fn(Point) -> bool) -> Self {
        let settled = self.marks.into_values().filter(|it| it.suspect.is_none() || it.is_fixed());
        let carry = |mark: Mark| {
            let position = shift.transform(mark.position);
            let (first_hit, last_hit) = (stamp - FIXED_AFTER, stamp);
            let mark = Mark { position, first_hit, last_hit, suspect: None, ..mark };
            wanted(position).then_some((cell_of(position), mark))
        };
        Self { marks: settled.filter_map(carry).collect() }
    }

    /// Clears the cells that `beams` pass through, and forgets those that are far away.
    pub fn clear_along(&mut self, beams: &Beams, noise: &RangeNoise) {
        let mut kept_within = MEMORY_RANGE;
        if self.marks.len() > MAX_CELLS {
            let mut distances: Vec<f64> =
                self.positions().map(|(at, _)| (at - beams.origin).norm()).collect();
            kept_within = *distances.select_nth_unstable_by(MAX_CELLS * 3 / 4, f64::total_cmp).1;
        }
        self.marks.retain(|_, mark| {
            let distance = (mark.position - beams.origin).norm();
            let depth = PASS_DEPTH + PASS_SIGMAS * noise.at(distance);
            if distance > mark.vanishes_within.into() {
                mark.passes += match beams.passage(mark.position, 0.0, depth) {
                    Passage::Blocked => 0,
                    Passage::NoReturn => 1,
                    Passage::Seen => PASSES_TO_CLEAR / 2,
                };
            }
            mark.passes < PASSES_TO_CLEAR && distance <= kept_within
        });
    }

    /// Records that beam number `index` hit something, with an error of `sigma`.
    pub fn mark(&mut self, beams: &Beams, index: usize, sigma: f64, suspect: Option<Suspect>) {
        let (position, weight) = (beams.end(index), sigma.powi(-2));
        let vanishes_within = beams.beams[index].vanishes_within;
        let mark = self.marks.entry(cell_of(position)).or_insert(Mark {
            position,
            weight: 0.0,
            first_hit: beams.stamp,
            last_hit: beams.stamp,
            passes: 0,
            vanishes_within,
            suspect,
            is_reported: false,
        });
        mark.weight = (mark.weight + weight).min(MEMORY_IN_HITS * weight);
        mark.position += (position - mark.position) * (weight / mark.weight);
        (mark.last_hit, mark.passes) = (beams.stamp, 0);
        mark.vanishes_within = mark.vanishes_within.max(vanishes_within);
    }

    /// Removes what a suspect has marked, now that it is known to be a person. Cells that were
    /// there before it came are not its own, and stay.
    pub fn lift(&mut self, suspect: Suspect) {
        self.marks.retain(|_, mark| mark.suspect != Some(suspect));
    }

    /// Whether something that has stayed put is within `tolerance` of `point`.
    pub fn is_fixed_near(&self, point: Point, tolerance: f64) -> bool {
        let is_near = |cell: Cell| {
            self.marks.get(&cell).is_some_and(|mark| {
                mark.is_fixed() && (mark.position - point).norm_squared() <= tolerance * tolerance
            })
        };
        let (low, high) =
            (cell_of(point.add_scalar(-tolerance)), cell_of(point.add_scalar(tolerance)));
        is_near(cell_of(point))
            || (low.1..=high.1).any(|row| (low.0..=high.0).any(|column| is_near((column, row))))
    }

    /// Whether anything but the marks of `suspect` stands on the line between two places.
    pub fn obstructs(&self, from: Point, to: Point, suspect: Suspect) -> bool {
        // A swinging leg leaves cells that are hit only once, so another suspect's need two scans.
        let is_other = |mark: &&Mark| match mark.suspect {
            Some(other) => other != suspect && mark.last_hit > mark.first_hit,
            None => true,
        };
        let is_on_line =
            |mark: &Mark| distance_to_segment(mark.position, from, to) < LINE_HALF_WIDTH;
        self.marks.values().filter(is_other).any(is_on_line)
    }

    /// Where in each occupied cell its obstacle is, and whether that may yet prove to be moving.
    pub fn positions(&self) -> impl Iterator<Item = (Point, bool)> {
        self.marks.values().map(|mark| (mark.position, mark.suspect.is_some() && !mark.is_fixed()))
    }

    pub fn centres(&self) -> impl Iterator<Item = Point> {
        self.marks.keys().map(centre_of)
    }

    /// The centres of the cells that have not been given before and are past their probation.
    pub fn take_new(&mut self, now: f64) -> impl Iterator<Item = Point> {
        self.marks.iter_mut().filter_map(move |(cell, mark)| {
            let is_due = mark.suspect.is_none()
                || mark.last_hit - mark.first_hit >= PROBATION_IN_VIEW
                || now - mark.first_hit >= PROBATION;
            (is_due && !std::mem::replace(&mut mark.is_reported, true)).then(|| centre_of(cell))
        })
    }
}
