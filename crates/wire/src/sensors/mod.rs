//! The one path from a sensor's message to the navigator: check the stamp, wait for the robot's
//! pose, place the reading, deliver it.
//!
//! A new sort of sensor needs a `MessageType` with its decoder, a variant of `SensorData`, and that
//! variant's arms in `delivery.rs`. Nothing in this file depends on what a reading holds.

mod clock;
mod delivery;
mod dropped;
mod level;
mod locator;
mod people;
mod strays;
mod waiting;

use std::collections::BTreeMap;
use std::fmt::Display;

use brne_navigator::limits::CLOCK_SLACK;
use brne_navigator::{Fault, Input, Navigator, Params, PeopleFrame, Track};

use crate::decode::MessageType;
use crate::message::{Message, Reading};
use crate::transforms::{Transforms, Unplaced};
use crate::warnings::{Subject, Warnings, refusal};
use clock::ClockWatch;
use delivery::Delivery;
pub use dropped::Dropped;
pub use locator::{Locator, Sight};
use waiting::{Pending, Waiting};

/// Why a topic's last message was of no use, in a sentence that names the topic.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Problem {
    /// The topic cannot be heard, or what it holds was refused.
    #[error("{0}")]
    Unreadable(String),
    /// The stamp disagrees with our clock.
    #[error("{0}")]
    BadStamp(String),
    /// TF cannot say where the reading's frame was.
    #[error("{0}")]
    Unplaced(String),
}

/// What is kept for each topic. Each has its own queue, so that none waits for another's transform.
#[derive(Debug, Default)]
struct Source {
    waiting: Waiting,
    problem: Option<Problem>,
    /// Whether the navigator has taken a reading, and so has a watchdog on the topic.
    is_heard: bool,
    /// Why a recent reading could not be placed, and the time until which that is a fault.
    fault: Option<(String, f64)>,
}

/// Any number of sensors, each known by its topic. Every `now` is the navigator's clock, in seconds.
#[derive(Debug, Default)]
pub struct Sensors {
    now: Option<f64>,
    sources: BTreeMap<String, Source>,
    clocks: ClockWatch,
    delivery: Delivery,
    warnings: Warnings,
}

impl Sensors {
    /// Decodes a serialised message of the ROS type `type_name`, and takes or refuses it.
    pub fn receive_bytes(
        &mut self,
        params: &Params,
        now: f64,
        topic: &str,
        type_name: &str,
        bytes: &[u8],
    ) {
        let sensor_type = MessageType::of(type_name).filter(|it| it.is_sensor());
        match sensor_type.map(|it| it.decode(bytes)) {
            Some(Ok(Message::Sensor(reading))) => self.receive(params, now, topic, reading),
            Some(Err(cause)) => self.refuse(now, topic, cause),
            _ => self.refuse(now, topic, format!("{type_name} is no sensor type that is read")),
        }
    }

    /// Queues a reading for [`Self::update`], unless it is from the future. One with no stamp is
    /// taken to be from `now`.
    pub fn receive(&mut self, params: &Params, now: f64, topic: &str, reading: Reading) {
        self.advance_clock(now);
        let Reading { stamp, frame, seen_from, data } = reading;
        let stamp = stamp.unwrap_or(now);
        let bad_stamp = self.clocks.observe(topic, now, stamp, data.timeout(params));
        let is_late = bad_stamp.is_some();
        if let Some(message) = bad_stamp {
            self.warnings.raise(now, Subject::Fault(Fault::Stamps), &message);
            self.source(topic).problem = Some(Problem::BadStamp(message));
        }
        if stamp - now > CLOCK_SLACK {
            self.delivery.dropped.bad_stamp += data.detections();
        } else {
            let reading = Pending { received: now, stamp, is_late, frame, seen_from, data };
            self.source(topic).waiting.push(reading);
        }
    }

    /// Notes a message that could not be decoded. It counts as silence, which the timeouts cover.
    pub fn refuse(&mut self, now: f64, topic: &str, cause: impl Display) {
        self.set_unreadable(now, topic, Some(refusal(topic, cause)));
    }

    /// Takes the reason that `topic` cannot be read, or with `None` forgets its last problem.
    pub fn set_unreadable(&mut self, now: f64, topic: &str, message: Option<String>) {
        if let Some(message) = &message {
            self.warnings.raise(now, Subject::Topic(topic.to_owned()), message);
        }
        self.source(topic).problem = message.map(Problem::Unreadable);
    }

    /// Delivers, in the order in which they came, the readings whose pose is known or that have
    /// waited long enough for it. Call it after each message and before each command.
    pub fn update(&mut self, navigator: &mut Navigator, transforms: &impl Transforms, now: f64) {
        self.advance_clock(now);
        let timeout = navigator.params().ros().transform_timeout;
        let has_pose = |Pending { frame, stamp, .. }: &Pending| {
            let is_early = transforms.is_on_robot(frame) && transforms.pose_is_older_than(*stamp);
            !is_early && transforms.place(frame, *stamp, timeout).is_ok()
        };
        let mut due = Vec::new();
        for (topic, source) in &mut self.sources {
            source.fault.take_if(|(_, until)| now > *until);
            while let Some(reading) = source.waiting.pop(now, has_pose) {
                due.push((topic.clone(), reading));
            }
        }
        due.sort_by(|(_, a), (_, b)| a.received.total_cmp(&b.received));
        for (topic, reading) in due {
            self.deliver(navigator, transforms, now, &topic, reading);
        }
    }

