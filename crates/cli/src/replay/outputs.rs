//! The files that one set of parameters gives, written as the replay goes.

use std::fmt::Arguments;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use brne_bag::{Channel, McapWriter};
use brne_navigator::{Navigator, Output, Params, Point, Track, Twist};
use brne_wire::encode::{self, Scene};

use super::track_rows::TrackRows;

pub const MCAP: &str = "plan.mcap";
/// Seconds between two sets of markers, which are most of the MCAP's size. A little under the usual
/// planning period, so that rounding skips no plan.
const MARKER_PERIOD: f64 = 0.19;
const TRACK_COLUMNS: &str = "t,id,x,y,vx,vy";
/// Seconds without a detection after which a track goes in `remembered.csv`, not `tracks.csv`.
const REMEMBERED_AFTER: f64 = 0.5;

struct Csv {
    path: PathBuf,
    file: BufWriter<File>,
}

impl Csv {
    fn create(path: PathBuf, header: &str) -> Result<Self> {
        let file = File::create(&path).with_context(|| path.display().to_string())?;
        let mut csv = Self { path, file: BufWriter::new(file) };
        csv.row(format_args!("{header}"))?;
        Ok(csv)
    }

    fn row(&mut self, row: Arguments) -> Result<()> {
        writeln!(self.file, "{row}").with_context(|| self.path.display().to_string())
    }

    fn finish(mut self) -> Result<()> {
        self.file.flush().with_context(|| self.path.display().to_string())
    }
}

pub struct Outputs {
    tracks: Csv,
    remembered: Csv,
    held_tracks: TrackRows,
    obstacles: Csv,
    commands: Csv,
    /// Whether `commands` has the column `vy`.
    may_sidestep: bool,
    events: Csv,
    last_event: Option<(&'static str, &'static str, String)>,
    mcap: McapWriter,
    channels: Channels,
    last_markers: f64,
    last_log_time: u64,
}

struct Channels {
    plan: Channel,
    markers: Channel,
    command: Channel,
    pose: Channel,
}

/// One control tick.
pub struct Tick<'a> {
    pub now: f64,
    /// The same moment in the bag's log, so that the MCAP lines up with the bag.
    pub logged: f64,
    /// The odometry frame.
    pub frame: &'a str,
    pub navigator: &'a Navigator,
    pub output: &'a Output,
    /// The status in words.
    pub detail: &'a str,
}

impl Outputs {
    pub fn create(folder: &Path, params: &Params) -> Result<Self> {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        let mut mcap = McapWriter::create(&folder.join(MCAP))?;
        let mut add = |name: &str, type_name: &str| -> Result<Channel> {
            let definition = encode::definition(type_name).context("a type has no definition")?;
            Ok(mcap.add_topic(&format!("/brne_nav/replay/{name}"), type_name, &definition)?)
        };
        let channels = Channels {
            plan: add("local_plan", "nav_msgs/msg/Path")?,
            markers: add("markers", "visualization_msgs/msg/MarkerArray")?,
            command: add("cmd_vel", "geometry_msgs/msg/TwistStamped")?,
            pose: add("pose", "geometry_msgs/msg/PoseStamped")?,
        };
        let may_sidestep = params.robot().max_side_speed > 0.0;
        let command_columns = if may_sidestep { "t,v,w,status,vy" } else { "t,v,w,status" };
        Ok(Self {
            tracks: Csv::create(folder.join("tracks.csv"), TRACK_COLUMNS)?,
            remembered: Csv::create(folder.join("remembered.csv"), TRACK_COLUMNS)?,
            held_tracks: TrackRows::default(),
            obstacles: Csv::create(folder.join("obstacles.csv"), "t,x,y")?,
            commands: Csv::create(folder.join("commands.csv"), command_columns)?,
            may_sidestep,
            events: Csv::create(folder.join("events.csv"), "t,status,reason,detail")?,
            last_event: None,
            mcap,
            channels,
            last_markers: f64::NEG_INFINITY,
            last_log_time: 0,
        })
    }

