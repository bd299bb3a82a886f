//! `brne replay`: a rosbag through the decoder and navigator that the node uses.

pub mod clock;
mod outputs;
mod player;
mod probe;
mod report;
mod robot;
pub mod span;
pub mod survey;
pub mod topics;
mod trace;
mod track_rows;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use brne_bag::{Bag, Recording, Topic};
use brne_navigator::{Point, Target};
use brne_wire::Message;

use crate::options::{Options, read_map};
use crate::terminal::{progress_bar, tell};
use player::Player;
use robot::{Robot, Variant};
use span::Span;
use survey::Survey;

/// The folder, within the output folder, for the second set of parameters.
const COMPARED: &str = "compare";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("placed").args(["goal", "map"]).multiple(true))]
pub struct Args {
    /// A bag's folder, or one .mcap or .db3 file
    bag: PathBuf,
    /// Folder for the results; required, except with --list
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// Only print each topic's type and count of messages, as JSON
    #[arg(long, conflicts_with_all = ["out", "placed", "start", "end", "compare", "files", "settings"])]
    list: bool,
    /// The goal, in place of those in the bag
    #[arg(long, value_name = "X,Y[,YAW]", allow_hyphen_values = true, value_parser = parse_goal)]
    goal: Option<Target>,
    /// A map in Nav2's format, in place of that in the bag
    #[arg(long, value_name = "MAP.yaml")]
    map: Option<PathBuf>,
    /// The TF frame of --goal and --map [default: the odometry's]
    #[arg(long, value_name = "FRAME", requires = "placed")]
    frame: Option<String>,
    #[command(flatten)]
    span: Span,
    /// Also replay with this parameter file on top of --params and --set, and show both
    #[arg(long, value_name = "OTHER.yaml")]
    compare: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    topics: topics::Overrides,
}

fn parse_goal(text: &str) -> Result<Target> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[x, y]) => Ok(Target::goal(Point::new(x, y), None)?),
        Ok(&[x, y, yaw]) => Ok(Target::goal(Point::new(x, y), Some(yaw))?),
        _ => bail!("give two or three numbers with decimal points, such as 6.5,-1"),
    }
}

pub fn run(args: Args) -> Result<()> {
    let bag = Bag::open(&args.bag)?;
    match &args.out {
        Some(out) => replay(&args, &bag, out),
        None => list(&bag),
    }
}

pub fn read(bag: &Bag, scratch: &Path, wanted: &dyn Fn(&Topic) -> bool) -> Result<Recording> {
    let bar = progress_bar("reading", bag.size());
    let recording = bag.read(scratch, wanted, &|done| bar.set_position(done))?;
    drop(bar);
    tell("warning", recording.warnings().to_vec());
    Ok(recording)
}

