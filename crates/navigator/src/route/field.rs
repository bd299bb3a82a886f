//! The distance left to the goal from every place that the robot can reach within one plan, by
//! fast marching round walls and standing people.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use nalgebra::Vector4;

use super::girth::{Girth, SPACING};
use super::standing::StandingPeople;
use crate::geometry::{Point, direction};
use crate::snapshot::Snapshot;

/// m beyond the plan's reach, so that a way round an obstacle at its edge is seen.
const BORDER: f64 = 0.6;
/// m from the robot to the window's edge.
const LEAST_HALF_WIDTH: f64 = 3.0;
const MOST_HALF_WIDTH: f64 = 8.0;
/// m. Marching bends directions near a point source, so these nodes get their exact distance.
const EXACT_NEAR_GOAL: f64 = 1.0;
/// The metres that are added to each metre right beside a wall, and through a standing person.
const WALL_PENALTY: f64 = 0.6;
const STANDING_PENALTY: f64 = 4.0;
/// The same beyond a sensed map's edge, for each metre from the path. Only the path is known to be open
/// there, and a way round the place where the edge cuts a wall off must not look better than a door.
const GUESS_PENALTY: f64 = 4.0;

#[derive(Default)]
pub(super) struct Field {
    corner: Point,
    /// Nodes along each side. The outermost ring is never entered, so neighbours always exist.
    side: usize,
    /// What crossing each node costs, in metres; infinite where the robot cannot be.
    crossing: Vec<f32>,
    distance: Vec<f32>,
    settled: Vec<bool>,
    /// Distance, its slopes in x and y, and 1; all zero where there is no distance. A weighted sum
    /// of these interpolates over the reachable nodes alone.
    summary: Vec<Vector4<f32>>,
    front: BinaryHeap<Reverse<u64>>,
}

impl Field {
    /// Marches from the route's `corners`, the last of which is the goal.
    pub fn build(&mut self, snapshot: &Snapshot, standing: &StandingPeople, corners: &[Point]) {
        self.build_beside(snapshot, standing, corners, &[]);
    }

    /// The same for a detour, which ends with the close-set points `path`.
    pub fn build_beside(
        &mut self,
        snapshot: &Snapshot,
        standing: &StandingPeople,
        corners: &[Point],
        path: &[Point],
    ) {
        let Some(&goal) = corners.last() else { return };
        let reach = snapshot.reach() + BORDER;
        let half = (reach.clamp(LEAST_HALF_WIDTH, MOST_HALF_WIDTH) / SPACING).ceil();
        // A lattice tied to the goal keeps its rounding from one cycle to the next.
        let centre = ((snapshot.pose.position() - goal) / SPACING).map(f64::round);
        self.corner = goal + centre.add_scalar(-half - 1.0) * SPACING;
        self.side = 2 * half as usize + 3;
        self.set_costs(snapshot, standing);
        self.charge_for_guesses(snapshot, path);
        self.seed(snapshot, standing, corners);
        self.march();
        self.summarise();
    }

    fn place(&self, node: usize) -> Point {
        self.corner + Point::new((node % self.side) as f64, (node / self.side) as f64) * SPACING
    }

    /// The enterable nodes in the square that reaches `radius` from `centre`.
    fn nodes_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = usize> + use<> {
        let (side, at, cells) = (self.side, (centre - self.corner) / SPACING, radius / SPACING);
        let span = move |at: f64| {
            ((at - cells).ceil() as usize).max(1)..((at + cells + 1.0) as usize).min(side - 1)
        };
        span(at.y).flat_map(move |row| span(at.x).map(move |column| row * side + column))
    }

