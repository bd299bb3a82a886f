//! The game between the robot and its neighbours.

use brne::{FastSolver, Logistic, Player, Samples, Stop};

use super::crowd::Neighbour;
use super::departures::Departures;
use super::rollout::{Course, Rollout};
use crate::geometry::Point;

use crate::plan::PlayerRecord;

/// s of price that make a robot sample e times less likely.
const TEMPERATURE: f64 = 0.02;
/// s of delay that the robot would accept to avoid a sure collision in the game.
const COLLISION_PRICE: f64 = 6.0;
/// The same for someone who is sure to make room: a conflict ahead is theirs to solve too.
const POLITE_PRICE: f64 = 1.0;
/// The log odds against a sure collision, for a person who cooperates fully.
const FULL_AVERSION: f64 = 8.0;
/// The risk's exponent: at 6 it falls to 1 % at 1.14 times the distance of half height.
const SHARPNESS: f64 = 6.0;
/// What is added to a squared distance by the horizon, in squared half-height distances. A
/// conflict so far off that this passes 1 hardly counts: it can still be negotiated away.
const FADE: f64 = 1.15;
/// s after arriving for which people still count. From then on, standing there is the job.
const LINGER: f64 = 0.2;
/// m. Samples that no longer count are put this far off.
const OUT_OF_PLAY: f32 = 1e3;
const MAX_SWEEPS: usize = 6;
const TOLERANCE: f64 = 1e-2;
/// Samples of each player kept for display.
const RECORDED_SAMPLES: usize = 32;

/// Player 0 is the robot, and the neighbours follow in their order.
#[derive(Default)]
pub(super) struct Game {
    solver: FastSolver,
    /// Longer than `count` when the crowd has thinned, to keep the memory.
    players: Vec<Player>,
    count: usize,
    fade: Vec<f32>,
    /// s that a sure collision with each neighbour costs the robot.
    prices: Vec<f64>,
    /// m at which the risk between the robot and a person has half its height.
    half_distance: f64,
}

fn logistic(half_distance: f64, price: f64) -> Logistic {
    let steepness = 3f64.ln() / half_distance.powf(2.0 * SHARPNESS);
    Logistic { steepness, exponent: SHARPNESS, height: price / TEMPERATURE }
}

fn collision_price(person: &Neighbour) -> f64 {
    COLLISION_PRICE * (POLITE_PRICE / COLLISION_PRICE).powf(person.cooperation)
}

/// A rollout as the game sees it: offsets from its start, without the start itself.
fn stake(course: &Course, rollout: &Rollout, out: &mut [[f32; 2]]) {
    let last =
        rollout.arrival.map_or(usize::MAX, |step| step + (LINGER / course.step).round() as usize);
    for (step, out) in (1..).zip(out) {
        let offset = rollout.points[step] - rollout.points[0];
        *out = if step <= last { [offset.x as f32, offset.y as f32] } else { [OUT_OF_PLAY; 2] };
    }
}

impl Game {
    /// Finds the equilibrium.
    pub fn play(
        &mut self,
        course: &Course,
        rollouts: &[Rollout],
        neighbours: &[Neighbour],
        departures: &Departures,
    ) -> Result<(), brne::Error> {
        self.seat(course, rollouts, neighbours, departures);
        self.solve(course, neighbours)
    }

    /// Gives each player its nominal strategy.
    fn seat(
        &mut self,
        course: &Course,
        rollouts: &[Rollout],
        neighbours: &[Neighbour],
        departures: &Departures,
    ) {
        self.count = 1 + neighbours.len();
        self.players.resize_with(self.players.len().max(self.count), Player::default);
        let robot = &mut self.players[0];
        robot.samples.reset(rollouts.len(), course.steps);
        for (sample, rollout) in rollouts.iter().enumerate() {
            stake(course, rollout, robot.samples.trajectory_mut(sample));
        }
        let cheapest = rollouts.iter().map(|rollout| rollout.price).fold(f64::INFINITY, f64::min);
        robot.log_prior.clear();
        robot.log_prior.extend(
            rollouts.iter().map(|rollout| ((cheapest - rollout.price) / TEMPERATURE) as f32),
        );
        for (player, person) in self.players[1..].iter_mut().zip(neighbours) {
            person.fill(player, course, departures);
            player.cooperation = if person.plays {
                (person.cooperation * FULL_AVERSION * TEMPERATURE / collision_price(person)) as f32
            } else {
                0.0
            };
        }
    }

    fn solve(&mut self, course: &Course, neighbours: &[Neighbour]) -> Result<(), brne::Error> {
        self.half_distance = course.request.params.personal_distance();
        let faded = FADE * self.half_distance.powi(2) / course.steps as f64;
        self.fade.clear();
        self.fade.extend((0..course.steps).map(|step| (faded * step as f64) as f32));
        self.prices.clear();
        self.prices.extend(neighbours.iter().map(collision_price));
        let between_people = logistic(2.0 * course.request.params.people.radius, COLLISION_PRICE);
        let risk = |a: usize, b: usize| match a {
            0 => Some(logistic(self.half_distance, self.prices[b - 1])),
            _ => neighbours[b - 1].plays.then_some(between_people),
        };
        let stop = Stop { max_sweeps: MAX_SWEEPS, tolerance: TOLERANCE };
        self.solver.solve_with(&self.players[..self.count], risk, &self.fade, stop).map(|_| ())
    }

    /// The robot's equilibrium strategy.
    pub fn robot_weights(&self) -> &[f32] {
        self.solver.weights(0)
    }

    /// The expected risk of any trajectory against the people's equilibrium strategies, as a price.
    pub fn risk_price(&self, course: &Course, rollout: &Rollout) -> f64 {
        let mut path = vec![[0.0; 2]; course.steps];
        stake(course, rollout, &mut path);
        let expected = |player: usize| -> f64 {
            let risks = self.risks(&self.players[player].samples, &path);
            risks
                .zip(self.solver.weights(player))
                .map(|(risk, &weight)| risk * f64::from(weight))
                .sum()
        };
        (1..self.count).map(expected).zip(&self.prices).map(|(risk, price)| risk * price).sum()
    }

    /// How near each sample comes to `path`, from 0 (clear) to 1 (through it).
    fn risks<'a>(
        &'a self,
        samples: &'a Samples,
        path: &'a [[f32; 2]],
    ) -> impl Iterator<Item = f64> {
        let risk = logistic(self.half_distance, TEMPERATURE);
        (0..samples.count()).map(move |sample| {
            let pairs = samples.trajectory(sample).iter().zip(path).zip(&self.fade);
            let squares =
                pairs.map(|((a, b), fade)| (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + fade);
            let distance =
                f64::from(squares.fold(f32::INFINITY, |a, b| if b < a { b } else { a })).sqrt();
            if distance > 2.0 * self.half_distance { 0.0 } else { risk.at(distance) }
        })
    }

    /// Every player's heaviest samples, for display.
    pub fn record(&self, rollouts: &[Rollout], neighbours: &[Neighbour]) -> Vec<PlayerRecord> {
        let origin = rollouts[0].points[0];
        let offset = |point: &Point| [(point.x - origin.x) as f32, (point.y - origin.y) as f32];
        let robot = PlayerRecord {
            person: None,
            cooperation: 1.0,
            samples: self
                .heaviest(0, |sample| rollouts[sample].points.iter().map(offset).collect()),
        };
        let person = |(index, person): (usize, &Neighbour)| {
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
            .chain(neighbours.iter().take_while(|person| person.plays).enumerate().map(person))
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
