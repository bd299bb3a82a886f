//! Where to rejoin a path that a wall or a standing person is on.

use crate::geometry::Point;
use crate::path::Polyline;
use crate::plan::PlanRequest;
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
pub(super) fn is_too_far_round(request: &PlanRequest, end: Point, length: f64) -> bool {
    let (walls, robot) = (&request.walls, request.pose.position());
    walls.is_sensed()
        && length > (end - robot).norm() + MOST_ADDED_BY_DETOUR
        && !walls.is_clear(robot, end, request.params.robot.radius / 2.0)
}

/// If a wall or a standing person is on the path within a plan's reach: points of the path from
/// just past them to beyond that reach. `end` is the standing room at the path's end.
pub(super) fn detour(
    request: &PlanRequest,
    line: &Polyline,
    end: Option<Point>,
) -> Result<Option<Vec<Point>>, StopReason> {
    let PlanRequest { walls, params, target, .. } = request;
    let (radius, robot) = (params.robot.radius, request.pose.position());
    let reach = request.reach();
    let standing: Vec<Point> = request.standing().collect();
    let is_taken = |place: Point| {
        walls.clearance(place) < radius
            || standing.iter().any(|at| (at - place).norm() < params.contact_distance())
    };
    let ahead = |stride: u32| f64::from(stride) * PATH_STRIDE;
    let places = (1..)
        .map(ahead)
        .take_while(|&ahead| {
            ahead < reach + LONGEST_DETOUR
                && request.progress + ahead < line.length() - params.goal.tolerance
        })
        .map(|ahead| (ahead, target.frame.transform(line.point_at(request.progress + ahead))));

    let on_path = target.frame.transform(line.point_at(request.progress));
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
        line.length() - request.progress < reach + LONGEST_DETOUR + params.goal.tolerance;
    match end {
        _ if !obstructed => return Ok(None),
        Some(end) if ends_near => corners.push(end),
        _ if corners.is_empty() => return Err(StopReason::Blocked),
        _ => {}
    }
    Ok(Some(corners))
}
