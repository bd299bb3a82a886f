//! What has come on each topic, in figures. Times are in seconds, on the node's clock.

use std::collections::BTreeMap;

use brne_wire::{Message, Refusal};

#[derive(Default)]
pub(in crate::node) struct Survey {
    topics: BTreeMap<String, Heard>,
}

#[derive(Default)]
pub(super) struct Heard {
    /// That of the newest message that could be read.
    pub frame: Option<String>,
    /// Why the newest message could not be read, if it could not.
    pub refusal: Option<String>,
    pub traffic: Traffic,
}

/// The messages since the survey last started afresh.
#[derive(Default)]
pub(super) struct Traffic {
    pub count: u32,
    /// When the first and the last came.
    span: Option<(f64, f64)>,
    /// Of those with a stamp: how many, and the sum and the least of their delays.
    stamped: u32,
    total_delay: f64,
    pub least_delay: Option<f64>,
    /// The most that the navigator's watchdog has counted, which is infinite while it has had
    /// nothing of use.
    pub greatest_age: f64,
}

impl Survey {
    pub fn note(&mut self, now: f64, topic: &str, decoded: &Result<Message, Refusal>) {
        let Heard { frame, refusal, traffic } = self.topics.entry(topic.to_owned()).or_default();
        *refusal = decoded.as_ref().err().map(ToString::to_string);
        traffic.count += 1;
        traffic.span.get_or_insert((now, now)).1 = now;
        let Some((stamp, named)) = decoded.as_ref().ok().and_then(Message::header) else { return };
        *frame = Some(named.to_owned());
        if let Some(delay) = stamp.map(|stamp| now - stamp) {
            traffic.stamped += 1;
            traffic.total_delay += delay;
            traffic.least_delay = Some(traffic.least_delay.map_or(delay, |least| least.min(delay)));
        }
    }

    pub(super) fn note_age(&mut self, topic: &str, age: Option<f64>) {
        if let Some(Heard { traffic, .. }) = self.topics.get_mut(topic) {
            traffic.greatest_age = traffic.greatest_age.max(age.unwrap_or(f64::INFINITY));
        }
    }

    /// Forgets the traffic of a robot that was still starting.
    pub(super) fn start_afresh(&mut self) {
        self.topics.values_mut().for_each(|heard| heard.traffic = Traffic::default());
    }

    /// `None` if nothing has ever come.
    pub(super) fn heard(&self, topic: &str) -> Option<&Heard> {
        self.topics.get(topic)
    }
}

impl Traffic {
    /// Hz.
    pub fn rate(&self) -> Option<f64> {
        let (first, last) = self.span.filter(|(first, last)| last > first)?;
        Some(f64::from(self.count - 1) / (last - first))
    }

    /// The mean time from a message's stamp to its arrival.
    pub fn delay(&self) -> Option<f64> {
        (self.stamped > 0).then(|| self.total_delay / f64::from(self.stamped))
    }
}
