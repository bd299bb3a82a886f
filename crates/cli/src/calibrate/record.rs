//! What calibration needs from a bag, gathered in one pass. Times are in seconds.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use anyhow::Result;
use brne_bag::Recording;
use brne_navigator::{Params, Pose, Twist};
use brne_wire::{Locator, Message, MessageType, Reading, Transform};

use super::sensors::Observations;
use super::timing::Times;
use crate::replay::clock::seconds;
use crate::replay::survey::Survey;
use crate::replay::topics::{Selection, Source};

/// s for which a reading waits, so that late odometry for its stamp has come.
const WAIT: f64 = 1.0;
const MAX_WAITING: usize = 1000;
/// m/s and rad/s. A larger command is damage, and no robot's.
const MAX_COMMAND: f64 = 100.0;

/// One topic's messages.
pub struct Stream {
    pub source: Source,
    /// Of those that could be read.
    pub times: Vec<Times>,
    /// How many were of no use, and why the last of them was not.
    pub unused: Option<(usize, String)>,
}

impl Stream {
    fn reject(&mut self, cause: impl ToString) {
        self.unused = Some((self.unused.as_ref().map_or(1, |it| it.0 + 1), cause.to_string()));
    }
}

#[derive(Clone, Copy)]
pub struct Command {
    pub times: Times,
    pub twist: Twist,
    /// m/s to the left.
    pub side_speed: f64,
}

impl Command {
    pub fn is_to_move(&self) -> bool {
        self.twist != Twist::ZERO || self.side_speed != 0.0
    }
}

#[derive(Default)]
pub struct Record {
    pub streams: Vec<Stream>,
    /// The body's, in the order of the log.
    pub poses: Vec<(Times, Pose)>,
    /// Why `poses` are those of the odometry's own frame, if TF could not give the body's.
    pub unplaced_body: Option<String>,
    pub commands: Vec<Command>,
    /// By place in `streams`.
    pub sensors: Vec<(usize, Observations)>,
}

impl Record {
    pub fn read(
        recording: &mut Recording,
        selection: &Selection,
        time_range: RangeInclusive<i64>,
        params: &Params,
    ) -> Result<Self> {
        let mut reader = Reader { params: params.clone(), ..Reader::default() };
        for (place, source) in selection.sources.iter().enumerate() {
            reader.record.streams.push(Stream {
                source: source.clone(),
                times: Vec::new(),
                unused: None,
            });
            reader
                .record
                .sensors
                .extend(Observations::new(source.message_type).map(|it| (place, it)));
        }
        for message in Survey::of(recording, selection)?.static_transforms {
            if let Message::Transforms { transforms, .. } = message {
                reader.locator.add_transforms(0.0, transforms, true);
            }
        }
        recording.for_each(&selection.indices(|_| true), |message| {
            let place = selection.sources.iter().position(|it| it.index == message.topic);
            if let Some(place) = place.filter(|_| time_range.contains(&message.log_time)) {
                reader.take(place, seconds(message.log_time), message.bytes);
            }
            anyhow::Ok(())
        })?;
        Ok(reader.finish())
    }

    pub fn odometry(&self) -> Option<&Stream> {
        self.streams.iter().find(|it| it.source.message_type == MessageType::Odometry)
    }

    pub fn command_stream(&self) -> Option<&Stream> {
        let types = [MessageType::Twist, MessageType::TwistStamped];
        self.streams.iter().find(|it| types.contains(&it.source.message_type))
    }
}

#[derive(Default)]
struct Reader {
    record: Record,
    params: Params,
    locator: Locator,
    /// The odometry's newest stamp.
    now: f64,
    /// The odometry's own poses, as a locator with no transforms gives them.
    bare_locator: Locator,
    bare_poses: Vec<(Times, Pose)>,
    waiting: VecDeque<(usize, Times, Reading)>,
}

impl Reader {
    fn take(&mut self, place: usize, logged: f64, bytes: &[u8]) {
        self.place_readings(logged - WAIT);
        let stream = &mut self.record.streams[place];
        let mut note = |stamp| {
            stream.times.push(Times { logged, stamp });
            Times { logged, stamp }
        };
        match stream.source.message_type.decode(bytes) {
            Ok(Message::Odometry(odometry)) => {
                let times = note(odometry.stamp());
                self.take_odometry(times, odometry);
            }
            Ok(Message::Transforms { transforms, is_static }) => {
                self.locator.add_transforms(self.now, transforms, is_static);
            }
            Ok(Message::Command { stamp, twist, side_speed }) => {
                if [twist.v, twist.w, side_speed].iter().all(|it| it.abs() <= MAX_COMMAND) {
                    self.record.commands.push(Command { times: note(stamp), twist, side_speed });
                } else {
                    stream.reject("it is no speed that a robot could have");
                }
            }
            Ok(Message::Sensor(reading)) => {
                let times = note(reading.stamp());
                let sensor = self.record.sensors.iter_mut().find(|it| it.0 == place);
                if sensor.is_some_and(|(_, sensor)| sensor.offer(logged, &reading)) {
                    self.waiting.push_back((place, times, reading));
                }
            }
            Ok(_) => {}
            Err(refusal) => stream.reject(refusal),
        }
    }

    fn take_odometry(&mut self, times: Times, odometry: Transform) {
        self.now = times.taken();
        let bare = self.bare_locator.place_robot("", f64::INFINITY, self.now, odometry.clone());
        self.bare_poses.extend(bare.map(|pose| (times, pose)));
        let ros = self.params.ros();
        match self.locator.place_robot(&ros.base_frame, ros.transform_timeout, self.now, odometry) {
            Ok(pose) => self.record.poses.push((times, pose)),
            Err(cause) => self.record.unplaced_body = Some(cause.to_string()),
        }
    }

    /// Places those that were logged by `until`.
    fn place_readings(&mut self, until: f64) {
        let due = self.waiting.partition_point(|(_, times, _)| times.logged <= until);
        let due = due.max(self.waiting.len().saturating_sub(MAX_WAITING));
        for (place, times, reading) in self.waiting.drain(..due) {
            let sensor = self.record.sensors.iter_mut().find(|it| it.0 == place);
            match (self.locator.place(&self.params, times.taken(), &reading), sensor) {
                (Ok(sight), Some((_, sensor))) => sensor.observe(times.taken(), sight),
                (Err(cause), _) => self.record.streams[place].reject(cause),
                (_, None) => {}
            }
        }
    }

    fn finish(mut self) -> Record {
        self.place_readings(f64::INFINITY);
        if 10 * self.record.poses.len() >= 9 * self.bare_poses.len() {
            self.record.unplaced_body = None;
        } else {
            self.record.poses = self.bare_poses;
        }
        self.record
    }
}
