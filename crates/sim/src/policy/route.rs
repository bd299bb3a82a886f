//! The baselines' meta-planner: a short way to the goal round the walls, blind to people.

use std::f64::consts::TAU;

use brne_navigator::Point;
use pathfinding::directed::astar::astar;

use crate::error::Error;
use crate::geometry::direction;
use crate::scene::Scene;
use crate::walls::Walls;

/// Metres between the points of the search lattice.
const SPACING: f64 = 0.1;
/// The gap in metres that the route keeps between the robot's edge and a wall.
const WALL_MARGIN: f64 = 0.1;
/// How many times its length a stretch inside that margin costs.
const TIGHT_COST: u64 = 10;
/// A search that has tried this many points has failed.
const MAX_POINTS: usize = 2_000_000;

pub(super) struct Route {
    walls: Walls,
    goal: Point,
    /// Offsets from the robot's centre at which there should be no wall.
    probes: [Point; 8],
    /// The corners still to come, the goal first and the next one last. Never empty.
    corners: Vec<Point>,
}

impl Route {
    pub fn new(scene: &Scene) -> Result<Self, Error> {
        let reach = scene.robot_reach() + WALL_MARGIN;
        let probes = std::array::from_fn(|index| direction(TAU * index as f64 / 8.0) * reach);
        let mut route =
            Self { walls: scene.walls.clone(), goal: scene.goal, probes, corners: Vec::new() };
        route.corners = (route.search(scene.start.position()))
            .ok_or_else(|| Error::Policy("the map has no route to the goal".to_owned()))?;
        Ok(route)
    }

    /// Drops the corners that are behind, and finds a new way if a wall has come between.
    pub fn update(&mut self, position: Point) {
        while let [.., after, next] = self.corners[..] {
            if (next - position).norm() > 2.0 * SPACING && !self.is_roomy_between(position, after) {
                break;
            }
            self.corners.pop();
        }
        let next = self.corners.last().copied().unwrap_or(self.goal);
        if along(position, next).any(|point| self.walls.blocks(point))
            && let Some(corners) = self.search(position)
        {
            self.corners = corners;
        }
    }

    /// The point `distance` along the route from `position`, or the goal if that is nearer.
    pub fn point_at(&self, position: Point, distance: f64) -> Point {
        let (mut from, mut left) = (position, distance);
        for &corner in self.corners.iter().rev() {
            let length = (corner - from).norm();
            if left < length {
                return from.lerp(&corner, left / length);
            }
            (from, left) = (corner, left - length);
        }
        from
    }

    fn is_roomy(&self, point: Point) -> bool {
        !self.probes.iter().any(|probe| self.walls.blocks(point + probe))
    }

    fn is_roomy_between(&self, from: Point, to: Point) -> bool {
        along(from, to).all(|point| self.is_roomy(point) && !self.walls.blocks(point))
    }

    fn search(&self, start: Point) -> Option<Vec<Point>> {
        if self.walls.map.is_none() || self.is_roomy_between(start, self.goal) {
            return Some(vec![self.goal]);
        }
        let place = |&(x, y): &(i32, i32)| start + Point::new(x.into(), y.into()) * SPACING;
        let millimetres = |from: Point, to: Point| ((to - from).norm() * 1e3) as u64;
        let mut tried = 0;
        let moves = |&(x, y): &(i32, i32)| {
            tried += 1;
            let (from, goes_on) = (place(&(x, y)), tried < MAX_POINTS);
            let is_open =
                move |to: Point| goes_on && !along(from, to).any(|p| self.walls.blocks(p));
            let cost = if self.is_roomy(from) { 1 } else { TIGHT_COST };
            (0..9)
                .map(move |index| (x + index % 3 - 1, y + index / 3 - 1))
                .filter(move |to| is_open(place(to)))
                .map(move |to| (to, cost * millimetres(from, place(&to))))
        };
        let left = |node: &(i32, i32)| millimetres(place(node), self.goal);
        let (nodes, _) = astar(&(0, 0), moves, left, |node| left(node) as f64 <= SPACING * 1e3)?;

        let mut corners = vec![self.goal];
        for pair in nodes.windows(2).rev() {
            if !self.is_roomy_between(place(&pair[0]), corners[corners.len() - 1]) {
                corners.push(place(&pair[1]));
            }
        }
        Some(corners)
    }
}

/// Points of a segment, half a lattice spacing apart, without its start.
fn along(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let count = ((to - from).norm() * 2.0 / SPACING).ceil().min(MAX_POINTS as f64) as usize;
    (1..=count).map(move |index| from.lerp(&to, index as f64 / count as f64))
}
