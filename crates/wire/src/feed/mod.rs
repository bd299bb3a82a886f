//! Everything that the node and replay hear, placed in the odometry frame and given to the navigator.

mod anchor;
mod wiring;

use brne_navigator::limits::CLOCK_SLACK;
use brne_navigator::{Fault, InputError, Navigator, PeopleFrame, Pose, Target, Track};

use crate::decode::{MessageType, Refusal};
use crate::geometry::planar;
use crate::message::{Message, Transform};
use crate::sensors::{Dropped, Sensors};
use crate::transforms::{TfTree, Unplaced};
use crate::warnings::{self, Subject, Warnings};
use anchor::Anchor;

/// The state between a driver's topics and its navigator: the TF tree, the sensors, and the frames
/// that the target and the map were given in.
///
/// Whatever keeps an input from being placed stops the robot, through [`Navigator::report_fault`],
/// until it is put right. Every `now` is the navigator's clock, in seconds.
#[derive(Debug, Default)]
pub struct Feed {
    tree: TfTree,
    sensors: Sensors,
    base_fault: Option<String>,
    /// The error is why the last message was refused.
    target: Option<Result<Anchor, String>>,
    map: Option<Result<Anchor, String>>,
    map_frame: Pose,
    target_frame: Option<Pose>,
    refused: u64,
    warnings: Warnings,
}

