//! Fits the planner's cost weights on simulated crowds and on tables of tracks, or scores one set of
//! them. The same arguments give the same result. `docs/method.md` says how the defaults were made.

mod estimate;
mod search;
mod suites;

use anyhow::Context;
use brne_navigator::Params;
use brne_navigator::params::Value;
use brne_sim::RecordedCrowd;
use clap::{Parser, ValueEnum};
use rayon::prelude::*;

use estimate::Estimate;
use search::Search;
use suites::{Settings, Suite, Tally, Trial};

/// Scenes are seeded from here on, well clear of those that `brne bench` scores.
const FIRST_SEED: u64 = 1_000_000;

#[derive(Parser)]
struct Args {
    /// A table of tracks, with its frame rate if it needs one
    #[arg(long, value_name = "FILE[:RATE]", value_parser = suites::recording)]
    tracks: Vec<RecordedCrowd>,
    /// The parameters to fit; with none, the rounds are only scored
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    fit: Vec<String>,
    /// A parameter's value, or the value from which its search starts
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, Value)>,
    /// A setting to score beside the others, on the same scenes; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting, conflicts_with = "fit")]
    change: Vec<(String, Value)>,
    /// Steps of the search, each on rounds of its own
    #[arg(long, default_value_t = 1)]
    steps: u64,
    /// The suites [default: all]
    #[arg(long, value_enum, value_delimiter = ',')]
    only: Vec<Suite>,
    /// Each round has new scenes of every suite
    #[arg(long, default_value_t = 20)]
    rounds: u64,
    #[arg(long, default_value_t = 0)]
    first_round: u64,
}

fn setting(text: &str) -> anyhow::Result<(String, Value)> {
    let (key, value) = text.split_once('=').context("it must be KEY=VALUE")?;
    let value = match Params::default().get(key) {
        Some(Value::Real(_)) => Value::Real(value.parse()?),
        Some(Value::Integer(_)) => Value::Integer(value.parse()?),
        _ => value.into(),
    };
    Ok((key.to_owned(), value))
}

impl Args {
    fn suites(&self) -> &[Suite] {
        if self.only.is_empty() { Suite::value_variants() } else { &self.only }
    }

    /// What `run` gives for each scene of the rounds of one `step`, with the scene's suite.
    fn each_scene<T: Send>(
        &self,
        step: u64,
        run: impl Fn(&Trial) -> anyhow::Result<T> + Sync,
    ) -> anyhow::Result<Vec<(Suite, T)>> {
        let first = self.first_round + step * self.rounds;
        let runs = |&suite: &Suite| {
            (first * suite.runs()..(first + self.rounds) * suite.runs()).map(move |it| (suite, it))
        };
        let runs: Vec<(Suite, u64)> = self.suites().iter().flat_map(runs).collect();
        let one = |(suite, number)| {
            Ok((suite, run(&Trial::new(suite, FIRST_SEED + number, &self.tracks, &self.set)?)?))
        };
        runs.into_par_iter().with_max_len(1).map(one).collect()
    }

    /// Prints each suite's tally, as it is and with each change.
    fn score(&self) -> anyhow::Result<()> {
        let changes = self.change.iter().map(|change| vec![change.clone()]);
        let variants: Vec<Settings> = [Settings::new()].into_iter().chain(changes).collect();
        let run_all = |trial: &Trial| variants.iter().map(|it| trial.run(it)).collect();
        let runs: Vec<(Suite, Vec<Tally>)> = self.each_scene(0, run_all)?;
        for (index, variant) in variants.iter().enumerate() {
            variant.iter().for_each(|(key, value)| println!("\nwith {key}={value}"));
            let print = |name: &str, tallies: Vec<&Vec<Tally>>| {
                let total = tallies.iter().map(|it| it[index]).fold(Tally::default(), Tally::plus);
                let change: Estimate =
                    tallies.iter().map(|it| it[index].loss() - it[0].loss()).collect();
                let change = if index == 0 { String::new() } else { format!(" ({change})") };
                println!("{name:14}{total}{change}");
            };
            for suite in self.suites() {
                let of_suite = runs.iter().filter(|it| it.0 == *suite).map(|it| &it.1);
                print(&format!("{suite:?}"), of_suite.collect());
            }
            print("All", runs.iter().map(|it| &it.1).collect());
        }
        Ok(())
    }

    /// Prints, for each step, every parameter's slope and its new value.
    fn search(&self) -> anyhow::Result<()> {
        let mut start = Params::default();
        suites::apply(&self.set, &mut start)?;
        let mut search = Search::new(self.fit.clone(), &start)?;
        for step in 0..self.steps {
            let runs = self.each_scene(step, |trial| {
                search.try_out(trial.id(), |settings| Ok(trial.run(settings)?.loss()))
            })?;
            let slope = |index: usize| runs.iter().map(|it| it.1[index]).collect();
            let slopes: Vec<Estimate> = (0..search.keys.len()).map(slope).collect();
            search.step(&slopes);
            println!("step {step}");
            for ((key, value), slope) in search.settings(|_| 0.0).into_iter().zip(slopes) {
                println!("  {key}={value}, after a slope of {slope} m");
            }
        }
        Ok(())
    }
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    if args.fit.is_empty() { args.score() } else { args.search() }
}
