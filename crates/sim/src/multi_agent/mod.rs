//! The paper's experiments in which one method moves every agent across the 3 m circle.

mod packed;

use brne::{
    FastSolver, GaussianProcess, GaussianStrategy, PlainPlayer, PlainSolver, Player,
    RejectionSolver, Stop, Strategy,
};
use brne_navigator::Point;
use rand::RngCore;

use self::packed::{Packed, TabulatedRisk};
use crate::error::Error;
use crate::furniture::Furniture;
use crate::published::{self, GameSettings, STEPS, SWEEPS};
use crate::random::{Stream, random};
use crate::scene::circle::{self, BODY_RADIUS, CIRCLE_RADIUS, SPEED};
use crate::statistics::{Durations, timed};
use crate::walls::Walls;

/// ORCA's step in seconds, the most steps that it gets, and how near its goal an agent must end.
const ORCA_STEP: f64 = 0.05;
const ORCA_STEPS: usize = 1200;
const GOAL_TOLERANCE: f64 = 0.02;

/// A way to find every agent's path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum JointMethod {
    /// One game, solved by rejection sampling; each agent takes its mean trajectory.
    Rejection,
    /// One game, solved by importance sampling; each agent takes its weighted mean.
    Importance,
    /// The same game, but each agent takes its heaviest sample. This is not in the paper.
    Likeliest,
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

    /// Whether every agent ends opposite its start. ORCA's can lock each other in for good.
    pub fn all_arrive(&self) -> bool {
        let mut ends = self.paths.iter().filter_map(|path| path.first().zip(path.last()));
        ends.all(|(start, end)| (start + end).norm() < GOAL_TOLERANCE)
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
    settings: GameSettings,
    /// Tied to the start and to the goal.
    process: GaussianProcess,
}

impl MultiAgent {
    /// Seconds between the steps of a trajectory, which spans the crossing.
    const STEP: f64 = 2.0 * CIRCLE_RADIUS / SPEED / (STEPS - 1) as f64;

    /// From 2 to 12 agents.
    pub fn new(agents: usize, settings: GameSettings, seed: u64) -> Result<Self, Error> {
        settings.check()?;
        if !(2..=12).contains(&agents) {
            return Err(Error::Scene(format!("the circle holds 2 to 12 agents, not {agents}")));
        }
        let starts = circle::starts(agents, &mut random(seed, Stream::Scene));
        Ok(Self { starts, seed, settings, process: settings.process(Self::STEP, &[0, STEPS - 1])? })
    }

    /// The paths that `method` gives.
    pub fn solve(&self, method: JointMethod) -> Result<JointPaths, Error> {
        let paths = match method {
            JointMethod::Orca => return Ok(self.by_orca()),
            JointMethod::Rejection => self.by_rejection()?,
            JointMethod::Importance | JointMethod::Likeliest => {
                let (players, mut solver) = (self.players()?, FastSolver::new());
                solver.solve(&players, &self.settings.risk(), Stop::after(SWEEPS))?;
                let path = |(index, player)| {
                    let samples = published::weighted(player, solver.weights(index));
                    if method == JointMethod::Importance {
                        return published::weighted_mean(samples);
                    }
                    let heaviest = samples.max_by(|a, b| a.0.total_cmp(&b.0));
                    published::weighted_mean(heaviest.map(|(_, points)| (1.0, points)).into_iter())
                };
                players.iter().enumerate().map(path).collect()
            }
        };
        Ok(JointPaths { step: Self::STEP, paths })
    }

    /// The game's potential F before any sweep and after each of `sweeps`, from the plain solver.
    pub fn potentials(&self, sweeps: usize) -> Result<Vec<f64>, Error> {
        let rng = &mut random(self.seed, Stream::Policy);
        let players: Vec<_> = (self.nominal()?.iter())
            .map(|strategy| PlainPlayer::drawn(&packed(strategy), self.settings.samples, rng))
            .collect();
        let mut solver = PlainSolver::new(&players, &TabulatedRisk::new(&self.settings.risk()))?;
        let before = std::iter::once(solver.potential());
        Ok(before.chain((0..sweeps).map(|_| solver.solve(Stop::after(1)).potential)).collect())
    }

    /// The processor time of the risks and ten sweeps, on one thread.
    pub fn time_solver(&self, repeats: usize) -> Result<Durations, Error> {
        let (players, risk, mut solver) =
            (self.players()?, self.settings.risk(), FastSolver::new());
        let mut solve = || solver.solve(&players, &risk, Stop::after(SWEEPS));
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

    fn players(&self) -> Result<Vec<Player>, Error> {
        let rng = &mut random(self.seed, Stream::Policy);
        let player = |strategy| Ok(Player::drawn(&strategy, self.settings.samples, rng)?);
        self.nominal()?.into_iter().map(player).collect()
    }

    fn by_rejection(&self) -> Result<Vec<Vec<Point>>, Error> {
        let (nominal, samples) = (self.nominal()?, self.settings.samples);
        let solver =
            RejectionSolver { samples: samples / 3, max_draws: 2 * samples, sweeps: SWEEPS };
        let posteriors = solver.solve(
            &nominal.iter().map(packed).collect::<Vec<_>>(),
            &TabulatedRisk::new(&self.settings.risk()),
            &mut random(self.seed, Stream::Policy),
        )?;
        let means = posteriors.into_iter().map(|posterior| {
            let samples: Vec<_> = posterior.samples.iter().map(Packed::points).collect();
            published::weighted_mean(
                posterior.weights.into_iter().zip(samples.iter().map(Vec::as_slice)),
            )
        });
        Ok(means.collect())
    }

    fn by_orca(&self) -> JointPaths {
        let mut agents = circle::walkers(&self.starts);
        let mut joint = JointPaths { step: ORCA_STEP, paths: vec![Vec::new(); self.starts.len()] };
        for step in 0..ORCA_STEPS {
            for (path, agent) in joint.paths.iter_mut().zip(agents.people()) {
                path.push(agent.position);
            }
            if joint.all_arrive() {
                break;
            }
            agents.step(
                step as f64 * ORCA_STEP,
                ORCA_STEP,
                None,
                &Walls::default(),
                &Furniture::default(),
            );
        }
        joint
    }
}

fn packed<'a>(strategy: &'a GaussianStrategy<'_>) -> impl Strategy<Sample = Packed> + 'a {
    |rng: &mut dyn RngCore| Packed::new(&strategy.draw(rng))
}
