//! Places decoded messages in the odometry frame and hands them to the navigator.

mod anchor;
mod clock;

use brne_navigator::limits::CLOCK_SLACK;
use brne_navigator::{InputError, Navigator, PeopleFrame, Pose, Target, Track};

use crate::decode::{Kind, Message, People, Refusal};
use crate::frames::{Frames, Transform, Unplaced};
use crate::placement::{Dropped, Placement, planar};
use crate::waiting::Waiting;
use crate::warnings::Warnings;
use anchor::Anchor;
use clock::ClockWatch;
pub use clock::clock_fault;

/// The navigator gives the fault whose name sorts first, so causes come before their effects.
mod fault {
    pub const CLOCK: &str = "wire 1: clock";
    pub const BASE: &str = "wire 2: base";
    pub const PEOPLE: &str = "wire 3: people";
    pub const MAP: &str = "wire 4: map";
    pub const TARGET: &str = "wire 5: target";
}

/// The state between a driver's topics and its navigator: the TF tree, frames that wait for their
/// pose, and the frames that the target and the map were given in.
///
/// Whatever keeps an input from being placed stops the robot, through [`Navigator::set_fault`], until
/// it is put right. Every `now` is the navigator's clock.
#[derive(Debug, Default)]
pub struct Feed {
    now: Option<f64>,
    frames: Frames,
    clocks: ClockWatch,
    /// Each with its topic.
    waiting: Waiting<(String, People)>,
    base_fault: Option<String>,
    /// Why a people frame could not be placed, and until when that stands.
    people_fault: Option<(String, f64)>,
    /// The error is why the last message was refused.
    target: Option<Result<Anchor, String>>,
    map: Option<Result<Anchor, String>>,
    map_frame: Pose,
    /// `None` unless the driver has asked for it.
    track_log: Option<Vec<(PeopleFrame, Vec<Track>)>>,
    dropped: Dropped,
    refused: u64,
    warnings: Warnings,
}

impl Feed {
    /// Takes what [`Kind::decode`] made of a message that came on `topic`.
    pub fn receive(
        &mut self,
        navigator: &mut Navigator,
        now: f64,
        topic: &str,
        decoded: Result<Message, Refusal>,
    ) {
        self.advance_clock(now);
        match decoded {
            Ok(Message::Odometry(odometry)) => self.take_odometry(navigator, now, topic, odometry),
            Ok(Message::Transforms { transforms, is_static }) => {
                for transform in transforms {
                    self.frames.add_transform(transform, now, is_static);
                }
            }
            Ok(Message::People(people)) => self.take_people(navigator, now, topic, people),
            Ok(Message::Target { stamp, frame, target }) => {
                self.take_target(navigator, target, Anchor::new(frame, stamp));
            }
            Ok(Message::Cancel) => navigator.cancel(),
            Ok(Message::Map { stamp, frame, map }) => {
                navigator.set_map(Some(map));
                self.map = Some(Ok(Anchor::new(frame, stamp)));
            }
            Ok(Message::Command(_) | Message::Clock(_)) => {}
            Err(refusal) => self.refuse(now, topic, &refusal),
        }
        self.update(navigator, now);
    }

    /// Does what falls due with time alone. Call it before each command.
    pub fn update(&mut self, navigator: &mut Navigator, now: f64) {
        self.advance_clock(now);
        self.release_people(navigator, now);
        if navigator.target().is_none() {
            self.target = None;
        }
        let timeout = navigator.params().ros().transform_timeout;
        let frames = &self.frames;
        let map = follow("map", &mut self.map, frames, timeout, |at| {
            navigator.place_map(at).map(|()| self.map_frame = at)
        });
        let target =
            follow("goal", &mut self.target, frames, timeout, |at| navigator.place_target(at));
        self.people_fault.take_if(|(_, until)| now > *until);
        for (source, message) in [
            (fault::CLOCK, self.clocks.fault(now)),
            (fault::BASE, self.base_fault.clone()),
            (fault::PEOPLE, self.people_fault.as_ref().map(|(message, _)| message.clone())),
            (fault::MAP, map),
            (fault::TARGET, target),
        ] {
            if let Some(message) = &message {
                self.warnings.raise(now, source, message);
            }
            navigator.set_fault(source, message);
        }
    }

    /// The frame that the navigator works in, once odometry has named it.
    pub fn odometry_frame(&self) -> Option<&str> {
        self.frames.odometry_frame()
    }

    /// The pose of the map's frame in the odometry frame, as last known.
    pub fn map_frame(&self) -> Pose {
        self.map_frame
    }

    /// Each people frame taken since the last call, with the tracks as they were after it.
    /// Nothing is kept before the first call.
    pub fn take_track_log(&mut self) -> Vec<(PeopleFrame, Vec<Track>)> {
        self.track_log.replace(Vec::new()).unwrap_or_default()
    }

    /// The detections that have been left out so far.
    pub fn dropped(&self) -> Dropped {
        self.dropped
    }

    /// How many messages could not be decoded so far.
    pub fn refused(&self) -> u64 {
        self.refused
    }

