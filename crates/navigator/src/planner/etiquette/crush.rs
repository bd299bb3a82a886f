//! The price of being among several people at once.
//!
//! The game's risk fades with look-ahead time, because one person can be dodged later. A knot of
//! people who are busy dodging each other leaves nowhere to dodge to, so this price does not fade.

use super::{Course, Neighbour, Rollout};

/// s of price per second spent on top of two people who each have a spread of 1 m/s.
const CRUSH_PRICE: f64 = 15.0;
/// m, body to body, beyond which someone does not hem the robot in.
const CRUSH_RANGE: f64 = 1.6;
/// m/s. A greater spread is doubt about a new track, not a person swerving.
const MOST_SPREAD: f64 = 0.7;
/// The share by which someone who is sure to make room counts for less.
const CRUSH_TRUST: f64 = 0.7;
/// Steps between the moments that are priced; the price is smooth enough for that.
const STRIDE: usize = 2;

pub(super) fn price(course: &Course, neighbours: &[Neighbour], rollouts: &mut [Rollout]) {
    let start = course.request.pose.position();
    let range = course.request.params.contact_distance() + CRUSH_RANGE;
    let per_square_metre = range.powi(-2);
    let mut near = Vec::new();
    for step in (STRIDE..=course.steps).step_by(STRIDE) {
        let time = course.time(step);
        let reach = course.request.limits.reach(time) + range;
        near.clear();
        let placed =
            neighbours.iter().map(|person| (person.mean_at(time), unpredictability(person)));
        near.extend(placed.filter(|(at, _)| (at - start).norm() < reach));
        for rollout in
            rollouts.iter_mut().filter(|rollout| rollout.arrival.is_none_or(|end| step <= end))
        {
            // Summed over pairs, so that one person alone costs nothing.
            let (mut presence, mut pairs) = (0.0, 0.0);
            for (at, spread) in &near {
                let nearness =
                    (1.0 - (rollout.points[step] - at).norm_squared() * per_square_metre).max(0.0);
                let weight = spread * nearness * nearness;
                pairs += presence * weight;
                presence += weight;
            }
            rollout.price += CRUSH_PRICE * pairs * STRIDE as f64 * course.step;
        }
    }
}

fn unpredictability(person: &Neighbour) -> f64 {
    person.spread.min(MOST_SPREAD) * (1.0 - CRUSH_TRUST * person.cooperation)
}
