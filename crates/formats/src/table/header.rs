//! Tells titles and headers from data, and finds the wanted columns.

use super::cells::Separator;
use super::number;
use super::row::{Row, is_sheet_error};
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// The bytes after which a name takes in no further words, so that a bracket that never closes costs no time.
const LONGEST_NAME: usize = 200;

/// A row above the data: a title, a header, units or a comment.
pub(crate) struct Heading {
    pub line: usize,
    pub is_comment: bool,
    pub cells: Vec<String>,
}

impl Heading {
    pub fn new(row: &Row<'_>, separator: Separator) -> Self {
        let opens = |cell: &str| cell.starts_with(['(', '[']);
        let mut cells: Vec<String> = Vec::new();
        for cell in row.cells.iter().map(|cell| cell.replace("\"\"", "\"")) {
            // Between spaces, the unit in `x [m]  T [deg C]` is no column of its own.
            let is_unit = |name: &str| {
                let is_unclosed = name
                    .rsplit(['(', '['])
                    .next()
                    .is_some_and(|end| end != name && !end.contains([')', ']']));
                is_unclosed || (opens(&cell) || cell.starts_with('°')) && !opens(name)
            };
            match cells.last_mut() {
                Some(name) if separator == Separator::Space && name.len() < LONGEST_NAME && is_unit(name) => {
                    *name += &format!(" {cell}");
                }
                _ => cells.push(cell),
            }
        }
        Self { line: row.line, is_comment: row.is_comment, cells }
    }

    pub fn has_all(&self, names: &[&str]) -> bool {
        names.iter().all(|name| !self.columns_named(name).is_empty())
    }

    /// Refuses a lone whole number, unless it counts the `rows` with or without a closing one. It may be what
    /// is left of a row.
    pub fn check_count(&self, text: &Text, rows: usize) -> Result<(), Error> {
        match self.count() {
            Some(count) if count.abs_diff(rows) > 1 => {
                let cause = format!("`{count}` is not a whole row, nor the number of rows ({rows}); {TITLE}");
                Err(text.error(self.line, cause))
            }
            _ => Ok(()),
        }
    }

    fn count(&self) -> Option<usize> {
        match &self.cells[..] {
            [only] if !self.is_comment => only.parse().ok(),
            _ => None,
        }
    }

    fn columns_named(&self, name: &str) -> Vec<usize> {
        (0..self.cells.len()).filter(|&k| column_name(&self.cells[k]) == name).collect()
    }

    fn number_count(&self) -> usize {
        self.cells.iter().filter(|cell| number::parse(cell).is_some()).count()
    }

    /// Whether this is a row of data with a slip in it, which must not be dropped as a title. `NACA 2412`
    /// and `RG 15` are titles; `0.5 O.1`, `1e,0` and `NaN 0` are not.
    fn is_damaged_data(&self, width: usize, separator: Separator) -> bool {
        let has_digit = |cell: &str| cell.contains(char::is_numeric);
        let is_numeral = |cell: &str| {
            let is_part = |c: char| c.is_numeric() || c.is_whitespace() || "+-.,;eE".contains(c);
            has_digit(cell) && cell.chars().all(is_part) && !is_date(cell)
        };
        match (&self.cells[..], self.number_count()) {
            ([only], _) => is_numeral(only) && self.count().is_none(),
            (cells, _) if cells.len() != width => cells.iter().all(|cell| is_numeral(cell)),
            (cells, 0) => cells.iter().all(|cell| is_missing(cell) || is_numeral(cell)),
            ([first, ..], 1) if separator == Separator::Space => is_missing(first) || has_digit(first),
            _ => true,
        }
    }
}

pub(crate) const TITLE: &str = "if it is a title, put `#` before it";

/// The last `headings` whose cells stand above the columns of rows of this `width`: the header, and rows of units.
pub(crate) fn above_columns(headings: &[Heading], separator: Separator, width: usize) -> Vec<&Heading> {
    // Loggers write names, units and what was done to the samples in a row each.
    const ROWS: usize = 3;
    let fits = |(from_end, row): &(usize, &Heading)| match separator {
        Separator::Space => row.cells.len() == width && row.number_count() == 0,
        Separator::Character(_) if row.is_comment => row.cells.len() == width,
        // Empty cells at the end are gone, so a row of units may be as short as a title.
        Separator::Character(_) => row.cells.len() > 1 || *from_end == 0 && !row.cells[0].contains(' '),
    };
    let mut rows: Vec<_> =
        headings.iter().rev().enumerate().filter(fits).take(ROWS).map(|(_, row)| row).collect();
    rows.reverse();
    rows
}

/// The cells of `rows` in one `column`, from the top. A row of units may lack it.
pub(crate) fn labels(rows: &[&Heading], column: usize) -> Vec<String> {
    rows.iter().filter_map(|row| row.cells.get(column).cloned()).collect()
}

/// `2024-05-17` or `17.05.2024`.
fn is_date(cell: &str) -> bool {
    let parts: Vec<&str> = cell.split(['-', '.']).collect();
    parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
}

