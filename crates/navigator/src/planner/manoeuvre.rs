//! How a rollout steers: along the route, or for a while at some angle to it.

use super::context::{Context, WALL_ANTICIPATION};
use super::rollout::Situation;
use crate::geometry::{Point, angle_between, direction, rotate, unrotate};
use crate::motion::Velocity;

/// 1/s: how hard a manoeuvre steers for its heading, at least.
const STEERING_GAIN: f64 = 2.0;
/// The point that leads a long robot through a gap is this many times its reach ahead.
const LEAD: f64 = 1.4;

/// One part of a manoeuvre: a course relative to the route and a speed, until some time.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub gait: Gait,
    /// The unit vector of the angle off the route.
    pub offset: Point,
    pub speed: f64,
    pub until: f64,
}

/// Which way the robot faces on a leg.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gait {
    /// Along its course.
    Forward,
    /// Against its course.
    Backward,
    /// Along the route, whatever its course, so that it keeps looking ahead.
    Sideways,
}

/// 1/s. An agile robot steers harder, up to what the length of a step allows without overshoot.
pub(super) fn steering_gain(context: &Context) -> f64 {
    context.snapshot.limits.max_turn_rate.min(0.8 / context.horizon.step).max(STEERING_GAIN)
}

/// Steers by the leg that is in force, or along the route when none is.
pub(super) fn follow(context: &Context, now: &Situation, legs: &[Leg], gain: f64) -> Velocity {
    let (limits, way) = (&context.snapshot.limits, now.ahead.direction);
    let (gait, course, speed) = match legs.iter().find(|leg| now.time <= leg.until) {
        Some(leg) => (leg.gait, rotate(way, leg.offset), leg.speed),
        None => (
            usual_gait(context, now),
            way,
            if now.ahead.must_wait { 0.0 } else { limits.max_speed },
        ),
    };
    let course = along_walls(context, now, course);
    let course =
        lead_through(context, now, course, if gait == Gait::Backward { -1.0 } else { 1.0 });
    match gait {
        Gait::Forward => steer(context, now, angle_between(now.heading, course), speed, gain),
        Gait::Backward => {
            let ahead = steer(context, now, angle_between(-now.heading, course), speed, gain);
            Velocity { v: -ahead.v, ..ahead }
        }
        Gait::Sideways => {
            let course = direction(unrotate(course, now.heading));
            let w = limits.turn_rate_for(angle_between(now.heading, way), gain);
            Velocity::new(course * speed.min(limits.speed_along(course)), w)
        }
    }
}

/// Forward, unless the way is behind a robot that has no room to turn round.
fn usual_gait(context: &Context, now: &Situation) -> Gait {
    let snapshot = context.snapshot;
    let must_back = snapshot.limits.can_reverse()
        && now.heading.dot(&now.ahead.direction) < -0.3
        && snapshot.is_cramped(now.position);
    if must_back { Gait::Backward } else { Gait::Forward }
}

/// Turns by `error` while it goes at up to `speed`.
fn steer(context: &Context, now: &Situation, error: f64, speed: f64, gain: f64) -> Velocity {
    let limits = &context.snapshot.limits;
    // Full speed up to 45 degrees off, none from 100; and no faster than can still curve onto the goal.
    let facing = ((1.75 - error.abs()) / 0.95).clamp(0.0, 1.0);
    let curvable = limits.max_turn_rate * now.ahead.to_goal / (2.5 * error.abs()).max(1e-6);
    let room = now.gap.max(0.0) + 0.02;
    let by_wall = room < context.wall_band;
    let turnable =
        if by_wall { limits.max_turn_rate * room / (error * error).max(1e-6) } else { speed };
    let v = (speed * facing).min(curvable).min(turnable);
    Velocity { v, side: 0.0, w: limits.turn_rate_for(error, gain) }
}

/// Bends `course` so that it runs along a near wall and not into it.
fn along_walls(context: &Context, now: &Situation, course: Point) -> Point {
    let (radius, walls) = (context.snapshot.footprint.radius(), &context.snapshot.walls);
    let band = context.wall_band;
    let nearness = 1.0 - now.gap / band;
    if nearness <= 0.0 || now.ahead.to_goal < band + radius {
        return course;
    }
    let away = walls.away(now.position);
    course + away * (-course.dot(&away)).max(0.0) * (1.5 * nearness).min(1.2)
}

/// Bends `course` away from whatever is just ahead of the `end` of a long robot that goes first: 1 for
/// its front and -1 for its back. The route is for the centre, and would take that end into a door's jamb.
fn lead_through(context: &Context, now: &Situation, course: Point, end: f64) -> Point {
    let (footprint, walls) = (&context.snapshot.footprint, &context.snapshot.walls);
    let is_arriving = now.ahead.to_goal < context.wall_band + footprint.radius();
    if footprint.is_disc() || now.gap > context.wall_band || is_arriving {
        return course;
    }
    let lead = now.position + now.heading * (end * LEAD * footprint.reach());
    let room = walls.clearance(lead) - footprint.passing_radius();
    let left = Point::new(-course.y, course.x);
    course + left * walls.slope(lead, left) * (1.0 - room / WALL_ANTICIPATION).clamp(0.0, 1.0)
}
