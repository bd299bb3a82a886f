//! The suites in which one robot drives through people.

use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use brne_report::{Plot, Recording};
use brne_sim::{End, Run, Score, Summary};
use serde_json::json;

use super::results::Results;
use super::workers::Workers;
use super::{published, trial_seed};
use crate::setup::{Setup, Source};
use crate::table::{Table, if_timed, one_row, overview};

const RUNS_IN_PLAYER: usize = 6;

pub struct Suite {
    name: &'static str,
    /// Each with its number, from which its seed comes.
    trials: Vec<(usize, Arc<Source>)>,
}

/// What names a run in a list.
struct Label {
    scene: String,
    seed: u64,
    command: String,
}

impl Suite {
    pub fn repeating(name: &'static str, source: Source, trials: u32) -> Self {
        Self {
            name,
            trials: std::iter::repeat_n(Arc::new(source), trials as usize).enumerate().collect(),
        }
    }

    /// An episode keeps its number, and so its seed, when `only` leaves others out.
    pub fn episodes(folder: &Path, only: &[String]) -> anyhow::Result<Self> {
        let entries = std::fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut files: Vec<std::path::PathBuf> =
            entries.with_context(|| format!("cannot list the folder {}", folder.display()))?;
        let name =
            |file: &Path| file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        files.retain(|file| {
            let name = name(file);
            let is_yaml = name.ends_with(".yaml") || name.ends_with(".yml");
            is_yaml && !name.starts_with('.') && !brne_files::map::is_map(file)
        });
        files.sort();
        let is_wanted = |file: &Path| {
            only.is_empty() || only.iter().any(|word| name(file).contains(&word.to_lowercase()))
        };
        let trials: Vec<_> = (files.into_iter().enumerate().filter(|(_, file)| is_wanted(file)))
            .map(|(number, file)| (number, Arc::new(Source::Episode(file))))
            .collect();
        let matching = if only.is_empty() { "" } else { " that --only matches" };
        anyhow::ensure!(
            !trials.is_empty(),
            "{} has no episode file (*.yaml){matching}",
            folder.display()
        );
        Ok(Self { name: "episodes", trials })
    }

    pub fn run(
        &self,
        setup: &Setup,
        workers: &Workers,
        for_report: bool,
    ) -> anyhow::Result<Results> {
        let finished = workers.map(self.name, &self.trials, |(number, source)| {
            let seed = trial_seed(setup.options.seed, *number);
            let scene = setup.scene(source, seed)?;
            let run = setup.drive(&scene, seed, None)?;
            Ok((Label { scene: scene.name, seed, command: setup.command(source, seed) }, run))
        })?;
        let (labels, runs): (Vec<Label>, Vec<Run>) = finished.into_iter().unzip();
        let (planner, summary) = (setup.planner_name(), Summary::of(&runs));

        let mut tables = vec![overview(&planner, &summary)];
        match self.name {
            "circle" => tables.push(circle_table(&planner, &summary)),
            "episodes" => tables.extend(appendix_tables(&planner, &summary, &runs)),
            _ => {}
        }
        let failed = labels.iter().zip(&runs).filter(|(_, run)| !run.score.is_clean());
        let failures = failed.map(|(label, run)| {
            (format!("{}: {run}", label.scene.escape_debug()), label.command.clone())
        });
        let recordings =
            if for_report { self.record_worst(&runs, setup, workers)? } else { Vec::new() };

        let each = labels.iter().zip(&runs).map(|(label, run)| {
            json!({
                "scene": label.scene,
                "seed": label.seed,
                "clean": run.score.is_clean(),
                "score": run.score,
                "command": label.command,
            })
        });
        let json = json!({
            "suite": self.name,
            "planner": planner,
            "seed": setup.options.seed,
            "summary": summary,
            "runs": each.collect::<Vec<_>>(),
            "quoted": Table::quoted_json(&tables),
        });
        let title = format!("{}: {} runs, seed {}", self.name, runs.len(), setup.options.seed);
        Ok(Results {
            title,
            tables,
            failures: failures.collect(),
            plots: plots(&runs),
            recordings,
            json,
        })
    }

