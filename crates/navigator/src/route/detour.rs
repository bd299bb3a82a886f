//! Where to rejoin a path that a wall or a standing person is on.

use super::mission::Errand;
use super::standing::StandingPeople;
use crate::geometry::Point;
use crate::polyline::Polyline;
use crate::snapshot::Snapshot;
use crate::status::StopReason;

/// m between the points of a path that are checked for obstacles.
const PATH_STRIDE: f64 = 0.15;
/// m of clear path that a detour ends with, and the most path that it may skip.
const REJOIN: f64 = 0.6;
const LONGEST_DETOUR: f64 = 5.0;
/// m by which a detour round a wall in a sensed map may exceed the straight line.
const MOST_ADDED_BY_DETOUR: f64 = 2.5;

/// A sensed map shows what has not been seen, or has left its window, as free. A long way round a
/// wall is then a guess that may lead in circles, and is left to whoever made the path.
pub(super) fn is_too_far_round(snapshot: &Snapshot, end: Point, length: f64) -> bool {
    let (walls, robot) = (&snapshot.walls, snapshot.pose.position());
    walls.is_sensed()
        && length > (end - robot).norm() + MOST_ADDED_BY_DETOUR
        && !walls.is_clear(robot, end, snapshot.footprint.radius() / 2.0)
}

/// If a wall or a standing person is on the path within a plan's reach: points of the path from
/// just past them to beyond that reach. `end` is where the robot can stand at the path's end.
pub(super) fn detour(
    snapshot: &Snapshot,
    errand: &Errand,
    standing: &StandingPeople,
    line: &Polyline,
    end: Option<Point>,
) -> Result<Option<Vec<Point>>, StopReason> {
    let (Snapshot { walls, params, .. }, target) = (snapshot, &errand.target);
    let (radius, robot) = (snapshot.footprint.radius(), snapshot.pose.position());
    let reach = snapshot.reach();
    let is_taken = |place: Point| walls.clearance(place) < radius || standing.occupy(place);
    let ahead = |stride: u32| f64::from(stride) * PATH_STRIDE;
    let places = (1..)
        .map(ahead)
        .take_while(|&ahead| {
            ahead < reach + LONGEST_DETOUR
                && errand.progress + ahead < line.length() - params.goal().tolerance
        })
        .map(|ahead| (ahead, target.frame.transform(line.point_at(errand.progress + ahead))));

    let on_path = target.frame.transform(line.point_at(errand.progress));
    let mut obstructed = !walls.is_clear(robot, on_path, radius / 2.0);
    let mut corners = Vec::new();
    for (ahead, place) in places {
        let taken = is_taken(place);
        if ahead > reach + REJOIN && (!obstructed || corners.len() as f64 * PATH_STRIDE >= REJOIN) {
            return Ok(obstructed.then_some(corners));
        }
        if taken {
            obstructed = true;
            corners.clear();
        } else {
            corners.push(place);
        }
    }
    let ends_near =
        line.length() - errand.progress < reach + LONGEST_DETOUR + params.goal().tolerance;
    match end {
        _ if !obstructed => return Ok(None),
        Some(end) if ends_near => corners.push(end),
        _ if corners.is_empty() => return Err(StopReason::Blocked),
        _ => {}
    }
    Ok(Some(corners))
}
