//! `brne solve`: one game from a JSON file, through the solver that the navigator uses.

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, ensure};
use brne::{FastSolver, Logistic, Player, Samples, Stop};
use clap::value_parser;
use serde::{Deserialize, Serialize};

const MAX_FILE_BYTES: u64 = 128 << 20;
const MAX_SWEEPS: f64 = 10_000.0;

#[derive(clap::Args)]
pub struct Args {
    /// A JSON object with `samples[agent][sample][step] = [x, y]`, `sweeps`, and `risk` with
    /// `steepness`, `exponent` and `height`
    #[arg(value_name = "GAME.json")]
    game: PathBuf,
    /// Solve this many times, and report the median time
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=100_000))]
    repeat: u32,
    /// Share the work among this many threads; the weights do not depend on it
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
}

#[derive(Deserialize)]
struct GameFile {
    samples: Vec<Vec<Vec<Point>>>,
    sweeps: f64,
    risk: Risk,
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<f64>")]
struct Point([f64; 2]);

impl TryFrom<Vec<f64>> for Point {
    type Error = String;

    fn try_from(values: Vec<f64>) -> Result<Self, String> {
        values
            .as_slice()
            .try_into()
            .map(Self)
            .map_err(|_| format!("a point is [x, y], not {} numbers", values.len()))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `steepness`, `exponent` and `height`")]
struct Risk {
    steepness: f64,
    exponent: f64,
    height: f64,
}

#[derive(Serialize)]
struct Solution<'a> {
    weights: Vec<&'a [f32]>,
    milliseconds: f64,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let text = brne_files::read_text(&args.game, MAX_FILE_BYTES)?;
    let mut solver = FastSolver::new();
    solver.set_threads(args.threads.into())?;
    let solution =
        solve(&text, &mut solver, args.repeat).with_context(|| args.game.display().to_string())?;
    writeln!(std::io::stdout(), "{}", serde_json::to_string(&solution)?)?;
    Ok(())
}

fn solve<'a>(text: &str, solver: &'a mut FastSolver, repeats: u32) -> anyhow::Result<Solution<'a>> {
    let game = GameFile::parse(text)?;
    let players = game.players()?;
    let Risk { steepness, exponent, height } = game.risk;
    let risk = Logistic { steepness, exponent, height };

    let mut times = Vec::new();
    for _ in 0..repeats {
        let start = Instant::now();
        solver.solve(&players, &risk, Stop::after(game.sweeps as usize))?;
        times.push(start.elapsed().as_nanos() as f64 / 1e6);
    }
    let weights = (0..players.len()).map(|player| solver.weights(player)).collect();
    Ok(Solution { weights, milliseconds: median(times) })
}

impl GameFile {
    fn parse(text: &str) -> anyhow::Result<Self> {
        let game: Self = crate::json::object(text.as_bytes(), "`samples`, `sweeps` and `risk`")?;
        ensure!(
            game.sweeps.fract() == 0.0 && (0.0..=MAX_SWEEPS).contains(&game.sweeps),
            "sweeps is {}, but must be a whole number from 0 to {MAX_SWEEPS}",
            game.sweeps
        );
        ensure!(!game.samples.is_empty(), "samples holds no agents");
        Ok(game)
    }

    /// Measures positions from amid the game, so that map coordinates keep their digits in `f32`.
    fn players(&self) -> anyhow::Result<Vec<Player>> {
        let middles = self.samples.iter().flatten().filter_map(|path| path.get(path.len() / 2));
        let origin =
            [0, 1].map(|axis| median(middles.clone().map(|point| point.0[axis]).collect()));
        let local = |Point([x, y]): &Point| [(x - origin[0]) as f32, (y - origin[1]) as f32];
        let player = |(agent, paths): (usize, &Vec<Vec<Point>>)| {
            let paths: Vec<Vec<_>> =
                paths.iter().map(|path| path.iter().map(local).collect()).collect();
            let samples =
                Samples::from_trajectories(&paths).with_context(|| format!("player {agent}"))?;
            Ok(Player { samples, ..Player::default() })
        };
        self.samples.iter().enumerate().map(player).collect()
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
