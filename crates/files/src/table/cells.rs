//! Text to rows of cells, and a cell to a number or a column's name.

/// What stands between the cells of a row.
#[derive(Debug, Clone, Copy)]
pub(super) enum Separator {
    Byte(u8),
    Spaces,
}

/// A row that is not blank, its cells trimmed and the empty ones at its end dropped.
#[derive(Debug)]
pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    /// It began with `#` or `%`, which is not in the cells: NumPy writes headers that way.
    pub is_comment: bool,
}

impl Row {
    fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut cells: Vec<String> = cells.map(|cell| unquote(cell).to_owned()).collect();
        while cells.last()?.is_empty() {
            cells.pop();
        }
        let first = &cells[0];
        // A spreadsheet's `#N/A` or `#REF!` is a broken value, and must not hide its row.
        let is_broken_value =
            first == "#N/A" || first.ends_with(['!', '?']) && !first.contains(' ');
        let is_comment = first.starts_with(['#', '%']) && !is_broken_value;
        if is_comment {
            cells[0] = first.trim_start_matches(['#', '%', ' ']).to_owned();
        }
        Some(Self { line, cells, is_comment })
    }

    pub fn count_numbers(&self) -> usize {
        self.cells.iter().filter(|cell| number(cell).is_some()).count()
    }
}

fn unquote(cell: &str) -> &str {
    cell.trim().trim_matches(['"', '\'']).trim()
}

pub(super) fn rows(text: &str, separator: Separator) -> Box<dyn Iterator<Item = Row> + '_> {
    let Separator::Byte(delimiter) = separator else {
        return Box::new(text.lines().enumerate().filter_map(|(index, line)| {
            let mut row = Row::new(index + 1, line.split_whitespace())?;
            row.cells.retain(|cell| !cell.is_empty());
            Some(row)
        }));
    };
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Reading valid UTF-8 from memory, with rows of any length allowed, cannot fail.
    Box::new(reader.into_records().map_while(Result::ok).filter_map(move |record| {
        // A record's position lies before the blank lines that precede it.
        let start = record.position()?;
        let rest = text.as_bytes().get(start.byte() as usize..)?;
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        Row::new(start.line() as usize + blank_lines, record.iter())
    }))
}

/// The decimal mark that a number was written with.
pub(super) enum Mark {
    None,
    Point,
    Comma,
}

pub(super) fn number(cell: &str) -> Option<(f64, Mark)> {
    let (value, mark) = match cell.split_once(',') {
        None => (cell.parse(), if cell.contains('.') { Mark::Point } else { Mark::None }),
        Some((whole, fraction)) if fraction.starts_with(|letter: char| letter.is_ascii_digit()) => {
            (format!("{whole}.{fraction}").parse(), Mark::Comma)
        }
        Some(_) => return None,
    };
    value.ok().filter(|value: &f64| value.is_finite()).map(|value| (value, mark))
}

/// Whether `text` names the unit that a quantity is read in anyway, or says that it has none.
pub(super) fn is_native_unit(text: &str) -> bool {
    let unit = text.trim_matches(['(', ')', '[', ']', '-', '=', ' ']).to_lowercase();
    ["", "m", "metres", "meters", "s", "sec", "seconds", "m/s"].contains(&unit.as_str())
}

/// `Pos X [m]` becomes `pos_x`.
pub(super) fn column_name(cell: &str) -> String {
    let name = match cell.rfind(['(', '[']).or_else(|| cell.rfind([' ', '_', '/'])) {
        Some(at) if is_native_unit(&cell[at + 1..]) => &cell[..at],
        _ => cell,
    };
    name.trim().to_lowercase().replace([' ', '-', '.'], "_")
}
