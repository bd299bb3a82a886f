//! What a suite found, in a form for the terminal, for programs and for the report.

use std::fmt;

use brne_report::{Plot, Recording, Report};

use crate::table::Table;

#[derive(Default)]
pub struct Results {
    pub title: String,
    pub tables: Vec<Table>,
    /// A line about each run that failed, with the command that makes it again.
    pub failures: Vec<(String, String)>,
    pub plots: Vec<Plot>,
    pub recordings: Vec<Recording>,
    pub json: serde_json::Value,
}

impl Results {
    fn note(&self) -> Option<&'static str> {
        self.tables.iter().any(Table::has_quotes).then_some(super::published::NOTE)
    }

    pub fn into_report(self) -> Report {
        let mut report = Report::new(&self.title);
        report.command(crate::setup::own_command());
        self.tables.iter().for_each(|table| table.add_to(&mut report));
        if let Some(note) = self.note() {
            report.notice(note);
        }
        for plot in self.plots {
            report.plot(plot);
        }
        for recording in self.recordings {
            report.run(recording);
        }
        for (line, command) in self.failures {
            report.text(line).command(command);
        }
        report
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.title)?;
        self.tables.iter().try_for_each(|table| writeln!(f, "{table}"))?;
        self.note().iter().try_for_each(|note| writeln!(f, "{note}"))?;
        self.failures.iter().try_for_each(|(line, command)| writeln!(f, "{line}\n    {command}"))
    }
}
