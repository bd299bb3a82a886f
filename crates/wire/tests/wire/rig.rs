//! A navigator behind a feed, as every driver has it.

use brne_navigator::params::Value;
use brne_navigator::{Lockstep, Params, Point, Status, Track};
use brne_wire::encode::Topics;
use brne_wire::{Feed, MessageType};
use nalgebra::Isometry3;

use crate::messages::{self, CAMERA, Cdr};

pub const START: f64 = 1_700_000_000.0;
pub const TRACKED: &str = "zed_camera_link";

pub struct Rig {
    pub robot: Lockstep,
    pub feed: Feed,
    pub now: f64,
}

impl Rig {
    /// The camera sits at the frame that the odometry tracks.
    pub fn new() -> Self {
        Self::with(&[])
    }

    pub fn with(settings: &[(&str, Value)]) -> Self {
        let mut params = Params::default();
        for (key, value) in settings {
            params.set(key, value.clone()).unwrap();
        }
        let robot = Lockstep::new(params, 0).unwrap();
        let mut rig = Self { robot, feed: Feed::default(), now: START };
        rig.send(MessageType::StaticTf, &messages::tf(0.0, TRACKED, CAMERA, [0.0; 3]));
        rig
    }

    pub fn send(&mut self, message_type: MessageType, bytes: &[u8]) {
        let topic = format!("/{message_type:?}");
        self.feed.receive(&mut self.robot.navigator, self.now, &topic, message_type.decode(bytes));
    }

    /// Fixes `frame` to the robot, by a link on `/tf` if `stamp` is not zero.
    pub fn mount(&mut self, stamp: f64, frame: &str, pose: Isometry3<f64>) {
        let names = Cdr::new().count(1).header(stamp, TRACKED).text(frame);
        let link = names.doubles(pose.translation.vector.as_slice());
        let message_type = if stamp == 0.0 { MessageType::StaticTf } else { MessageType::Tf };
        self.send(message_type, &link.doubles(pose.rotation.coords.as_slice()).done());
    }

    pub fn at(&mut self, pose: [f64; 3]) {
        self.send(MessageType::Odometry, &messages::odometry(self.now, TRACKED, pose));
    }

    pub fn status(&mut self) -> Status {
        self.feed.update(&mut self.robot.navigator, self.now);
        self.robot.tick(self.now).status
    }

    /// A tenth of a second later, at the origin with nobody in sight.
    pub fn step(&mut self) -> Status {
        self.now += 0.1;
        self.at([0.0; 3]);
        self.send(MessageType::ZedObjects, &messages::objects(self.now, &[]));
        self.status()
    }

    pub fn tracks(&self) -> Vec<Track> {
        self.robot.navigator.tracks(self.now)
    }

    pub fn goal(&self) -> Point {
        self.robot.navigator.target().unwrap().position()
    }

    pub fn dropped(&self) -> Vec<(&'static str, u64)> {
        self.feed.dropped().by_cause().filter(|(_, count)| *count > 0).collect()
    }
}

#[track_caller]
pub fn assert_near(point: Point, [x, y]: [f64; 2]) {
    assert!((point - Point::new(x, y)).norm() < 0.01, "{point:?} is not at ({x}, {y})");
}

#[track_caller]
pub fn assert_stopped(status: Status, words: &str) {
    let topics = Topics { odometry: "/odom".into(), people: "/objects".into() };
    let detail = topics.describe(&status);
    assert!(status.name() == "stopped" && detail.contains(words), "{status:?}: {detail}");
}
