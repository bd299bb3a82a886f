//! Fits the planner's cost weights on simulated crowds and on tables of tracks, or scores one set of
//! them. The same arguments give the same result. `docs/method.md` says how the defaults were made.

mod search;
mod suites;

use std::ops::Range;

use anyhow::Context;
use brne_navigator::Params;
use brne_navigator::params::Value;
use brne_sim::RecordedCrowd;
use clap::{Parser, ValueEnum};
use rayon::prelude::*;

use search::Search;
use suites::{Settings, Suite, Tally};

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

    fn score(&self, suite: Suite, rounds: Range<u64>, fitted: &Settings) -> anyhow::Result<Tally> {
        let settings = [&self.set[..], fitted].concat();
        let run = |run: u64| {
            let seed = FIRST_SEED + run;
            suite.run(&suite.scene(seed, &self.tracks)?, seed, &settings)
        };
        let runs = (rounds.start * suite.runs()..rounds.end * suite.runs()).into_par_iter();
        let tallies: Vec<Tally> = runs.map(run).collect::<anyhow::Result<_>>()?;
        Ok(tallies.into_iter().fold(Tally::default(), Tally::plus))
    }

    /// Each suite's tally. Their mean loss is what the search lowers.
    fn score_all(
        &self,
        rounds: Range<u64>,
        fitted: &Settings,
    ) -> anyhow::Result<(Vec<Tally>, f64)> {
        let scores =
            self.suites().par_iter().map(|&suite| self.score(suite, rounds.clone(), fitted));
        let tallies: Vec<Tally> = scores.collect::<anyhow::Result<_>>()?;
        let loss = tallies.iter().map(|it| it.loss()).sum::<f64>() / tallies.len() as f64;
        Ok((tallies, loss))
    }
}

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    let rounds = args.first_round..args.first_round + args.rounds;
    if args.fit.is_empty() {
        let (tallies, loss) = args.score_all(rounds, &Settings::new())?;
        for (suite, tally) in args.suites().iter().zip(tallies) {
            println!("{:14}{tally}", format!("{suite:?}"));
        }
        println!("mean loss {loss:.3}");
        return Ok(());
    }
    let mut start = Params::default();
    args.set.iter().try_for_each(|(key, value)| start.set(key, value.clone()))?;
    let mut search = Search::new(args.fit.clone(), &start, args.first_round)?;
    for round in rounds {
        search.step(|fitted| Ok(args.score_all(round..round + 1, fitted)?.1))?;
        let best = search.best().into_iter().map(|(key, value)| format!("{key}={value}"));
        println!("round {round}: {}", best.collect::<Vec<_>>().join(" "));
    }
    Ok(())
}
