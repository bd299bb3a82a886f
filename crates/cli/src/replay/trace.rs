//! What the report keeps of one robot's replay, in bounded memory.

use std::collections::BTreeMap;

use brne_navigator::{Params, PeopleFrame, Point, Pose, Status, Twist};
use brne_report::Recording;
use brne_wire::Message;

use super::outputs::Tick;

/// Seconds for which a recorded command, or a frame's detections, are still shown.
const SHOWN_FOR: f64 = 0.5;

pub struct Trace {
    pub name: String,
    pub recording: Recording,
    /// Seconds spent in each status, and for each reason of a stop.
    seconds: BTreeMap<String, f64>,
    period: f64,
    /// The latest of each, with its time. A command comes with its speed to the left.
    recorded: Option<(f64, (Twist, f64))>,
    detections: Option<(f64, Vec<Point>)>,
}

impl Trace {
    pub fn new(name: &str, params: &Params) -> Self {
        Self {
            name: name.to_owned(),
            recording: Recording::new(name, params),
            seconds: BTreeMap::new(),
            period: 1.0 / params.robot().command_rate,
            recorded: None,
            detections: None,
        }
    }

    pub fn see_message(&mut self, now: f64, message: &Message) {
        match message {
            &Message::Command { twist, side_speed, .. } => {
                self.recorded = Some((now, (twist, side_speed)))
            }
            Message::Map { map, .. } => self.recording.set_map(map),
            _ => {}
        }
    }

    pub fn see_people(&mut self, frame: &PeopleFrame) {
        self.detections = Some((frame.stamp, frame.people.iter().map(|it| it.position).collect()));
    }

    pub fn record(&mut self, tick: &Tick, map_frame: Pose) {
        self.recorded.take_if(|(time, _)| (tick.now - *time).abs() > SHOWN_FOR);
        self.detections.take_if(|(time, _)| (tick.now - *time).abs() > SHOWN_FOR);
        let mut shown = brne_report::Tick::of(tick.navigator, tick.now, tick.output);
        shown.reason = shown.reason.map(|_| tick.detail.to_owned());
        if let Some((_, (twist, side_speed))) = self.recorded {
            (shown.recorded, shown.recorded_side_speed) = (Some(twist), side_speed);
        }
        shown.detections = self.detections.clone().map(|(_, seen)| seen).unwrap_or_default();
        shown.map_frame = map_frame;
        self.recording.record(&shown);

        let state = match &tick.output.status {
            Status::Stopped(reason) => format!("stopped: {}", reason.code()),
            other => other.name().to_owned(),
        };
        *self.seconds.entry(state).or_default() += self.period;
    }

    /// Such as `11.6 s moving, 0.4 s idle`, the longest first.
    pub fn summary(&self) -> String {
        let mut states: Vec<_> = self.seconds.iter().collect();
        states.sort_by(|a, b| b.1.total_cmp(a.1));
        let parts = states.iter().map(|(state, seconds)| format!("{seconds:.1} s {state}"));
        parts.collect::<Vec<_>>().join(", ")
    }
}
