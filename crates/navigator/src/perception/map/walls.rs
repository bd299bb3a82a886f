//! The walls as routes, rollouts and the safety check see them.

use std::sync::Arc;

use super::clearance::{Clearance, FAR, UNIT};
use crate::geometry::{Point, Pose, direction, rotate, unrotate};

/// The walls of a map, placed in the odometry frame; by default, open space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walls {
    clearance: Option<Arc<Clearance>>,
    /// The grid's origin in the odometry frame, and the direction of its rows.
    origin: Pose,
    rows: Point,
}

impl Walls {
    /// `frame` is the pose of the map's frame in the odometry frame.
    pub fn new(clearance: Arc<Clearance>, frame: Pose) -> Self {
        let origin = frame.compose(&clearance.map.origin);
        Self { clearance: Some(clearance), origin, rows: origin.heading() }
    }

    pub fn is_open_space(&self) -> bool {
        self.clearance.is_none()
    }

    pub fn is_sensed(&self) -> bool {
        self.clearance.as_ref().is_some_and(|clearance| clearance.map.sensed)
    }

    /// Whether both come from the same map, wherever it is placed.
    pub fn same_map(&self, other: &Self) -> bool {
        self.clearance.as_ref().map(Arc::as_ptr) == other.clearance.as_ref().map(Arc::as_ptr)
    }

    /// From the odometry frame to metres along the grid's rows and columns.
    pub fn to_grid(&self, point: Point) -> Point {
        unrotate(point - self.origin.position(), self.rows)
    }

    pub fn to_odometry(&self, grid: Point) -> Point {
        self.origin.position() + rotate(grid, self.rows)
    }

    /// The corners, in the grid's frame, of a box beyond which there are no walls.
    pub fn extent(&self) -> (Point, Point) {
        let size = self.clearance.as_ref().map_or(Point::zeros(), |c| {
            Point::new(c.map.width as f64, c.map.height as f64) * c.map.resolution
        });
        (Point::repeat(-FAR), size.add_scalar(FAR))
    }

    /// The distance from `point` to the nearest wall, up to 1.5 m.
    pub fn clearance(&self, point: Point) -> f64 {
        self.clearance.as_ref().map_or(FAR, |c| c.at(self.to_grid(point) / c.cell))
    }

    /// Whether `point` is in a wall's own cell.
    pub fn contains(&self, point: Point) -> bool {
        self.clearance.as_ref().is_some_and(|c| {
            let grid = self.to_grid(point) / c.cell;
            c.is_wall(grid.x.floor() as i64, grid.y.floor() as i64)
        })
    }

    /// The direction in which clearance grows fastest.
    pub fn away(&self, point: Point) -> Point {
        let slope = |step: Point| self.clearance(point + step) - self.clearance(point - step);
        direction(Point::new(slope(Point::new(0.05, 0.0)), slope(Point::new(0.0, 0.05))))
    }

    /// Whether the straight line keeps `margin` from every wall.
    pub fn is_clear(&self, from: Point, to: Point, margin: f64) -> bool {
        if self.is_open_space() {
            return true;
        }
        let (length, along) = ((to - from).norm(), direction(to - from));
        let mut gone = 0.0_f64;
        loop {
            let point = from + along * gone.min(length);
            let mut spare = self.clearance(point) - margin;
            if spare < 0.0 || gone >= length {
                return spare >= 0.0;
            }
            if spare + margin > FAR - UNIT {
                // Far off the map, the way back to it is all clear.
                let (grid, (low, high)) = (self.to_grid(point), self.extent());
                spare = spare.max((grid.sup(&low).inf(&high) - grid).norm());
            }
            gone += spare.max(margin.clamp(0.01, 0.05));
        }
    }
}
