//! Plays a recording's messages into one or two robots.

use std::ops::RangeInclusive;

use anyhow::Result;
use brne_bag::Recording;
use brne_wire::{Message, MessageType};
use indicatif::ProgressBar;

use super::clock::seconds;
use super::robot::{Moment, Robot};
use super::survey::Survey;
use super::topics::{Selection, Source};

const MAX_WARNINGS: usize = 30;
/// Whole seconds for which the robots drive before the time range, so that they enter it under way.
const LEAD_IN: i64 = 10;
const SECOND: i64 = 1_000_000_000;

#[derive(PartialEq)]
enum Phase {
    Listening,
    LeadIn,
    Writing,
}

pub struct Player<'a> {
    selection: &'a Selection,
    /// Log times, ns. What comes before is fed to the robots, but gives no results.
    time_range: RangeInclusive<i64>,
    phase: Phase,
    survey: &'a Survey,
    robots: &'a mut [Robot],
    pub warnings: Vec<String>,
}

impl<'a> Player<'a> {
    pub fn new(
        selection: &'a Selection,
        survey: &'a Survey,
        time_range: RangeInclusive<i64>,
        robots: &'a mut [Robot],
    ) -> Self {
        let warnings = survey.warnings.clone();
        Self { selection, time_range, phase: Phase::Listening, survey, robots, warnings }
    }

    /// `given` holds the goal and the map from the command line.
    pub fn play(
        &mut self,
        recording: &mut Recording,
        given: Vec<Message>,
        bar: &ProgressBar,
    ) -> Result<()> {
        let (start, end) = (*self.time_range.start(), *self.time_range.end());
        let first = recording.span().map_or(start, |(first, _)| first);
        // Whole seconds into the bag, so that the ticks fall where those of a full replay do.
        let lead_in = first + (start.saturating_sub(first) / SECOND - LEAD_IN).max(0) * SECOND;
        for decoded in self.survey.static_transforms.iter().cloned().chain(given) {
            let now = self.moment(first).now;
            for robot in self.robots.iter_mut() {
                robot.receive(now, "the command line", Ok(decoded.clone()))?;
            }
        }

        recording.for_each(&self.selection.indices(|_| true), |message| {
            let Some(source) =
                self.selection.source(message.topic).filter(|_| message.log_time <= end)
            else {
                return Ok(());
            };
            self.play_until(message.log_time, lead_in)?;
            bar.set_position(message.log_time.max(start).abs_diff(start));
            self.deliver(self.moment(message.log_time).now, source, message.bytes)
        })?;
        self.play_until(end, lead_in)?;
        self.collect_warnings();
        Ok(())
    }

    /// Runs the control ticks from `lead_in` on that fall before `log_time`.
    fn play_until(&mut self, log_time: i64, lead_in: i64) -> Result<()> {
        let start = *self.time_range.start();
        if self.phase == Phase::Listening && log_time >= lead_in {
            self.advance(lead_in)?;
            self.phase = Phase::LeadIn;
        }
        if self.phase == Phase::LeadIn && log_time >= start {
            self.advance(start)?;
            let now = self.moment(start).now;
            self.robots.iter_mut().for_each(|robot| robot.start_writing(now));
            self.phase = Phase::Writing;
        }
        if self.phase == Phase::Listening { Ok(()) } else { self.advance(log_time) }
    }

    fn moment(&self, log_time: i64) -> Moment {
        let logged = seconds(log_time);
        Moment { now: self.survey.clock.at(logged), logged }
    }

    /// With no TF in the bag a goal or map could never be placed. Such bags come from stacks that
    /// ignore its frame, as the authors' does, so replay does the same and says so.
    fn assume_frame(&mut self, source: &Source, mut message: Message) -> Message {
        let has_tf =
            self.selection.has(MessageType::Tf) || self.selection.has(MessageType::StaticTf);
        if let Message::Target { frame, .. } | Message::Map { frame, .. } = &mut message
            && let Some(odometry) = &self.survey.odometry_frame
            && !has_tf
            && ["odom", "map", "world"].contains(&frame.as_str())
            && frame != odometry
        {
            let warning = format!(
                "the bag has no TF, so the frame '{frame}' on {} is taken to be the odometry's, '{odometry}'",
                source.name
            );
            frame.clear();
            self.warn(warning);
        }
        message
    }

    fn advance(&mut self, log_time: i64) -> Result<()> {
        let moment = self.moment(log_time);
        self.robots.iter_mut().try_for_each(|robot| robot.advance(moment))
    }

    /// Each robot reads the message with its own parameters.
    fn deliver(&mut self, now: f64, source: &Source, bytes: &[u8]) -> Result<()> {
        for index in 0..self.robots.len() {
            let map_threshold = || self.robots[index].params().ros().map_threshold;
            let decoded = source.message_type.decode_with(bytes, map_threshold);
            let decoded = decoded.map(|it| self.assume_frame(source, it));
            self.robots[index].receive(now, &source.name, decoded)?;
        }
        self.collect_warnings();
        Ok(())
    }

    fn collect_warnings(&mut self) {
        let raised = self.robots.iter_mut().flat_map(|robot| robot.feed().take_warnings());
        raised.collect::<Vec<_>>().into_iter().for_each(|warning| self.warn(warning));
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
