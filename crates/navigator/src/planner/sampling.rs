//! The robot's samples: manoeuvres off the route, and variations on the last plan.

use rand::Rng;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use super::previous::Previous;
use super::rollout::{Course, Rollout, Situation};
use crate::geometry::{Point, Twist, angle_between, rotate};
use crate::plan::{Plan, PlanRequest};
use crate::status::StopReason;

/// s. If no sample gets this much nearer the goal, even with nobody about, the way is blocked.
const LEAST_GAIN: f64 = 0.2;
/// 1/s: how hard a manoeuvre steers for its heading.
const STEERING_GAIN: f64 = 2.0;
/// rad. The widest that a manoeuvre aims off the route.
const MAX_OFFSET: f64 = 1.6;
/// The share of the samples that vary the last plan.
const VARIATION_SHARE: f64 = 0.5;
/// The largest standard deviation of a variation, as a share of the speed and turn limits.
const SPEED_VARIATION: f64 = 0.3;
const TURN_VARIATION: f64 = 0.4;
/// The share of the horizon that a robot at rest must stand to gain before it stirs, so that it
/// waits without fidgeting.
const STILLNESS: f64 = 0.24;
/// s of standing over which that builds up, so that a short pause costs nothing to end.
const SETTLING_TIME: f64 = 3.0;
/// rad/s below which it counts as not turning.
const AT_REST: f64 = 0.3;
/// Knots that a variation runs through, spread over the horizon.
const KNOTS: usize = 6;

/// One part of a manoeuvre: a heading relative to the route and a speed, until some time.
#[derive(Clone, Copy)]
struct Leg {
    /// The unit vector of the angle off the route.
    offset: Point,
    speed: f64,
    until: f64,
}

/// Fills `rollouts`, or says that none gets anywhere. The first follows the route and the second
/// stops.
pub(super) fn sample(
    course: &Course,
    previous: Option<&Previous>,
    rng: &mut Pcg64Mcg,
    rollouts: &mut Vec<Rollout>,
) -> Result<(), StopReason> {
    rollouts.resize_with(course.request.params.planner.robot_samples, Rollout::default);
    if let [direct, stop, rest @ ..] = &mut rollouts[..] {
        course.drive(direct, |now| follow(course, now, &[], STEERING_GAIN));
        course.drive(stop, |_| Twist::ZERO);
        stop.price -= previous.map_or(0.0, |previous| stillness(course.request, previous.rested));
        sample_pairs(course, previous.map(|previous| &previous.plan), rng, rest);
    }
    let gets_on = |rollout: &Rollout| rollout.price.is_finite() && rollout.gain >= LEAST_GAIN;
    if rollouts.iter().any(gets_on) { Ok(()) } else { Err(StopReason::Blocked) }
}

/// s of price in favour of going on standing, for a robot that has stood for `rested` seconds.
fn stillness(request: &PlanRequest, rested: f64) -> f64 {
    let is_at_rest = request.twist.v == 0.0 && request.twist.w.abs() < AT_REST;
    if !is_at_rest || request.people.is_empty() {
        return 0.0;
    }
    STILLNESS * (rested / SETTLING_TIME).min(1.0) * request.params.planner.horizon
}

/// Samples come in mirrored pairs, so that chance does not choose the side in a symmetric scene.
fn sample_pairs(course: &Course, last: Option<&Plan>, rng: &mut Pcg64Mcg, rest: &mut [Rollout]) {
    let variations = (rest.len() as f64 * VARIATION_SHARE / 2.0) as usize;
    for (index, pair) in rest.chunks_mut(2).enumerate() {
        let pair = pair.iter_mut().zip([1.0, -1.0]);
        match last {
            Some(last) if index == 0 => pair.for_each(|(rollout, side)| {
                let rejoin = if side > 0.0 { f64::INFINITY } else { last.duration() / 2.0 };
                vary(course, last, [Twist::ZERO; KNOTS], rejoin, rollout);
            }),
            Some(last) if index < variations => {
                let rejoin = course.request.params.planner.horizon * rng.random_range(0.1..1.6);
                let knots = random_variation(course, rng);
                pair.for_each(|(rollout, side)| {
                    let knots = knots.map(|knot| Twist { w: side * knot.w, ..knot });
                    vary(course, last, knots, rejoin, rollout);
                });
            }
            _ => {
                let (legs, gain) =
                    (random_legs(course, rng), STEERING_GAIN * rng.random_range(0.5..1.4));
                pair.for_each(|(rollout, side)| {
                    let legs = legs.map(|leg| Leg {
                        offset: Point::new(leg.offset.x, side * leg.offset.y),
                        ..leg
                    });
                    course.drive(rollout, |now| follow(course, now, &legs, gain));
                });
            }
        }
    }
}

