//! Tables of results, for the terminal and for reports.

use std::fmt;

use brne_report::Report;
use brne_sim::Summary;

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

/// A table of one row, from pairs of a heading and a cell.
pub fn one_row<const CELLS: usize>(
    title: &str,
    planner: &str,
    cells: [(&str, String); CELLS],
) -> Table {
    let mut table =
        Table::new(title, std::iter::once("planner").chain(cells.iter().map(|cell| cell.0)));
    table.push(planner, cells.map(|cell| cell.1));
    table
}

/// Another program's processor time is not measured.
pub fn if_timed(summary: &Summary, cell: String) -> String {
    if summary.cycle_ms.worst > 0.0 { cell } else { "not measured".to_owned() }
}

/// The figures that every run and suite reports.
pub fn overview(planner: &str, summary: &Summary) -> Table {
    let Summary { collisions, foreseeable, at_fault, cycle_ms: cycle, .. } = summary;
    let cells = [
        ("clean", format!("{}/{}", summary.clean, summary.runs)),
        ("frozen", summary.frozen.to_string()),
        ("collisions/foreseeable/at fault", format!("{collisions}/{foreseeable}/{at_fault}")),
        ("time, s", format!("{:.2}", summary.time.mean())),
        ("length, m", format!("{:.2}", summary.length.mean())),
        ("closest, m", format!("{:.3}", summary.closest.mean())),
        ("jerk, m/s³", format!("{:.2}", summary.jerk.mean())),
        (
            "cycle median/99 %/worst, ms",
            if_timed(summary, format!("{:.2}/{:.2}/{:.2}", cycle.median, cycle.p99, cycle.worst)),
        ),
    ];
    one_row("Overview", planner, cells)
}