impl Feed {
    /// Takes what [`MessageType::decode`] made of a message that came on `topic`.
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
                    self.tree.add_transform(transform, now, is_static);
                }
            }
            Ok(Message::Sensor(reading)) => {
                self.sensors.receive(navigator.params(), now, topic, reading)
            }
            Ok(Message::Target { stamp, frame, target }) => {
                let has_heading = navigator.params().ros().use_goal_heading;
                let target = if has_heading { target } else { target.without_heading() };
                self.take_target(navigator, target, Anchor::new(frame, stamp));
            }
            Ok(Message::Cancel) => navigator.cancel(),
            Ok(Message::Map { stamp, frame, map }) => {
                navigator.set_map(Some(map));
                self.map = Some(Ok(Anchor::new(frame, stamp)));
            }
            Ok(Message::Command { .. } | Message::Clock(_)) => {}
            Err(refusal) => self.refuse(now, topic, &refusal),
        }
        self.update(navigator, now);
    }

    /// Takes the parts of a [`Message::Target`], whose heading counts whatever
    /// `ros.use_goal_heading` says.
    pub fn set_target(
        &mut self,
        navigator: &mut Navigator,
        now: f64,
        (stamp, frame): (Option<f64>, String),
        target: Target,
    ) {
        self.advance_clock(now);
        self.take_target(navigator, target, Anchor::new(frame, stamp));
        self.update(navigator, now);
    }

    /// Does what falls due with time alone. Call it before each command.
    pub fn update(&mut self, navigator: &mut Navigator, now: f64) {
        self.advance_clock(now);
        self.tree.settle(now, navigator.params().ros().transform_timeout);
        self.sensors.update(navigator, &self.tree, now);
        self.sensors.report_faults(navigator, now);
        if navigator.target().is_none() {
            self.target = None;
        }
        let timeout = navigator.params().ros().transform_timeout;
        let tree = &self.tree;
        let map = follow("map", &mut self.map, tree, timeout, |at| {
            navigator.place_map(at).map(|()| self.map_frame = at)
        });
        self.target_frame = None;
        let target = follow("goal", &mut self.target, tree, timeout, |at| {
            navigator.place_target(at).map(|()| self.target_frame = Some(at))
        });
        self.warnings.report(navigator, now, Fault::Base, self.base_fault.clone());
        self.warnings.report(navigator, now, Fault::Map, map);
        self.warnings.report(navigator, now, Fault::Target, target);
    }

    /// What is known of each sensor topic.
    pub fn sensors(&self) -> &Sensors {
        &self.sensors
    }

    /// The frame that the navigator works in, once odometry has named it.
    pub fn odometry_frame(&self) -> Option<&str> {
        self.tree.odometry_frame()
    }

    /// The pose of the map's frame in the odometry frame, as last known.
    pub fn map_frame(&self) -> Pose {
        self.map_frame
    }

    /// The pose of the target's frame in the odometry frame, unless it cannot be placed now.
    pub fn target_frame(&self) -> Option<Pose> {
        self.target_frame
    }

    /// See [`Sensors::take_track_log`].
    pub fn take_track_log(&mut self) -> Vec<(PeopleFrame, Vec<Track>)> {
        self.sensors.take_track_log()
    }

    /// The detections that have been left out so far.
    pub fn dropped(&self) -> Dropped {
        self.sensors.dropped()
    }

    /// How many messages could not be decoded so far.
    pub fn refused(&self) -> u64 {
        self.refused
    }

    /// Sentences for the log, each given once. A lasting problem is repeated every ten seconds.
    pub fn take_warnings(&mut self) -> Vec<String> {
        [self.sensors.take_warnings(), self.warnings.take()].concat()
    }

    fn advance_clock(&mut self, now: f64) {
        if self.sensors.advance_clock(now) {
            self.tree.forget_motion();
        }
    }

    /// The timeouts cover a lost sensor message. A lost goal or map is a fault, because the robot
    /// would otherwise carry on with one that its sender has replaced.
    fn refuse(&mut self, now: f64, topic: &str, refusal: &Refusal) {
        self.refused += 1;
        let message = warnings::refusal(topic, refusal);
        let subject = match refusal.message_type {
            sensor if sensor.is_sensor() => return self.sensors.refuse(now, topic, refusal),
            MessageType::Goal | MessageType::Path => {
                self.target = Some(Err(message.clone()));
                Subject::Fault(Fault::Target)
            }
            MessageType::Map => {
                self.map = Some(Err(message.clone()));
                Subject::Fault(Fault::Map)
            }
            _ => Subject::Topic(topic.to_owned()),
        };
        self.warnings.raise(now, subject, &message);
    }

    fn take_odometry(&mut self, navigator: &mut Navigator, now: f64, topic: &str, pose: Transform) {
        let stamp = pose.stamp.unwrap_or(now);
        self.sensors.check_odometry_stamp(navigator.params(), now, topic, stamp);
        if stamp - now > CLOCK_SLACK {
            return;
        }
        self.tree.add_odometry(pose, stamp);
        let ros = navigator.params().ros();
        self.tree.settle(now, ros.transform_timeout);
        let observed = self
            .tree
            .place_body(wiring::base_frame(navigator.params()), stamp, ros.transform_timeout)
            .and_then(|pose| Ok(navigator.observe_pose(now, stamp, planar(&pose))?));
        self.base_fault =
            observed.err().map(|cause| format!("cannot place the robot from {topic}: {cause}"));
    }

    fn take_target(&mut self, navigator: &mut Navigator, target: Target, mut anchor: Anchor) {
        let ros = navigator.params().ros();
        // The navigator looks at where a target is to tell a new goal from a resent one.
        let frame = anchor.locate(&self.tree, ros.transform_timeout).unwrap_or_default();
        navigator.set_target(target.clone().in_frame(frame).unwrap_or(target));
        self.target = Some(Ok(anchor));
    }
}

/// Tells the navigator where the frame of the goal or map now is, or says why that is not known.
fn follow(
    what: &str,
    anchor: &mut Option<Result<Anchor, String>>,
    tree: &TfTree,
    timeout: f64,
    place: impl FnOnce(Pose) -> Result<(), InputError>,
) -> Option<String> {
    let located = match anchor.as_mut()? {
        Ok(anchor) => anchor.locate(tree, timeout),
        Err(refusal) => return Some(refusal.clone()),
    };
    match located.and_then(|pose| Ok(place(pose)?)) {
        // The navigator reports missing odometry itself.
        Ok(()) | Err(Unplaced::NoOdometry) => None,
        Err(cause) => Some(format!("cannot place the {what}: {cause}")),
    }
}
