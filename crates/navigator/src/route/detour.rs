//! Where to rejoin a path that a wall or a standing person is on.

use super::girth::Girth;
use super::mission::Errand;
use super::standing::StandingPeople;
use crate::geometry::Point;
use crate::polyline::Polyline;
use crate::snapshot::Snapshot;

/// m between the points of a path that are checked for obstacles.
const PATH_STRIDE: f64 = 0.15;
/// m of clear path that a detour ends with, and the most path that it may skip.
const REJOIN: f64 = 0.6;
const LONGEST_DETOUR: f64 = 5.0;
/// m that a detour round a wall may add to the path. A sensed map shows what has not been seen, or
/// has left its window, as free, so there a long way round is a guess that may lead in circles. It is
/// left to whoever made the path.
const MOST_ADDED: f64 = 6.0;
const MOST_ADDED_IN_SENSED_MAP: f64 = 2.0;

/// A stretch of the path that a wall or a standing person is on.
pub(super) struct Obstruction {
    /// Where it begins.
    pub start: Point,
    /// Points of the path from just past it to beyond a plan's reach; none if it has no end.
    pub corners: Vec<Point>,
    /// The robot's place on the path.
    on_path: Point,
}

impl Obstruction {
    /// The first within a plan's reach. `end` is where the robot can stand at the path's end.
    pub fn find(
        snapshot: &Snapshot,
        errand: &Errand,
        standing: &StandingPeople,
        line: &Polyline,
        end: Option<Point>,
    ) -> Option<Self> {
        let (Snapshot { walls, params, .. }, target) = (snapshot, &errand.target);
        let (radius, robot) = (Girth::of(snapshot).to_pass, snapshot.pose.position());
        let (reach, left) = (snapshot.reach(), line.length() - errand.progress);
        let is_taken = |place: Point| walls.clearance(place) < radius || standing.occupy(place);
        let last = (reach + LONGEST_DETOUR + 2.0 * REJOIN).min(left - params.goal().tolerance);

        let on_path = errand.place_ahead(line, 0.0);
        let mut start = (!walls.is_clear(robot, on_path, radius / 2.0)).then_some(on_path);
        let mut corners = Vec::new();
        for ahead in
            (1..).map(|k: u32| f64::from(k) * PATH_STRIDE).take_while(|&ahead| ahead < last)
        {
            let place = errand.place_ahead(line, ahead);
            let is_past = start.is_none() || corners.len() as f64 * PATH_STRIDE >= REJOIN;
            if ahead > reach + REJOIN && is_past {
                return start.map(|start| Self { start, corners, on_path });
            }
            if is_taken(place) {
                start.get_or_insert(place);
                corners.clear();
            } else {
                corners.push(place);
            }
        }
        if last >= left - params.goal().tolerance {
            match end {
                Some(end) => {
                    start = start.or(standing.on_the_spot(end).map(|_| end));
                    corners.push(end);
                }
                // The path is followed as far as it can be.
                None if left < REJOIN + params.goal().tolerance => {
                    (start, corners) = (start.or(Some(target.position())), Vec::new());
                }
                None => {}
            }
        }
        start.map(|start| Self { start, corners, on_path })
    }

    /// Whether a detour to `end` is short enough. `way` has its places from the robot on, each with
    /// the metres left from it. Round people alone, any length will do.
    pub fn allows(&self, snapshot: &Snapshot, way: &[(Point, f64)], end: Point) -> bool {
        let Some(&(_, beyond)) = way.last() else { return false };
        let length: f64 = way.windows(2).map(|pair| (pair[1].0 - pair[0].0).norm()).sum();
        let near = snapshot.footprint.reach() + snapshot.params.map().wall_margin + PATH_STRIDE;
        length + beyond <= self.longest_way(snapshot, end)
            || way.iter().all(|&(place, _)| snapshot.walls.clearance(place) > near)
    }

    /// The most metres that may be left of a detour to `end`. What the robot has strayed from the
    /// path counts, or it would follow a long wall one step at a time.
    pub fn longest_way(&self, snapshot: &Snapshot, end: Point) -> f64 {
        let most_added =
            if snapshot.walls.is_sensed() { MOST_ADDED_IN_SENSED_MAP } else { MOST_ADDED };
        (end - self.on_path).norm() + most_added - (snapshot.pose.position() - self.on_path).norm()
    }
}
