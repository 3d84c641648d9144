//! Tells titles and headers from data, and finds the wanted columns.

use super::dialect::{Row, Separator, is_sheet_error};
use super::number;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// A row above the data: a title, a header, units or a comment.
pub(super) struct Heading {
    line: usize,
    is_comment: bool,
    cells: Vec<String>,
}

impl Heading {
    pub fn new(row: &Row<'_>, separator: Separator) -> Self {
        // Between spaces, the unit in `x [m]  y [m]` is no column of its own.
        let is_unit = |cell: &str| separator == Separator::Space && cell.starts_with(['(', '[']);
        let cells = row.cells.iter().filter(|cell| !is_unit(cell)).map(|&cell| cell.into()).collect();
        Self { line: row.line, is_comment: row.is_comment, cells }
    }

    fn columns_named(&self, name: &str) -> Vec<usize> {
        (0..self.cells.len()).filter(|&k| column_name(&self.cells[k]) == name).collect()
    }

    pub fn has_all(&self, names: &[&str]) -> bool {
        names.iter().all(|name| !self.columns_named(name).is_empty())
    }

    fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| number::parse(cell).is_some())
    }

    /// Whether this is a row of data with a slip in it, which must not be dropped as a title. `NACA 2412`
    /// and `RG 15` are titles; `0.5 O.1`, `1e,0` and `NaN,0` are not.
    fn is_damaged_data(&self, width: usize) -> bool {
        let is_missing = |cell: &str| {
            let marks = ["", "-", "?", "nan", "inf", "-inf", "na", "n/a", "null", "none"];
            is_sheet_error(cell) || marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
        };
        let Some(first) = self.cells.first() else { return false };
        if self.cells.len() == 1 {
            // One whole number is a count of the points.
            let is_numeric = first.chars().all(|c| c.is_ascii_digit() || " \t+-.,;eE".contains(c));
            return is_numeric
                && first.contains(|c: char| c.is_ascii_digit())
                && first.parse::<usize>().is_err();
        }
        let starts_as_data = is_missing(first) || first.contains(|c: char| c.is_ascii_digit());
        let all_missing = self.cells.iter().all(|cell| is_missing(cell) && cell != "-");
        self.cells.len() == width && (self.has_number() && starts_as_data || all_missing)
    }
}

/// `X (mm)`, `x [m]`, `x/c` and `x_mm` all name the column `x`.
fn column_name(cell: &str) -> String {
    let lower = cell.to_lowercase();
    let name = lower.split(['(', '[', '/']).next().unwrap_or_default().trim().replace([' ', '-'], "_");
    let suffixes = ["_m", "_mm", "_cm", "_um", "_km", "_in", "_s", "_coord", "_coordinate"];
    suffixes.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name).into()
}

/// Whether the data begins with `row`: it has two numbers, and is no sentence that mentions them.
pub(super) fn starts_data(row: &Row<'_>, separator: Separator, after_header: bool) -> bool {
    let numbers = row.cells.iter().filter(|cell| number::parse(cell).is_some()).count();
    let is_sentence = separator == Separator::Space && !after_header && numbers < row.cells.len() && {
        let words = row.cells.len() - numbers;
        words > 1 || number::parse(row.cells[0]).is_none() && row.cells[0].len() > 3
    };
    !row.is_comment && numbers >= 2 && !is_sentence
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
        // Titles stand above a header, so below it any row with a number is data.
        let header = headings.iter().position(|row| !row.is_comment && row.has_all(names));
        let below = &headings[header.map_or(0, |k| k + 1)..];
        let is_data = |row: &&Heading| row.is_damaged_data(width) || header.is_some() && row.has_number();
        if let Some(row) = below.iter().filter(|row| !row.is_comment).find(is_data) {
            let shown = quoted(&row.cells.join(" "));
            let cause = format!("{shown} is not a whole row of numbers; if it is a title, put `#` before it");
            return Err(text.error(row.line, cause));
        }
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