    /// Forgets a topic that is no longer listened to, so that the navigator does not wait for it.
    pub fn remove(&mut self, navigator: &mut Navigator, topic: &str) {
        self.sources.remove(topic);
        self.clocks.forget(topic);
        self.delivery.strays.forget(topic);
        navigator.remove_source(topic);
    }

    /// Why the last message on `topic` was of no use, if it was not.
    pub fn problem(&self, topic: &str) -> Option<&Problem> {
        self.sources.get(topic)?.problem.as_ref()
    }

    /// Every topic's [`problem`](Self::problem), for those that have one.
    pub fn problems(&self) -> impl Iterator<Item = (&str, &Problem)> {
        self.sources.iter().filter_map(|(topic, it)| Some((topic.as_str(), it.problem.as_ref()?)))
    }

    /// Whether the navigator has taken anything from `topic`.
    pub fn is_heard(&self, topic: &str) -> bool {
        self.sources.get(topic).is_some_and(|source| source.is_heard)
    }

    /// Stops the robot until each of the `required` topics has been heard: the navigator's watchdogs
    /// know a sensor only from then on. While it lacks a whole input, its own reason is given.
    pub fn report_unheard<'a>(
        &self,
        navigator: &mut Navigator,
        now: f64,
        required: impl IntoIterator<Item = &'a String>,
    ) {
        let inputs = [Input::Odometry, Input::People, Input::Obstacles];
        let unheard = (required.into_iter().find(|topic| !self.is_heard(topic)))
            .filter(|_| inputs.iter().all(|&input| navigator.check_input(input, now).is_ok()));
        let message = unheard.map(|topic| format!("nothing of use has arrived on {topic}"));
        navigator.report_fault(Fault::Other("unheard"), message);
    }

    /// Stops the robot while a sender's clock is off or a reading cannot be placed. Without this
    /// call it stops once the data is stale.
    pub fn report_faults(&mut self, navigator: &mut Navigator, now: f64) {
        let unplaced = self.sources.values().find_map(|source| Some(source.fault.clone()?.0));
        self.warnings.report(navigator, now, Fault::Stamps, self.clocks.fault(now));
        navigator.report_fault(Fault::Sensor, unplaced);
    }

    /// Each reading delivered since the last call, with the tracks as they were after it. A scan or
    /// a cloud is a frame with only its source and stamp. Nothing is kept before the first call.
    pub fn take_track_log(&mut self) -> Vec<(PeopleFrame, Vec<Track>)> {
        self.delivery.track_log.replace(Vec::new()).unwrap_or_default()
    }

    /// The detections that have been left out so far.
    pub fn dropped(&self) -> Dropped {
        self.delivery.dropped
    }

    /// Sentences for the log, each given once. A lasting problem is repeated every ten seconds.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warnings.take()
    }

    /// Compares a stamp of the odometry with our clock, as is done for every sensor's.
    pub(crate) fn check_odometry_stamp(
        &mut self,
        params: &Params,
        now: f64,
        topic: &str,
        stamp: f64,
    ) {
        self.clocks.observe(topic, now, stamp, params.timeouts().odometry);
    }

    /// Starts afresh if time has gone back, as when a bag loops, and returns whether it has.
    pub(crate) fn advance_clock(&mut self, now: f64) -> bool {
        let went_back = self.now.replace(now).is_some_and(|before| before - now > CLOCK_SLACK);
        if went_back {
            self.clocks = ClockWatch::default();
            for source in self.sources.values_mut() {
                (source.waiting, source.fault, source.is_heard) = Default::default();
            }
            let message = "time went back: tracks and transforms start afresh";
            self.warnings.raise(now, Subject::TimeJump, message);
        }
        went_back
    }

    fn source(&mut self, topic: &str) -> &mut Source {
        self.sources.entry(topic.to_owned()).or_default()
    }

    fn deliver(
        &mut self,
        navigator: &mut Navigator,
        transforms: &impl Transforms,
        now: f64,
        topic: &str,
        reading: Pending,
    ) {
        let Pending { stamp, is_late, ref data, .. } = reading;
        let (noun, detections) = (data.noun(), data.detections());
        let until = now + data.timeout(navigator.params());
        let delivered = self.delivery.deliver(navigator, transforms, now, topic, reading);
        self.source(topic).is_heard |= delivered.is_ok();
        let problem = delivered.err().map(|cause| {
            self.delivery.dropped.no_transform += detections;
            let message = match &cause {
                Unplaced::Refused(cause) => refusal(topic, cause),
                _ => format!("cannot place the {noun} on {topic}: {cause}"),
            };
            match cause {
                Unplaced::NoPose if transforms.pose_is_older_than(stamp) => {
                    self.warnings.raise(now, Subject::LatePose, &message);
                }
                // The navigator reports missing odometry, and the clock watch reports old stamps.
                Unplaced::NoPose | Unplaced::NoOdometry => {}
                _ => {
                    self.warnings.raise(now, Subject::Topic(topic.to_owned()), &message);
                    self.source(topic).fault = Some((message.clone(), until));
                }
            }
            match cause {
                Unplaced::Refused(_) => Problem::Unreadable(message),
                _ => Problem::Unplaced(message),
            }
        });
        // A late reading's problem is its stamp, whatever became of it.
        if !is_late {
            self.source(topic).problem = problem;
        }
    }
}
