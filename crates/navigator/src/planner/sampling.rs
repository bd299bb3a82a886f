//! The robot's samples: manoeuvres off the route, and variations on the last plan.

use std::f64::consts::PI;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::manoeuvre::{Gait, Leg, follow, steering_gain};
use super::plan::Plan;
use super::rollout::Rollout;
use crate::geometry::Point;
use crate::motion::{Limits, Velocity};
use crate::status::StopReason;

/// s. If no sample gets this much nearer the goal, even with nobody about, the way is blocked.
const LEAST_GAIN: f64 = 0.2;
/// The largest standard deviation of a variation, as a share of the speed and turn limits.
const VARIATION: f64 = 0.35;
/// Knots that a variation runs through, spread over the horizon.
const KNOTS: usize = 6;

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
        direct.drive(context, |now| follow(context, now, &[], steering_gain(context)));
        stop.drive(context, |_| Velocity::ZERO);
        stop.is_stop = true;
        sample_pairs(context, last, rng, rest);
    }
    let gets_on = |rollout: &Rollout| {
        rollout.is_feasible && (rollout.gain >= LEAST_GAIN || context.route.wait.is_some())
    };
    if rollouts.iter().any(gets_on) { Ok(()) } else { Err(why_blocked(context)) }
}

fn why_blocked(context: &Context) -> StopReason {
    let turn = context.turn_to_the_way();
    if turn.abs() > PI / 2.0 && !context.snapshot.can_turn(turn) {
        StopReason::NoWayBack
    } else {
        StopReason::Blocked
    }
}

/// Samples come in mirrored pairs, so that chance does not choose the side in a symmetric scene.
fn sample_pairs(context: &Context, last: Option<&Plan>, rng: &mut Pcg64Mcg, rest: &mut [Rollout]) {
    // Half of the pairs vary the last plan.
    let variations = rest.len() / 4;
    let faces_the_way = context.turn_to_the_way().abs() < PI / 2.0;
    for (index, pair) in rest.chunks_mut(2).enumerate() {
        let pair = pair.iter_mut().zip([1.0, -1.0]);
        match last {
            Some(last) if index == 0 => pair.for_each(|(rollout, side)| {
                let rejoin = if side > 0.0 { f64::INFINITY } else { last.duration() / 2.0 };
                vary(context, last, [Velocity::ZERO; KNOTS], rejoin, rollout);
            }),
            Some(last) if index < variations => {
                let rejoin = context.snapshot.params.planner().horizon * rng.random_range(0.1..1.6);
                let knots = random_variation(context, rng);
                pair.for_each(|(rollout, side)| {
                    let knots = knots.map(|knot| if side > 0.0 { knot } else { knot.mirrored() });
                    vary(context, last, knots, rejoin, rollout);
                });
            }
            _ => {
                let legs = random_legs(context, faces_the_way, rng);
                let gain = steering_gain(context) * rng.random_range(0.5..1.4);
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

fn random_legs(context: &Context, faces_the_way: bool, rng: &mut Pcg64Mcg) -> [Leg; 2] {
    let (top, horizon) =
        (context.snapshot.limits.max_speed, context.snapshot.params.planner().horizon);
    let mut leg = |from: f64, longest: f64| {
        let share: f64 = rng.random_range(-1.0..1.0);
        let gait = random_gait(&context.snapshot.limits, rng);
        let angle = PI / 2.0 * share * (0.3 + 0.7 * share.abs());
        let (sin, cos) = match gait {
            Gait::Forward => angle,
            // It backs the way that its tail points: away from the route, or along it.
            Gait::Backward => angle + if faces_the_way { PI } else { 0.0 },
            Gait::Sideways => PI * share,
        }
        .sin_cos();
        // Mostly flat out, sometimes at a standstill, and anything between.
        let speed = top * rng.random_range(-0.3..2.0_f64).clamp(0.0, 1.0);
        Leg {
            gait,
            offset: Point::new(cos, sin),
            speed,
            until: from + horizon * rng.random_range(0.1..longest),
        }
    };
    let first = leg(0.0, 0.9);
    let second = leg(first.until, 0.6);
    [first, if rng.random() { second } else { first }]
}

/// Each gait is as likely as it is fast. Backing leads away from the goal, and counts half.
fn random_gait(limits: &Limits, rng: &mut Pcg64Mcg) -> Gait {
    let gaits = [
        (Gait::Forward, limits.max_speed),
        (Gait::Sideways, limits.max_side_speed.min(limits.max_speed)),
        (Gait::Backward, limits.max_reverse_speed.min(limits.max_speed) / 2.0),
    ];
    gaits.choose_weighted(rng, |it| it.1).map_or(Gait::Forward, |it| it.0)
}

fn random_variation(context: &Context, rng: &mut Pcg64Mcg) -> [Velocity; KNOTS] {
    let limits = &context.snapshot.limits;
    // Sizes spread over two decades, so that some samples polish the plan and some leave it.
    let mut size = |most: f64| most * rng.random::<f64>().powi(2);
    let (v, w) = (size(VARIATION * limits.max_speed), size(VARIATION * limits.max_turn_rate));
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    std::array::from_fn(|_| Velocity {
        v: v * normal(),
        w: w * normal(),
        side: if limits.can_sidestep() { v * normal() } else { 0.0 },
    })
}

/// The last plan plus a smooth variation; from `rejoin` seconds on, or its end, the route.
fn vary(
    context: &Context,
    last: &Plan,
    knots: [Velocity; KNOTS],
    rejoin: f64,
    rollout: &mut Rollout,
) {
    let (stamp, horizon) = (context.snapshot.stamp, context.snapshot.params.planner().horizon);
    let rejoin = rejoin.min(last.stamp + last.duration() - stamp + 1e-6);
    rollout.drive(context, |now| {
        if now.time > rejoin {
            return follow(context, now, &[], steering_gain(context));
        }
        let along = (now.time / horizon).min(0.999) * (KNOTS - 1) as f64;
        let change =
            knots[along as usize].lerp(knots[along as usize + 1], along - f64::from(along as i32));
        let planned = last.velocity_at(stamp + now.time);
        Velocity::new(planned.linear() + change.linear(), planned.w + change.w)
    });
}
