//! From the robot's equilibrium strategy to one trajectory.
//!
//! The mean of passing left and passing right goes through the person. So only samples near the
//! heaviest are averaged, and the average has to prove as good as that sample.

use super::game::Game;
use super::rollout::{Course, Rollout};
use crate::geometry::Twist;

/// m. Samples that ever stray farther than this from the heaviest belong to another mode.
const MODE_WIDTH: f64 = 0.5;
/// s of price by which the average may be worse; it is smoother from one cycle to the next.
const ALLOWANCE: f64 = 0.1;

pub(super) fn choose(course: &Course, rollouts: &[Rollout], game: &Game) -> Rollout {
    let weighted = || rollouts.iter().zip(game.robot_weights().iter().copied().map(f64::from));
    let (best, most) = weighted().fold((&rollouts[0], 0.0), |a, b| if b.1 > a.1 { b } else { a });
    let same_mode = |other: &Rollout| {
        best.points
            .iter()
            .zip(&other.points)
            .all(|(a, b)| (a - b).norm_squared() <= MODE_WIDTH * MODE_WIDTH)
    };
    let (mut mean, mut total) = (vec![Twist::ZERO; course.steps + 1], 0.0);
    for (rollout, weight) in
        weighted().filter(|(rollout, weight)| *weight > 1e-3 * most && same_mode(rollout))
    {
        total += weight;
        for (mean, &twist) in mean.iter_mut().zip(&rollout.twists) {
            *mean = mean.lerp(twist, weight / total);
        }
    }

    let replay = |twists: &[Twist]| {
        let (mut rollout, mut wishes) = (Rollout::default(), twists.iter().skip(1));
        course.drive(&mut rollout, |_| wishes.next().copied().unwrap_or_default());
        (rollout.price + game.risk_price(course, &rollout), rollout)
    };
    let (average, heaviest) = (replay(&mean), replay(&best.twists));
    if average.0 <= heaviest.0 + ALLOWANCE { average.1 } else { best.clone() }
}
