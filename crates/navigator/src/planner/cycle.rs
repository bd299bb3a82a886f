//! The steps of a planning cycle, in order.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::costs::{self, Costs, Scene};
use super::game::Game;
use super::plan::Plan;
use super::previous::Previous;
use super::request::PlanRequest;
use super::rollout::Rollout;
use super::{choice, sampling};
use crate::prediction::{Cooperation, Lanes, Predictor, SteadyWalk};
use crate::route::Router;
use crate::status::{Activity, StopReason};

/// Does the slow work of a control cycle. It may live on its own thread.
pub struct Planner {
    rng: Pcg64Mcg,
    router: Router,
    lanes: Lanes,
    predictor: SteadyWalk,
    cooperation: Cooperation,
    game: Game,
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
            predictor: SteadyWalk::default(),
            cooperation: Cooperation::default(),
            game: Game::default(),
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
        let Self { rng, router, lanes, predictor, cooperation, game, rollouts, .. } = self;
        let PlanRequest { snapshot, errand } = request;
        let previous = self.previous.take().filter(|previous| previous.leads_into(snapshot));
        let previous = previous.as_ref();
        lanes.update(snapshot, costs::lane_weight(snapshot));

        // Find the way, and sample the robot along it.
        let context = &Context::new(snapshot, errand, router.cost_to_go(snapshot, errand)?);
        sampling::sample(context, previous.map(|previous| &previous.plan), rng, rollouts)?;

        // Predict the people.
        let intended = previous.map(|previous| previous.intention(snapshot));
        let likely = intended.as_ref().unwrap_or(&rollouts[0].points);
        let mut people = predictor.forecast(snapshot, likely, rng).map_err(unplayable)?;
        cooperation.assess(snapshot, &mut people);

        // Cost the samples, and play.
        let rested = previous.map_or(0.0, |previous| previous.rested);
        let costs = Costs::new(&Scene {
            context,
            people: &people,
            lanes,
            intended: intended.as_deref(),
            rested,
        });
        let nominal: Vec<f64> = rollouts.iter().map(|rollout| costs.total(rollout)).collect();
        game.play(snapshot, rollouts, &nominal, &people, predictor).map_err(unplayable)?;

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
        let plan = choice::plan(context, chosen);
        self.previous = Some(Previous::new(&plan, snapshot, previous));
        Ok(Plan { activity, costs: by_term, players: game.record(rollouts, &people), ..plan })
    }
}

fn unplayable(error: brne::Error) -> StopReason {
    StopReason::Fault(format!("the game cannot be solved: {error}"))
}