fn random_legs(course: &Course, rng: &mut Pcg64Mcg) -> [Leg; 2] {
    let (top, horizon) = (course.request.limits.max_speed, course.request.params.planner.horizon);
    let mut leg = |from: f64, longest: f64| {
        let share: f64 = rng.random_range(-1.0..1.0);
        let (sin, cos) = (MAX_OFFSET * share * (0.3 + 0.7 * share.abs())).sin_cos();
        // Mostly flat out, sometimes at a standstill, and anything between.
        let speed = top * rng.random_range(-0.3..2.0_f64).clamp(0.0, 1.0);
        Leg {
            offset: Point::new(cos, sin),
            speed,
            until: from + horizon * rng.random_range(0.1..longest),
        }
    };
    let first = leg(0.0, 0.9);
    let second = leg(first.until, 0.6);
    [first, if rng.random() { second } else { first }]
}

fn random_variation(course: &Course, rng: &mut Pcg64Mcg) -> [Twist; KNOTS] {
    let limits = &course.request.limits;
    // Sizes spread over two decades, so that some samples polish the plan and some leave it.
    let mut size = |most: f64| most * rng.random::<f64>().powi(2);
    let (v, w) =
        (size(SPEED_VARIATION * limits.max_speed), size(TURN_VARIATION * limits.max_turn_rate));
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    std::array::from_fn(|_| Twist { v: v * normal(), w: w * normal() })
}

/// The last plan plus a smooth variation; from `rejoin` seconds on, or its end, the route.
fn vary(course: &Course, last: &Plan, knots: [Twist; KNOTS], rejoin: f64, rollout: &mut Rollout) {
    let (stamp, horizon) = (course.request.stamp, course.request.params.planner.horizon);
    let rejoin = rejoin.min(last.stamp + last.duration() - stamp + 1e-6);
    course.drive(rollout, |now| {
        if now.time > rejoin {
            return follow(course, now, &[], STEERING_GAIN);
        }
        let along = (now.time / horizon).min(0.999) * (KNOTS - 1) as f64;
        let change =
            knots[along as usize].lerp(knots[along as usize + 1], along - f64::from(along as i32));
        let planned = last.twist_at(stamp + now.time);
        Twist { v: planned.v + change.v, w: planned.w + change.w }
    });
}

/// Steers by the leg that is in force, or along the route when none is.
fn follow(course: &Course, now: &Situation, legs: &[Leg], gain: f64) -> Twist {
    let limits = &course.request.limits;
    let (aim, speed) = match legs.iter().find(|leg| now.time <= leg.until) {
        Some(leg) => (rotate(now.advice.direction, leg.offset), leg.speed),
        None => (now.advice.direction, limits.max_speed),
    };
    let aim = along_walls(course, now, aim);
    let error = angle_between(now.heading, aim);
    // Full speed up to 45 degrees off, none from 100; and no faster than can still curve onto the goal.
    let facing = ((1.75 - error.abs()) / 0.95).clamp(0.0, 1.0);
    let curvable = limits.max_turn_rate * now.advice.to_goal / (2.5 * error.abs()).max(1e-6);
    let room = (now.clearance - course.request.params.robot.radius).max(0.0) + 0.02;
    let by_wall = room < course.wall_band;
    let turnable =
        if by_wall { limits.max_turn_rate * room / (error * error).max(1e-6) } else { speed };
    Twist { v: (speed * facing).min(curvable).min(turnable), w: limits.turn_rate_for(error, gain) }
}

/// Bends `aim` so that it runs along a near wall and not into it.
fn along_walls(course: &Course, now: &Situation, aim: Point) -> Point {
    let (params, walls) = (&course.request.params, &course.request.walls);
    let band = course.wall_band;
    let nearness = 1.0 - (now.clearance - params.robot.radius) / band;
    if nearness <= 0.0 || now.advice.to_goal < band + params.robot.radius {
        return aim;
    }
    let away = walls.away(now.position);
    aim + away * (-aim.dot(&away)).max(0.0) * (1.5 * nearness).min(1.2)
}
