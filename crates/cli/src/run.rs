//! `brne run`: one planner through one scene.

mod dump;
mod external;
pub mod setup;

use std::fs::File;
use std::io::{BufWriter, Write, stdout};
use std::path::PathBuf;

use anyhow::Context;
use serde_json::json;

use self::setup::{BuiltIn, Setup, Source};

#[derive(clap::Args)]
pub struct Args {
    /// An episode file; without one, a built-in scene
    #[arg(conflicts_with_all = ["scene", "people", "tracks"])]
    episode: Option<PathBuf>,
    /// The built-in scene, which the seed varies
    #[arg(long, value_enum, default_value = "atrium")]
    scene: BuiltIn,
    /// How many people it has [default: by the seed]
    #[arg(long, value_name = "N")]
    people: Option<usize>,
    /// Cross a recording, such as an ETH or UCY file, between places that the seed picks
    #[arg(long, value_name = "FILE", conflicts_with_all = ["scene", "people"])]
    tracks: Option<PathBuf>,
    /// Frames a second, if that recording counts frames
    #[arg(long, value_name = "HZ", requires = "tracks")]
    frame_rate: Option<f64>,
    #[command(flatten)]
    setup: Setup,
    /// Write every tick as a JSON line; `-` is standard output
    #[arg(long, value_name = "FILE")]
    dump: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let source = match (args.episode, args.tracks) {
        (Some(path), _) => Source::Episode(path),
        (None, Some(path)) => Source::tracks(path, args.frame_rate)?,
        (None, None) => Source::built_in(args.scene, args.people)?,
    };
    let (setup, seed) = (&args.setup, args.setup.options.seed);
    let scene = setup.scene(&source, seed)?;
    let run = setup.drive(&scene, seed, true)?;

    let result = if args.json {
        json!({"scene": scene.name, "planner": setup.planner_name(), "seed": seed, "score": run.score}).to_string()
    } else {
        format!("{}: {}", scene.name, run.score)
    };
    match &args.dump {
        Some(path) if path.as_os_str() == "-" => {
            dump::write(&run.ticks, BufWriter::new(stdout()))?;
            writeln!(std::io::stderr(), "{result}")?;
            return Ok(());
        }
        Some(path) => File::create(path)
            .and_then(|file| dump::write(&run.ticks, BufWriter::new(file)))
            .with_context(|| format!("cannot write {}", path.display()))?,
        None => {}
    }
    Ok(writeln!(stdout(), "{result}")?)
}