    /// Sets what crossing each node costs.
    fn set_costs(&mut self, snapshot: &Snapshot, standing: &StandingPeople) {
        let (params, robot) = (&snapshot.params, snapshot.pose.position());
        let (girth, margin) = (Girth::of(snapshot), params.map().wall_margin);
        let radius = snapshot.footprint.radius();
        self.crossing.clear();
        self.crossing.resize(self.side * self.side, f32::INFINITY);
        for row in 1..self.side - 1 {
            let mut clearance = 0.0;
            for column in 1..self.side - 1 {
                let at = self.corner + Point::new(column as f64, row as f64) * SPACING;
                // Clearance falls by at most the spacing, which spares most look-ups.
                clearance -= SPACING;
                if clearance < girth.to_turn + margin {
                    clearance = snapshot.walls.clearance(at);
                }
                if girth.admits(&snapshot.walls, at, clearance, robot) {
                    let nearness = (1.0 - (clearance - radius) / margin).max(0.0);
                    let slowness =
                        1.0 + WALL_PENALTY * nearness * nearness + girth.squeeze(at, clearance);
                    self.crossing[row * self.side + column] = (SPACING * slowness) as f32;
                }
            }
        }
        for (person, room) in standing.discs() {
            for node in self.nodes_near(person, room) {
                if (self.place(node) - person).norm() < room {
                    let slowed = (SPACING * (1.0 + STANDING_PENALTY)) as f32;
                    self.crossing[node] = self.crossing[node].max(slowed);
                }
            }
        }
    }

    fn charge_for_guesses(&mut self, snapshot: &Snapshot, path: &[Point]) {
        if path.is_empty() || !snapshot.walls.is_sensed() {
            return;
        }
        for node in 0..self.crossing.len() {
            let at = self.place(node);
            if snapshot.walls.is_beyond_window(at) {
                let squared = path.iter().map(|it| (it - at).norm_squared()).fold(1.0, f64::min);
                self.crossing[node] += (SPACING * GUESS_PENALTY * squared) as f32;
            }
        }
    }

    /// Starts the front round the goal, and wherever the window's edge is in sight of a corner
    /// that the route leaves the window for.
    fn seed(&mut self, snapshot: &Snapshot, standing: &StandingPeople, corners: &[Point]) {
        self.distance.clear();
        self.distance.resize(self.crossing.len(), f32::INFINITY);
        self.settled.clear();
        self.settled.extend(self.crossing.iter().map(|cost| cost.is_infinite()));
        self.front.clear();

        let (side, low, high) =
            (self.side, self.place(self.side + 1), self.place(self.side * (self.side - 1) - 2));
        let outside_by = |at: Point| (at.sup(&low).inf(&high) - at).amax();
        // A corner on the edge itself must count as inside: no node could face it.
        let inside = |at: Point| outside_by(at) < SPACING / 2.0;
        let goal = corners[corners.len() - 1];
        let is_open = !standing.are_near(goal, goal, EXACT_NEAR_GOAL)
            && (snapshot.footprint.is_disc() || snapshot.walls.clearance(goal) > EXACT_NEAR_GOAL);
        let exact = if !is_open { 1.5 * SPACING } else { EXACT_NEAR_GOAL };
        self.seed_from(snapshot, self.nodes_near(goal, exact), goal, 0.0);
        let mut beyond = 0.0;
        for (index, &corner) in corners.iter().enumerate().rev() {
            let before = index.checked_sub(1).map(|before| corners[before]);
            if !inside(corner) && before.is_none_or(inside) {
                let edges = (1..side - 1).flat_map(|k| {
                    [side + k, (side - 2) * side + k, k * side + 1, k * side + side - 2]
                });
                let faces = |at: Point| outside_by(at + direction(corner - at) * SPACING) > 1e-6;
                let facing: Vec<usize> = edges.filter(|&node| faces(self.place(node))).collect();
                self.seed_from(snapshot, facing.into_iter(), corner, beyond);
            }
            beyond += before.map_or(0.0, |before| (corner - before).norm());
        }
    }

    fn seed_from(
        &mut self,
        snapshot: &Snapshot,
        nodes: impl Iterator<Item = usize>,
        source: Point,
        beyond: f64,
    ) {
        // A little under the radius, since the route itself only just clears its corners.
        let margin = (snapshot.footprint.passing_radius() - SPACING).max(SPACING / 4.0);
        // Distances are f32, so the part that all nodes share is capped to keep their precision.
        let shared = ((source - snapshot.pose.position()).norm() - 500.0).max(0.0);
        for node in nodes {
            let at = self.place(node);
            if !self.settled[node] && snapshot.walls.is_clear(at, source, margin) {
                self.offer(node, ((source - at).norm() - shared + beyond) as f32);
            }
        }
    }

    fn offer(&mut self, node: usize, distance: f32) {
        if distance < self.distance[node] {
            self.distance[node] = distance;
            // The bits of a positive float sort as the number does.
            self.front.push(Reverse(u64::from(distance.to_bits()) << 32 | node as u64));
        }
    }

