//! The lines of the report.

use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Passed,
    /// The node would drive, but perhaps not as its user means it to.
    Warning,
    Failed,
}

pub(super) struct Finding {
    level: Level,
    text: String,
    cure: String,
}

impl Finding {
    pub fn passed(text: impl Into<String>) -> Self {
        Self { level: Level::Passed, text: text.into(), cure: String::new() }
    }

    pub fn warning(text: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { level: Level::Warning, text: text.into(), cure: cure.into() }
    }

    pub fn failed(text: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { level: Level::Failed, text: text.into(), cure: cure.into() }
    }
}

/// The text of the titled `sections`, and whether nothing in them has failed.
pub(super) fn report(sections: &[(&str, Vec<Finding>)]) -> (String, bool) {
    let mut report = String::new();
    for (title, findings) in sections {
        let _ = writeln!(report, "{title}");
        for Finding { level, text, cure } in findings {
            let mark = match level {
                Level::Passed => "ok",
                Level::Warning => "WARN",
                Level::Failed => "FAIL",
            };
            let _ = writeln!(report, "  {mark:4}  {}", printable(text));
            if !cure.is_empty() {
                let _ = writeln!(report, "        Cure: {}", printable(cure));
            }
        }
    }
    let findings = || sections.iter().flat_map(|(_, findings)| findings);
    let [failures, warnings] = [Level::Failed, Level::Warning]
        .map(|level| findings().filter(|finding| finding.level == level).count());
    let verdict = if failures == 0 { "passed" } else { "FAILED" };
    let _ = writeln!(report, "Preflight {verdict}. Failures: {failures}. Warnings: {warnings}.");
    (report, failures == 0)
}

/// A frame's name may hold anything.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
