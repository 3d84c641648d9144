//! Numbers in tables, with a decimal point or a decimal comma.

use super::dialect::Separator;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// The value of a cell that is a finite number. Besides Rust's syntax this takes a decimal comma between
/// digits and Fortran's exponent `D`.
pub(super) fn parse(cell: &str) -> Option<f64> {
    let respelt = || {
        let is_candidate = cell.contains([',', 'd', 'D']) && !cell.starts_with(',') && !cell.ends_with(',');
        is_candidate.then(|| cell.replace(',', ".").replace(['d', 'D'], "e").parse().ok())?
    };
    cell.parse().ok().or_else(respelt).filter(|value: &f64| value.is_finite())
}

/// Watches the decimal marks of a file, since a comma or a point may also group thousands.
#[derive(Default)]
pub(super) struct DecimalMarks {
    /// The line and text of the first number with a point.
    point: Option<(usize, String)>,
    /// The same for a comma.
    comma: Option<(usize, String)>,
    /// Whether some comma cannot be one that groups thousands.
    comma_is_decimal: bool,
}

impl DecimalMarks {
    pub fn see(&mut self, line: usize, number: &str) {
        if self.point.is_none() && number.contains('.') {
            self.point = Some((line, number.into()));
        }
        if !self.comma_is_decimal
            && let Some((whole, fraction)) = number.trim_start_matches(['+', '-']).split_once(',')
        {
            self.comma.get_or_insert_with(|| (line, number.into()));
            let may_group = whole.len() <= 3 && !whole.starts_with('0') && fraction.len() == 3;
            self.comma_is_decimal = !may_group;
        }
    }

    /// Refuses a file whose marks can be read in two ways. Semicolons vouch for decimal commas.
    pub fn check(&self, text: &Text, separator: Separator) -> Result<(), Error> {
        let Some((line, comma)) = &self.comma else { return Ok(()) };
        let cause = if let Some((other, point)) = &self.point {
            format!("{} has a comma, but {} on line {other} has a point", quoted(comma), quoted(point))
        } else if !self.comma_is_decimal && separator != Separator::Character(b';') {
            format!("the comma in {} may mark decimals or thousands", quoted(comma))
        } else {
            return Ok(());
        };
        Err(text.error(*line, format!("{cause}; use decimal points throughout, and do not group thousands")))
    }
}
