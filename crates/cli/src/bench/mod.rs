//! `brne bench`: suites of seeded runs, with the paper's figures beside ours.

mod games;
mod navigation;
mod published;
mod results;
mod workers;

use std::io::{Write, stdout};
use std::num::NonZero;
use std::path::PathBuf;

use crate::options::file_of_type;
use crate::setup::{BuiltIn, Setup, Source};
use crate::terminal::save_report;
use navigation::Suite;
use workers::Workers;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    suite: SuiteName,
    /// Runs at a time [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZero<u8>>,
    /// Print the results as one line of JSON
    #[arg(long, global = true)]
    json: bool,
    /// Where to write the report [default: brne-bench.html, or none with --json]
    #[arg(long, global = true, value_name = "FILE.html", value_parser = file_of_type("html"))]
    report: Option<PathBuf>,
    /// Write no report
    #[arg(long, global = true, conflicts_with = "report")]
    no_report: bool,
}

#[derive(clap::Subcommand)]
enum SuiteName {
    /// Every episode file in a folder, such as SocNavBench's
    Episodes {
        /// The folder
        folder: PathBuf,
        /// Only the files whose names contain one of these words
        #[arg(long, value_name = "WORD,...", value_delimiter = ',')]
        only: Vec<String>,
        #[command(flatten)]
        setup: Setup,
    },
    /// The paper's test: five ORCA people and the robot cross a 3 m circle
    Circle {
        #[arg(long, default_value_t = 100, value_parser = trials(), help = TRIALS)]
        trials: u32,
        #[command(flatten)]
        setup: Setup,
    },
    /// A Go1 with a camera in a room of 3 m by 9 m, among people who react to it
    Atrium {
        #[arg(long, default_value_t = 200, value_parser = trials(), help = TRIALS)]
        trials: u32,
        /// How many people [default: 4 to 10]
        #[arg(long, value_name = "N")]
        people: Option<usize>,
        #[command(flatten)]
        setup: Setup,
    },
    /// A Go1 with a camera and its depth in two rooms, among people and furniture that is on no map
    Office {
        #[arg(long, default_value_t = 100, value_parser = trials(), help = TRIALS)]
        trials: u32,
        /// How many people [default: 3 to 6]
        #[arg(long, value_name = "N")]
        people: Option<usize>,
        #[command(flatten)]
        setup: Setup,
    },
    /// Generated crowds at walking speed that ignore the robot
    Dense {
        #[arg(long, default_value_t = 100, value_parser = trials(), help = TRIALS)]
        trials: u32,
        /// How many people at once [default: 25 to 50]
        #[arg(long, value_name = "N")]
        people: Option<usize>,
        #[command(flatten)]
        setup: Setup,
    },
    /// Seeded crossings of one recording, such as an ETH or UCY file
    Tracks {
        /// The recording
        file: PathBuf,
        /// Frames a second, if it counts frames
        #[arg(long, value_name = "HZ")]
        frame_rate: Option<f64>,
        #[arg(long, default_value_t = 40, value_parser = trials(), help = TRIALS)]
        trials: u32,
        #[command(flatten)]
        setup: Setup,
    },
    /// The paper's test of 4 to 8 agents who all follow one method: both solvers, and ORCA
    MultiAgent {
        #[arg(long, default_value_t = 100, value_parser = trials(), help = TRIALS)]
        trials: u32,
        /// The methods to run
        #[arg(
            long,
            value_enum,
            value_delimiter = ',',
            default_value = "rejection,importance,orca"
        )]
        methods: Vec<games::Method>,
        #[command(flatten)]
        game: games::Game,
    },
    /// How many sweeps the game of 4 to 8 agents needs
    Convergence {
        #[arg(long, default_value_t = 20, value_parser = trials(), help = TRIALS)]
        trials: u32,
        #[command(flatten)]
        game: games::Game,
    },
    /// The solver's time on one core, by agents and samples
    Timing {
        /// Solves of each game
        #[arg(long, default_value_t = 15, value_parser = trials())]
        repeats: u32,
        #[arg(long, default_value_t = 0, help = SEED)]
        seed: u64,
    },
}

const TRIALS: &str = "How many seeded trials";
const SEED: &str = "Seed of everything random";

fn trials() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=100_000)
}

/// Suites of up to 1000 trials share no trial with another seed's.
fn trial_seed(suite_seed: u64, trial: usize) -> u64 {
    suite_seed.wrapping_mul(1000).wrapping_add(trial as u64)
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let workers = &Workers::new(args.threads)?;
    let by_default = || (!args.json).then(|| "brne-bench.html".into());
    // clap misses the conflict when the two flags stand on either side of the suite.
    let report = args.report.or_else(by_default).filter(|_| !args.no_report);
    let drive = |suite: Suite, setup| suite.run(&setup, workers, report.is_some());
    let repeat = |name, source, trials, setup| drive(Suite::repeating(name, source, trials), setup);
    let results = match args.suite {
        SuiteName::Episodes { folder, only, setup } => {
            drive(Suite::episodes(&folder, &only)?, setup)
        }
        SuiteName::Circle { trials, setup } => {
            repeat("circle", Source::built_in(BuiltIn::Circle, None)?, trials, setup)
        }
        SuiteName::Atrium { trials, people, setup } => {
            repeat("atrium", Source::built_in(BuiltIn::Atrium, people)?, trials, setup)
        }
        SuiteName::Office { trials, people, setup } => {
            repeat("office", Source::built_in(BuiltIn::Office, people)?, trials, setup)
        }
        SuiteName::Dense { trials, people, setup } => {
            repeat("dense", Source::built_in(BuiltIn::Dense, people)?, trials, setup)
        }
        SuiteName::Tracks { file, frame_rate, trials, setup } => {
            repeat("tracks", Source::tracks(file, frame_rate)?, trials, setup)
        }
        SuiteName::MultiAgent { trials, methods, game } => {
            games::multi_agent(&methods, trials as usize, &game, workers)
        }
        SuiteName::Convergence { trials, game } => {
            games::convergence(trials as usize, &game, workers)
        }
        SuiteName::Timing { repeats, seed } => games::timing(repeats as usize, seed),
    }?;
    if args.json {
        writeln!(stdout(), "{}", results.json)?;
    } else {
        write!(stdout(), "{results}")?;
    }
    report.map_or(Ok(()), |path| save_report(&results.into_report(), &path))
}
