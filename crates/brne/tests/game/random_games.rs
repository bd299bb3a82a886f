//! Games that use every feature at once, and both solvers' view of them.

use brne::{FastSolver, InstructionSet, Logistic, Outcome, PlainPlayer, PlainSolver, Player, Stop};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::scenes::{spreading, walker};

pub struct Game {
    pub players: Vec<Player>,
    /// `risks[b][a]`, for a < b.
    pub risks: Vec<Vec<Option<Logistic>>>,
    pub fade: Vec<f32>,
}

impl Game {
    pub fn with_one_risk(players: Vec<Player>, risk: Logistic) -> Self {
        Self {
            risks: (0..players.len()).map(|b| vec![Some(risk); b]).collect(),
            players,
            fade: Vec::new(),
        }
    }

    /// Two to five players, each with a number of samples from `counts`.
    pub fn random(seed: u64, counts: &[usize]) -> Self {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let steps = *[1, 2, 7, 15, 16, 17, 33].choose(rng).unwrap();
        let players: Vec<_> =
            (0..rng.random_range(2..=5)).map(|_| random_player(steps, counts, rng)).collect();
        let risks =
            (0..players.len()).map(|b| (0..b).map(|_| random_risk(rng)).collect()).collect();
        let fade = match seed % 3 {
            0 => Vec::new(),
            1 => (0..steps).map(|step| 0.5 * step as f32 / steps as f32).collect(),
            _ => (0..steps).map(|_| rng.random_range(0.0..0.3)).collect(),
        };
        Self { players, risks, fade }
    }

    pub fn small(seed: u64) -> Self {
        Self::random(seed, &[1, 2, 9, 16, 17, 31, 40])
    }

    /// The risk between two samples, each given as (player, sample), straight from its definition.
    pub fn risk(&self, a: (usize, usize), b: (usize, usize)) -> f64 {
        let Some(risk) =
            self.risks[a.0.max(b.0)][a.0.min(b.0)].filter(|_| self.someone_cooperates(a.0, b.0))
        else {
            return 0.0;
        };
        let [a, b] = [a, b].map(|(player, sample)| self.players[player].samples.trajectory(sample));
        let squared = |step: usize| {
            let [dx, dy] = [0, 1].map(|axis| f64::from(a[step][axis]) - f64::from(b[step][axis]));
            dx * dx + dy * dy + f64::from(self.fade.get(step).copied().unwrap_or(0.0))
        };
        risk.at((0..a.len()).map(squared).fold(f64::INFINITY, f64::min).sqrt())
    }

    fn someone_cooperates(&self, a: usize, b: usize) -> bool {
        self.players[a].cooperation > 0.0 || self.players[b].cooperation > 0.0
    }

    /// The expected risk of each of `player`'s samples against `other` with the weights given.
    pub fn risk_between(&self, player: usize, other: usize, weights: &[f32]) -> Vec<f64> {
        let weighted = |sample| {
            weights
                .iter()
                .enumerate()
                .map(move |(j, &w)| f64::from(w) * self.risk((player, sample), (other, j)))
        };
        (0..self.players[player].samples.count()).map(|sample| weighted(sample).sum()).collect()
    }

    pub fn plain(&self) -> PlainSolver {
        let by_index = |(index, player): (usize, &Player)| PlainPlayer {
            samples: (0..player.samples.count()).map(|sample| (index, sample)).collect(),
            log_prior: player.log_prior.clone(),
            cooperation: player.cooperation,
        };
        let players: Vec<_> = self.players.iter().enumerate().map(by_index).collect();
        PlainSolver::new(&players, &|a: &(usize, usize), b: &(usize, usize)| self.risk(*a, *b))
            .unwrap()
    }

    pub fn solve(&self, solver: &mut FastSolver, stop: Stop) -> Outcome {
        solver.solve_with(&self.players, |a, b| self.risks[b][a], &self.fade, stop).unwrap()
    }
}

fn random_player(steps: usize, counts: &[usize], rng: &mut Pcg64) -> Player {
    let process = spreading(steps, 3.0 / steps as f64, rng.random_range(0.05..1.0));
    let start = [(); 2].map(|()| rng.random_range(-1.5..1.5));
    let stride = start.map(|x: f32| (rng.random_range(-2.0..2.0) - x) / steps as f32);
    let count = *counts.choose(rng).unwrap();
    let mut player = walker(&process, start, stride, count, rng);
    // Jagged paths come closest more than once, which smooth ones seldom do.
    let jitter = *[0.01, 0.01, 0.5].choose(rng).unwrap();
    for sample in 0..count {
        for value in player.samples.trajectory_mut(sample).as_flattened_mut() {
            *value += rng.random_range(-jitter..jitter);
        }
    }
    if rng.random() {
        let mut log_prior = |sample| match sample > 0 && rng.random_bool(0.2) {
            true => f32::NEG_INFINITY,
            false => rng.random_range(-20.0..5.0),
        };
        player.log_prior = (0..count).map(&mut log_prior).collect();
    }
    Player { cooperation: *[0.0, 0.05, 0.4, 1.0, 1.0, 2.0].choose(rng).unwrap(), ..player }
}

fn random_risk(rng: &mut Pcg64) -> Option<Logistic> {
    let exponent = *[1.0, 2.0, 3.0, 0.5, 1.7].choose(rng).unwrap();
    let risk = Logistic {
        steepness: rng.random_range(2.0..20.0),
        exponent,
        height: rng.random_range(0.5..8.0),
    };
    rng.random_bool(0.9).then_some(risk)
}

/// A solver for each instruction set that this processor has.
pub fn fast_solvers() -> Vec<(InstructionSet, FastSolver)> {
    let with = |instructions| {
        let mut solver = FastSolver::new();
        solver.set_instructions(instructions);
        (instructions, solver)
    };
    InstructionSet::available().map(with).collect()
}

fn differences<'a>(fast: &'a [f32], plain: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    assert_eq!(fast.len(), plain.len());
    assert!(fast.iter().all(|value| value.is_finite()), "{fast:?}");
    fast.iter().zip(plain).map(|(&fast, plain)| (f64::from(fast) - plain).abs())
}

pub fn total_difference(fast: &[f32], plain: &[f64]) -> f64 {
    differences(fast, plain).sum()
}

pub fn greatest_difference(fast: &[f32], plain: &[f64]) -> f64 {
    differences(fast, plain).fold(0.0, f64::max)
}
