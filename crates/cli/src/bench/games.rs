//! The suites that study the game itself, on the paper's circle of agents.

use std::num::NonZero;

use brne_report::Plot;
use brne_sim::{GameSettings, JointMethod, JointPaths, MultiAgent, Spread};
use serde::Serialize;
use serde_json::json;

use super::results::Results;
use super::workers::Workers;
use super::{published, trial_seed};
use crate::table::Table;

const AGENTS: [usize; 5] = [4, 5, 6, 7, 8];

/// The potential after this many sweeps stands for its limit.
const LAST_SWEEP: usize = 50;
/// The game has converged when this share of the potential's whole fall is left.
const CONVERGED: f64 = 0.01;
const SWEEPS_SHOWN: [usize; 6] = [1, 2, 3, 5, 10, 20];

const TIMED_AGENTS: [usize; 8] = [2, 3, 4, 5, 6, 7, 8, 12];
const TIMED_SAMPLES: [usize; 5] = [100, 200, 300, 400, 500];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Method {
    /// One game by rejection sampling; each agent takes its mean trajectory
    Rejection,
    /// One game by importance sampling; each agent takes its weighted mean
    Importance,
    /// The same game, but each agent takes its heaviest sample
    Likeliest,
    /// Every agent steers by ORCA
    Orca,
}

#[derive(clap::Args)]
pub struct Game {
    /// The kernel is VARIANCE·exp(−0.13 Δt²), in m²
    #[arg(long, default_value_t = GameSettings::default().variance)]
    variance: f64,
    /// The risk at distance d is 2·HEIGHT / (1 + exp(STEEPNESS·d²))
    #[arg(long, default_value_t = GameSettings::default().steepness)]
    steepness: f64,
    /// The risk at distance 0
    #[arg(long, default_value_t = GameSettings::default().height)]
    height: f64,
    /// Samples of each agent; rejection sampling keeps a third as many
    #[arg(long, default_value_t = GameSettings::default().samples)]
    samples: usize,
    #[arg(long, default_value_t = 0, help = super::SEED)]
    seed: u64,
}

impl Game {
    fn settings(&self) -> GameSettings {
        let mut settings = GameSettings::default();
        (settings.variance, settings.samples) = (self.variance, self.samples);
        (settings.steepness, settings.height) = (self.steepness, self.height);
        settings
    }

    /// Does `work` on `trials` circles for each number of agents; the results come in that order.
    fn on_circles<T: Send>(
        &self,
        label: &str,
        trials: usize,
        workers: &Workers,
        work: impl Fn(MultiAgent) -> Result<T, brne_sim::Error> + Sync,
    ) -> anyhow::Result<Vec<T>> {
        let circles: Vec<_> =
            AGENTS.iter().flat_map(|&agents| (0..trials).map(move |n| (agents, n))).collect();
        workers.map(label, &circles, |&(agents, n)| {
            Ok(work(MultiAgent::new(agents, self.settings(), trial_seed(self.seed, n))?)?)
        })
    }

    fn results(
        &self,
        suite: &str,
        trials: usize,
        figures: impl Serialize,
        tables: Vec<Table>,
    ) -> Results {
        let json = json!({
            "suite": suite,
            "seed": self.seed,
            "trials": trials,
            "settings": self.settings(),
            "results": figures,
            "quoted": Table::quoted_json(&tables),
        });
        let title =
            format!("{suite}: {trials} trials for each number of agents, seed {}", self.seed);
        Results { title, tables, json, ..Results::default() }
    }
}

fn by_agents(title: &str, corner: &str, agents: &[usize]) -> Table {
    Table::new(
        title,
        std::iter::once(corner.to_owned()).chain(agents.iter().map(|n| format!("{n} agents"))),
    )
}

#[derive(Serialize)]
struct JointFigures {
    method: &'static str,
    agents: usize,
    collision_rate: f64,
    /// Trials in which some agent did not get across.
    stuck: usize,
    safety_distance: Spread,
    starting_distance: Spread,
    longest_path: Spread,
}

pub fn multi_agent(
    methods: &[Method],
    trials: usize,
    game: &Game,
    workers: &Workers,
) -> anyhow::Result<Results> {
    let mut collisions = by_agents("Trials with a collision", "method", &AGENTS);
    let mut safety = by_agents("Safety distance, m", "method", &AGENTS);
    let mut length = by_agents("Longest path, m", "method", &AGENTS);
    let mut all = Vec::new();
    for method in methods {
        let (name, method) = match method {
            Method::Rejection => ("rejection", JointMethod::Rejection),
            Method::Importance => ("importance", JointMethod::Importance),
            Method::Likeliest => ("likeliest", JointMethod::Likeliest),
            Method::Orca => ("ORCA", JointMethod::Orca),
        };
        let solved = game.on_circles(name, trials, workers, |circle| circle.solve(method))?;
        let figures = |(agents, trials): (usize, &[JointPaths])| {
            let spread = |of: fn(&JointPaths) -> f64| trials.iter().map(of).collect::<Spread>();
            JointFigures {
                method: name,
                agents,
                collision_rate: spread(|paths| paths.has_collision().into()).mean(),
                stuck: trials.iter().filter(|paths| !paths.all_arrive()).count(),
                safety_distance: spread(JointPaths::safety_distance),
                starting_distance: spread(JointPaths::starting_distance),
                longest_path: spread(JointPaths::longest_path),
            }
        };
        let row: Vec<_> = AGENTS.into_iter().zip(solved.chunks(trials)).map(figures).collect();
        collisions
            .push(name, row.iter().map(|cell| format!("{:.0} %", 100.0 * cell.collision_rate)));
        safety.push(name, row.iter().map(|cell| cell.safety_distance));
        length.push(name, row.iter().map(|cell| cell.longest_path));
        if row.iter().any(|cell| cell.stuck > 0) {
            length.push(
                &format!("{name}, stuck"),
                row.iter().map(|cell| format!("in {} of {trials}", cell.stuck)),
            );
        }
        all.extend(row);
    }
    safety.push("at the start", all.iter().take(AGENTS.len()).map(|cell| cell.starting_distance));
    let tables = vec![
        collisions.quoting(published::MULTI_AGENT_COLLISIONS),
        safety.quoting(published::MULTI_AGENT_SAFETY),
        length.quoting(published::MULTI_AGENT_LENGTH),
    ];
    let plots =
        tables.iter().zip(["%", "m", "m"]).map(|(table, unit)| table.plot("agents", &AGENTS, unit));
    Ok(Results { plots: plots.collect(), ..game.results("multi-agent", trials, all, tables) })
}