    /// Sentences for the log, each given once. A lasting problem is repeated every ten seconds.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.warnings.take()
    }

    /// When time goes back, as when a bag loops, all that was learned from it is void.
    fn advance_clock(&mut self, now: f64) {
        if self.now.replace(now).is_some_and(|before| before - now > CLOCK_SLACK) {
            self.frames.forget_motion();
            self.clocks = ClockWatch::default();
            self.waiting = Waiting::default();
            self.people_fault = None;
            self.warnings.raise(now, "jump", "time went back: tracks and transforms start afresh");
        }
    }

    /// A lost sensor message is covered by the timeouts. A lost goal or map is not: the robot would
    /// carry on with one that its sender has replaced.
    fn refuse(&mut self, now: f64, topic: &str, refusal: &Refusal) {
        let message = format!("a message on {topic} was refused: {refusal}");
        self.refused += 1;
        let source = match refusal.kind {
            Kind::Goal | Kind::Path => {
                self.target = Some(Err(message.clone()));
                fault::TARGET
            }
            Kind::Map => {
                self.map = Some(Err(message.clone()));
                fault::MAP
            }
            _ => topic,
        };
        self.warnings.raise(now, source, &message);
    }

    fn take_odometry(&mut self, navigator: &mut Navigator, now: f64, topic: &str, pose: Transform) {
        let stamp = pose.stamp.unwrap_or(now);
        self.clocks.observe(topic, now, stamp, navigator.params().timeouts().odometry);
        if stamp - now > CLOCK_SLACK {
            return;
        }
        self.frames.add_odometry(pose, stamp);
        let ros = navigator.params().ros();
        let base = Some(ros.base_frame.trim_start_matches('/')).filter(|base| !base.is_empty());
        let observed = self
            .frames
            .place_body(base, stamp, ros.transform_timeout)
            .and_then(|pose| Ok(navigator.observe_pose(now, stamp, planar(&pose))?));
        self.base_fault =
            observed.err().map(|cause| format!("cannot place the robot from {topic}: {cause}"));
    }

    fn take_target(&mut self, navigator: &mut Navigator, target: Target, mut anchor: Anchor) {
        let ros = navigator.params().ros();
        let target = if ros.use_goal_heading { target } else { target.without_heading() };
        // The navigator looks at where a target is to tell a new errand from a resent one.
        let frame = anchor.locate(&self.frames, ros.transform_timeout).unwrap_or_default();
        navigator.set_target(target.clone().in_frame(frame).unwrap_or(target));
        self.target = Some(Ok(anchor));
    }

    fn take_people(&mut self, navigator: &Navigator, now: f64, topic: &str, mut people: People) {
        let stamp = *people.stamp.get_or_insert(now);
        self.clocks.observe(topic, now, stamp, navigator.params().timeouts().people);
        if stamp - now > CLOCK_SLACK {
            self.dropped.bad_stamp += people.sightings.len() as u64;
        } else {
            self.waiting.push(now, (topic.to_owned(), people));
        }
    }

    /// Hands over, in order, the frames whose pose has come or that have waited long enough for it.
    fn release_people(&mut self, navigator: &mut Navigator, now: f64) {
        let timeout = navigator.params().ros().transform_timeout;
        while let Some((_, (topic, people))) = self.waiting.pop(now, |(_, people)| {
            let (frame, stamp) = (people.frame(), people.stamp.unwrap_or(now));
            let is_early = self.frames.is_on_robot(frame) && self.frames.is_before(stamp);
            !is_early && self.frames.place(frame, stamp, timeout).is_ok()
        }) {
            let Err(cause) = self.hand_over(navigator, now, &people) else { continue };
            self.dropped.no_transform += people.sightings.len() as u64;
            let fault = format!("cannot place the people on {topic}: {cause}");
            match cause {
                Unplaced::NoPose if self.frames.is_before(people.stamp.unwrap_or(now)) => {
                    self.warnings.raise(now, "early", &fault);
                }
                // Missing odometry and late stamps are named elsewhere.
                Unplaced::NoPose | Unplaced::NoOdometry => {}
                _ => self.people_fault = Some((fault, now + navigator.params().timeouts().people)),
            }
        }
    }

    fn hand_over(
        &mut self,
        navigator: &mut Navigator,
        now: f64,
        people: &People,
    ) -> Result<(), Unplaced> {
        let (params, stamp) = (navigator.params(), people.stamp.unwrap_or(now));
        let pose = self.frames.place(people.frame(), stamp, params.ros().transform_timeout)?;
        let placement = Placement { pose, is_sensor: self.frames.is_on_robot(people.frame()) };
        let frame = people.place(now, &placement, params, &mut self.dropped);
        navigator.observe_people(now, &frame)?;
        if let Some(log) = &mut self.track_log {
            log.push((frame, navigator.tracks(stamp)));
        }
        Ok(())
    }
}

/// Tells the navigator where the frame of the goal or map now is, or says why that is not known.
fn follow(
    what: &str,
    anchor: &mut Option<Result<Anchor, String>>,
    frames: &Frames,
    timeout: f64,
    place: impl FnOnce(Pose) -> Result<(), InputError>,
) -> Option<String> {
    let located = match anchor.as_mut()? {
        Ok(anchor) => anchor.locate(frames, timeout),
        Err(refusal) => return Some(refusal.clone()),
    };
    match located.and_then(|pose| Ok(place(pose)?)) {
        // The navigator names missing odometry itself.
        Ok(()) | Err(Unplaced::NoOdometry) => None,
        Err(cause) => Some(format!("cannot place the {what}: {cause}")),
    }
}
