//! Chooses how the way is found in each cycle: straight, along the given path, or by a field.

use std::f64::consts::TAU;

use super::cost_to_go::{CostToGo, Way};
use super::detour::{detour, is_too_far_round};
use super::field::Field;
use super::mission::Errand;
use super::search::MapRoute;
use super::standing::StandingPeople;
use crate::geometry::Point;
use crate::polyline::Polyline;
use crate::snapshot::Snapshot;
use crate::status::StopReason;

/// m. A path is followed by aiming this far along it, plus the distance covered in the time below.
const LOOK_AHEAD: f64 = 0.3;
const LOOK_AHEAD_TIME: f64 = 0.6;
/// The share of the goal's tolerance by which it may be moved away from a wall or a person.
const GOAL_SLACK: f64 = 0.65;
/// m of room that a moved goal gets beyond the robot's radius.
const GOAL_ROOM: f64 = 0.03;
/// m to spare on each side of a straight line, for dodging people.
const DODGING_ROOM: f64 = 0.4;

/// Keeps the route through the map, and the field's memory, from one cycle to the next.
#[derive(Default)]
pub(crate) struct Router {
    map_route: MapRoute,
    field: Field,
}

impl Router {
    pub fn cost_to_go<'a>(
        &'a mut self,
        snapshot: &Snapshot,
        errand: &'a Errand,
    ) -> Result<CostToGo<'a>, StopReason> {
        if snapshot.walls.contains(snapshot.pose.position()) {
            return Err(StopReason::InObstacle);
        }
        let standing = StandingPeople::of(snapshot);
        let end = stopping_place(snapshot, errand.target.position(), &standing);
        match &errand.target.path {
            Some(line) => self.along_path(snapshot, errand, &standing, line, end),
            None => self.by_any_route(snapshot, &standing, end.ok_or(StopReason::NoRoute)?),
        }
    }

    /// `end` is where the robot can stand at the path's end, if anywhere.
    fn along_path<'a>(
        &'a mut self,
        snapshot: &Snapshot,
        errand: &Errand,
        standing: &StandingPeople,
        line: &'a Polyline,
        end: Option<Point>,
    ) -> Result<CostToGo<'a>, StopReason> {
        let goal = end.unwrap_or(errand.target.position());
        let Some(corners) = detour(snapshot, errand, standing, line, end)? else {
            let look_ahead = LOOK_AHEAD + snapshot.limits.reach(LOOK_AHEAD_TIME);
            let frame = errand.target.frame;
            let way = Way::Path { line, frame, axis: frame.heading(), look_ahead };
            return Ok(CostToGo { goal, rejoin: None, way });
        };
        self.field.build(snapshot, standing, &corners);
        let (length, _) = self.field.at(snapshot.pose.position()).ok_or(StopReason::Blocked)?;
        let rejoin = corners.last().copied();
        if rejoin.is_some_and(|end| is_too_far_round(snapshot, end, length)) {
            return Err(StopReason::Blocked);
        }
        // The field ends where the detour does; only at the path's end is that the goal.
        let way = if rejoin == Some(goal) { Way::Field } else { Way::Detour };
        Ok(CostToGo { goal, rejoin, way: way(&self.field) })
    }

    fn by_any_route(
        &mut self,
        snapshot: &Snapshot,
        standing: &StandingPeople,
        goal: Point,
    ) -> Result<CostToGo<'_>, StopReason> {
        let robot = snapshot.pose.position();
        // The second try is for a robot that people have pushed out of sight of its route.
        for _ in 0..2 {
            let corners = self.map_route.corners(snapshot, goal)?;
            if corners.len() == 1 && is_wide_open(snapshot, standing, goal) {
                return Ok(CostToGo { goal, rejoin: None, way: Way::Straight });
            }
            self.field.build(snapshot, standing, &corners);
            if self.field.at(robot).is_some() {
                return Ok(CostToGo { goal, rejoin: None, way: Way::Field(&self.field) });
            }
            self.map_route.forget();
        }
        Err(StopReason::Blocked)
    }
}

/// Whether the straight line passes so wide of walls and standing people that no field is needed.
fn is_wide_open(snapshot: &Snapshot, standing: &StandingPeople, goal: Point) -> bool {
    let robot = snapshot.pose.position();
    let margin = snapshot.footprint.radius() + snapshot.params.map().wall_margin + DODGING_ROOM;
    !standing.are_near(robot, goal, DODGING_ROOM) && snapshot.walls.is_clear(robot, goal, margin)
}

/// The place near `target` that has room for the robot and is least in a standing person's way.
fn stopping_place(snapshot: &Snapshot, target: Point, standing: &StandingPeople) -> Option<Point> {
    const RINGS: u32 = 6;
    const SPOKES: u32 = 24;
    let slack = GOAL_SLACK * snapshot.params.goal().tolerance;
    let room = snapshot.footprint.radius() + GOAL_ROOM;
    let fits = |&place: &Point| snapshot.walls.clearance(place) >= room;
    if standing.intrusion(target) == 0.0 && fits(&target) {
        return Some(target);
    }
    let ring = |ring: u32| {
        let distance = slack * f64::from(ring) / f64::from(RINGS);
        (0..SPOKES)
            .map(move |spoke| TAU * f64::from(spoke) / f64::from(SPOKES))
            .map(move |angle| target + Point::new(angle.cos(), angle.sin()) * distance)
    };
    let places = (0..=RINGS).flat_map(ring).filter(fits);
    let scored = places.map(|place| (standing.intrusion(place), place));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
}