    fn march(&mut self) {
        let side = self.side;
        while let Some(Reverse(entry)) = self.front.pop() {
            let node = entry as u32 as usize;
            if std::mem::replace(&mut self.settled[node], true) {
                continue;
            }
            let known = self.distance[node];
            for (next, across) in
                [(node - 1, side), (node + 1, side), (node - side, 1), (node + side, 1)]
            {
                if self.settled[next] {
                    continue;
                }
                let other = self.distance[next - across].min(self.distance[next + across]);
                let (cost, gap) = (self.crossing[next], (known - other).abs());
                let distance = if gap < cost {
                    (known + other + (2.0 * cost * cost - gap * gap).sqrt()) / 2.0
                } else {
                    known + cost
                };
                self.offer(next, distance);
            }
        }
    }

    fn summarise(&mut self) {
        let (side, distance) = (self.side, &self.distance);
        self.summary.clear();
        self.summary.extend(distance.iter().enumerate().map(|(node, &here)| {
            if here.is_infinite() {
                return Vector4::zeros();
            }
            let along =
                |stride: usize| slope(distance[node - stride], here, distance[node + stride]);
            Vector4::new(here, along(1), along(side), 1.0)
        }));
    }

    /// The nodes of the best way from `point`, each with the distance left from it; none if there is no way.
    pub fn way_from(&self, point: Point) -> Vec<(Point, f64)> {
        let by_distance = |a: &usize, b: &usize| self.distance[*a].total_cmp(&self.distance[*b]);
        let first = self.nodes_near(point, SPACING).min_by(by_distance);
        let next = |&node: &usize| {
            // Beside a standing person the lowest neighbour may be a corner of their disc.
            let through = |next: &usize| self.distance[*next] + self.crossing[*next];
            let lower = self
                .nodes_near(self.place(node), 1.5 * SPACING)
                .filter(|next| by_distance(next, &node).is_lt());
            lower.min_by(|a, b| through(a).total_cmp(&through(b)))
        };
        let nodes = std::iter::successors(first, next)
            .map(|node| (self.place(node), f64::from(self.distance[node])));
        let Some((remaining, _)) = self.at(point) else { return Vec::new() };
        std::iter::once((point, remaining)).chain(nodes).collect()
    }

    /// How many times steeper the field is at `point` than it is beside a wall; at least 1.
    pub fn squeeze(&self, point: Point) -> f64 {
        let cost = self
            .nodes_near(point, SPACING)
            .map(|node| self.crossing[node])
            .filter(|it| it.is_finite());
        let (sum, count) =
            cost.fold((0.0, 0.0), |(sum, count), cost| (sum + f64::from(cost), count + 1.0));
        (sum / f64::max(count, 1.0) / SPACING / (1.0 + WALL_PENALTY)).max(1.0)
    }

    /// The distance left from `point` and the direction in which it falls; `None` if no way leads
    /// on from there. Past the window's edge the nearest place within it answers.
    pub fn at(&self, point: Point) -> Option<(f64, Point)> {
        let grid = ((point - self.corner) * SPACING.recip()).map(|at| at as f32);
        let inner = grid.map(|at| at.max(1.0).min(self.side as f32 - 2.001));
        let (column, row) = (inner.x as i32, inner.y as i32);
        // Never quite on a node, so that each of the four has some weight.
        let share = |at: f32, node: i32| (at - node as f32).clamp(1e-3, 1.0 - 1e-3);
        let (x, y) = (share(inner.x, column), share(inner.y, row));
        let first = row as usize * self.side + column as usize;
        let along_row = |node: usize| self.summary[node].lerp(&self.summary[node + 1], x);
        let sum = along_row(first).lerp(&along_row(first + self.side), y);
        let downhill = direction(Point::new((-sum.y).into(), (-sum.z).into()));
        let outside = (grid - inner).map(f64::from) * SPACING;
        (sum.w > 0.0).then(|| (f64::from(sum.x / sum.w) - downhill.dot(&outside), downhill))
    }
}

/// The change of distance per node along one axis. It never leads into a wall.
fn slope(before: f32, here: f32, after: f32) -> f32 {
    match (before.is_finite(), after.is_finite()) {
        (true, true) => (after - before) / 2.0,
        (true, false) => (here - before).max(0.0),
        (false, true) => (after - here).min(0.0),
        (false, false) => 0.0,
    }
}
