//! One navigator, driven by a bag as the node drives it by its topics.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use brne_navigator::limits::CLOCK_SLACK;
use brne_navigator::{Lockstep, Params};
use brne_wire::encode::Topics;
use brne_wire::{Feed, Message, MessageType, Refusal};

use super::outputs::{Outputs, Tick};
use super::topics::Selection;
use super::trace::Trace;

/// The most seconds of a silence in the bag for which control ticks are run. The robot has long stopped by then.
const MAX_GAP: f64 = 10.0;

/// One set of parameters to replay with.
pub struct Variant {
    pub name: String,
    pub params: Params,
    /// Where its results go.
    pub folder: PathBuf,
}

/// A moment of the replay.
#[derive(Clone, Copy)]
pub struct Moment {
    /// The robot's clock, s.
    pub now: f64,
    /// The bag's log time, s.
    pub logged: f64,
}

/// The control ticks since the clock last started or jumped.
struct Schedule {
    origin: f64,
    done: u64,
    reached: Moment,
}

pub struct Robot {
    lockstep: Lockstep,
    feed: Feed,
    topics: Topics,
    outputs: Outputs,
    /// `None` before the first tick.
    schedule: Option<Schedule>,
    /// The time on the robot's clock from which results are written. `None` during the lead-in.
    writes_from: Option<f64>,
    trace: Trace,
    /// The topics of scans and clouds, and the last stamp of theirs that was written.
    range_topics: Vec<String>,
    range_stamp: Option<f64>,
    /// The frames that were used, by topic.
    pub frames: BTreeMap<String, u64>,
}

impl Robot {
    pub fn new(variant: &Variant, seed: u64, selection: &Selection) -> Result<Self> {
        let mut params = variant.params.clone();
        // The recorded robot does not obey the new commands, which is no fault of its base.
        params.set("timeouts.progress", 0.0)?;
        let mut feed = Feed::default();
        feed.take_track_log();
        let ranges =
            selection.sensors().filter(|it| MessageType::OBSTACLES.contains(&it.message_type));
        Ok(Self {
            lockstep: Lockstep::new(params, seed)?,
            feed,
            topics: selection.names(),
            outputs: Outputs::create(&variant.folder, &variant.params)?,
            schedule: None,
            writes_from: None,
            trace: Trace::new(&variant.name, &variant.params),
            range_topics: ranges.map(|source| source.name.clone()).collect(),
            range_stamp: None,
            frames: BTreeMap::new(),
        })
    }

    pub fn params(&self) -> &Params {
        self.lockstep.navigator.params()
    }

    pub fn feed(&mut self) -> &mut Feed {
        &mut self.feed
    }

    pub fn receive(
        &mut self,
        now: f64,
        topic: &str,
        decoded: Result<Message, Refusal>,
    ) -> Result<()> {
        if let Ok(message) = &decoded {
            self.trace.see_message(now, message);
        }
        self.feed.receive(&mut self.lockstep.navigator, now, topic, decoded);
        self.write_frames()
    }

    /// Ends the lead-in.
    pub fn start_writing(&mut self, now: f64) {
        self.writes_from = Some(now);
    }

    /// Runs the control ticks that fall before `until`. The first call starts them.
    pub fn advance(&mut self, until: Moment) -> Result<()> {
        let period = 1.0 / self.lockstep.navigator.params().robot().command_rate;
        let restart = Schedule { origin: until.now, done: 0, reached: until };
        let Some(mut schedule) = self.schedule.take() else {
            self.schedule = Some(restart);
            return Ok(());
        };
        let before = schedule.reached;
        let end = until.now.min(before.now + MAX_GAP);
        loop {
            let now = schedule.origin + schedule.done as f64 * period;
            // A message logged at the moment of a tick comes first, however the two were rounded.
            if now >= end - 1e-6 {
                break;
            }
            let logged = (before.logged + (now - before.now)).min(until.logged);
            self.tick(Moment { now, logged })?;
            schedule.done += 1;
        }
        let has_jumped = !(-CLOCK_SLACK..=MAX_GAP).contains(&(until.now - before.now));
        if has_jumped {
            self.outputs.settle_tracks()?;
            self.writes_from = self.writes_from.and(Some(until.now));
        }
        self.schedule =
            Some(if has_jumped { restart } else { Schedule { reached: until, ..schedule } });
        Ok(())
    }

    fn tick(&mut self, Moment { now, logged }: Moment) -> Result<()> {
        self.feed.update(&mut self.lockstep.navigator, now);
        self.write_frames()?;
        let output = self.lockstep.tick(now);
        if self.writes_from.is_none() {
            return Ok(());
        }
        let tick = Tick {
            now,
            logged,
            frame: self.feed.odometry_frame().unwrap_or_default(),
            navigator: &self.lockstep.navigator,
            output: &output,
            detail: &self.topics.describe(&output.status),
        };
        self.trace.record(&tick, self.feed.map_frame());
        self.outputs.tick(&tick)
    }

    /// Frames from before the start only warm the navigator up. The obstacles that they leave are
    /// written with the first scan or cloud after it.
    fn write_frames(&mut self) -> Result<()> {
        let mut range_stamp = None;
        for (frame, tracks) in self.feed.take_track_log() {
            *self.frames.entry(frame.source.clone()).or_default() += 1;
            let is_range = self.range_topics.contains(&frame.source);
            if !is_range {
                self.trace.see_people(&frame);
            }
            if self.writes_from.is_some_and(|start| frame.stamp >= start - 1e-6) {
                self.outputs.tracks(frame.stamp, tracks)?;
                range_stamp = is_range.then_some(frame.stamp).or(range_stamp);
            }
        }
        let Some(stamp) = range_stamp else { return Ok(()) };
        self.range_stamp = Some(stamp);
        self.outputs.obstacles(stamp, &self.lockstep.navigator.take_new_obstacles(stamp))
    }

    pub fn finish(mut self) -> Result<Trace> {
        if let Some(stamp) = self.range_stamp {
            // Cells that were held back, in case they proved to be a walker's, never will now.
            let held_back = self.lockstep.navigator.take_new_obstacles(f64::INFINITY);
            self.outputs.obstacles(stamp, &held_back)?;
        }
        self.outputs.finish().map(|()| self.trace)
    }
}
