//! What a suite found, in a form for the terminal, for programs and for the report.

use std::fmt;

use brne_report::{Plot, Recording, Report};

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
        report.command(crate::run::setup::own_command());
        self.tables.iter().for_each(|table| table.add_to(&mut report));
        self.note().inspect(|note| _ = report.notice(*note));
        self.plots.into_iter().for_each(|plot| _ = report.plot(plot));
        self.recordings.into_iter().for_each(|recording| _ = report.run(recording));
        self.failures
            .into_iter()
            .for_each(|(line, command)| _ = report.text(line).command(command));
        report
    }
}

/// Every row has a cell for each cell of the header.
pub struct Table {
    pub title: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: &str, header: impl IntoIterator<Item = impl ToString>) -> Self {
        let header = header.into_iter().map(|cell| cell.to_string()).collect();
        Self { title: title.to_owned(), header, rows: Vec::new() }
    }

    pub fn add_to(&self, report: &mut Report) {
        report.table(&self.title, &self.header, &self.rows);
    }

    pub fn push(&mut self, name: &str, cells: impl IntoIterator<Item = impl ToString>) {
        let cells = cells.into_iter().map(|cell| cell.to_string());
        self.rows.push(std::iter::once(name.to_owned()).chain(cells).collect());
    }
}

/// As Markdown, which reads well as it is and can be pasted.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = || std::iter::once(&self.header).chain(&self.rows);
        let width = |column| {
            all().filter_map(|row| row.get(column)).map(|c: &String| c.chars().count()).max()
        };
        let widths: Vec<usize> =
            (0..self.header.len()).map(|column| width(column).unwrap_or(0).max(3)).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        writeln!(f, "{}\n", self.title)?;
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            row.iter().zip(&widths).try_for_each(|(cell, width)| write!(f, "| {cell:width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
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
