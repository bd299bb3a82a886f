//! The cost of being among several people at once.
//!
//! The game's risk fades with look-ahead time, because one person can be dodged later. A knot of
//! people who are busy dodging each other leaves nowhere to dodge to, so this cost does not fade.

use super::term::{Cost, Scene};
use crate::geometry::Point;
use crate::planner::rollout::Rollout;
use crate::prediction::Forecast;

/// s for each second spent on top of two people who each have a spread of 1 m/s.
const CROWDING_COST: f64 = 15.0;
/// m, body to body, beyond which someone does not hem the robot in.
const RANGE: f64 = 1.6;
/// m/s. A greater spread is uncertainty about a new track, not a person swerving.
const MOST_SPREAD: f64 = 0.7;
/// The share by which someone who is sure to make room counts for less.
const TRUST: f64 = 0.7;
/// Steps between the moments that are costed; the cost is smooth enough for that.
const STRIDE: usize = 2;

pub(super) struct Crowding {
    /// Each step that is costed, with those whom the robot could be near by then.
    moments: Vec<(usize, Vec<Presence>)>,
    /// s between them.
    interval: f64,
}

struct Presence {
    position: Point,
    /// One over the square of the distance at which they stop counting, 1/m².
    falloff: f64,
    /// m/s
    unpredictability: f64,
}

impl Crowding {
    pub fn new(scene: &Scene) -> Self {
        let (snapshot, horizon) = (scene.context.snapshot, scene.context.horizon);
        let presence = |person: &Forecast, step: usize| {
            let range = snapshot.footprint.contact_distance(&person.track) + RANGE;
            let (position, reach) = (person.means[step], snapshot.limits.reach(horizon.time(step)));
            ((position - snapshot.pose.position()).norm() < reach + range).then(|| Presence {
                position,
                falloff: range.powi(-2),
                unpredictability: person.spread.min(MOST_SPREAD)
                    * (1.0 - TRUST * person.cooperation),
            })
        };
        let near = |step| scene.people.iter().filter_map(|person| presence(person, step)).collect();
        Self {
            moments: (STRIDE..=horizon.steps)
                .step_by(STRIDE)
                .map(|step| (step, near(step)))
                .collect(),
            interval: STRIDE as f64 * horizon.step,
        }
    }
}

impl Cost for Crowding {
    fn name(&self) -> &'static str {
        "crowding"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        // Summed over pairs, so that one person alone costs nothing.
        let mut pairs = 0.0;
        for (step, near) in self.moments.iter().filter(|(step, _)| rollout.is_under_way(*step)) {
            let mut others = 0.0;
            for person in near {
                let squared = (rollout.points[*step] - person.position).norm_squared();
                let nearness = (1.0 - squared * person.falloff).max(0.0);
                let weight = person.unpredictability * nearness * nearness;
                pairs += others * weight;
                others += weight;
            }
        }
        CROWDING_COST * pairs * self.interval
    }
}
