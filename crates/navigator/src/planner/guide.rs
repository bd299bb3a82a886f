//! Which way the target lies from any place, and how far it is, people on the move aside.

use std::f64::consts::TAU;

use super::detour::{detour, is_too_far_round};
use super::field::Field;
use super::route::Router;
use crate::geometry::{Point, Pose, direction, distance_to_segment, rotate, unrotate};
use crate::path::Polyline;
use crate::plan::PlanRequest;
use crate::status::StopReason;

/// m. A path is followed by aiming this far along it, plus the distance covered in the time below.
const LOOK_AHEAD: f64 = 0.3;
const LOOK_AHEAD_TIME: f64 = 0.6;
/// The share of the goal's tolerance by which it may be moved away from a wall or a person.
const GOAL_SLACK: f64 = 0.65;
/// m of room that a moved goal gets beyond the robot's radius.
const GOAL_ROOM: f64 = 0.03;
/// m of path ahead in which a rollout is looked for, beyond its stride; enough to round a hairpin.
const HAIRPIN: f64 = 0.5;
/// The most that one metre of driving can count for. Otherwise it would pay to cut a path's
/// corners, or to push through a standing person to be rid of the field's toll.
const SHORTCUT: f64 = 1.05;
/// m to spare on each side of a straight line, for dodging people.
const WIDE_BERTH: f64 = 0.4;
/// m. Within this of the goal, the straight line to it is the way.
const STRAIGHT_IN: f64 = 0.3;

pub(super) struct Advice {
    /// m still to travel, up to a constant.
    pub remaining: f64,
    pub direction: Point,
    /// m to the goal itself, or along the path to its end; what the robot brakes for.
    pub to_goal: f64,
    /// m from the path, if there is one.
    pub off_path: f64,
}

/// How far one rollout has got, in metres.
pub(super) struct Progress {
    along_path: f64,
    remaining: f64,
    /// The progress that was not earned by driving.
    pub unearned: f64,
}

impl Progress {
    pub fn new(along_path: f64) -> Self {
        Self { along_path, remaining: f64::NEG_INFINITY, unearned: 0.0 }
    }
}

pub(super) struct Guide<'a> {
    /// Where the robot can stand at the target.
    pub goal: Point,
    /// Where a detour meets the path again.
    pub rejoin: Option<Point>,
    way: Way<'a>,
}

enum Way<'a> {
    Straight,
    Field(&'a Field),
    /// Round something on the path, and back to it.
    Detour(&'a Field),
    Path {
        line: &'a Polyline,
        frame: Pose,
        axis: Point,
        look_ahead: f64,
    },
}

/// What is kept between cycles to make guides from.
#[derive(Default)]
pub(super) struct Pathfinder {
    router: Router,
    field: Field,
}

impl Pathfinder {
    pub fn guide<'a>(&'a mut self, request: &'a PlanRequest) -> Result<Guide<'a>, StopReason> {
        if request.walls.contains(request.pose.position()) {
            return Err(StopReason::InObstacle);
        }
        let room = standing_room(request);
        match &request.target.path {
            Some(line) => self.along_path(request, line, room),
            None => self.by_any_route(request, room.ok_or(StopReason::NoRoute)?),
        }
    }

    /// `room` is where the robot can stand at the path's end, if anywhere.
    fn along_path<'a>(
        &'a mut self,
        request: &PlanRequest,
        line: &'a Polyline,
        room: Option<Point>,
    ) -> Result<Guide<'a>, StopReason> {
        let goal = room.unwrap_or(request.target.position());
        let Some(corners) = detour(request, line, room)? else {
            let look_ahead = LOOK_AHEAD + request.limits.reach(LOOK_AHEAD_TIME);
            let frame = request.target.frame;
            let way = Way::Path { line, frame, axis: frame.heading(), look_ahead };
            return Ok(Guide { goal, rejoin: None, way });
        };
        self.field.build(request, &corners);
        let (length, _) = self.field.at(request.pose.position()).ok_or(StopReason::Blocked)?;
        let rejoin = corners.last().copied();
        if rejoin.is_some_and(|end| is_too_far_round(request, end, length)) {
            return Err(StopReason::Blocked);
        }
        // The field ends where the detour does; only at the path's end is that the goal.
        let way = if rejoin == Some(goal) { Way::Field } else { Way::Detour };
        Ok(Guide { goal, rejoin, way: way(&self.field) })
    }

    fn by_any_route(
        &mut self,
        request: &PlanRequest,
        goal: Point,
    ) -> Result<Guide<'_>, StopReason> {
        let (walls, radius) = (&request.walls, request.params.robot.radius);
        let robot = request.pose.position();
        // The second try is for a robot that people have pushed out of sight of its route.
        for _ in 0..2 {
            let corners = self.router.corners(walls, robot, goal, radius)?;
            if corners.len() == 1 && is_plain_sailing(request, goal) {
                return Ok(Guide { goal, rejoin: None, way: Way::Straight });
            }
            self.field.build(request, &corners);
            if self.field.at(robot).is_some() {
                return Ok(Guide { goal, rejoin: None, way: Way::Field(&self.field) });
            }
            self.router.forget();
        }
        Err(StopReason::Blocked)
    }
}

