//! The node without ROS: its feed, its navigator, and its ticks on `/clock`.

use brne_navigator::{Fault, Lockstep, Output, Params, Point};
use brne_wire::{Feed, Message};

use crate::streams::Packet;

/// s between commands, and for which `/clock` may stand still.
pub const PERIOD: f64 = 0.1;
const STANDSTILL: f64 = 0.5;

pub struct Node {
    robot: Lockstep,
    feed: Feed,
    /// What `/clock` says, and the true time at which that changed.
    now: f64,
    changed: f64,
    /// The last tick, by `/clock` and in true time.
    ticked: (f64, f64),
}

impl Node {
    pub fn new(params: Params, seed: u64) -> Self {
        let robot = Lockstep::new(params, seed).unwrap();
        Self { robot, feed: Feed::default(), now: 0.0, changed: 0.0, ticked: (0.0, 0.0) }
    }

    pub fn receive(&mut self, packet: &Packet, time: f64) {
        match packet.message_type.decode(&packet.bytes).unwrap() {
            Message::Clock(now) if now != self.now => (self.now, self.changed) = (now, time),
            Message::Clock(_) => {}
            message => {
                let topic = packet.stream.topic();
                self.feed.receive(&mut self.robot.navigator, self.now, topic, Ok(message));
            }
        }
    }

    /// Whether it has lost sight of someone close by, and takes them to be there still.
    pub fn misses_someone(&self) -> bool {
        let (tracks, pose) = (self.robot.navigator.tracks(self.now), self.robot.navigator.pose());
        let is_near = |place: Point| pose.is_some_and(|it| (it.position() - place).norm() < 1.5);
        tracks.iter().any(|track| track.unseen_for > 1.0 && is_near(track.position))
    }

    /// The service `brne_nav/resume`.
    pub fn resume(&mut self) {
        self.robot.navigator.set_hold(false);
    }

    /// The command, if one is due. While `/clock` stands still, ticks follow true time.
    pub fn tick(&mut self, time: f64) -> Option<Output> {
        let is_due = |elapsed: f64| !(-PERIOD..PERIOD - 1e-3).contains(&elapsed);
        let is_still = time - self.changed >= STANDSTILL;
        if !(is_due(self.now - self.ticked.0) || is_still && is_due(time - self.ticked.1)) {
            return None;
        }
        self.ticked = (self.now, time);
        let navigator = &mut self.robot.navigator;
        navigator.report_fault(Fault::Clock, is_still.then(|| "the clock has stopped".to_owned()));
        self.feed.update(navigator, self.now);
        Some(self.robot.tick(self.now))
    }
}
