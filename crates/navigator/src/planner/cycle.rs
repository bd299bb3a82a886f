//! The steps of a planning cycle, in order.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::costs::{Costs, Scene};
use super::game::Game;
use super::plan::Plan;
use super::previous::Previous;
use super::request::PlanRequest;
use super::rollout::Rollout;
use super::{choice, sampling};
use crate::prediction::{Lanes, Predictor};
use crate::route::Router;
use crate::status::{Activity, StopReason};

/// Does the slow work of a control cycle. It may live on its own thread.
pub struct Planner {
    rng: Pcg64Mcg,
    router: Router,
    lanes: Lanes,
    predictor: Predictor,
    rollouts: Vec<Rollout>,
    previous: Option<Previous>,
}

impl Planner {
    /// The same seed and requests give the same plans.
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(seed),
            router: Router::default(),
            lanes: Lanes::default(),
            predictor: Predictor::default(),
            rollouts: Vec::new(),
            previous: None,
        }
    }

    /// Makes a plan. If none can be made, the plan is to stop, and it carries the reason.
    pub fn plan(&mut self, request: &PlanRequest) -> Plan {
        self.try_plan(request).unwrap_or_else(|reason| Plan {
            failure: Some(reason),
            ..Plan::blank(&request.snapshot)
        })
    }

    fn try_plan(&mut self, request: &PlanRequest) -> Result<Plan, StopReason> {
        let Self { rng, router, lanes, predictor, rollouts, .. } = self;
        let PlanRequest { snapshot, errand } = request;
        let previous = self.previous.take().filter(|previous| previous.leads_into(snapshot));
        let previous = previous.as_ref();
        lanes.update(snapshot);

        // Find the way, and sample the robot along it.
        let context = &Context::new(snapshot, errand, router.cost_to_go(snapshot, errand)?);
        sampling::sample(context, previous.map(|previous| &previous.plan), rng, rollouts)?;

        // Predict the people.
        let intended = previous.map(|previous| previous.intention(snapshot));
        let likely = intended.as_ref().unwrap_or(&rollouts[0].points);
        let people = predictor.forecast(snapshot, likely);

        // Cost the samples, and play.
        let costs = Costs::new(&Scene {
            context,
            is_among_people: !people.is_empty(),
            was_among_people: previous.is_some_and(|previous| previous.was_among_people),
            direct: &rollouts[0],
            lanes,
            intended: intended.as_deref(),
            rested: previous.map_or(0.0, |previous| previous.rested),
            held_up: previous.map_or(0.0, |previous| previous.held_up),
        });
        let nominal: Vec<f64> = rollouts.iter().map(|rollout| costs.total(rollout)).collect();
        let game = &Game::play(snapshot, rollouts, &nominal, &people);

        // Choose.
        let chosen = choice::choose(context, rollouts, game, &costs);
        let activity = match context.route.wait {
            Some(wait) if wait.is_reached => wait.activity,
            _ if !people.is_empty() && choice::is_waiting(context, &chosen, &rollouts[0]) => {
                Activity::Waiting
            }
            _ => Activity::Driving,
        };
        let mut by_term = costs.by_term(&chosen);
        by_term.push(("collision risk", game.risk_cost(&chosen)));
        by_term.push(("fallback", game.fallback_cost(&chosen)));

        predictor.remember(snapshot, game.expectations().into());
        let fallback = choice::poses(context, game.fallback(&chosen));
        let plan = Plan {
            poses: choice::poses(context, &chosen),
            velocities: chosen.velocities,
            rejoin: context.route.rejoin,
            ..Plan::blank(snapshot)
        };
        self.previous = Some(Previous::new(&plan, snapshot, !people.is_empty(), previous));
        Ok(Plan { activity, costs: by_term, fallback, players: game.record(), ..plan })
    }
}
