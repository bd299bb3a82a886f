//! One game: first among the people alone, and then with the robot.

use nalgebra::{DMatrix, DVector};

use super::company;
use super::fallback::Fallbacks;
use super::risk::Threat;
use super::solver::{Link, Player, respond};
use crate::planner::rollout::Rollout;
use crate::prediction::{Expectation, Forecast};
use crate::snapshot::Snapshot;

/// s of cost that make a robot sample e times less likely.
pub(in crate::planner) const TEMPERATURE: f64 = 0.02;
/// Updates of every player in each of the two games.
const SWEEPS: usize = 3;

/// An equilibrium. The people are its first players, in their order, and the robot is the last.
pub(in crate::planner) struct Game<'a> {
    pub(super) snapshot: &'a Snapshot,
    pub(super) rollouts: &'a [Rollout],
    pub(super) people: &'a [Forecast],
    pub(super) players: Vec<Player>,
    threats: Vec<Threat>,
    /// Those between people, and then one from each person to the robot.
    links: Vec<Link>,
    fallbacks: Fallbacks,
}

impl<'a> Game<'a> {
    /// `costs` has the robot's own cost of each rollout, and one at least is finite.
    pub fn play(
        snapshot: &'a Snapshot,
        rollouts: &'a [Rollout],
        costs: &[f64],
        people: &'a [Forecast],
    ) -> Self {
        let aversion = snapshot.params.costs().courtesy.recip() as f32;
        let player = |person: &Forecast| Player::new(person.answers.prior.map(f32::ln), aversion);
        let mut game = Self {
            snapshot,
            rollouts,
            people,
            players: people.iter().map(player).collect(),
            threats: people.iter().map(|person| Threat::new(snapshot, person)).collect(),
            links: Vec::new(),
            fallbacks: Fallbacks::default(),
        };
        game.play_without_the_robot();
        game.join(costs);
        let robot = people.len();
        for _ in 0..SWEEPS {
            (0..game.playing()).for_each(|person| respond(&mut game.players, &game.links, person));
            respond(&mut game.players, &game.links, robot);
        }
        game
    }

    pub(super) fn playing(&self) -> usize {
        self.people.iter().take_while(|person| person.plays).count()
    }

    /// What people do about each other is what those who pay the robot no heed will do.
    fn play_without_the_robot(&mut self) {
        let (playing, people) = (self.playing(), self.people);
        for (rows, columns) in (0..playing).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let risks = company::risks(self.snapshot, &people[rows], &people[columns]);
            self.links.extend(risks.map(|risks| Link { rows, columns, risks }));
        }
        for _ in 0..SWEEPS {
            (0..playing).for_each(|person| respond(&mut self.players, &self.links, person));
        }
        for (player, person) in self.players.iter_mut().zip(people) {
            // The fallback answers for the rest of the doubt, so the plan may hope for more than the belief.
            let trust = person.cooperation.sqrt();
            player.doubt(if person.plays { trust as f32 } else { 0.0 });
        }
    }

    /// Adds the robot, whose nominal strategy holds its own costs and the regret of each start.
    fn join(&mut self, costs: &[f64]) {
        let (robot, first_link) = (self.people.len(), self.links.len());
        for (rows, (person, threat)) in self.people.iter().zip(&self.threats).enumerate() {
            let count = person.answers.len();
            let mut risks = DMatrix::zeros(count, self.rollouts.len());
            let columns = risks.as_mut_slice().chunks_mut(count).zip(self.rollouts);
            for (column, rollout) in columns.filter(|(_, rollout)| rollout.is_feasible) {
                threat.risks(person, rollout, column);
            }
            self.links.push(Link { rows, columns: robot, risks });
        }
        let links = &self.links[first_link..];
        let heedless: Vec<DVector<f32>> =
            links.iter().map(|link| link.risks.tr_mul(&self.players[link.rows].fixed)).collect();
        // The cost of each rollout, with that share of each person's risk if they do not yield.
        let with_risks = |costs: &[f64], share: fn(&Player) -> f32| {
            let mut costs = costs.to_vec();
            for (risks, player) in heedless.iter().zip(&self.players) {
                let pairs = costs.iter_mut().zip(risks);
                pairs.for_each(|(cost, risk)| *cost += f64::from(share(player) * risk));
            }
            costs
        };
        self.fallbacks = Fallbacks::new(self.snapshot, self.rollouts, &with_risks(costs, |_| 1.0));
        let with_regret = |(cost, rollout): (&f64, _)| cost + self.fallback_cost(rollout);
        let nominal: Vec<f64> = costs.iter().zip(self.rollouts).map(with_regret).collect();
        let opening = self.opening(links, &with_risks(&nominal, |it| 1.0 - it.cooperation));

        let log_prior = nominal.iter().map(|cost| ((nominal[opening] - cost) / TEMPERATURE) as f32);
        let log_prior = DVector::from_iterator(nominal.len(), log_prior);
        let mut player = Player::new(log_prior, TEMPERATURE.recip() as f32);
        player.weights = DVector::from_fn(nominal.len(), |sample, _| f32::from(sample == opening));
        self.players.push(player);
    }

    /// The game has many equilibria: the robot goes first, or gives way, on this side or that. Sweeps
    /// find the one nearest to where they start. This is the rollout with the least potential once
    /// people have answered it. `bounds` are the potentials if their answers cost nothing.
    fn opening(&self, links: &[Link], bounds: &[f64]) -> usize {
        let mut order: Vec<usize> = (0..bounds.len()).collect();
        order.sort_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
        let mut best = (order[0], f64::INFINITY);
        for rollout in order {
            let mut potential = bounds[rollout];
            for link in links {
                let player = &self.players[link.rows];
                if player.cooperation > 0.0 && potential < best.1 {
                    let burden = player.free_energy(link.risks.column(rollout).as_slice());
                    potential += f64::from(player.cooperation * burden);
                }
            }
            if potential < best.1 {
                best = (rollout, potential);
            }
        }
        best.0
    }

    /// The robot's equilibrium strategy.
    pub fn robot_weights(&self) -> &[f32] {
        self.players[self.people.len()].weights.as_slice()
    }

    /// s: the expected risk of any trajectory against the people's equilibrium strategies.
    pub fn risk_cost(&self, rollout: &Rollout) -> f64 {
        let against = |person| self.risks(person, rollout).dot(&self.players[person].weights);
        (0..self.people.len()).map(against).map(f64::from).sum()
    }

    /// s: the weighted regret of the way that any trajectory starts.
    pub fn fallback_cost(&self, rollout: &Rollout) -> f64 {
        let is_trusting =
            self.players.iter().take(self.people.len()).any(|it| it.cooperation > 0.0);
        let weight = self.snapshot.params.costs().fallback;
        if is_trusting && weight > 0.0 { weight * self.fallbacks.of(rollout).1 } else { 0.0 }
    }

    /// What the robot would change to from the start of `rollout` if nobody yielded.
    pub fn fallback(&self, rollout: &Rollout) -> &Rollout {
        &self.rollouts[self.fallbacks.of(rollout).0]
    }

    fn risks(&self, person: usize, rollout: &Rollout) -> DVector<f32> {
        let mut risks = DVector::zeros(self.people[person].answers.len());
        self.threats[person].risks(&self.people[person], rollout, risks.as_mut_slice());
        risks
    }

    pub fn expectations(&self) -> Vec<Expectation> {
        let expectation = |(person, player): (&Forecast, &Player)| Expectation {
            person: person.clone(),
            heedless: player.fixed.clone(),
            weights: player.weights.clone(),
        };
        self.people.iter().zip(&self.players).map(expectation).collect()
    }
}