fn list(bag: &Bag) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Row<'a> {
        r#type: &'a str,
        count: u64,
    }
    let recording = read(bag, &std::env::temp_dir(), &|_| false)?;
    let mut rows = BTreeMap::new();
    for Topic { name, type_name, count, .. } in recording.topics() {
        rows.entry(name).or_insert(Row { r#type: type_name, count: 0 }).count += count;
    }
    if recording.span().is_none() {
        tell("warning", ["the bag has no messages".to_owned()]);
    }
    Ok(writeln!(std::io::stdout(), "{}", serde_json::to_string_pretty(&rows)?)?)
}

fn replay(args: &Args, bag: &Bag, out: &Path) -> Result<()> {
    let mut variants = args.variants(out)?;
    let given = args.given()?;
    variants.iter().try_for_each(|variant| keep_out_of_bag(&args.bag, &variant.folder))?;
    std::fs::create_dir_all(out).with_context(|| out.display().to_string())?;

    let compared = out.join(COMPARED);
    if args.compare.is_none() && compared.exists() {
        tell("warning", [format!("{} is left from an earlier replay", compared.display())]);
    }

    let in_bag = || args.bag.display().to_string();
    let mut recording = read(bag, out, &|topic| args.topics.may_use(topic))?;
    let time_range = args.span.time_range(&recording).with_context(in_bag)?;
    let (has_goal, has_map) = (args.goal.is_some(), args.map.is_some());
    let mut selection =
        args.topics.select(recording.topics(), has_goal, has_map).with_context(in_bag)?;
    let survey = Survey::of(&mut recording, &selection)?;
    let unusable = probe::unusable(&mut recording, &selection, &variants[0].params, &survey)?;
    selection.leave_out(unusable).with_context(in_bag)?;
    tell("warning", selection.notes.clone());
    if !selection.has_people() {
        // Whatever moves in the scans and clouds is then all that the robot knows of people.
        variants.iter_mut().try_for_each(|it| it.params.set("people.required", false))?;
    }

    let length = time_range.end().abs_diff(*time_range.start());
    let start = |variant| Robot::new(variant, args.options.seed, &selection);
    let mut robots = variants.iter().map(start).collect::<Result<Vec<_>>>()?;
    let mut player = Player::new(&selection, &survey, time_range, &mut robots);
    player.play(&mut recording, given, &progress_bar("replaying", length))?;
    let warnings = player.warnings;
    tell("warning", warnings.clone());

    let summary = report::Summary {
        bag: &args.bag,
        selection: &selection,
        frames: robots[0].frames.clone(),
        dropped: robots[0].feed().dropped(),
        refused: robots[0].feed().refused(),
        warnings: [recording.warnings(), &selection.notes, &warnings].concat(),
        traces: robots.into_iter().map(Robot::finish).collect::<Result<_>>()?,
    };
    let (text, unheard) = (summary.text(out), summary.unheard());
    summary.save(out)?;
    ensure!(
        unheard.is_empty(),
        "{}: no frame on {} could be used{}",
        in_bag(),
        unheard.join(" or "),
        warnings.last().map(|cause| format!(": {cause}")).unwrap_or_default()
    );
    Ok(write!(std::io::stdout(), "{text}")?)
}

impl Args {
    fn variants(&self, out: &Path) -> Result<Vec<Variant>> {
        let params = self.options.params()?;
        let first = Variant { name: "Replay".into(), params: params.clone(), folder: out.into() };
        let mut variants = vec![first];
        if let Some(file) = &self.compare {
            let other = Options { files: vec![file.clone()], settings: Vec::new(), ..self.options };
            variants.push(Variant {
                name: format!("With {}", file.file_name().unwrap_or_default().display()),
                params: other.params_over(params, |_| Ok(()))?,
                folder: out.join(COMPARED),
            });
        }
        if self.goal.is_some() {
            // A heading given with --goal always counts; the parameter is for goals in messages.
            variants.iter_mut().try_for_each(|it| it.params.set("ros.use_goal_heading", true))?;
        }
        Ok(variants)
    }

    /// The goal and the map from the command line, as if they had been sent.
    fn given(&self) -> Result<Vec<Message>> {
        let frame = || self.frame.as_deref().unwrap_or_default().trim_start_matches('/').to_owned();
        let map = self.map.as_deref().map(read_map).transpose()?;
        let map = map.map(|map| Message::Map { stamp: None, frame: frame(), map });
        let goal = self.goal.as_ref().map(|goal| Message::Target {
            stamp: None,
            frame: frame(),
            target: goal.clone(),
        });
        Ok(map.into_iter().chain(goal).collect())
    }
}

/// The MCAP that replay writes would become part of a bag that it was put in, or replace one.
fn keep_out_of_bag(bag: &Path, folder: &Path) -> Result<()> {
    let bag = bag.canonicalize().with_context(|| bag.display().to_string())?;
    let is_bag = |path: &Path| path.canonicalize().is_ok_and(|path| path == bag);
    ensure!(
        !is_bag(folder)
            && !is_bag(&folder.join(outputs::MCAP))
            && !folder.join("metadata.yaml").exists(),
        "{}: writing the results here would change a bag; give --out another folder",
        folder.display()
    );
    Ok(())
}
