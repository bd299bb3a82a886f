//! Chooses how the way is found in each cycle: straight, along the given path, or by a field.

use std::f64::consts::TAU;

use super::cost_to_go::{CostToGo, Way};
use super::detour::Obstruction;
use super::field::Field;
use super::girth::Girth;
use super::mission::Errand;
use super::search::MapRoute;
use super::standing::StandingPeople;
use super::wait::Wait;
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
            let is_unknown = snapshot.walls.is_unknown(snapshot.pose.position());
            return Err(if is_unknown {
                StopReason::InUnknownSpace
            } else {
                StopReason::InObstacle
            });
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
        let (frame, look_ahead) =
            (errand.target.frame, LOOK_AHEAD + snapshot.limits.reach(LOOK_AHEAD_TIME));
        let on_path = |wait| {
            let way = Way::Path { line, frame, axis: frame.heading(), look_ahead };
            CostToGo { goal, rejoin: None, wait, way }
        };
        let Some(obstruction) = Obstruction::find(snapshot, errand, standing, line, end) else {
            return Ok(on_path(None));
        };
        if let Err(reason) = self.go_round(snapshot, standing, &obstruction) {
            let wait = Wait::on_path(snapshot, errand, line, obstruction.start);
            return wait.map(|wait| on_path(Some(wait))).ok_or(reason);
        }
        // The field ends where the detour does; only at the path's end is that the goal.
        let rejoin = obstruction.corners.last().copied();
        let way = if rejoin == Some(goal) { Way::Field } else { Way::Detour };
        Ok(CostToGo {
            goal,
            rejoin,
            wait: self.wait_in_field(snapshot, standing, goal),
            way: way(&self.field),
        })
    }

    /// Builds the field round `obstruction`, if there is a way that is not too long.
    fn go_round(
        &mut self,
        snapshot: &Snapshot,
        standing: &StandingPeople,
        obstruction: &Obstruction,
    ) -> Result<(), StopReason> {
        let (walls, robot, corners) =
            (&snapshot.walls, snapshot.pose.position(), &obstruction.corners);
        let (&first, &last) = corners.first().zip(corners.last()).ok_or(StopReason::Blocked)?;
        let is_short = |field: &Field| obstruction.allows(snapshot, &field.way_from(robot), last);
        self.field.build_beside(snapshot, standing, corners, corners);
        if !is_short(&self.field) && !walls.is_sensed() {
            // The way round may leave the field's window.
            let mut way = self
                .map_route
                .corners(snapshot, first, obstruction.longest_way(snapshot, first))
                .map_err(|reason| {
                    if reason == StopReason::NoRoute { StopReason::Blocked } else { reason }
                })?;
            way.extend(&corners[1..]);
            self.field.build(snapshot, standing, &way);
        }
        if is_short(&self.field) { Ok(()) } else { Err(StopReason::Blocked) }
    }

    /// The wait for the first person whom the field finds no way round, or who is on the `goal`.
    fn wait_in_field(
        &self,
        snapshot: &Snapshot,
        standing: &StandingPeople,
        goal: Point,
    ) -> Option<Wait> {
        let robot = snapshot.pose.position();
        let way = self.field.way_from(robot);
        let on_the_way = way.iter().find_map(|&(place, _)| standing.barring(robot, place));
        Wait::before(on_the_way.or_else(|| standing.on_the_spot(goal))?, &way, snapshot)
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
            let corners = self.map_route.corners(snapshot, goal, f64::INFINITY)?;
            if corners.len() == 1 && is_wide_open(snapshot, standing, goal) {
                return Ok(CostToGo { goal, rejoin: None, wait: None, way: Way::Straight });
            }
            self.field.build(snapshot, standing, &corners);
            if self.field.at(robot).is_some() {
                let wait = self.wait_in_field(snapshot, standing, goal);
                return Ok(CostToGo { goal, rejoin: None, wait, way: Way::Field(&self.field) });
            }
            self.map_route.forget();
        }
        Err(StopReason::Blocked)
    }
}

/// Whether the straight line passes so wide of walls and standing people that no field is needed.
fn is_wide_open(snapshot: &Snapshot, standing: &StandingPeople, goal: Point) -> bool {
    let robot = snapshot.pose.position();
    let margin = snapshot.footprint.reach() + snapshot.params.map().wall_margin + DODGING_ROOM;
    !standing.are_near(robot, goal, DODGING_ROOM) && snapshot.walls.is_clear(robot, goal, margin)
}

/// The place near `target` that has room for the robot and is least in a standing person's way.
fn stopping_place(snapshot: &Snapshot, target: Point, standing: &StandingPeople) -> Option<Point> {
    let Girth { to_pass, to_turn, .. } = Girth::of(snapshot);
    let with_room = |radius: f64| place_with_room(snapshot, target, standing, radius + GOAL_ROOM);
    with_room(to_turn).or_else(|| with_room(to_pass))
}

fn place_with_room(
    snapshot: &Snapshot,
    target: Point,
    standing: &StandingPeople,
    room: f64,
) -> Option<Point> {
    const RINGS: u32 = 6;
    const SPOKES: u32 = 24;
    let slack = GOAL_SLACK * snapshot.params.goal().tolerance;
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
