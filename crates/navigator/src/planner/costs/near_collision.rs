//! The cost of a near collision in the next two or three seconds.
//!
//! The game's risk is modest, since a conflict far ahead can still be negotiated away, and it is
//! the same for a graze as for a blow. This cost is steep, short-lived and grows with depth, so
//! that a robot with no good option still takes the least bad one.

use super::term::{Cost, Scene};
use crate::geometry::Point;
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

pub(super) struct NearCollision {
    /// For each person, the steps at which the robot could be near them.
    threats: Vec<Vec<Threat>>,
}

struct Threat {
    step: usize,
    position: Point,
    /// m between centres at a touch, and m beyond that at which the cost begins.
    contact: f64,
    gap: f64,
    /// s at a touch.
    cost: f64,
}

impl NearCollision {
    pub fn new(scene: &Scene) -> Self {
        Self { threats: scene.people.iter().map(|person| threats(scene.context, person)).collect() }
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
        let reach = snapshot.limits.reach(time) + contact + gap;
        let threat = Threat { step, position, contact, gap, cost: cost * presence };
        ((position - snapshot.pose.position()).norm() < reach).then_some(threat)
    };
    (1..=context.horizon.steps).filter_map(threat).collect()
}

impl Threat {
    fn cost_of(&self, rollout: &Rollout) -> f64 {
        let squared = (rollout.points[self.step] - self.position).norm_squared();
        if squared >= (self.contact + self.gap).powi(2) || !rollout.is_under_way(self.step) {
            return 0.0;
        }
        self.cost * (1.0 - (squared.sqrt() - self.contact) / self.gap).powi(2)
    }
}

impl Cost for NearCollision {
    fn name(&self) -> &'static str {
        "near collisions"
    }

    fn of(&self, rollout: &Rollout) -> f64 {
        let worst = |threats: &Vec<Threat>| {
            threats.iter().map(|it| it.cost_of(rollout)).fold(0.0, f64::max)
        };
        self.threats.iter().map(worst).sum()
    }
}
