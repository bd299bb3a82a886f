//! The way through the map to a goal, as a few corners. The search can be paused, so a huge map
//! never makes one cycle long.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;

use rustc_hash::FxHashMap;

use super::girth::{Girth, SPACING};
use crate::geometry::Point;
use crate::perception::Walls;
use crate::snapshot::Snapshot;
use crate::status::StopReason;

/// Nodes settled in one cycle, about 15 ms of work, and in one search.
const NODES_PER_CYCLE: usize = 25_000;
const MAX_NODES: usize = 6_000_000;
/// Overstating the distance left trades a few percent of length for a far smaller search.
const HEURISTIC_WEIGHT: f64 = 1.08;
/// m. Longer legs are split, so that the next corner is never far.
const MAX_LEG: f64 = 12.0;
/// m. Nothing is looked up on the map farther off than this.
const MAX_DISTANCE: f64 = 5_000.0;
/// m by which the goal, or a robot that has no route, may move before the search starts again.
const SAME_PLACE: f64 = 0.3;
/// m within which the field finds its own way, so that a corner may go though the line past it is tight.
const LOCAL: f64 = 2.5;

/// s after which a route that is still open is searched for again among newer obstacles, in case
/// there is a shorter one, and after which a search that failed or is blocked is tried again.
const REVIEW_TIME: f64 = 3.0;
const RETRY_TIME: f64 = 0.35;

type Node = (i32, i32);

/// Keeps a route up to date. Its points are in the grid's frame, so they move with the map.
#[derive(Default)]
pub(super) struct MapRoute {
    walls: Walls,
    girth: Girth,
    goal: Point,
    /// From the goal back to the next corner.
    corners: Vec<Point>,
    search: Option<Search>,
    /// When the last search began.
    searched: f64,
    /// Where the robot was when the search found no route.
    failed_from: Option<Point>,
}

impl MapRoute {
    /// The corners ahead of the robot in the odometry frame, ending with `goal`. A way of more than
    /// `longest` metres is not looked for.
    pub fn corners(
        &mut self,
        snapshot: &Snapshot,
        goal: Point,
        longest: f64,
    ) -> Result<Vec<Point>, StopReason> {
        let (walls, robot, girth) =
            (&snapshot.walls, snapshot.pose.position(), Girth::of(snapshot));
        if walls.is_open_space()
            || (goal - robot).norm() < 4.0 * MAX_LEG && walls.is_clear(robot, goal, girth.to_turn)
        {
            self.forget();
            return Ok(vec![goal]);
        }
        let (start, end) = (walls.to_grid(robot), walls.to_grid(goal));
        if (end - start).norm() > MAX_DISTANCE {
            return Err(StopReason::NoRoute);
        }
        let moved = |place: Point, from: Point| (place - from).norm() > SAME_PLACE;
        if moved(end, self.goal)
            || girth != self.girth
            || self.failed_from.is_some_and(|from| moved(start, from))
        {
            self.forget();
            (self.goal, self.girth) = (end, girth.clone());
        }
        // A search goes on in the map that it began with, or a map that keeps changing would
        // starve it.
        let unsearched = self.corners.is_empty() && self.failed_from.is_none();
        if self.search.is_none() && (unsearched || self.is_outdated(snapshot)) {
            (self.walls, self.searched) = (walls.clone(), snapshot.stamp);
            self.search = Some(Search::new(walls.clone(), robot, goal, girth.clone(), longest));
        }
        if let Some(found) = self.search.as_mut().and_then(Search::resume) {
            self.failed_from = found.is_empty().then_some(start);
            (self.corners, self.search) = (found, None);
        }

        let room_past = |corner: Point| {
            if (corner - start).norm() < LOCAL { girth.to_pass } else { girth.to_turn }
        };
        while let [.., after, next] = self.corners[..]
            && walls.is_clear(robot, walls.to_odometry(after), room_past(next))
        {
            self.corners.pop();
        }
        match self.corners.split_first() {
            Some((_, rest)) => {
                Ok(rest.iter().rev().map(|&at| walls.to_odometry(at)).chain([goal]).collect())
            }
            None if self.failed_from.is_some() => Err(StopReason::NoRoute),
            None => Err(StopReason::Routing),
        }
    }

    fn is_outdated(&self, snapshot: &Snapshot) -> bool {
        let (walls, age) = (&snapshot.walls, (snapshot.stamp - self.searched).abs());
        let is_open = |leg: &[Point]| {
            // The route only just clears its corners, and sensed ones move by their noise.
            walls.is_clear(
                walls.to_odometry(leg[0]),
                walls.to_odometry(leg[1]),
                (self.girth.to_pass - SPACING).max(SPACING / 4.0),
            )
        };
        let is_of_use = || {
            let mut way = self.corners.clone();
            way.push(walls.to_grid(snapshot.pose.position()));
            self.failed_from.is_none() && way.windows(2).all(is_open)
        };
        !walls.same_map(&self.walls)
            || !walls.same_obstacles(&self.walls)
                && (age > REVIEW_TIME || age > RETRY_TIME && !is_of_use())
    }

