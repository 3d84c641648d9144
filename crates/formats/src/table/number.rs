//! Numbers in tables, with a decimal point or a decimal comma.

use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// The value of a cell that is a finite number. Besides Rust's syntax this takes a decimal comma between
/// digits and Fortran's exponent `D`.
pub(crate) fn parse(cell: &str) -> Option<f64> {
    let respelt = || {
        let is_candidate = cell.contains([',', 'd', 'D']) && !cell.starts_with(',') && !cell.ends_with(',');
        is_candidate.then(|| cell.replace(',', ".").replace(['d', 'D'], "e").parse().ok())?
    };
    cell.parse().ok().or_else(respelt).filter(|value: &f64| value.is_finite())
}

/// A cell without the `.0` that tables of reals give a whole number.
pub(crate) fn without_zero_decimals(cell: &str) -> &str {
    let is_whole = |(_, decimals): &(&str, &str)| decimals.bytes().all(|digit| digit == b'0');
    cell.split_once(['.', ','])
        .filter(is_whole)
        .filter(|_| parse(cell).is_some())
        .map_or(cell, |(whole, _)| whole)
}

/// Watches the decimal marks of a file, since a comma or a point may also group thousands.
#[derive(Default)]
pub(crate) struct DecimalMarks {
    point: Mark,
    comma: Mark,
}

#[derive(Default)]
struct Mark {
    /// The line and text of the first number that has it.
    first: Option<(usize, String)>,
    /// Whether it stands, in some number, where it cannot group thousands.
    is_decimal: bool,
}

impl Mark {
    fn see(&mut self, mark: char, line: usize, number: &str) {
        if !self.is_decimal
            && let Some((whole, fraction)) = number.trim_start_matches(['+', '-']).split_once(mark)
        {
            self.first.get_or_insert_with(|| (line, number.into()));
            let is_group = fraction.len() == 3 && fraction.bytes().all(|b| b.is_ascii_digit());
            self.is_decimal = !(is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0'));
        }
    }
}

impl DecimalMarks {
    pub fn see(&mut self, line: usize, number: &str) {
        self.point.see('.', line, number);
        self.comma.see(',', line, number);
    }

    /// Refuses a file whose marks can be read in two ways. Semicolons go with decimal commas and all other
    /// separators with points; the other mark needs a number that shows it to be decimal.
    pub fn check(&self, text: &Text, has_semicolons: bool) -> Result<(), Error> {
        let unusual = if has_semicolons { &self.point } else { &self.comma };
        let (line, cause) = match (&self.comma.first, &self.point.first, &unusual.first) {
            (Some((line, comma)), Some((other, point)), _) => (
                line,
                format!("{} has a comma, but {} on line {other} has a point", quoted(comma), quoted(point)),
            ),
            (_, _, Some((line, number))) if !unusual.is_decimal => {
                (line, format!("the mark in {} may stand for decimals or thousands", quoted(number)))
            }
            _ => return Ok(()),
        };
        let advice =
            "write decimal points between commas, or decimal commas between semicolons, and no thousands";
        Err(text.error(*line, format!("{cause}; {advice}")))
    }
}
