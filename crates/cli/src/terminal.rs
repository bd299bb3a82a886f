//! What goes to standard error while a command works.

use std::io::Write;
use std::path::Path;

use brne_report::Report;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Writes each message to standard error as `kind: message`.
pub fn tell(kind: &str, messages: impl IntoIterator<Item = String>) {
    for message in messages {
        // A closed standard error is no reason to stop the work.
        let _ = writeln!(std::io::stderr(), "{kind}: {message}");
    }
}

/// Writes the report, and says on standard error where it is.
pub fn save_report(report: &Report, path: &Path) -> anyhow::Result<()> {
    report.save(path)?;
    tell("report", [path.display().to_string()]);
    Ok(())
}

/// A bar that counts up to `length`, and goes when it is dropped.
pub fn progress_bar(what: &str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
    ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(what.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
