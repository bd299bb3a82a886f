//! The `brne` program.

mod bench;
mod calibrate;
mod json;
mod options;
mod params;
mod pipe;
mod replay;
mod run;
mod setup;
mod solve;
mod table;
mod terminal;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

/// Crowd navigation by Bayesian recursive Nash equilibrium, without ROS.
#[derive(Parser)]
#[command(name = "brne", version)]
enum Command {
    /// Drive through one simulated scene and write a report
    Run(run::Args),
    /// Run a benchmark suite, with the paper's figures beside ours
    Bench(bench::Args),
    /// Run a rosbag through the navigator and write what it would have commanded
    Replay(replay::Args),
    /// Measure a robot from a rosbag, and print a parameter file
    Calibrate(calibrate::Args),
    /// Navigate for another program: a JSON line in, a JSON line out
    Pipe(pipe::Args),
    /// Solve one game from a JSON file
    Solve(solve::Args),
    /// Print the parameters in force as a ROS 2 parameter file
    Params(params::Args),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Run(args) => run::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Replay(args) => replay::run(args),
        Command::Calibrate(args) => calibrate::run(args),
        Command::Pipe(args) => pipe::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Params(args) => params::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if reader_has_left(&error) => ExitCode::SUCCESS,
        Err(error) => {
            // With standard error closed too, the exit code is all that is left to say it.
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Whether the output's reader closed it, as `head` does.
fn reader_has_left(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<std::io::Error>());
    causes.any(|cause| cause.kind() == ErrorKind::BrokenPipe)
}
