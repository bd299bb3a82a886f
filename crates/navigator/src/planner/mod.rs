//! One planning cycle: find the way, sample the robot, play the game, choose the plan.

mod choice;
mod cooperation;
mod crowd;
mod crush;
mod departures;
mod detour;
mod field;
mod game;
mod guide;
mod imminence;
mod rollout;
mod route;
mod sampling;
mod sides;
mod traffic;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::geometry::{Point, Pose};
use crate::plan::{Plan, PlanRequest};
use crate::status::StopReason;
use rollout::{Course, Rollout};

/// s. If no sample gets this much nearer the goal, even with nobody about, the way is blocked.
const LEAST_GAIN: f64 = 0.2;
/// Below this share of its top speed, a robot that would be faster alone counts as waiting.
const WAITING_SPEED: f64 = 0.15;

/// Does the slow work of a control cycle. It may live on its own thread.
pub struct Planner {
    rng: Pcg64Mcg,
    pathfinder: guide::Pathfinder,
    traffic: traffic::Traffic,
    departures: departures::Departures,
    learner: cooperation::Learner,
    game: game::Game,
    rollouts: Vec<Rollout>,
    /// The last plan, without its players.
    last: Option<Plan>,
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
            last: None,
        }
    }

    /// Makes a plan. If none can be made, the plan is to stop, and it carries the reason.
    pub fn plan(&mut self, request: &PlanRequest) -> Plan {
        let blank = Plan {
            stamp: request.stamp,
            epoch: request.epoch,
            step: request.params.planner.horizon / request.params.planner.steps as f64,
            origin: request.pose.position(),
            ..Plan::default()
        };
        self.try_plan(request, &blank)
            .unwrap_or_else(|reason| Plan { failure: Some(reason), ..blank })
    }

    fn try_plan(&mut self, request: &PlanRequest, blank: &Plan) -> Result<Plan, StopReason> {
        let Self { rng, pathfinder, traffic, departures, learner, game, rollouts, .. } = self;
        let recent = |last: &Plan| (0.0..last.duration()).contains(&(request.stamp - last.stamp));
        let last = self.last.take().filter(|last| last.epoch == request.epoch && recent(last));
        traffic.update(request);
        let course = &Course::new(request, pathfinder.guide(request)?, traffic, blank.step);

        rollouts.resize_with(request.params.planner.robot_samples, Rollout::default);
        sampling::sample(course, last.as_ref(), rng, rollouts);
        if !rollouts.iter().any(|rollout| rollout.price.is_finite() && rollout.gain >= LEAST_GAIN) {
            return Err(StopReason::Blocked);
        }

        let rested = last
            .as_ref()
            .filter(|_| request.twist.v == 0.0)
            .map_or(0.0, |last| last.rested + request.stamp - last.stamp);
        let intended = last.map(|last| intention(course, &last));
        let neighbours = crowd::neighbours(
            course,
            intended.as_ref().unwrap_or(&rollouts[0].points),
            game::range(&request.params),
        );

        departures.prepare(course, rng).map_err(unplayable)?;
        let cooperation = learner.assess(request, &neighbours, &departures.drifts);
        let etiquette = |rollouts: &mut [Rollout]| {
            sides::price(course, intended.as_deref(), &neighbours, rollouts);
            imminence::price(course, &neighbours, &cooperation, rollouts);
            crush::price(course, &neighbours, &cooperation, rollouts);
        };
        etiquette(rollouts);
        game.play(course, rollouts, &neighbours, &cooperation, departures).map_err(unplayable)?;

        let chosen = choice::choose(course, rollouts, game, etiquette);
        let mut plan = Plan { rested, ..finish(course, &chosen, blank) };
        plan.yielding = !neighbours.is_empty() && is_waiting(course, &chosen, &rollouts[0]);
        self.last = Some(plan.clone());
        plan.players = game.record(rollouts, &neighbours, &cooperation);
        Ok(plan)
    }
}

fn unplayable(error: brne::Error) -> StopReason {
    StopReason::Fault(format!("the game cannot be solved: {error}"))
}

/// Where the last plan would have the robot at each step of this one.
fn intention(course: &Course, last: &Plan) -> Vec<Point> {
    let at = |step: usize| last.position_at(course.request.stamp + step as f64 * course.step);
    let shift = course.request.pose.position() - at(0);
    (0..=course.steps).map(|step| at(step) + shift).collect()
}

fn is_waiting(course: &Course, chosen: &Rollout, alone: &Rollout) -> bool {
    let slow = WAITING_SPEED * course.request.limits.max_speed;
    chosen.twists[1..3].iter().all(|twist| twist.v < slow)
        && alone.twists[2].v > chosen.twists[2].v + slow / 2.0
}

fn finish(course: &Course, chosen: &Rollout, blank: &Plan) -> Plan {
    let end = chosen.arrival.unwrap_or(course.steps);
    let mut yaw = course.request.pose.yaw;
    let mut poses = vec![course.request.pose];
    for (point, twists) in chosen.points[1..=end].iter().zip(chosen.twists.windows(2)) {
        yaw = crate::wrap_angle(yaw + (twists[0].w + twists[1].w) / 2.0 * course.step);
        poses.push(Pose::new(point.x, point.y, yaw));
    }
    Plan { twists: chosen.twists.clone(), poses, rejoin: course.guide.rejoin, ..blank.clone() }
}
