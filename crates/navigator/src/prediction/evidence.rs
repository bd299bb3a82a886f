//! What one moment of someone's walk says about whether they make room.
//!
//! Someone who pays the robot no heed draws an answer from their heedless strategy. Someone who makes
//! room draws from the same strategy, reweighted against the answers that leave them on a collision
//! course. With no conflict ahead the two agree, so nothing is learned.

use super::answers::{RARELY, displacement};
use super::review::Outcome;
use crate::geometry::{Point, closest_approach};
use crate::snapshot::Snapshot;

/// How much likelier the outcome is for someone who makes room than for someone who does not.
pub(super) fn likelihood_ratio(snapshot: &Snapshot, outcome: &Outcome) -> f64 {
    let Outcome { expected, track, elapsed, .. } = *outcome;
    let (walk, answers) = (&expected.person.walk, &expected.person.answers);
    // People cannot know the plan, so they answer a robot that keeps its velocity.
    let (robot, velocity) = (snapshot.pose.position(), snapshot.state().ground_velocity());
    let (apart, closing) = (walk.position_at(elapsed) - robot, walk.track.velocity - velocity);
    // Those who make room are rarely on a collision course just before the meeting, but often while it is far off.
    let horizon = snapshot.params.planner().horizon;
    let until_meeting = -apart.dot(&closing) / closing.norm_squared().max(1e-9);
    let earliness = (until_meeting / horizon).clamp(0.0, 1.0).powi(2);
    let stays = RARELY + (1.0 - RARELY) * earliness;
    let contact = snapshot.footprint.contact_distance(track);
    let odds = |apart: Point, closing: Point| {
        let miss = closest_approach(apart, closing, horizon);
        // A graze counts for less than an overlap of half a radius.
        stays + (1.0 - stays) * (1.0 + 2.0 * (miss - contact) / track.radius).clamp(0.0, 1.0)
    };
    let moved = displacement(elapsed);
    let of_answer = |(change, &weight): (Point, &f32)| {
        f64::from(weight) * odds(apart + change * moved, closing + change)
    };
    let mean: f64 = answers.changes().zip(&expected.heedless).map(of_answer).sum();
    // They get off a collision course at some time before the meeting, even if that takes a rare answer.
    let puts_it_off = until_meeting.max(elapsed) / (until_meeting.max(elapsed) + elapsed);
    odds(track.position - robot, track.velocity - velocity)
        / mean.max((stays / puts_it_off).min(1.0))
}