pub(crate) fn is_missing(cell: &str) -> bool {
    let marks = ["", "?", "nan", "inf", "-inf", "na", "n/a", "null", "none"];
    is_sheet_error(cell) || marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// `X (mm)`, `x [m]`, `x/c` and `x_mm` all name the column `x`.
pub(crate) fn column_name(cell: &str) -> String {
    let lower = cell.to_lowercase();
    let name = lower.split(['(', '[', '/']).next().unwrap_or_default().trim().replace([' ', '-'], "_");
    let suffixes = ["_m", "_mm", "_cm", "_um", "_km", "_in", "_ft", "_s", "_coord", "_coordinate"];
    suffixes.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name).into()
}

/// Whether the data begins with `row`: it has two numbers, and is no sentence that mentions them.
pub(super) fn starts_data(row: &Row<'_>, separator: Separator, after_header: bool) -> bool {
    let numbers = row.cells.iter().filter(|cell| number::parse(cell).is_some()).count();
    // Between spaces, a row of data has at most one word: a label as short as `P12`, or a remark behind the numbers.
    let is_sentence = || match row.cells.len() - numbers {
        0 => false,
        1 => number::parse(row.cells[0]).is_none() && row.cells[0].len() > 3,
        _ => true,
    };
    !row.is_comment && numbers >= 2 && (after_header || separator != Separator::Space || !is_sentence())
}

/// Whether a spreadsheet has added `row` to sum up the others.
pub(crate) fn is_summary(row: &Row<'_>) -> bool {
    let labels = ["total", "totals", "sum", "mean", "average"];
    row.cells
        .first()
        .is_some_and(|cell| labels.iter().any(|l| cell.trim_end_matches(':').eq_ignore_ascii_case(l)))
}

/// Where the values of a row are.
pub(super) struct Layout {
    /// The cells to read.
    pub columns: Vec<usize>,
    /// The number of columns in the header, if one names all wanted columns.
    pub header_width: Option<usize>,
}

impl Layout {
    /// By the names in a header; failing that, all cells that are numbers in the `first` row of data.
    pub fn find(
        text: &Text,
        separator: Separator,
        headings: &[Heading],
        first: &Row<'_>,
        names: &[&str],
    ) -> Result<Self, Error> {
        let width = first.cells.len();
        check_no_data(text, separator, headings, width, names)?;
        // Prose may mention x and y, so where it could be prose a header must fit the data exactly.
        let fits =
            |row: &&Heading| row.cells.len() == width || !row.is_comment && separator != Separator::Space;
        if let Some(header) = headings.iter().rev().filter(fits).find(|row| row.has_all(names)) {
            return Self::by_name(text, header, names);
        }
        let columns: Vec<usize> = (0..width).filter(|&k| number::parse(first.cells[k]).is_some()).collect();
        if let Some(header) = headings.last().filter(|row| !row.is_comment && row.cells.len() == width) {
            check_order(text, header, names, &columns)?;
        }
        Ok(Self { columns, header_width: None })
    }

    fn by_name(text: &Text, header: &Heading, names: &[&str]) -> Result<Self, Error> {
        let column = |name: &&str| match header.columns_named(name)[..] {
            [k] => Ok(k),
            _ => Err(text.error(header.line, format!("the header has more than one column `{name}`"))),
        };
        let columns = names.iter().map(column).collect::<Result<_, _>>()?;
        Ok(Self { columns, header_width: Some(header.cells.len()) })
    }
}

/// No heading may be a row of data that could not be read. Titles stand above a header, so below one any row
/// with a number is data.
fn check_no_data(
    text: &Text,
    separator: Separator,
    headings: &[Heading],
    width: usize,
    names: &[&str],
) -> Result<(), Error> {
    let header = headings.iter().rposition(|row| !row.is_comment && row.has_all(names));
    let mut below = headings[header.map_or(0, |k| k + 1)..].iter().filter(|row| !row.is_comment);
    match below
        .find(|row| row.is_damaged_data(width, separator) || header.is_some() && row.number_count() > 0)
    {
        Some(row) => {
            let shown = quoted(text.as_str().lines().nth(row.line - 1).unwrap_or_default());
            Err(text.error(row.line, format!("{shown} is not a whole row of finite numbers; {TITLE}")))
        }
        None => Ok(()),
    }
}

/// A header with only some of the names must not contradict reading by position.
fn check_order(text: &Text, header: &Heading, names: &[&str], columns: &[usize]) -> Result<(), Error> {
    let is_misplaced = |(k, name): (usize, &&str)| {
        header.columns_named(name).first().is_some_and(|found| columns.get(k) != Some(found))
    };
    match names.iter().find(|name| header.columns_named(name).is_empty()) {
        Some(missing) if names.iter().enumerate().any(is_misplaced) => {
            Err(text.error(header.line, format!("the header has no column `{missing}`")))
        }
        _ => Ok(()),
    }
}
