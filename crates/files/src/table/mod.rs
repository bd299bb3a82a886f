//! Tables of numbers, as spreadsheets, scripts and data sets write them.

mod cells;
mod layout;

use std::path::{Path, PathBuf};

use self::cells::{Mark, Row, column_name, number};
use self::layout::Layout;
use crate::error::excerpt;
use crate::{Error, Result, read_text};

const MAX_BYTES: u64 = 256 << 20;
const MAX_ROWS: usize = 5_000_000;
const MAX_COLUMNS: usize = 256;
const MAX_LINE_BYTES: usize = 1 << 16;

/// A table with at least two columns of numbers and perhaps a header.
///
/// Cells are separated by commas, semicolons, tabs, bars or spaces, and may be quoted. Titles above
/// the header, blank rows and `#` comments are skipped, and decimal commas are understood. Columns
/// that nobody asks for may hold anything.
///
/// ```
/// let table = brne_files::Table::parse("Hall, Monday\n\nX [m];Time\n1,5;0\n2,5;1\n", "hall.csv")?;
/// assert_eq!(table.numbers(table.column(&["x"])?)?, [1.5, 2.5]);
/// # Ok::<(), brne_files::Error>(())
/// ```
#[derive(Debug)]
pub struct Table {
    path: PathBuf,
    header: Option<Header>,
    columns: Vec<Column>,
    lines: Vec<usize>,
    has_decimal_points: bool,
}

#[derive(Debug)]
struct Header {
    line: usize,
    cells: Vec<String>,
}

#[derive(Debug, Default)]
struct Column {
    values: Vec<f64>,
    /// Line and text of the first cell that is not a number. No values are kept after it.
    first_bad: Option<(usize, String)>,
    first_decimal_comma: Option<(usize, String)>,
}

impl Table {
    /// Reads a table from a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&read_text(&path, MAX_BYTES)?, path)
    }

    /// Reads a table from text. Errors call the text `name`.
    pub fn parse(text: &str, name: impl AsRef<Path>) -> Result<Self> {
        let path = name.as_ref();
        if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
            let cause = format!("is longer than the limit of {MAX_LINE_BYTES} bytes");
            return Err(Error::new(path, cause).at_line(index + 1));
        }
        let layout =
            Layout::of(text).ok_or_else(|| Error::new(path, "holds no rows of numbers"))?;
        if layout.width > MAX_COLUMNS {
            return Err(Error::new(path, format!("has more than {MAX_COLUMNS} columns")));
        }
        let mut table = Self {
            path: path.to_owned(),
            header: layout.header.map(|row| Header { line: row.line, cells: row.cells }),
            columns: (0..layout.width).map(|_| Column::default()).collect(),
            lines: Vec::new(),
            has_decimal_points: false,
        };
        for row in cells::rows(text, layout.separator) {
            let repeats_header = table.header.as_ref().is_some_and(|head| head.cells == row.cells);
            if row.line >= layout.first_line && !row.is_comment && !repeats_header {
                table.push(row)?;
            }
        }
        Ok(table)
    }

    fn push(&mut self, row: Row) -> Result<()> {
        let fault = |cause| Err(Error::new(&self.path, cause).at_line(row.line));
        if self.lines.len() == MAX_ROWS {
            return fault(format!("the table has more than {MAX_ROWS} rows"));
        }
        let (found, width) = (row.cells.len(), self.width());
        if found > width {
            return fault(format!(
                "has {found} cells where the table has {width} columns; \
                 decimal commas need semicolons or tabs between the cells"
            ));
        }
        let mut cells = row.cells.into_iter();
        for column in &mut self.columns {
            let cell = cells.next().unwrap_or_default();
            if column.first_bad.is_some() {
                continue;
            }
            let Some((value, mark)) = number(&cell) else {
                column.first_bad = Some((row.line, cell));
                continue;
            };
            column.values.push(value);
            match mark {
                Mark::Point => self.has_decimal_points = true,
                Mark::Comma => _ = column.first_decimal_comma.get_or_insert((row.line, cell)),
                Mark::None => {}
            }
        }
        self.lines.push(row.line);
        Ok(())
    }

    /// Whether the columns have names.
    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// The index of the column called by the earliest of `names` that the header has.
    ///
    /// Give names in lower case with `_` for spaces. The header's letter case does not matter, nor
    /// does a unit of metres or seconds after a name. Any other unit makes it a different name.
    pub fn column(&self, names: &[&str]) -> Result<usize> {
        let wanted = names.join("` or `");
        let Some(header) = &self.header else {
            return Err(Error::new(&self.path, format!("has no header to name column `{wanted}`")));
        };
        let fault = |cause| Err(Error::new(&self.path, cause).at_line(header.line));
        for name in names {
            let is_named = |&index: &usize| column_name(&header.cells[index]) == *name;
            let mut matches = (0..header.cells.len()).filter(is_named);
            match (matches.next(), matches.next()) {
                (Some(index), None) => return Ok(index),
                (Some(_), Some(_)) => return fault(format!("has two columns called `{name}`")),
                (None, _) => {}
            }
        }
        let found = excerpt(&header.cells.join(", "));
        fault(format!("has no column `{wanted}` (in metres or seconds); the header is: {found}"))
    }

    /// Every row's finite number in the column at `index`, or the first cell that holds none.
    pub fn numbers(&self, index: usize) -> Result<&[f64]> {
        let Some(column) = self.columns.get(index) else {
            let cause = format!("has {} columns, so no column {}", self.width(), index + 1);
            return Err(Error::new(&self.path, cause));
        };
        let name = match self.header.as_ref().and_then(|header| header.cells.get(index)) {
            Some(name) => format!("column `{}`", excerpt(name)),
            None => format!("column {}", index + 1),
        };
        let (line, cause) = match (&column.first_bad, &column.first_decimal_comma) {
            (Some((line, cell)), _) if cell.is_empty() => (line, format!("{name} is empty")),
            (Some((line, cell)), _) => {
                (line, format!("{name} holds \"{}\", which is not a finite number", excerpt(cell)))
            }
            (None, Some((line, cell))) if self.has_decimal_points => {
                let cell = excerpt(cell);
                let advice = "use one decimal mark and no thousands separator";
                (line, format!("{name} holds \"{cell}\" but other numbers have points; {advice}"))
            }
            _ => return Ok(&column.values),
        };
        Err(Error::new(&self.path, cause).at_line(*line))
    }

    /// A fault that the caller found in the row at index `row`, placed on that row's line.
    pub fn error(&self, row: usize, cause: impl Into<String>) -> Error {
        Error::new(&self.path, cause).at_line(self.lines.get(row).copied())
    }
}
