//! The paper's experiments in which one method moves every agent across the 3 m circle.

use brne::{
    FastSolver, GaussianProcess, GaussianStrategy, PlainPlayer, PlainSolver, Player,
    RejectionSolver, Stop,
};
use brne_navigator::Point;

use crate::published::{self, RISK, SAMPLES, STEPS, SWEEPS};
use crate::random::{Stream, random};
use crate::scene::circle::{self, BODY_RADIUS, CIRCLE_RADIUS, SPEED};
use crate::statistics::timed;
use crate::walls::Walls;
use crate::{Durations, Error};

/// Each draw is tested against every other agent's samples, so rejection sampling gets fewer.
const REJECTION: RejectionSolver = RejectionSolver { samples: 100, max_draws: 600, sweeps: SWEEPS };
/// ORCA's step in seconds, the most that it takes, and the metres from its goal at which an agent is there.
const ORCA_STEP: f64 = 0.05;
const ORCA_STEPS: usize = 1200;
const ORCA_TOLERANCE: f64 = 0.02;

/// A way to find every agent's path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointMethod {
    /// One game, solved by rejection sampling; each agent takes its mean trajectory.
    Rejection,
    /// One game, solved by importance sampling; each agent takes its weighted mean.
    Importance,
    /// Every agent steers by ORCA.
    Orca,
}

/// Every agent's positions at the same times.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JointPaths {
    /// Seconds between positions.
    pub step: f64,
    /// One path for each agent.
    pub paths: Vec<Vec<Point>>,
}

impl JointPaths {
    fn least_distance(&self, steps: usize) -> f64 {
        let pairs = self
            .paths
            .iter()
            .enumerate()
            .flat_map(|(i, a)| self.paths[..i].iter().map(move |b| (a, b)));
        let distances =
            pairs.flat_map(|(a, b)| a.iter().zip(b).take(steps).map(|(a, b)| (a - b).norm()));
        distances.fold(f64::INFINITY, f64::min)
    }

    /// The least distance between two agents at any step.
    pub fn safety_distance(&self) -> f64 {
        self.least_distance(usize::MAX)
    }

    /// The least distance between two agents at the start, which no method can improve on.
    pub fn starting_distance(&self) -> f64 {
        self.least_distance(1)
    }

    /// Whether two agents' bodies overlap at some step.
    pub fn has_collision(&self) -> bool {
        self.safety_distance() < 2.0 * BODY_RADIUS
    }

    /// The length of the longest path.
    pub fn longest_path(&self) -> f64 {
        let length =
            |path: &Vec<Point>| path.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        self.paths.iter().map(length).fold(0.0, f64::max)
    }
}

/// Agents at random places on the circle, each bound for the opposite side at 1.2 m/s.
#[derive(Clone, Debug)]
pub struct MultiAgent {
    starts: Vec<Point>,
    seed: u64,
    /// Tied to the start and to the goal.
    process: GaussianProcess,
}

impl MultiAgent {
    /// Seconds between the steps of a trajectory, which spans the crossing.
    const STEP: f64 = 2.0 * CIRCLE_RADIUS / SPEED / (STEPS - 1) as f64;

    /// From 2 to 12 agents.
    pub fn new(agents: usize, seed: u64) -> Result<Self, Error> {
        if !(2..=12).contains(&agents) {
            return Err(Error::Scene(format!("the circle holds 2 to 12 agents, not {agents}")));
        }
        let starts = circle::starts(agents, &mut random(seed, Stream::Scene));
        Ok(Self { starts, seed, process: published::process(Self::STEP, &[0, STEPS - 1])? })
    }

    /// The paths that `method` gives.
    pub fn solve(&self, method: JointMethod) -> Result<JointPaths, Error> {
        let paths = match method {
            JointMethod::Orca => return Ok(self.by_orca()),
            JointMethod::Importance => {
                let (players, mut solver) = (self.players(SAMPLES)?, FastSolver::new());
                solver.solve(&players, &RISK, Stop::after(SWEEPS))?;
                let mean = |(index, player)| {
                    published::weighted_mean(published::weighted(player, solver.weights(index)))
                };
                players.iter().enumerate().map(mean).collect()
            }
            JointMethod::Rejection => {
                let rng = &mut random(self.seed, Stream::Planner);
                (REJECTION.solve(&self.nominal()?, &RISK, rng)?.into_iter())
                    .map(|s| {
                        published::weighted_mean(
                            s.weights.into_iter().zip(s.samples.iter().map(Vec::as_slice)),
                        )
                    })
                    .collect()
            }
        };
        Ok(JointPaths { step: Self::STEP, paths })
    }

    /// The game's potential F before any sweep and after each of `sweeps`, from the plain solver.
    pub fn potentials(&self, sweeps: usize) -> Result<Vec<f64>, Error> {
        let rng = &mut random(self.seed, Stream::Planner);
        let players = (self.nominal()?.iter())
            .map(|strategy| PlainPlayer::drawn(strategy, SAMPLES, rng))
            .collect::<Vec<_>>();
        let mut solver = PlainSolver::new(&players, &RISK)?;
        let before = std::iter::once(solver.potential());
        Ok(before.chain((0..sweeps).map(|_| solver.solve(Stop::after(1)).potential)).collect())
    }

    /// The processor time of the risks and ten sweeps, on one thread, with `samples` for each agent.
    pub fn time_solver(&self, samples: usize, repeats: usize) -> Result<Durations, Error> {
        let (players, mut solver) = (self.players(samples)?, FastSolver::new());
        let mut solve = || solver.solve(&players, &RISK, Stop::after(SWEEPS));
        // The first solve allocates, which a running planner has long since done.
        solve()?;
        Ok((0..repeats).map(|_| timed(&mut solve).1).collect())
    }

    fn nominal(&self) -> Result<Vec<GaussianStrategy<'_>>, Error> {
        let straight = |start: &Point| {
            published::trajectory(|step| start * (1.0 - 2.0 * step / (STEPS - 1) as f64))
        };
        self.starts.iter().map(|start| Ok(self.process.around(straight(start))?)).collect()
    }

    fn players(&self, samples: usize) -> Result<Vec<Player>, Error> {
        let rng = &mut random(self.seed, Stream::Planner);
        self.nominal()?.iter().map(|strategy| Ok(Player::drawn(strategy, samples, rng)?)).collect()
    }

    fn by_orca(&self) -> JointPaths {
        let mut agents = circle::walkers(&self.starts);
        let mut paths = vec![Vec::new(); self.starts.len()];
        for step in 0..ORCA_STEPS {
            paths
                .iter_mut()
                .zip(agents.people())
                .for_each(|(path, agent)| path.push(agent.position));
            if agents
                .people()
                .zip(&self.starts)
                .all(|(a, start)| (a.position + start).norm() < ORCA_TOLERANCE)
            {
                break;
            }
            agents.step(step as f64 * ORCA_STEP, ORCA_STEP, None, &Walls::default());
        }
        JointPaths { step: ORCA_STEP, paths }
    }
}
