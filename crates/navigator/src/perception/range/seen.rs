//! The space near the robot that some sensor has lately looked at.

use std::f64::consts::FRAC_PI_2;

use super::beams::Beams;
use crate::geometry::Point;

/// m: the side of a cell.
const CELL: f64 = 0.1;
/// Cells along each side of the window, which moves with the robot.
const SIDE: i64 = 128;
/// m beyond the robot's radius: how far to the side of a sensor's view, and how far from the
/// sensor, the blind spots beside the body reach.
const BLIND_SPOT_WIDTH: f64 = 0.1;
const BLIND_SPOT_LENGTH: f64 = 0.45;
/// m to each side in which measured beams stand in for lost ones, such as those behind a strut.
const GAP_HALF_WIDTH: f64 = 0.1;

/// One bit for each cell, a row to each number.
type Cells = [u128; SIDE as usize];

#[derive(Clone, Debug)]
pub(crate) struct SeenSpace {
    /// The column and row of the window's first cell.
    corner: (i64, i64),
    /// What has been seen since the stamp `since`, and in the period before that.
    latest: Cells,
    earlier: Cells,
    since: f64,
    /// s for which a cell counts as seen, at least. It may count for twice as long.
    memory: f64,
}

fn cell_of(point: Point) -> (i64, i64) {
    ((point.x / CELL).floor() as i64, (point.y / CELL).floor() as i64)
}

impl SeenSpace {
    pub fn new(memory: f64) -> Self {
        Self { corner: (0, 0), latest: [0; _], earlier: [0; _], since: f64::NEG_INFINITY, memory }
    }

    /// Adds each cell within `range` of `robot` whose centre `is_seen` at `stamp`.
    pub fn add(&mut self, stamp: f64, robot: Point, range: f64, is_seen: impl Fn(Point) -> bool) {
        let centre = cell_of(robot);
        self.move_to((centre.0 - SIDE / 2, centre.1 - SIDE / 2));
        let age = stamp - self.since;
        if age > self.memory {
            self.earlier = if age > 2.0 * self.memory { [0; _] } else { self.latest };
            (self.latest, self.since) = ([0; _], stamp);
        }
        for (row, bits) in (self.corner.1..).zip(&mut self.latest) {
            for bit in 0..SIDE {
                let centre =
                    Point::new((self.corner.0 + bit) as f64 + 0.5, row as f64 + 0.5) * CELL;
                let is_wanted =
                    *bits >> bit & 1 == 0 && (centre - robot).norm_squared() < range * range;
                *bits |= u128::from(is_wanted && is_seen(centre)) << bit;
            }
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        let (column, row) = cell_of(point);
        let (column, row) = (column - self.corner.0, row - self.corner.1);
        let is_inside = (0..SIDE).contains(&column) && (0..SIDE).contains(&row);
        is_inside && (self.latest[row as usize] | self.earlier[row as usize]) >> column & 1 == 1
    }

    fn move_to(&mut self, corner: (i64, i64)) {
        let (right, up) = (corner.0 - self.corner.0, corner.1 - self.corner.1);
        let shifted = |bits: u128| match right {
            _ if right.abs() >= SIDE => 0,
            0.. => bits >> right,
            _ => bits << -right,
        };
        for cells in [&mut self.latest, &mut self.earlier] {
            let old = |row: usize| cells.get(usize::try_from(row as i64 + up).ok()?).copied();
            *cells = std::array::from_fn(|row| old(row).map_or(0, shifted));
        }
        self.corner = corner;
    }
}

/// Whether `beams` reach the cell at `point`. A camera on the nose of a robot can never see the slivers
/// between its view and the robot's shoulders. Given the robot's `radius`, they count with the view's edge.
pub(crate) fn reaches(beams: &Beams, point: Point, radius: Option<f64>) -> bool {
    let (index, distance) = beams.locate(point);
    let last = (beams.beams.len() as f64 - 1.0).max(0.0);
    let nearest = if beams.is_all_round() { index } else { index.clamp(0.0, last) };
    let outside = ((index - nearest).abs() * beams.increment).min(FRAC_PI_2);
    let is_in_blind_spot = |radius: f64| {
        distance < radius + BLIND_SPOT_LENGTH
            && distance * outside.sin() < radius + BLIND_SPOT_WIDTH
    };
    if outside > 0.0 && !radius.is_some_and(is_in_blind_spot) {
        return false;
    }
    // The first measured beam on each side must reach it. At the view's edge there is one side.
    let spread = (GAP_HALF_WIDTH / distance.max(2.0 * GAP_HALF_WIDTH) / beams.increment) as i64;
    let side_reaches = |side: i64| {
        let mut beside = (0..=spread).map(|k| beams.get(nearest.round() as i64 + side * k));
        match beside.find(|beam| beam.is_none_or(|beam| beam.is_known())) {
            Some(Some(beam)) => Some(f64::from(beam.range) + CELL >= distance),
            Some(None) => None,
            None => Some(false),
        }
    };
    matches!(
        [side_reaches(-1), side_reaches(1)],
        [Some(true), Some(true) | None] | [None, Some(true)]
    )
}
