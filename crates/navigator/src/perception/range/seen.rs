//! The space near the robot that some range sensor has looked at.

use super::beams::Beams;
use crate::geometry::Point;

/// m: the side of a cell.
const CELL: f64 = 0.1;
/// Cells along each side of the window, which moves with the sensors.
const SIDE: i64 = 128;
/// m from a sensor within which cells are recorded. It leaves the window room for a second sensor.
const RANGE: f64 = 5.5;
/// m beyond the robot's radius: how far to the side of a sensor's view, and how far from the
/// sensor, the blind spots beside the body reach.
const BLIND_SPOT_WIDTH: f64 = 0.1;
const BLIND_SPOT_LENGTH: f64 = 0.45;

#[derive(Clone, Debug)]
pub(crate) struct SeenSpace {
    /// The column and row of the window's first cell.
    corner: (i64, i64),
    /// One bit for each cell, a row to each number.
    rows: [u128; SIDE as usize],
}

impl Default for SeenSpace {
    fn default() -> Self {
        Self { corner: (0, 0), rows: [0; SIDE as usize] }
    }
}

fn cell_of(point: Point) -> (i64, i64) {
    ((point.x / CELL).floor() as i64, (point.y / CELL).floor() as i64)
}

impl SeenSpace {
    /// Adds what `beams` reach. A camera on the nose of a robot of `radius` can never see the
    /// slivers between its view and the robot's shoulders, so they count with the view's edge.
    pub fn add(&mut self, beams: &Beams, radius: f64) {
        let centre = cell_of(beams.origin);
        self.move_to((centre.0 - SIDE / 2, centre.1 - SIDE / 2));
        let last = beams.beams.len() as f64 - 1.0;
        let is_seen = |point: Point| {
            if (point - beams.origin).norm_squared() > RANGE * RANGE {
                return false;
            }
            let (index, distance) = beams.locate(point);
            let nearest =
                if beams.is_all_round() { index } else { index.clamp(0.0, last.max(0.0)) };
            let outside =
                ((index - nearest).abs() * beams.increment).min(std::f64::consts::FRAC_PI_2);
            let is_covered = outside == 0.0
                || distance < radius + BLIND_SPOT_LENGTH
                    && distance * outside.sin() < radius + BLIND_SPOT_WIDTH;
            let beam = beams.get(nearest.round() as i64);
            is_covered && beam.is_some_and(|beam| f64::from(beam.range) + CELL >= distance)
        };
        for (row, bits) in (self.corner.1..).zip(&mut self.rows) {
            for bit in 0..SIDE {
                let centre =
                    Point::new((self.corner.0 + bit) as f64 + 0.5, row as f64 + 0.5) * CELL;
                if *bits >> bit & 1 == 0 && is_seen(centre) {
                    *bits |= 1 << bit;
                }
            }
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        let (column, row) = cell_of(point);
        let (column, row) = (column - self.corner.0, row - self.corner.1);
        (0..SIDE).contains(&column)
            && (0..SIDE).contains(&row)
            && self.rows[row as usize] >> column & 1 == 1
    }

    fn move_to(&mut self, corner: (i64, i64)) {
        let (right, up) = (corner.0 - self.corner.0, corner.1 - self.corner.1);
        let shifted = |bits: u128| match right {
            _ if right.abs() >= SIDE => 0,
            0.. => bits >> right,
            _ => bits << -right,
        };
        let old = |row: usize| self.rows.get(usize::try_from(row as i64 + up).ok()?).copied();
        self.rows = std::array::from_fn(|row| old(row).map_or(0, shifted));
        self.corner = corner;
    }
}
