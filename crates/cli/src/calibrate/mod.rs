//! `brne calibrate`: what a rosbag shows of a robot, as a parameter file.

mod base;
mod drive;
mod odometry;
mod record;
mod sensors;
mod sheet;
mod statistics;
mod timing;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use brne_bag::Bag;

use crate::options::Options;
use crate::replay::{self, span::Span, topics::RobotTopics};
use crate::terminal::tell;
use drive::Drive;
use record::Record;
use sheet::Sheet;

#[derive(clap::Args)]
pub struct Args {
    /// A bag's folder, or one .mcap or .db3 file
    bag: PathBuf,
    #[command(flatten)]
    span: Span,
    #[command(flatten)]
    options: Options,
    #[command(
        flatten,
        next_help_heading = "Topics (found by type unless given; `none` leaves one out)"
    )]
    topics: RobotTopics,
}

pub fn run(args: Args) -> Result<()> {
    let params = args.options.params()?;
    let bag = Bag::open(&args.bag)?;
    let in_bag = || args.bag.display().to_string();
    let mut recording = replay::read(&bag, &std::env::temp_dir(), &|it| args.topics.may_use(it))?;
    let time_range = args.span.time_range(&recording).with_context(in_bag)?;
    let selection = args.topics.select_for_calibration(recording.topics()).with_context(in_bag)?;
    tell("warning", selection.notes.clone());
    let record = Record::read(&mut recording, &selection, time_range, &params)?;

    let mut sheet = Sheet::new(params);
    let drive = Drive::of(&record);
    base::measure(&record, &drive, &mut sheet);
    odometry::describe(&record, &drive, &mut sheet);
    sensors::measure(&record, &mut sheet);

    let out = &mut std::io::stdout().lock();
    sheet.write(out, &in_bag())?;
    Ok(out.flush()?)
}
