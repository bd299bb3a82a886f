//! The walls as routes, rollouts and the safety check see them.

use std::sync::Arc;

use super::clearance::{Clearance, FAR, UNIT};
use super::grid::Cell;
use super::obstacles::Obstacles;
use crate::geometry::{Point, Pose, direction, rotate, unrotate};

/// m. A line that passes this near a sensed obstacle meets it, since its points are a cell apart.
const SOLID_WITHIN: f64 = 0.035;

/// The walls of a map and the sensed obstacles, in the odometry frame; by default, open space.
#[derive(Clone, Debug)]
pub(crate) struct Walls {
    clearance: Option<Arc<Clearance>>,
    /// The grid's origin in the odometry frame, and the direction of its rows.
    origin: Pose,
    rows: Point,
    obstacles: Option<Arc<Obstacles>>,
}

impl Default for Walls {
    fn default() -> Self {
        Self { clearance: None, origin: Pose::default(), rows: Point::x(), obstacles: None }
    }
}

impl Walls {
    /// `frame` is the pose of the map's frame in the odometry frame.
    pub(super) fn new(clearance: Arc<Clearance>, frame: Pose) -> Self {
        let origin = frame.compose(&clearance.map.origin);
        Self { clearance: Some(clearance), origin, rows: origin.heading(), obstacles: None }
    }

    pub fn with_obstacles(self, obstacles: Option<Arc<Obstacles>>) -> Self {
        Self { obstacles, ..self }
    }

    pub fn is_open_space(&self) -> bool {
        self.clearance.is_none() && self.obstacles.is_none()
    }

    pub fn has_obstacles(&self) -> bool {
        self.obstacles.is_some()
    }

    /// The sensed obstacles that are within the robot's outline. They count in no clearance.
    pub fn intruders(&self) -> &[Point] {
        self.obstacles.as_ref().map_or(&[], |obstacles| &obstacles.intruders)
    }

    pub fn is_sensed(&self) -> bool {
        self.clearance.as_ref().is_some_and(|clearance| clearance.map.sensed)
    }

    /// Whether `point` is beyond the edge of a sensed map, where a wall may go on unseen.
    pub fn is_beyond_window(&self, point: Point) -> bool {
        self.clearance.as_ref().is_some_and(|c| {
            c.map.sensed && c.map.cell_at(c.map.origin.transform(self.to_grid(point))).is_none()
        })
    }

    /// Whether both come from the same map, wherever it is placed.
    pub fn same_map(&self, other: &Self) -> bool {
        self.clearance.as_ref().map(Arc::as_ptr) == other.clearance.as_ref().map(Arc::as_ptr)
    }

    pub fn same_obstacles(&self, other: &Self) -> bool {
        self.obstacles.as_ref().map(Arc::as_ptr) == other.obstacles.as_ref().map(Arc::as_ptr)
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
        let of_map = self.clearance.iter().flat_map(|c| {
            let size = Point::new(c.map.width as f64, c.map.height as f64) * c.map.resolution;
            [Point::repeat(-FAR), size.add_scalar(FAR)]
        });
        let of_obstacles = self.obstacles.iter().flat_map(|obstacles| {
            let (low, high) = obstacles.extent();
            [low, Point::new(low.x, high.y), high, Point::new(high.x, low.y)]
                .map(|at| self.to_grid(at))
        });
        let boxes = of_map.chain(of_obstacles).map(|corner| (corner, corner));
        boxes.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1))).unwrap_or_default()
    }

    /// The distance from `point` to the nearest wall or obstacle, up to 1.5 m.
    pub fn clearance(&self, point: Point) -> f64 {
        let of_map = self.clearance.as_ref().map_or(FAR, |c| c.at(self.to_grid(point) / c.cell));
        self.obstacles.as_ref().map_or(of_map, |obstacles| of_map.min(obstacles.clearance(point)))
    }

    /// Whether something stands between `eye` and `point`.
    pub fn hide(&self, eye: Point, point: Point) -> bool {
        !self.is_clear(eye, point, SOLID_WITHIN)
    }

    /// Whether `point` is in a cell of the map's walls.
    pub fn contains(&self, point: Point) -> bool {
        self.clearance.as_ref().is_some_and(|c| {
            let grid = self.to_grid(point) / c.cell;
            c.is_wall(grid.x.floor() as i64, grid.y.floor() as i64)
        })
    }

    /// Whether the map's cell at `point` is unknown.
    pub fn is_unknown(&self, point: Point) -> bool {
        self.clearance.as_ref().is_some_and(|c| {
            c.map.cell_at(c.map.origin.transform(self.to_grid(point))) == Some(Cell::Unknown)
        })
    }

    /// The direction in which clearance grows fastest.
    pub fn away(&self, point: Point) -> Point {
        direction(Point::new(self.slope(point, Point::x()), self.slope(point, Point::y())))
    }

    /// The metres of clearance that are gained for each metre along the unit vector `way`.
    pub fn slope(&self, point: Point, way: Point) -> f64 {
        (self.clearance(point + way * 0.05) - self.clearance(point - way * 0.05)) / 0.1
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
