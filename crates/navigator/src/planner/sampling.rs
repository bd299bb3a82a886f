//! The robot's samples: manoeuvres off the route, and variations on the last plan.

use rand::Rng;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::plan::Plan;
use super::rollout::{Rollout, Situation};
use crate::geometry::{Point, Twist, angle_between, rotate};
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
    context: &Context,
    last: Option<&Plan>,
    rng: &mut Pcg64Mcg,
    rollouts: &mut Vec<Rollout>,
) -> Result<(), StopReason> {
    rollouts.resize_with(context.snapshot.params.planner().robot_samples, Rollout::default);
    if let [direct, stop, rest @ ..] = &mut rollouts[..] {
        direct.drive(context, |now| follow(context, now, &[], STEERING_GAIN));
        stop.drive(context, |_| Twist::ZERO);
        stop.is_stop = true;
        sample_pairs(context, last, rng, rest);
    }
    let gets_on = |rollout: &Rollout| {
        rollout.is_feasible && (rollout.gain >= LEAST_GAIN || context.route.wait.is_some())
    };
    if rollouts.iter().any(gets_on) { Ok(()) } else { Err(StopReason::Blocked) }
}

/// Samples come in mirrored pairs, so that chance does not choose the side in a symmetric scene.
fn sample_pairs(context: &Context, last: Option<&Plan>, rng: &mut Pcg64Mcg, rest: &mut [Rollout]) {
    let variations = (rest.len() as f64 * VARIATION_SHARE / 2.0) as usize;
    for (index, pair) in rest.chunks_mut(2).enumerate() {
        let pair = pair.iter_mut().zip([1.0, -1.0]);
        match last {
            Some(last) if index == 0 => pair.for_each(|(rollout, side)| {
                let rejoin = if side > 0.0 { f64::INFINITY } else { last.duration() / 2.0 };
                vary(context, last, [Twist::ZERO; KNOTS], rejoin, rollout);
            }),
            Some(last) if index < variations => {
                let rejoin = context.snapshot.params.planner().horizon * rng.random_range(0.1..1.6);
                let knots = random_variation(context, rng);
                pair.for_each(|(rollout, side)| {
                    let knots = knots.map(|knot| Twist { w: side * knot.w, ..knot });
                    vary(context, last, knots, rejoin, rollout);
                });
            }
            _ => {
                let (legs, gain) =
                    (random_legs(context, rng), STEERING_GAIN * rng.random_range(0.5..1.4));
                pair.for_each(|(rollout, side)| {
                    let legs = legs.map(|leg| Leg {
                        offset: Point::new(leg.offset.x, side * leg.offset.y),
                        ..leg
                    });
                    rollout.drive(context, |now| follow(context, now, &legs, gain));
                });
            }
        }
    }
}

fn random_legs(context: &Context, rng: &mut Pcg64Mcg) -> [Leg; 2] {
    let (top, horizon) =
        (context.snapshot.limits.max_speed, context.snapshot.params.planner().horizon);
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

fn random_variation(context: &Context, rng: &mut Pcg64Mcg) -> [Twist; KNOTS] {
    let limits = &context.snapshot.limits;
    // Sizes spread over two decades, so that some samples polish the plan and some leave it.
    let mut size = |most: f64| most * rng.random::<f64>().powi(2);
    let (v, w) =
        (size(SPEED_VARIATION * limits.max_speed), size(TURN_VARIATION * limits.max_turn_rate));
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    std::array::from_fn(|_| Twist { v: v * normal(), w: w * normal() })
}

/// The last plan plus a smooth variation; from `rejoin` seconds on, or its end, the route.
fn vary(context: &Context, last: &Plan, knots: [Twist; KNOTS], rejoin: f64, rollout: &mut Rollout) {
    let (stamp, horizon) = (context.snapshot.stamp, context.snapshot.params.planner().horizon);
    let rejoin = rejoin.min(last.stamp + last.duration() - stamp + 1e-6);
    rollout.drive(context, |now| {
        if now.time > rejoin {
            return follow(context, now, &[], STEERING_GAIN);
        }
        let along = (now.time / horizon).min(0.999) * (KNOTS - 1) as f64;
        let change =
            knots[along as usize].lerp(knots[along as usize + 1], along - f64::from(along as i32));
        let planned = last.twist_at(stamp + now.time);
        Twist { v: planned.v + change.v, w: planned.w + change.w }
    });
}

/// Steers by the leg that is in force, or along the route when none is.
fn follow(context: &Context, now: &Situation, legs: &[Leg], gain: f64) -> Twist {
    let limits = &context.snapshot.limits;
    let (aim, speed) = match legs.iter().find(|leg| now.time <= leg.until) {
        Some(leg) => (rotate(now.ahead.direction, leg.offset), leg.speed),
        None if now.ahead.must_wait => (now.ahead.direction, 0.0),
        None => (now.ahead.direction, limits.max_speed),
    };
    let aim = along_walls(context, now, aim);
    let error = angle_between(now.heading, aim);
    // Full speed up to 45 degrees off, none from 100; and no faster than can still curve onto the goal.
    let facing = ((1.75 - error.abs()) / 0.95).clamp(0.0, 1.0);
    let curvable = limits.max_turn_rate * now.ahead.to_goal / (2.5 * error.abs()).max(1e-6);
    let room = (now.clearance - context.snapshot.footprint.radius()).max(0.0) + 0.02;
    let by_wall = room < context.wall_band;
    let turnable =
        if by_wall { limits.max_turn_rate * room / (error * error).max(1e-6) } else { speed };
    Twist { v: (speed * facing).min(curvable).min(turnable), w: limits.turn_rate_for(error, gain) }
}

/// Bends `aim` so that it runs along a near wall and not into it.
fn along_walls(context: &Context, now: &Situation, aim: Point) -> Point {
    let (radius, walls) = (context.snapshot.footprint.radius(), &context.snapshot.walls);
    let band = context.wall_band;
    let nearness = 1.0 - (now.clearance - radius) / band;
    if nearness <= 0.0 || now.ahead.to_goal < band + radius {
        return aim;
    }
    let away = walls.away(now.position);
    aim + away * (-aim.dot(&away)).max(0.0) * (1.5 * nearness).min(1.2)
}
