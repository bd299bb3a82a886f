//! Works out a table's separator, header and first row from its opening lines.

use super::cells::{Row, Separator, is_native_unit, rows};

/// Enough to get past any title block and still see many rows of data.
const SAMPLE_LINES: usize = 500;

/// In order of preference where two find equally many numbers.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b','),
    Separator::Byte(b'|'),
    Separator::Spaces,
];

pub(super) struct Layout {
    pub separator: Separator,
    pub header: Option<Row>,
    /// Every row from this line on is data.
    pub first_line: usize,
    pub width: usize,
}

impl Layout {
    /// `None` if there is neither a row of numbers nor a lone header.
    pub fn of(text: &str) -> Option<Self> {
        let ends = text.match_indices('\n').filter(|(at, _)| !text[..*at].ends_with('\n'));
        let sample = &text[..ends.map(|(at, _)| at).nth(SAMPLE_LINES).unwrap_or(text.len())];
        let numbers_found = |separator: &Separator| -> usize {
            rows(sample, *separator).filter(is_data).map(|row| row.count_numbers()).sum()
        };
        let separator = SEPARATORS.into_iter().rev().max_by_key(numbers_found)?;
        let mut opening: Vec<Row> = rows(sample, separator).collect();

        let data = || opening.iter().filter(|row| is_data(row));
        let Some(numbers) = median(data().map(Row::count_numbers)) else {
            return Self::of_lone_header(sample);
        };
        let width = median(data().map(|row| row.cells.len()))?;
        // A title may hold a number or two; a row of data holds most of what the others do.
        let is_full = |row: &Row| is_data(row) && 2 * row.count_numbers() > numbers;
        let first_full = opening.iter().position(is_full)?;

        // A header that is too short is still a header: unquoted decimal commas split the numbers.
        let above = &opening[..first_full];
        let is_short_header = |row: &Row| {
            !matches!(separator, Separator::Spaces) && !row.is_comment && is_header(row, 4)
        };
        let header = above.iter().rposition(|row| is_header(row, numbers));
        let Some(header) = header.or_else(|| above.iter().rposition(is_short_header)) else {
            let is_damaged = |row: &&Row| is_data(row) && row.cells.len() == width;
            let first = above.iter().find(is_damaged);
            let first_line = first.unwrap_or(&opening[first_full]).line;
            return Some(Self { separator, header: None, first_line, width });
        };
        let first_line = opening[header + 1..].iter().find(|row| !is_units(row))?.line;
        let header = opening.swap_remove(header);
        Some(Self { separator, width: header.cells.len(), header: Some(header), first_line })
    }

    /// A table of no rows, such as the tracks of an empty room.
    fn of_lone_header(sample: &str) -> Option<Self> {
        SEPARATORS[..4].iter().find_map(|&separator| {
            let header = rows(sample, separator).last().filter(|row| is_header(row, 3))?;
            let (first_line, width) = (header.line + 1, header.cells.len());
            Some(Self { separator, header: Some(header), first_line, width })
        })
    }
}

fn is_data(row: &Row) -> bool {
    !row.is_comment && row.count_numbers() >= 2
}

/// Whether `row` could name `numbers` columns. A data frame's index column has no name.
fn is_header(row: &Row, numbers: usize) -> bool {
    let names = row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let fits = row.cells.len() >= numbers && names + 1 >= numbers;
    let is_prose = row.is_comment && names > numbers;
    fits && !is_prose && row.count_numbers() == 0 && !is_units(row)
}

/// A row under the header that gives units, or underlines it.
fn is_units(row: &Row) -> bool {
    row.cells.iter().all(|cell| is_native_unit(cell))
}

fn median(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut values: Vec<usize> = values.collect();
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}