#[derive(Serialize)]
struct Convergence {
    agents: usize,
    /// The mean share of the potential's fall that is left before the first sweep and after each.
    fall_left: Vec<f64>,
    sweeps: Spread,
    most_sweeps: usize,
    within_ten: usize,
}

pub fn convergence(trials: usize, game: &Game, workers: &Workers) -> anyhow::Result<Results> {
    let curves = game.on_circles("convergence", trials, workers, |circle| {
        let potentials = circle.potentials(LAST_SWEEP)?;
        let (first, last) = (potentials[0], potentials[LAST_SWEEP]);
        Ok(potentials.iter().map(|f| (f - last) / (first - last).max(1e-12)).collect::<Vec<_>>())
    })?;
    let figures = |(agents, curves): (usize, &[Vec<f64>])| {
        let sweeps = || {
            curves.iter().map(|curve| curve.iter().take_while(|left| **left > CONVERGED).count())
        };
        let left =
            |sweep: usize| curves.iter().map(|curve| curve[sweep]).collect::<Spread>().mean();
        Convergence {
            agents,
            fall_left: (0..=LAST_SWEEP).map(left).collect(),
            sweeps: sweeps().map(|count| count as f64).collect(),
            most_sweeps: sweeps().max().unwrap_or(0),
            within_ten: sweeps().filter(|&count| count <= 10).count(),
        }
    };
    let all: Vec<_> = AGENTS.into_iter().zip(curves.chunks(trials)).map(figures).collect();

    let mut needed = by_agents("Sweeps until 99 % of the potential's fall", "", &AGENTS);
    needed.push("mean", all.iter().map(|cell| format!("{:.1}", cell.sweeps)));
    needed.push("most", all.iter().map(|cell| cell.most_sweeps));
    needed.push("trials within 10", all.iter().map(|cell| format!("{}/{trials}", cell.within_ten)));
    let mut left = by_agents("Mean share of the fall that is left", "after sweep", &AGENTS);
    for sweep in SWEEPS_SHOWN {
        left.push(
            &sweep.to_string(),
            all.iter().map(|cell| format!("{:.3} %", 100.0 * cell.fall_left[sweep])),
        );
    }
    let plot = Plot::lines("The potential's fall", "sweeps", "mean share that is left");
    let plot = all.iter().fold(plot, |plot, cell| {
        let points = (0..=20).zip(&cell.fall_left).map(|(sweep, &left)| [sweep.into(), left]);
        plot.series(&format!("{} agents", cell.agents), points)
    });
    let tables = vec![needed.quoting(&[("BRNE", ["within 10"; 5])]), left];
    Ok(Results {
        plots: vec![plot.logarithmic()],
        ..game.results("convergence", trials, all, tables)
    })
}

pub fn timing(repeats: usize, seed: u64) -> anyhow::Result<Results> {
    let sizes: Vec<_> = TIMED_SAMPLES
        .iter()
        .flat_map(|&samples| TIMED_AGENTS.map(|agents| (agents, samples)))
        .collect();
    // Games solved side by side would slow each other through the caches.
    let times = Workers::new(NonZero::new(1))?.map("timing", &sizes, |&(agents, samples)| {
        let mut settings = GameSettings::default();
        settings.samples = samples;
        Ok(MultiAgent::new(agents, settings, seed)?.time_solver(repeats)?)
    })?;

    let mut grid = by_agents("Median and worst time, ms", "each agent has", &TIMED_AGENTS);
    for (samples, row) in TIMED_SAMPLES.iter().zip(times.chunks(TIMED_AGENTS.len())) {
        grid.push(
            &samples.to_string(),
            row.iter().map(|time| format!("{:.2}, {:.2}", time.median, time.worst)),
        );
    }
    let mut beside = by_agents("Time with 100 samples, ms", "solver", &TIMED_AGENTS[..3]);
    beside.push("ours on one thread", times[..3].iter().map(|time| format!("{:.3}", time.median)));
    let tables = vec![grid, beside.quoting(published::TIMING)];
    let each = sizes
        .iter()
        .zip(&times)
        .map(|((agents, samples), time)| json!({"agents": agents, "samples": samples, "ms": time}));
    let (each, quoted) = (each.collect::<Vec<_>>(), Table::quoted_json(&tables));
    Ok(Results {
        title: format!(
            "timing: the risks and 10 sweeps over 50 steps, {repeats} times, with {}",
            brne::InstructionSet::default()
        ),
        plots: vec![tables[0].plot("agents", &TIMED_AGENTS, "median, ms")],
        tables,
        json: json!({"suite": "timing", "seed": seed, "repeats": repeats, "results": each, "quoted": quoted}),
        ..Results::default()
    })
}