/// Whether the straight line passes so wide of walls and standing people that no field is needed.
fn is_plain_sailing(request: &PlanRequest, goal: Point) -> bool {
    let (params, robot) = (&request.params, request.pose.position());
    let wide = params.risk_range() + WIDE_BERTH;
    let in_the_way = |person| distance_to_segment(person, robot, goal) < wide;
    let margin = params.robot.radius + params.map.wall_margin + WIDE_BERTH;
    !request.standing().any(in_the_way) && request.walls.is_clear(robot, goal, margin)
}

/// The place near the target that has room for the robot and is least in a standing person's way.
fn standing_room(request: &PlanRequest) -> Option<Point> {
    const RINGS: u32 = 6;
    const SPOKES: u32 = 24;
    let (params, target) = (&request.params, request.target.position());
    let (slack, polite) = (GOAL_SLACK * params.goal.tolerance, params.risk_range());
    let standing: Vec<Point> =
        request.standing().filter(|at| (at - target).norm() < polite + slack).collect();
    let intrusion =
        |place: &Point| standing.iter().map(|at| polite - (at - place).norm()).fold(0.0, f64::max);
    let ring = |ring: u32| {
        let distance = slack * f64::from(ring) / f64::from(RINGS);
        (0..SPOKES)
            .map(move |spoke| TAU * f64::from(spoke) / f64::from(SPOKES))
            .map(move |angle| target + Point::new(angle.cos(), angle.sin()) * distance)
    };
    let fits = |&place: &Point| request.walls.clearance(place) >= params.robot.radius + GOAL_ROOM;
    if standing.is_empty() && fits(&target) {
        return Some(target);
    }
    (0..=RINGS).flat_map(ring).filter(fits).min_by(|a, b| intrusion(a).total_cmp(&intrusion(b)))
}

impl Guide<'_> {
    /// Advice for a robot that has come `stride` metres to `point`; `None` in a dead end.
    pub fn advise(&self, point: Point, stride: f64, progress: &mut Progress) -> Option<Advice> {
        let advice = self.look_up(point, stride, &mut progress.along_path)?;
        progress.unearned += (progress.remaining - advice.remaining - SHORTCUT * stride).max(0.0);
        progress.remaining = advice.remaining;
        Some(Advice { remaining: advice.remaining + progress.unearned, ..advice })
    }

    fn look_up(&self, point: Point, stride: f64, along_path: &mut f64) -> Option<Advice> {
        let to_goal = (self.goal - point).norm();
        let straight = Advice {
            remaining: to_goal,
            direction: (self.goal - point) * to_goal.max(1e-9).recip(),
            to_goal,
            off_path: 0.0,
        };
        match self.way {
            Way::Straight => Some(straight),
            Way::Field(_) if to_goal < STRAIGHT_IN => Some(straight),
            Way::Field(field) => {
                let (remaining, direction) = field.at(point)?;
                // A goal just behind a wall is not near.
                let to_goal = to_goal.max(remaining.min(to_goal + 1.0) - 0.3);
                Some(Advice { remaining, direction, to_goal, off_path: 0.0 })
            }
            Way::Detour(field) => {
                let (remaining, direction) = field.at(point)?;
                Some(Advice { remaining, direction, to_goal: f64::INFINITY, off_path: 0.0 })
            }
            Way::Path { line, frame, axis, look_ahead } => {
                let local = unrotate(point - frame.position(), axis);
                let (along, off_path) = line.advance(local, *along_path, 2.0 * stride + HAIRPIN);
                *along_path = along;
                let beyond = line.length() - along - look_ahead;
                if beyond <= 0.0 {
                    return Some(straight);
                }
                let aim = rotate(line.point_at(along + look_ahead) - local, axis);
                let remaining = beyond + Point::new(look_ahead, off_path).norm();
                Some(Advice { remaining, direction: direction(aim), to_goal: remaining, off_path })
            }
        }
    }
}
