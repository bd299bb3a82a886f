//! From the robot's equilibrium strategy to one trajectory.
//!
//! The mean of passing left and passing right goes through the person. So only samples near the
//! heaviest are averaged, and the average has to prove as good as that sample.

use super::context::Context;
use super::costs::Costs;
use super::game::{Game, TEMPERATURE};
use super::rollout::Rollout;
use crate::geometry::{Pose, wrap_angle};
use crate::motion::Velocity;

/// Below this share of its top speed, a robot that would be faster alone counts as waiting.
const WAITING_SPEED: f64 = 0.15;

pub(super) fn choose(
    context: &Context,
    rollouts: &[Rollout],
    game: &Game,
    costs: &Costs,
) -> Rollout {
    let weighted = || rollouts.iter().zip(game.robot_weights().iter().copied().map(f64::from));
    let (best, most) = weighted().fold((&rollouts[0], 0.0), |a, b| if b.1 > a.1 { b } else { a });
    // Samples that pass someone on different sides are at least this far apart by then.
    let width = context.snapshot.personal_distance();
    let same_mode = |other: &Rollout| {
        best.points.iter().zip(&other.points).all(|(a, b)| (a - b).norm_squared() <= width * width)
    };
    let (mut mean, mut total) = (vec![Velocity::ZERO; context.horizon.steps + 1], 0.0);
    for (rollout, weight) in
        weighted().filter(|(rollout, weight)| *weight > 1e-3 * most && same_mode(rollout))
    {
        total += weight;
        for (mean, &velocity) in mean.iter_mut().zip(&rollout.velocities) {
            *mean = mean.lerp(velocity, weight / total);
        }
    }

    let (mut average, mut wishes) = (Rollout::default(), mean.into_iter().skip(1));
    average.drive(context, |_| wishes.next().unwrap_or_default());
    let total = |rollout: &Rollout| {
        costs.total(rollout) + game.risk_cost(rollout) + game.fallback_cost(rollout)
    };
    // The average is smoother from one cycle to the next, so it may be worse by as much as the strategy ignores.
    if total(&average) <= total(best) + TEMPERATURE { average } else { best.clone() }
}

/// Whether `chosen` holds back where the robot would go on if it were `alone`.
pub(super) fn is_waiting(context: &Context, chosen: &Rollout, alone: &Rollout) -> bool {
    let slow = WAITING_SPEED * context.snapshot.limits.max_speed;
    chosen.velocities[1..3].iter().all(|velocity| velocity.speed() < slow)
        && alone.velocities[2].speed() > chosen.velocities[2].speed() + slow / 2.0
}

/// The poses of `rollout`, as far as the goal.
pub(super) fn poses(context: &Context, rollout: &Rollout) -> Vec<Pose> {
    let end = rollout.arrival.unwrap_or(context.horizon.steps);
    let mut yaw = context.snapshot.pose.yaw;
    let mut poses = vec![context.snapshot.pose];
    for (point, velocities) in rollout.points[1..=end].iter().zip(rollout.velocities.windows(2)) {
        yaw = wrap_angle(yaw + (velocities[0].w + velocities[1].w) / 2.0 * context.horizon.step);
        poses.push(Pose::new(point.x, point.y, yaw));
    }
    poses
}
