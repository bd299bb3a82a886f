//! The price of a close call in the next two or three seconds.
//!
//! The game's risk is modest, since a conflict far ahead can still be negotiated away, and it is
//! the same for a graze as for a blow. This price is steep, short-lived and grows with depth, so
//! that a robot with no good option still takes the least bad one.

use super::{Course, Neighbour, Rollout};

/// s of price for a touch right now, and the s in which that falls by a factor of e.
const TOUCH_PRICE: f64 = 8.0;
const TOUCH_TIME: f64 = 1.0;
/// m, body to body, at which the price begins, plus this many of the person's standard deviations.
const TOUCH_GAP: f64 = 0.08;
const TOUCH_SIGMAS: f64 = 1.25;
/// s of price for touching a standing person later on. Time does not solve that conflict, and
/// without this the best plan would always be to wait a little and then walk through them.
const STANDING_PRICE: f64 = 0.5;
/// How fast doubt about a position thins the price out.
const VAGUENESS: f64 = 2.0;
/// The share of the price that is waived for someone who is sure to make room.
const TRUST: f64 = 0.6;

pub(super) fn price(course: &Course, neighbours: &[Neighbour], rollouts: &mut [Rollout]) {
    let request = course.request;
    let (contact, start) = (request.params.contact_distance(), request.pose.position());
    let mut threats = Vec::new();
    for person in neighbours {
        threats.clear();
        let (standing, distrust) = (person.track.is_standing(), 1.0 - TRUST * person.cooperation);
        // Someone who is only remembered may be anywhere near, and so is seldom right here.
        let presence = (contact / (contact + VAGUENESS * person.track.position_sigma)).powi(2);
        for step in 1..=course.steps {
            let time = course.time(step);
            let (gap, price) = if time < 2.5 * TOUCH_TIME {
                let price = TOUCH_PRICE * (-time / TOUCH_TIME).exp() * distrust;
                (TOUCH_GAP + TOUCH_SIGMAS * person.sigma_at(time), price)
            } else if standing {
                (TOUCH_GAP, STANDING_PRICE)
            } else {
                break;
            };
            let at = person.mean_at(time);
            if (at - start).norm() < request.limits.reach(time) + contact + gap {
                threats.push((step, at, gap, price * presence));
            }
        }
        for rollout in rollouts.iter_mut() {
            let mut worst = 0.0_f64;
            for &(step, at, gap, price) in &threats {
                let squared = (rollout.points[step] - at).norm_squared();
                if squared < (contact + gap).powi(2)
                    && rollout.arrival.is_none_or(|end| step <= end)
                {
                    worst = worst.max(price * (1.0 - (squared.sqrt() - contact) / gap).powi(2));
                }
            }
            rollout.price += worst;
        }
    }
}
