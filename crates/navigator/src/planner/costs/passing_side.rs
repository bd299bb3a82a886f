//! Legibility: the robot picks a side on which to pass each person, and keeps to it.

use super::term::{Cost, Scene};
use crate::geometry::{Point, direction};
use crate::planner::rollout::Rollout;
use crate::prediction::Forecast;

/// s for passing on the other side from the last plan, and from `planner.passing_side`.
const SWITCH_COST: f64 = 0.6;
const CUSTOM_COST: f64 = 0.25;
/// m. Someone passed more widely than this is not being negotiated with.
const ENCOUNTER: f64 = 1.5;
/// The most people whose side is kept.
const MAX_ENCOUNTERS: usize = 6;

pub(super) struct PassingSide<'a> {
    /// Each person, and the cost of the wrong side: positive if they are to be kept on the left.
    preferences: Vec<(&'a Forecast, f64)>,
}

impl<'a> PassingSide<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        let snapshot = scene.context.snapshot;
        let custom = match snapshot.params.planner().passing_side.as_str() {
            "right" => CUSTOM_COST,
            "left" => -CUSTOM_COST,
            _ => 0.0,
        };
        let preference = |person: &'a Forecast| {
            let (track, contact) =
                (&person.track, snapshot.footprint.contact_distance(&person.track));
            let chosen = scene.intended.and_then(|points| miss_distance(points, person));
            let oncoming =
                track.velocity.dot(&snapshot.pose.heading()) < -0.7 * track.velocity.norm();
            let cost = chosen
                .map_or(0.0, |miss| SWITCH_COST * (miss / contact).clamp(-1.0, 1.0).powi(3))
                + if oncoming || track.is_standing() { custom } else { 0.0 };
            (cost != 0.0).then_some((person, cost))
        };
        Self {
            preferences: scene.people.iter().take(MAX_ENCOUNTERS).filter_map(preference).collect(),
        }
    }
}

/// The distance at which a robot going through `points` passes `person`, positive with the person
/// on its left as seen in their relative motion. `None` if the two do not meet.
fn miss_distance(points: &[Point], person: &Forecast) -> Option<f64> {
    let offset = |step: usize| person.means[step] - points[step];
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

impl Cost for PassingSide<'_> {
    fn name(&self) -> &'static str {
        "passing side"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let points = &rollout.points[..=rollout.stages.len()];
        let cost = |&(person, cost): &(&Forecast, f64)| {
            let miss = miss_distance(points, person).filter(|miss| miss * cost < 0.0)?;
            Some(cost.abs() * (2.0 * (ENCOUNTER - miss.abs())).clamp(0.0, 1.0))
        };
        self.preferences.iter().filter_map(cost).sum()
    }
}
