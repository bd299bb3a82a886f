//! The game between the robot and the people near it.

use brne::{FastSolver, Logistic, Player, Samples, Stop};

use super::plan::PlayerRecord;
use super::rollout::Rollout;
use crate::geometry::Point;
use crate::prediction::{Forecast, Predictor};
use crate::snapshot::{Horizon, Snapshot};

/// s of cost that make a robot sample e times less likely.
const TEMPERATURE: f64 = 0.02;
/// s of delay that the robot would accept to avoid a sure collision in the game.
const COLLISION_COST: f64 = 6.0;
/// The same for someone who is sure to make room: a conflict ahead is theirs to solve too.
const COOPERATIVE_COST: f64 = 1.0;
/// The log odds against a sure collision, for a person who cooperates fully.
const FULL_AVERSION: f64 = 8.0;
/// The risk's exponent: at 6 it falls to 1 % at 1.14 times the distance of half height.
const SHARPNESS: f64 = 6.0;
/// What is added to a squared distance by the horizon, in squared half-height distances. A
/// conflict so far off that this passes 1 hardly counts: it can still be negotiated away.
const FADE: f64 = 1.15;
/// s after arriving for which people still count. After that the robot stands, whoever comes.
const LINGER: f64 = 0.2;
/// m. Samples that no longer count are put this far off.
const OUT_OF_PLAY: f32 = 1e3;
const MAX_SWEEPS: usize = 6;
const TOLERANCE: f64 = 1e-2;
/// Samples of each player kept for display.
const RECORDED_SAMPLES: usize = 32;

/// Player 0 is the robot, and the people follow in their order.
#[derive(Default)]
pub(super) struct Game {
    solver: FastSolver,
    /// Longer than `count` when the crowd has thinned, to keep the memory.
    players: Vec<Player>,
    count: usize,
    horizon: Horizon,
    /// m² that are added to the squared distance at each step.
    fade: Vec<f32>,
    /// The risk between the robot and each person.
    risks: Vec<Risk>,
}

#[derive(Clone, Copy)]
struct Risk {
    /// m at which it has half its height.
    half_distance: f64,
    /// s that a sure collision costs.
    cost: f64,
}

impl Risk {
    fn with_robot(snapshot: &Snapshot, person: &Forecast) -> Self {
        Self {
            half_distance: snapshot.personal_distance(person.track.radius),
            cost: COLLISION_COST * (COOPERATIVE_COST / COLLISION_COST).powf(person.cooperation),
        }
    }

    fn between(one: &Forecast, other: &Forecast) -> Self {
        Self { half_distance: one.track.radius + other.track.radius, cost: COLLISION_COST }
    }

    fn logistic(self) -> Logistic {
        let steepness = 3f64.ln() / self.half_distance.powf(2.0 * SHARPNESS);
        Logistic { steepness, exponent: SHARPNESS, height: self.cost / TEMPERATURE }
    }
}

/// Writes a rollout as the game sees it: offsets from its start, without the start itself.
fn write_trajectory(horizon: Horizon, rollout: &Rollout, out: &mut [[f32; 2]]) {
    let last =
        rollout.arrival.map_or(usize::MAX, |step| step + (LINGER / horizon.step).round() as usize);
    for (step, out) in (1..).zip(out) {
        let offset = rollout.points[step] - rollout.points[0];
        *out = if step <= last { [offset.x as f32, offset.y as f32] } else { [OUT_OF_PLAY; 2] };
    }
}

impl Game {
    /// Finds the equilibrium. `costs` has one entry for each rollout.
    pub fn play(
        &mut self,
        snapshot: &Snapshot,
        rollouts: &[Rollout],
        costs: &[f64],
        people: &[Forecast],
        predictor: &impl Predictor,
    ) -> Result<(), brne::Error> {
        (self.count, self.horizon) = (1 + people.len(), snapshot.horizon());
        self.players.resize_with(self.players.len().max(self.count), Player::default);
        self.risks.clear();
        self.risks.extend(people.iter().map(|person| Risk::with_robot(snapshot, person)));
        self.set_robot_strategy(rollouts, costs);
        for ((player, person), risk) in self.players[1..].iter_mut().zip(people).zip(&self.risks) {
            predictor.sample(snapshot, person, player);
            let cooperation = if person.plays { person.cooperation } else { 0.0 };
            player.cooperation = (cooperation * FULL_AVERSION * TEMPERATURE / risk.cost) as f32;
        }
        self.solve(snapshot, people)
    }

