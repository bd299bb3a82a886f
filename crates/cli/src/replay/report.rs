//! What a replay found, as a page and as a few lines.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use brne_report::Report;
use brne_wire::{Dropped, MessageType};

use super::topics::{Selection, Source};
use super::trace::Trace;

const PAGE: &str = "report.html";
const OPEN_LOOP: &str = "Replay is open-loop. The robot and the people move as they were recorded, \
    whatever is commanded here: each command is what the navigator would have sent at that moment, \
    and nothing shows where it would have led.";

pub struct Summary<'a> {
    pub bag: &'a Path,
    pub selection: &'a Selection,
    /// The frames that were used, by topic.
    pub frames: BTreeMap<String, u64>,
    pub dropped: Dropped,
    /// Messages that could not be decoded.
    pub refused: u64,
    pub warnings: Vec<String>,
    /// One for each set of parameters.
    pub traces: Vec<Trace>,
}

impl Summary<'_> {
    fn frames_from(&self, source: &Source) -> u64 {
        self.frames.get(&source.name).copied().unwrap_or(0)
    }

    /// The topics that the robot could not drive without, if none of them gave a frame of use.
    pub fn unheard(&self) -> Vec<String> {
        let is_needed = |source: &&Source| {
            !self.selection.has_people() || MessageType::PEOPLE.contains(&source.message_type)
        };
        let needed = || self.selection.sensors().filter(is_needed);
        let is_silent = needed().all(|source| self.frames_from(source) == 0);
        needed().filter(|_| is_silent).map(|source| source.name.clone()).collect()
    }

    fn counts(&self) -> impl Iterator<Item = (String, u64)> {
        let dropped = self.dropped.by_cause();
        let dropped = dropped.map(|(cause, count)| (format!("detections dropped, {cause}"), count));
        let losses = dropped.chain([("messages refused".into(), self.refused)]);
        let used = self.selection.sensors().map(|source| {
            let what = match source.message_type {
                MessageType::Scan => "scans",
                MessageType::Cloud => "clouds",
                _ => "people frames",
            };
            (format!("{what} used from {}", source.name), self.frames_from(source))
        });
        used.chain(losses.filter(|(_, count)| *count > 0))
    }

    /// For the terminal.
    pub fn text(&self, out: &Path) -> String {
        let topics: Vec<_> = self.selection.sources.iter().map(|it| it.name.as_str()).collect();
        let mut lines = vec![format!("topics: {}", topics.join(", "))];
        lines.extend(self.counts().map(|(what, count)| format!("{what}: {count}")));
        lines.extend(
            self.traces.iter().map(|it| format!("{} (open-loop): {}", it.name, it.summary())),
        );
        lines.push(format!("report: {}\n", out.join(PAGE).display()));
        lines.join("\n")
    }

    pub fn save(self, out: &Path) -> Result<()> {
        let counts: Vec<_> = self.counts().map(|(what, count)| [what, count.to_string()]).collect();
        let name = self.bag.file_name().unwrap_or(self.bag.as_os_str());
        let mut report = Report::new(format!("Replay of {}", name.display()));
        report.notice(OPEN_LOOP);
        let mut recordings = self.traces.into_iter().map(|mut trace| {
            trace.recording.set_summary(trace.summary());
            trace.recording
        });
        match (recordings.next(), recordings.next()) {
            (Some(first), Some(second)) => report.comparison(first, second),
            (Some(only), None) => report.run(only),
            (None, _) => &mut report,
        };
        if !self.warnings.is_empty() {
            report.table("Warnings", ["what was wrong"], self.warnings.iter().map(|it| [it]));
        }
        let sources = self.selection.sources.iter();
        report.table("Topics", ["topic", "type"], sources.map(|it| [&it.name, &it.type_name]));
        report.table("Inputs", ["what", "count"], counts);
        Ok(report.save(out.join(PAGE))?)
    }
}
