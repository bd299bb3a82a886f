//! Legibility: the robot picks a side on which to pass each person, and keeps to it.

use super::{Course, Neighbour, Rollout};
use crate::geometry::{Point, direction};

/// s of price for passing on the other side from the last plan, and from the preferred side.
const SWITCH_PRICE: f64 = 0.6;
const CUSTOM_PRICE: f64 = 0.25;
/// m. Someone passed more widely than this is not being negotiated with.
const ENCOUNTER: f64 = 1.5;
/// The most people whose side is kept.
const MAX_ENCOUNTERS: usize = 6;

/// How a course passes a person: the miss distance, positive with the person on the robot's left as
/// seen in their relative motion. `None` if the two do not meet.
fn passing(course: &Course, points: &[Point], person: &Neighbour) -> Option<f64> {
    let offset = |step: usize| person.mean_at(course.time(step)) - points[step];
    let (mut nearest, mut least) = (0, offset(0).norm_squared());
    for step in 1..points.len() {
        let squared = offset(step).norm_squared();
        if squared < least {
            (nearest, least) = (step, squared);
        }
    }
    let before = offset(nearest.checked_sub(1)?);
    (least < ENCOUNTER * ENCOUNTER)
        .then(|| direction(before - offset(nearest)).perp(&offset(nearest)))
}

/// Adds to each rollout the price of changing sides from `intended`, and of going against custom.
pub(super) fn price(
    course: &Course,
    intended: Option<&[Point]>,
    neighbours: &[Neighbour],
    rollouts: &mut [Rollout],
) {
    let custom = match course.request.params.planner.passing_side.as_str() {
        "right" => CUSTOM_PRICE,
        "left" => -CUSTOM_PRICE,
        _ => 0.0,
    };
    let contact = course.request.params.contact_distance();
    let heading = course.request.pose.heading();
    for person in neighbours.iter().take(MAX_ENCOUNTERS) {
        let chosen = intended.and_then(|points| passing(course, points, person));
        let velocity = person.track.velocity;
        let facing = person.track.is_standing() || velocity.dot(&heading) < -0.7 * velocity.norm();
        // Positive for keeping the person on the left.
        let lean = chosen
            .map_or(0.0, |gap| SWITCH_PRICE * (gap / contact).clamp(-1.0, 1.0).powi(3))
            + if facing { custom } else { 0.0 };
        if lean == 0.0 {
            continue;
        }
        for rollout in rollouts.iter_mut().filter(|rollout| rollout.price.is_finite()) {
            let end = rollout.arrival.unwrap_or(course.steps);
            if let Some(gap) =
                passing(course, &rollout.points[..=end], person).filter(|gap| gap * lean < 0.0)
            {
                rollout.price += lean.abs() * (2.0 * (ENCOUNTER - gap.abs())).clamp(0.0, 1.0);
            }
        }
    }
}