    /// Takes the tracks after a frame. They replace those of an earlier frame with the same stamp.
    pub fn tracks(&mut self, stamp: f64, tracks: Vec<Track>) -> Result<()> {
        let settled = self.held_tracks.push(stamp, tracks);
        settled.iter().try_for_each(|(stamp, tracks)| self.write_tracks(*stamp, tracks))
    }

    /// Call it when the clock jumps, after which an equal stamp is another moment.
    pub fn settle_tracks(&mut self) -> Result<()> {
        let settled = self.held_tracks.take_all();
        settled.iter().try_for_each(|(stamp, tracks)| self.write_tracks(*stamp, tracks))
    }

    pub fn obstacles(&mut self, stamp: f64, cells: &[Point]) -> Result<()> {
        cells.iter().try_for_each(|at| {
            self.obstacles.row(format_args!("{stamp:.6},{:.3},{:.3}", at.x, at.y))
        })
    }

    fn write_tracks(&mut self, stamp: f64, tracks: &[Track]) -> Result<()> {
        tracks.iter().try_for_each(|Track { id, position: at, velocity, unseen_for, .. }| {
            let (x, y, vx, vy) = (at.x, at.y, velocity.x, velocity.y);
            let file = if *unseen_for > REMEMBERED_AFTER {
                &mut self.remembered
            } else {
                &mut self.tracks
            };
            file.row(format_args!("{stamp:.6},{id},{x:.4},{y:.4},{vx:.4},{vy:.4}"))
        })
    }

    pub fn tick(&mut self, tick: &Tick) -> Result<()> {
        let Output { command: Twist { v, w }, side_speed, status, .. } = tick.output;
        let (now, name) = (tick.now, status.name());
        let vy = if self.may_sidestep { format!(",{side_speed:.6}") } else { String::new() };
        self.commands.row(format_args!("{now:.6},{v:.6},{w:.6},{name}{vy}"))?;
        self.event(tick)?;
        self.messages(tick)
    }

    /// A row for each change of status. A growing age in its detail does not count as a change.
    fn event(&mut self, tick: &Tick) -> Result<()> {
        let status = &tick.output.status;
        let code = status.code();
        let words = tick.detail.replace(|letter: char| letter.is_ascii_digit(), "");
        let event = Some((status.name(), code, words));
        if event == self.last_event {
            return Ok(());
        }
        self.last_event = event;
        // Names from the bag come only after our own words, so a spreadsheet sees no formula.
        let detail = tick.detail.replace('"', "\"\"");
        self.events.row(format_args!("{:.6},{},{code},\"{detail}\"", tick.now, status.name()))
    }

    fn messages(&mut self, tick: &Tick) -> Result<()> {
        let Tick { now, frame, navigator, .. } = *tick;
        self.last_log_time = self.last_log_time.max((tick.logged * 1e9) as u64);
        let mut write =
            |channel, bytes: Vec<u8>| self.mcap.write(channel, self.last_log_time, &bytes);
        let Output { command, side_speed, .. } = *tick.output;
        write(self.channels.command, encode::stamped_twist(now, "", command, side_speed))?;
        let Some(pose) = navigator.pose() else { return Ok(()) };
        write(self.channels.pose, encode::stamped_pose(now, frame, pose))?;
        if (now - self.last_markers).abs() >= MARKER_PERIOD {
            self.last_markers = now;
            let scene = Scene::of(navigator, now);
            write(self.channels.plan, scene.path(frame))?;
            write(self.channels.markers, scene.markers(frame))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.settle_tracks()?;
        [self.tracks, self.remembered, self.obstacles, self.commands, self.events]
            .into_iter()
            .try_for_each(Csv::finish)?;
        Ok(self.mcap.finish()?)
    }
}
