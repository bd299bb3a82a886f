//! `brne run`: one planner through one scene.

mod dump;

use std::io::{Write, stderr, stdout};
use std::path::PathBuf;

use brne_report::Report;
use serde_json::json;

use crate::options::file_of_type;
use crate::setup::{BuiltIn, Setup, Source};
use crate::table::overview;
use crate::terminal::save_report;
use dump::Dump;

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
    /// Where to write the report, with its player
    #[arg(long, value_name = "FILE.html", default_value = "brne-run.html", value_parser = file_of_type("html"))]
    report: PathBuf,
    /// Write no report
    #[arg(long, conflicts_with = "report")]
    no_report: bool,
    /// Write a picture of the whole run
    #[arg(long, value_name = "FILE.png", value_parser = file_of_type("png"))]
    picture: Option<PathBuf>,
    /// Write an animation of the run
    #[arg(long, value_name = "FILE.gif", value_parser = file_of_type("gif"))]
    animation: Option<PathBuf>,
    /// Write every tick as a JSON line; `-` is standard output, and the result then goes to standard error
    #[arg(long, value_name = "FILE")]
    dump: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    setup: Setup,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let source = match (args.episode, args.tracks) {
        (Some(path), _) => Source::episode(path)?,
        (None, Some(path)) => Source::tracks(path, args.frame_rate)?,
        (None, None) => Source::built_in(args.scene, args.people)?,
    };
    let (setup, seed) = (&args.setup, args.setup.options.seed);
    let scene = setup.scene(&source, seed)?;

    let mut dump = args.dump.map(Dump::create).transpose()?;
    let (run, recording) =
        setup.record(&scene, seed, |tick| dump.iter_mut().for_each(|dump| dump.add(tick)))?;
    let dumps_to_stdout = dump.as_ref().is_some_and(Dump::is_stdout);
    dump.map(Dump::finish).transpose()?;

    let planner = setup.planner_name();
    let mut out: Box<dyn Write> =
        if dumps_to_stdout { Box::new(stderr()) } else { Box::new(stdout()) };
    if args.json {
        let result =
            json!({"scene": scene.name, "planner": planner, "seed": seed, "score": run.score});
        writeln!(out, "{result}")?;
    } else {
        writeln!(out, "{}: {run}", scene.name.escape_debug())?;
    }

    args.picture.iter().try_for_each(|path| recording.save_picture(path))?;
    args.animation.iter().try_for_each(|path| recording.save_animation(path))?;
    if !args.no_report {
        let mut report = Report::new(format!("{}, planner: {planner}", scene.name));
        report.command(setup.command(&source, seed)).run(recording);
        overview(&planner, &brne_sim::Summary::of(&[run])).add_to(&mut report);
        save_report(&report, &args.report)?;
    }
    Ok(())
}
