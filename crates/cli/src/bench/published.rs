//! Figures quoted from Sun et al., "Mixed strategy Nash equilibrium for crowd navigation", IJRR
//! 2024. None of them is measured here.

use brne_report::Plot;

use crate::table::Table;

pub const NOTE: &str = "Rows marked \"quoted\" are from Sun et al. (IJRR 2024) and were not rerun.";
const MARK: &str = " (quoted)";

/// Methods' names with their cells.
pub type Rows<const CELLS: usize> = &'static [(&'static str, [&'static str; CELLS])];

/// For 4 to 8 agents.
#[rustfmt::skip]
pub const MULTI_AGENT_COLLISIONS: Rows<5> = &[
    ("rejection",  ["1 %", "1 %", "2 %", "4 %", "4 %"]),
    ("importance", ["2 %", "3 %", "4 %", "5 %", "7 %"]),
    ("ORCA",       ["0 %"; 5]),
    ("CADRL",      ["100 %"; 5]),
];

#[rustfmt::skip]
pub const MULTI_AGENT_SAFETY: Rows<5> = &[
    ("rejection",  ["1.20 ± 0.18", "1.08 ± 0.15", "1.00 ± 0.13", "0.95 ± 0.15", "0.93 ± 0.14"]),
    ("importance", ["1.24 ± 0.23", "1.07 ± 0.18", "0.96 ± 0.18", "0.87 ± 0.15", "0.76 ± 0.13"]),
    ("ORCA",       ["0.6 ± 0.0"; 5]),
    ("CADRL",      ["0.17 ± 0.15", "0.08 ± 0.07", "0.05 ± 0.04", "0.04 ± 0.03", "0.04 ± 0.02"]),
];

#[rustfmt::skip]
pub const MULTI_AGENT_LENGTH: Rows<5> = &[
    ("rejection",  ["6.44 ± 0.06", "6.61 ± 0.09", "6.76 ± 0.08", "6.84 ± 0.08", "7.00 ± 0.07"]),
    ("importance", ["6.90 ± 0.32", "7.06 ± 0.34", "7.23 ± 0.33", "7.36 ± 0.32", "7.36 ± 0.31"]),
    ("ORCA",       ["6.38 ± 0.35", "6.98 ± 1.10", "7.45 ± 1.46", "7.22 ± 1.38", "7.14 ± 1.42"]),
    ("CADRL",      ["8.96 ± 1.12", "9.02 ± 1.18", "8.98 ± 0.71", "9.26 ± 1.10", "9.03 ± 0.53"]),
];

/// Milliseconds for 2, 3 and 4 agents.
#[rustfmt::skip]
pub const TIMING: Rows<3> = &[
    ("BRNE on 20 threads", ["3.9 ± 0.1", "7.1 ± 0.2", "11.0 ± 0.6"]),
    ("ALGAMES",            ["50 ± 11", "116 ± 22", "509 ± 33"]),
    ("iLQGames",           ["752 ± 168", "362 ± 93", "1905 ± 498"]),
];

/// Trials with a collision, safety distance, time and path length ratio, with a visible robot.
#[rustfmt::skip]
pub const CIRCLE: Rows<4> = &[
    ("BRNE",  ["18 %", "0.78 ± 0.18", "8.29 ± 0.39", "1.10 ± 0.09"]),
    ("NCE",   ["15 %", "0.70 ± 0.08", "8.12 ± 1.91", "1.15 ± 0.14"]),
    ("ORCA",  ["0 %", "0.6 ± 0.0", "10.13 ± 0.70", "1.02 ± 0.02"]),
    ("CADRL", ["96 %", "0.41 ± 0.12", "24.10 ± 0.00", "1.29 ± 0.16"]),
];

/// Successes, failures by cause, collisions and planning time on SocNavBench.
#[rustfmt::skip]
pub const SOCNAVBENCH_OUTCOMES: Rows<4> = &[
    ("BRNE",         ["32/33", "0/1/0", "1", "20.39 ± 6.93"]),
    ("meta-planner", ["10/33", "0/23/0", "37", "9.07 ± 2.12"]),
    ("social force", ["32/33", "1/0/0", "1", "18.23 ± 7.41"]),
    ("ORCA",         ["24/33", "1/8/0", "15", "48.84 ± 23.06"]),
    ("CADRL",        ["18/33", "0/14/1", "40", "46.78 ± 21.38"]),
    ("baseline",     ["9/33", "1/23/0", "64", "51.12 ± 16.21"]),
];

/// Length, length ratio, goal traversal ratio, irregularity and time.
#[rustfmt::skip]
pub const SOCNAVBENCH_PATHS: Rows<5> = &[
    ("BRNE",         ["16.56 ± 3.85", "1.06 ± 0.05", "0.04", "1.58 ± 1.04", "18.95 ± 4.81"]),
    ("meta-planner", ["15.42 ± 3.71", "0.99 ± 0.03", "0.02", "1.58 ± 1.05", "17.66 ± 4.28"]),
    ("social force", ["17.25 ± 4.05", "1.15 ± 0.23", "0.52", "1.66 ± 0.95", "15.93 ± 4.17"]),
    ("ORCA",         ["17.66 ± 5.22", "1.17 ± 0.26", "0.21", "1.56 ± 1.01", "22.06 ± 7.78"]),
    ("CADRL",        ["15.70 ± 3.72", "1.04 ± 0.05", "0.51", "1.68 ± 1.04", "15.14 ± 4.21"]),
    ("baseline",     ["15.88 ± 3.57", "1.05 ± 0.11", "0.09", "1.65 ± 1.02", "16.08 ± 3.73"]),
];

/// Speed, energy, acceleration and jerk.
#[rustfmt::skip]
pub const SOCNAVBENCH_MOTION: Rows<4> = &[
    ("BRNE",         ["0.88 ± 0.31", "327.97 ± 79.02", "3.90 ± 7.76", "151.44 ± 257.73"]),
    ("meta-planner", ["0.88 ± 0.31", "305.05 ± 74.25", "3.91 ± 7.84", "155.04 ± 260.59"]),
    ("social force", ["1.09 ± 0.27", "398.33 ± 95.45", "0.39 ± 1.43", "2.70 ± 28.23"]),
    ("ORCA",         ["0.80 ± 0.27", "315.03 ± 89.89", "0.31 ± 1.26", "6.28 ± 28.85"]),
    ("CADRL",        ["1.04 ± 0.36", "367.58 ± 87.24", "0.93 ± 2.91", "31.68 ± 87.71"]),
    ("baseline",     ["0.99 ± 0.42", "370.88 ± 84.55", "4.81 ± 9.07", "180.86 ± 303.88"]),
];

impl Table {
    /// Adds published rows under the measured ones.
    pub fn quoting<const CELLS: usize>(mut self, rows: Rows<CELLS>) -> Self {
        rows.iter().for_each(|(name, cells)| self.push(&format!("{name}{MARK}"), cells));
        self
    }

    pub fn has_quotes(&self) -> bool {
        self.rows.iter().flatten().any(|cell| cell.ends_with(MARK))
    }

    /// A line for each row, through the number that each cell starts with, at the given `xs`.
    pub fn plot(&self, x_label: &str, xs: &[usize], y_label: &str) -> Plot {
        let rows = self.rows.iter().filter_map(|row| row.split_first());
        rows.fold(Plot::lines(&self.title, x_label, y_label), |plot, (name, cells)| {
            let number = |cell: &str| cell.split([' ', ',']).next()?.parse().ok();
            let points =
                xs.iter().zip(cells).filter_map(|(&x, cell)| Some([x as f64, number(cell)?]));
            match name.strip_suffix(MARK) {
                _ if points.clone().next().is_none() => plot,
                Some(_) => plot.quoted(name, points),
                None => plot.series(name, points),
            }
        })
    }

    /// The quoted cells, by method, table and column.
    pub fn quoted_json(tables: &[Self]) -> serde_json::Value {
        let mut methods = serde_json::json!({});
        for table in tables {
            for (name, cells) in table.rows.iter().filter_map(|row| row.split_first()) {
                let Some(method) = name.strip_suffix(MARK) else { continue };
                for (column, cell) in table.header[1..].iter().zip(cells) {
                    methods[method][&table.title][column] = cell.as_str().into();
                }
            }
        }
        methods
    }
}
