//! The values of a series, and those that are missing.

use super::options::{Missing, Options};
use super::record::Records;
use crate::error::quoted;
use crate::table::header::is_missing;
use crate::table::number;
use crate::table::row::{is_sheet_error, sheet_error};
use crate::{Error, Note, Remark};

const DROP: &str = "add `missing = \"drop\"` to leave such rows out and interpolate across them";

/// Codes that are not all nines: the ends of 16 bits, also in tenths and hundredths, and those of common loggers.
const CODES: [f64; 16] = [
    32_767.0, 32_768.0, 3276.7, 3276.8, 327.67, 327.68, 65_535.0, 6553.5, 655.35, 6999.0, 7999.0, 8888.0,
    888.8, 9900.0, 9990.0, 9998.0,
];
/// The ends of 32 bits; a digital thermometer without its wire; 0 K in °C; and other runs of one digit.
const SIGNED_CODES: [f64; 9] =
    [2_147_483_647.0, -2_147_483_648.0, 4_294_967_295.0, -127.0, -273.15, -273.0, -777.0, -888.0, -7777.0];
/// Instruments mark an overflow by 9.9e37 or 1e30. No temperature or power in SI units comes near this.
const OVERFLOW: f64 = 1e20;

/// The value of each row, or `None` if the row is left out.
pub(super) fn read(
    records: &Records<'_>,
    options: &Options<'_>,
    notes: &mut Vec<Note>,
) -> Result<Vec<Option<f64>>, Error> {
    let may_drop = matches!(options.missing, Some(Missing::Drop | Missing::Codes(_)));
    let column = &records.value_column;
    let value = |row: usize| {
        let cell = records.rows[row].value.as_str();
        let is_missing = is_missing(cell) || cell.bytes().all(|byte| byte == b'-');
        let cause = match number::parse(cell) {
            Some(value) => return Ok(Some(value)),
            None if is_missing && may_drop => return Ok(None),
            None if is_sheet_error(cell) => format!("the value is missing: {}, or {DROP}", sheet_error(cell)),
            None if is_missing => format!("the value in {column} is missing; fill it in, or {DROP}"),
            None => format!("{} in {column} is not a finite number", quoted(cell)),
        };
        Err(records.unreadable(row, &cause))
    };
    let mut values = (0..records.rows.len()).map(value).collect::<Result<Vec<_>, _>>()?;

    let rows_with =
        |test: &dyn Fn(f64) -> bool| (0..values.len()).filter(|&row| values[row].is_some_and(test)).collect();
    let coded: Vec<usize> = match (options.missing, records.missing_code) {
        (Some(Missing::Keep), _) => Vec::new(),
        (Some(Missing::Codes(codes)), _) => rows_with(&|value| codes.contains(&value)),
        (_, Some(code)) => rows_with(&|value| value >= code),
        (_, None) => suspects(&values),
    };
    if let (Some(&row), None) = (coded.first(), options.missing) {
        let code = quoted(&records.rows[row].value);
        let keep = "`missing = \"keep\"` to take it as it stands";
        return Err(
            records.fault(row, &format!("{code} looks like the code for a missing value; {DROP}, or {keep}"))
        );
    }
    coded.into_iter().for_each(|row| values[row] = None);

    if let Some(first) = values.iter().position(Option::is_none) {
        let count = values.iter().filter(|value| value.is_none()).count();
        notes.push(Note::at(records.text.file(), records.rows[first].line, Remark::DroppedRows { count }));
    }
    Ok(values)
}

/// Whether loggers use `value` as a code: −99, 99.9, −9999 and the like.
fn is_code(value: f64) -> bool {
    let size = value.abs();
    let is_nines = || size.to_string().bytes().all(|digit| b"9.".contains(&digit));
    let least = if value < 0.0 { 99.0 } else { 99.9 };
    size >= OVERFLOW || SIGNED_CODES.contains(&value) || CODES.contains(&size) || size >= least && is_nines()
}

/// The rows with a code that does not fit in with the other values. A series that passes through 99.9 has none.
fn suspects(values: &[Option<f64>]) -> Vec<usize> {
    let present = values.iter().enumerate().filter_map(|(row, value)| Some((row, (*value)?)));
    let (codes, others): (Vec<_>, Vec<_>) = present.partition(|&(_, value)| is_code(value));
    let largest_step = others.windows(2).map(|two| (two[1].1 - two[0].1).abs()).fold(0.0, f64::max);
    let least = others.iter().map(|other| other.1).fold(f64::INFINITY, f64::min);
    let largest_size = others.iter().map(|other| other.1.abs()).fold(0.0, f64::max);
    let stands_out = |&(row, code): &(usize, f64)| {
        let next = others.partition_point(|other| other.0 < row);
        let neighbours = &others[next.saturating_sub(1)..others.len().min(next + 1)];
        let jump = neighbours.iter().map(|other| (other.1 - code).abs()).fold(f64::INFINITY, f64::min);
        // Twice the largest step spares a ramp that ends at a code, and a tenth of the code spares 99.8 beside 99.9.
        let is_spike = jump > (2.0 * largest_step).max(0.1 * code.abs());
        is_spike || code < 0.0 && least >= 0.0 || code.abs() > 3.0 * largest_size
    };
    codes.into_iter().filter(stands_out).map(|(row, _)| row).collect()
}