    fn set_robot_strategy(&mut self, rollouts: &[Rollout], costs: &[f64]) {
        let robot = &mut self.players[0];
        robot.samples.reset(rollouts.len(), self.horizon.steps);
        for (sample, rollout) in rollouts.iter().enumerate() {
            write_trajectory(self.horizon, rollout, robot.samples.trajectory_mut(sample));
        }
        let cheapest = costs.iter().copied().fold(f64::INFINITY, f64::min);
        robot.log_prior.clear();
        robot.log_prior.extend(costs.iter().map(|cost| ((cheapest - cost) / TEMPERATURE) as f32));
    }

    fn solve(&mut self, snapshot: &Snapshot, people: &[Forecast]) -> Result<(), brne::Error> {
        let usual_distance = snapshot.personal_distance(snapshot.params.people().radius);
        let faded = FADE * usual_distance.powi(2) / self.horizon.steps as f64;
        self.fade.clear();
        self.fade.extend((0..self.horizon.steps).map(|step| (faded * step as f64) as f32));
        let risk = |a: usize, b: usize| match a {
            0 => Some(self.risks[b - 1].logistic()),
            _ => people[b - 1]
                .plays
                .then(|| Risk::between(&people[a - 1], &people[b - 1]).logistic()),
        };
        let stop = Stop { max_sweeps: MAX_SWEEPS, tolerance: TOLERANCE };
        self.solver.solve_with(&self.players[..self.count], risk, &self.fade, stop).map(|_| ())
    }

    /// The robot's equilibrium strategy.
    pub fn robot_weights(&self) -> &[f32] {
        self.solver.weights(0)
    }

    /// The expected risk of any trajectory against the people's equilibrium strategies, in seconds.
    pub fn risk_cost(&self, rollout: &Rollout) -> f64 {
        let mut path = vec![[0.0; 2]; self.horizon.steps];
        write_trajectory(self.horizon, rollout, &mut path);
        let expected = |(player, risk): (usize, &Risk)| {
            let nearness = self.nearness(&self.players[player].samples, &path, risk.half_distance);
            let weighted = nearness.zip(self.solver.weights(player));
            weighted.map(|(near, &weight)| near * f64::from(weight)).sum::<f64>() * risk.cost
        };
        (1..).zip(&self.risks).map(expected).sum()
    }

    /// How near each sample comes to `path`, from 0 (clear) to 1 (through it).
    fn nearness<'a>(
        &'a self,
        samples: &'a Samples,
        path: &'a [[f32; 2]],
        half_distance: f64,
    ) -> impl Iterator<Item = f64> {
        let risk = Risk { half_distance, cost: TEMPERATURE }.logistic();
        (0..samples.count()).map(move |sample| {
            let pairs = samples.trajectory(sample).iter().zip(path).zip(&self.fade);
            let squares =
                pairs.map(|((a, b), fade)| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + fade);
            let distance =
                f64::from(squares.fold(f32::INFINITY, |a, b| if b < a { b } else { a })).sqrt();
            if distance > 2.0 * half_distance { 0.0 } else { risk.at(distance) }
        })
    }

    /// Every player's heaviest samples, for display.
    pub fn record(&self, rollouts: &[Rollout], people: &[Forecast]) -> Vec<PlayerRecord> {
        let origin = rollouts[0].points[0];
        let offset = |point: &Point| [(point.x - origin.x) as f32, (point.y - origin.y) as f32];
        let robot = PlayerRecord {
            person: None,
            cooperation: 1.0,
            samples: self
                .heaviest(0, |sample| rollouts[sample].points.iter().map(offset).collect()),
        };
        let person = |(index, person): (usize, &Forecast)| {
            let (start, samples) =
                (offset(&person.track.position), &self.players[index + 1].samples);
            PlayerRecord {
                person: Some(person.track.id),
                cooperation: person.cooperation,
                samples: self
                    .heaviest(index + 1, |sample| [&[start], samples.trajectory(sample)].concat()),
            }
        };
        [robot]
            .into_iter()
            .chain(people.iter().take_while(|person| person.plays).enumerate().map(person))
            .collect()
    }

    fn heaviest(
        &self,
        player: usize,
        points: impl Fn(usize) -> Vec<[f32; 2]>,
    ) -> Vec<(f32, Vec<[f32; 2]>)> {
        let weights = self.solver.weights(player);
        let mut order: Vec<usize> =
            (0..weights.len()).filter(|&sample| weights[sample] > 0.0).collect();
        order.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        order
            .into_iter()
            .take(RECORDED_SAMPLES)
            .map(|sample| (weights[sample], points(sample)))
            .collect()
    }
}