    /// Makes the next call search again.
    pub fn forget(&mut self) {
        self.corners.clear();
        (self.search, self.failed_from) = (None, None);
    }
}

/// A* from the goal to the robot, on a lattice that has a node on the goal.
struct Search {
    walls: Walls,
    robot: Point,
    goal: Point,
    girth: Girth,
    longest: f64,
    /// The corners, in the grid's frame, of the box that the search keeps to.
    bounds: (Point, Point),
    /// Ordered by the bits of a positive estimate, which sort as the number does.
    open: BinaryHeap<Reverse<(u32, Node)>>,
    visits: FxHashMap<Node, Visit>,
}

#[derive(Clone, Copy)]
struct Visit {
    length: f32,
    from: Node,
    settled: bool,
}

impl Search {
    fn new(walls: Walls, robot: Point, goal: Point, girth: Girth, longest: f64) -> Self {
        let first = Visit { length: 0.0, from: (0, 0), settled: false };
        let (open, visits) =
            ([Reverse((0, (0, 0)))].into(), [((0, 0), first)].into_iter().collect());
        let ((low, high), ends) = (walls.extent(), [robot, goal].map(|end| walls.to_grid(end)));
        let bounds = (
            low.inf(&ends[0].inf(&ends[1]).add_scalar(-1.0)),
            high.sup(&ends[0].sup(&ends[1]).add_scalar(1.0)),
        );
        Self { walls, robot, goal, girth, longest, bounds, open, visits }
    }

    fn place(&self, (x, y): Node) -> Point {
        self.goal + Point::new(x.into(), y.into()) * SPACING
    }

    /// `None` while unfinished; then the corners from the goal back, or none if there is no route.
    fn resume(&mut self) -> Option<Vec<Point>> {
        for _ in 0..NODES_PER_CYCLE {
            let Some(Reverse((_, node))) =
                self.open.pop().filter(|_| self.visits.len() < MAX_NODES)
            else {
                return Some(Vec::new());
            };
            if (self.place(node) - self.robot).norm() <= SPACING {
                return Some(self.pull_taut(node));
            }
            self.settle(node);
        }
        None
    }

    fn settle(&mut self, node: Node) {
        let Some(visit) = self.visits.get_mut(&node).filter(|visit| !visit.settled) else { return };
        visit.settled = true;
        let so_far = visit.length;
        let on_grid = self.walls.to_grid(self.place(node));
        if on_grid.sup(&self.bounds.0).inf(&self.bounds.1) != on_grid
            || f64::from(so_far) + (self.place(node) - self.robot).norm() > self.longest
        {
            return;
        }
        let mut side_open = [false; 4];
        // Diagonals come after the sides that they pass between, and need one of them open: the
        // travel-time field, which has to follow the route, only moves sideways.
        let steps = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];
        for (index, (dx, dy)) in steps.into_iter().enumerate() {
            let next = (node.0 + dx, node.1 + dy);
            let at = self.place(next);
            let clearance = self.walls.clearance(at);
            if !self.girth.admits(&self.walls, at, clearance, self.robot) {
                continue;
            }
            let step = if let Some(open) = side_open.get_mut(index) {
                *open = true;
                SPACING
            } else if side_open[index % 4] || side_open[(index + 1) % 4] {
                SPACING * SQRT_2
            } else {
                continue;
            };
            let length = so_far + (step * (1.0 + self.girth.squeeze(at, clearance))) as f32;
            let unvisited = Visit { length: f32::INFINITY, from: node, settled: false };
            let visit = self.visits.entry(next).or_insert(unvisited);
            if !visit.settled && length < visit.length {
                (visit.length, visit.from) = (length, node);
                let left = (at - self.robot).abs();
                let estimate = HEURISTIC_WEIGHT * (left.max() + (SQRT_2 - 1.0) * left.min());
                self.open.push(Reverse(((length + estimate as f32).to_bits(), next)));
            }
        }
    }

    /// Keeps only the nodes at which the way from `last` back to the goal has to bend.
    fn pull_taut(&self, last: Node) -> Vec<Point> {
        let back =
            |node: &Node| self.visits.get(node).map(|visit| visit.from).filter(|from| from != node);
        let mut corners = Vec::new();
        let (mut corner, mut before) = (self.robot, self.place(last));
        // A leg is no tighter than the stretch of the way that it stands for.
        let mut room = self.girth.to_turn;
        for at in std::iter::successors(Some(last), back).map(|node| self.place(node)) {
            room = room.min(self.walls.clearance(at) - SPACING / 2.0).max(self.girth.to_pass);
            if (at - corner).norm() > MAX_LEG || !self.walls.is_clear(corner, at, room) {
                (corner, room) = (before, self.girth.to_turn);
                corners.push(corner);
            }
            before = at;
        }
        corners.push(self.goal);
        corners.iter().rev().map(|&at| self.walls.to_grid(at)).collect()
    }
}
