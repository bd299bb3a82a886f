//! One planning cycle: find the way, sample the robot, play the game, choose the plan.

mod choice;
mod cooperation;
mod crowd;
mod departures;
mod detour;
mod etiquette;
mod field;
mod game;
mod guide;
mod previous;
mod rollout;
mod route;
mod sampling;
mod traffic;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::plan::{Plan, PlanRequest};
use crate::status::StopReason;
use etiquette::Etiquette;
use previous::Previous;
use rollout::{Course, Rollout};

/// Does the slow work of a control cycle. It may live on its own thread.
pub struct Planner {
    rng: Pcg64Mcg,
    pathfinder: guide::Pathfinder,
    traffic: traffic::Traffic,
    departures: departures::Departures,
    learner: cooperation::Learner,
    game: game::Game,
    rollouts: Vec<Rollout>,
    previous: Option<Previous>,
}

impl Planner {
    /// The same seed and requests give the same plans.
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Pcg64Mcg::seed_from_u64(seed),
            pathfinder: Default::default(),
            traffic: Default::default(),
            departures: Default::default(),
            learner: Default::default(),
            game: Default::default(),
            rollouts: Vec::new(),
            previous: None,
        }
    }

    /// Makes a plan. If none can be made, the plan is to stop, and it carries the reason.
    pub fn plan(&mut self, request: &PlanRequest) -> Plan {
        self.try_plan(request)
            .unwrap_or_else(|reason| Plan { failure: Some(reason), ..Plan::blank(request) })
    }

    fn try_plan(&mut self, request: &PlanRequest) -> Result<Plan, StopReason> {
        let Self { rng, pathfinder, traffic, departures, learner, game, rollouts, .. } = self;
        let previous = self.previous.take().filter(|previous| previous.leads_into(request));

        // Find the way, and sample the robot along it.
        traffic.update(request);
        let course = &Course::new(request, pathfinder.guide(request)?, traffic);
        sampling::sample(course, previous.as_ref(), rng, rollouts)?;

        // Read the crowd.
        let intended = previous.as_ref().map(|previous| previous.intention(course));
        let intended = intended.as_deref();
        let neighbours = &mut crowd::neighbours(course, intended.unwrap_or(&rollouts[0].points));
        departures.prepare(course, rng).map_err(unplayable)?;
        learner.assess(request, neighbours, &departures.drifts);

        // Play.
        let etiquette = Etiquette { course, neighbours, intended };
        etiquette.price(rollouts);
        game.play(course, rollouts, neighbours, departures).map_err(unplayable)?;

        // Choose.
        let chosen = choice::choose(course, rollouts, game, &etiquette);
        let yielding = !neighbours.is_empty() && choice::is_waiting(course, &chosen, &rollouts[0]);
        let plan = choice::plan(course, chosen);
        self.previous = Some(Previous::new(&plan, request, previous.as_ref()));
        Ok(Plan { yielding, players: game.record(rollouts, neighbours), ..plan })
    }
}

fn unplayable(error: brne::Error) -> StopReason {
    StopReason::Fault(format!("the game cannot be solved: {error}"))
}