    /// Drives the failures and then the closest passes again, this time keeping every tick.
    fn record_worst(
        &self,
        runs: &[Run],
        setup: &Setup,
        workers: &Workers,
    ) -> anyhow::Result<Vec<Recording>> {
        let mut worst: Vec<_> = runs.iter().map(|run| &run.score).zip(&self.trials).collect();
        worst.sort_by(|(a, _), (b, _)| {
            a.is_clean().cmp(&b.is_clean()).then(a.closest.total_cmp(&b.closest))
        });
        worst.truncate(RUNS_IN_PLAYER);
        workers.map("report", &worst, |(_, (number, source))| {
            let seed = trial_seed(setup.options.seed, *number);
            Ok(setup.record(&setup.scene(source, seed)?, seed, |_| {})?.1)
        })
    }
}

/// How the closest approach and the time are distributed.
fn plots(runs: &[Run]) -> Vec<Plot> {
    let distribution = |title, unit, of: fn(&Score) -> f64| {
        let mut values: Vec<f64> = runs.iter().map(|run| of(&run.score)).collect();
        values.sort_by(f64::total_cmp);
        let points =
            values.into_iter().zip(1..).map(|(value, count): (f64, u32)| [value, count.into()]);
        Plot::lines(title, unit, "runs with that or less").series("runs", points)
    };
    vec![
        distribution("Closest approach", "m, centre to centre", |score| score.closest),
        distribution("Time to the end of the run", "s", |score| score.time),
    ]
}

fn circle_table(planner: &str, summary: &Summary) -> Table {
    let cells = [
        (
            "trials with a collision",
            format!("{:.0} %", 100.0 * summary.collided as f64 / summary.runs as f64),
        ),
        ("safety distance, m", summary.closest.to_string()),
        ("time, s", summary.time.to_string()),
        ("length ratio", summary.length_ratio.to_string()),
    ];
    one_row("Beside the paper's circle, where people see the robot", planner, cells)
        .quoting(published::CIRCLE)
}

fn appendix_tables(planner: &str, summary: &Summary, runs: &[Run]) -> [Table; 3] {
    let arrived_after_collision =
        |run: &&Run| run.score.end == Some(End::Arrived) && !run.score.is_clean();
    let by_collision = runs.iter().filter(arrived_after_collision).count();
    let outcomes = [
        ("success", format!("{}/{}", summary.clean, summary.runs)),
        (
            "failed by time/person/wall",
            format!("{}/{by_collision}/{}", summary.timed_out, summary.hit_wall),
        ),
        ("collisions", summary.collisions.to_string()),
        ("planning time, s", if_timed(summary, summary.planning_time.to_string())),
    ];
    let paths = [
        ("length, m", summary.length.to_string()),
        ("length ratio", summary.length_ratio.to_string()),
        ("goal traversal ratio", format!("{:.2}", summary.goal_traversal_ratio.mean())),
        ("irregularity, rad", summary.irregularity.to_string()),
        ("time, s", summary.time.to_string()),
    ];
    let motion = [
        ("speed, m/s", summary.speed.to_string()),
        ("energy", summary.energy.to_string()),
        ("acceleration, m/s²", summary.step_acceleration.to_string()),
        ("jerk, m/s³", summary.step_jerk.to_string()),
    ];
    [
        one_row("Outcomes, beside the paper's on SocNavBench", planner, outcomes)
            .quoting(published::SOCNAVBENCH_OUTCOMES),
        one_row("Paths", planner, paths).quoting(published::SOCNAVBENCH_PATHS),
        one_row("Motion, at steps of 0.05 s", planner, motion)
            .quoting(published::SOCNAVBENCH_MOTION),
    ]
}
