//! The cost of a near collision in the next two or three seconds.
//!
//! The game's risk is modest, since a conflict far ahead can still be negotiated away, and it is
//! the same for a graze as for a blow. This cost is steep, short-lived and grows with depth, so
//! that a robot with no good option still takes the least bad one.

use super::term::{Cost, Scene};
use crate::geometry::Point;
use crate::motion::Footprint;
use crate::planner::context::Context;
use crate::planner::rollout::Rollout;
use crate::prediction::Forecast;

/// s for a touch right now, and the s in which that falls by a factor of e.
const TOUCH_COST: f64 = 8.0;
const TOUCH_TIME: f64 = 1.0;
/// m, body to body, at which the cost begins, plus this many of the person's standard deviations.
const TOUCH_GAP: f64 = 0.08;
const TOUCH_SIGMAS: f64 = 1.25;
/// s for touching a standing person later on. Time does not solve that conflict, and without this
/// the best plan would always be to wait a little and then walk through them.
const STANDING_COST: f64 = 0.5;
/// The cost is spread over a disc that is wider by this many standard deviations of the position.
const DILUTION_SIGMAS: f64 = 2.0;
/// The share of the cost that is waived for someone who is sure to make room.
const TRUST: f64 = 0.6;

pub(super) struct NearCollision<'a> {
    footprint: &'a Footprint,
    /// For each person, the steps at which the robot could be near them.
    threats: Vec<Vec<Threat>>,
}

struct Threat {
    step: usize,
    position: Point,
    /// m: their radius, and the gap, body to body, at which the cost begins.
    radius: f64,
    gap: f64,
    /// s at a touch.
    cost: f64,
}

impl<'a> NearCollision<'a> {
    pub fn new(scene: &Scene<'a>) -> Self {
        Self {
            footprint: &scene.context.snapshot.footprint,
            threats: scene.people.iter().map(|person| threats(scene.context, person)).collect(),
        }
    }
}

fn threats(context: &Context, person: &Forecast) -> Vec<Threat> {
    let (snapshot, track) = (context.snapshot, &person.track);
    let contact = snapshot.footprint.contact_distance(track);
    let distrust = 1.0 - TRUST * person.cooperation;
    // Someone who is only remembered may be anywhere near, and so is seldom right here.
    let presence = (contact / (contact + DILUTION_SIGMAS * track.position_sigma)).powi(2);
    let threat = |step: usize| {
        let (time, position) = (context.horizon.time(step), person.means[step]);
        let (gap, cost) = if time < 2.5 * TOUCH_TIME {
            let cost = TOUCH_COST * (-time / TOUCH_TIME).exp() * distrust;
            (TOUCH_GAP + TOUCH_SIGMAS * person.sigmas[step], cost)
        } else {
            track.is_standing().then_some((TOUCH_GAP, STANDING_COST))?
        };
        let reach = snapshot.limits.reach(time) + snapshot.footprint.reach() + track.radius + gap;
        let threat = Threat { step, position, radius: track.radius, gap, cost: cost * presence };
        ((position - snapshot.pose.position()).norm() < reach).then_some(threat)
    };
    (1..=context.horizon.steps).filter_map(threat).collect()
}

impl Threat {
    fn cost_of(&self, rollout: &Rollout, footprint: &Footprint) -> f64 {
        let (position, range) =
            (rollout.points[self.step], footprint.reach() + self.radius + self.gap);
        if (position - self.position).norm_squared() >= range * range
            || !rollout.is_under_way(self.step)
        {
            return 0.0;
        }
        let heading = rollout.stages[self.step - 1].state.heading;
        let gap = footprint.distance(position, heading, self.position) - self.radius;
        self.cost * (1.0 - gap / self.gap).max(0.0).powi(2)
    }
}

impl Cost for NearCollision<'_> {
    fn name(&self) -> &'static str {
        "near collisions"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let worst = |threats: &Vec<Threat>| {
            threats.iter().map(|it| it.cost_of(rollout, self.footprint)).fold(0.0, f64::max)
        };
        self.threats.iter().map(worst).sum()
    }
}
