//! Times that are numbers: their unit, and where they count from.

use chrono::NaiveDate;

use super::calendar::{self, Moment};
use super::options::{Options, Start};
use super::record::Records;
use crate::error::quoted;
use crate::table::timestamp::{self, Date, natural};
use crate::units::{self, words};
use crate::{Error, Formula};

/// The names that `time_unit` takes, with their seconds.
const TIME_UNITS: [(&str, f64); 5] =
    [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];
const KEEP: &str = "or `time_unit = \"s\"` to take the numbers as they stand";

/// The seconds of a unit of time, by its `name`.
pub(crate) fn time_unit(name: &str) -> Option<f64> {
    TIME_UNITS.iter().find(|unit| unit.0 == name.trim()).map(|unit| unit.1)
}

/// The line that gives a unit of so many `seconds`.
fn unit_line(seconds: f64) -> String {
    match TIME_UNITS.iter().find(|unit| unit.1 == seconds) {
        Some((name, _)) => format!("`time_unit = \"{name}\"`"),
        None => format!("`time_unit = {seconds:e}`"),
    }
}

/// The problem's times for the `numbers` of a table or a file.
pub(crate) fn seconds(numbers: &[f64], options: &Options<'_>) -> Result<Vec<f64>, String> {
    let unit = options.time_unit.unwrap_or(1.0);
    let start = match options.start {
        None => 0.0,
        Some(Start::First) => numbers.first().copied().unwrap_or(0.0),
        Some(Start::Written(text)) => written_start(text, unit)?,
    };
    // Large numbers keep few decimals, and a row that is meant for the end must not fall short of it.
    let rounding = 4.0 * f64::EPSILON * start.abs() * unit;
    let snapped =
        |time: f64| if (time - options.end_time).abs() <= rounding { options.end_time } else { time };
    Ok(numbers.iter().map(|number| snapped((number - start) * unit)).collect())
}

/// A number like those of the column, or a date if they are Unix times.
fn written_start(text: &str, unit: f64) -> Result<f64, String> {
    let found = match timestamp::parse(text) {
        Some(stamp) if text.parse::<f64>().is_err() => {
            let epoch = Moment { date: NaiveDate::from_ymd_opt(1970, 1, 1), clock: 0.0, zone: Some(0.0) };
            let is_absolute = matches!(stamp.date, Some(Date::Whole(_))) && stamp.zone.is_some();
            let readings = calendar::readings(&[stamp], Some(calendar::DateOrder::ISO), None).ok();
            readings.filter(|_| is_absolute).map(|readings| readings[0].start.since(epoch) / unit)
        }
        _ => Formula::parse(text, []).ok().map(|formula| formula.evaluate([])),
    };
    found.filter(|start| start.is_finite()).ok_or_else(|| {
        format!(
            "the times are numbers, so `start` is \"first\", a number, or for Unix times a date with its zone such as \
             \"2024-05-17 09:00Z\", not {}",
            quoted(text)
        )
    })
}

/// Refuses `numbers` without a `time_unit` that may be no seconds.
pub(super) fn check_unit(records: &Records<'_>, numbers: &[f64]) -> Result<(), Error> {
    let labels = &records.time_labels[0];
    let unit = units::of_time(labels);
    // Spreadsheets count days from 1900, and these are the years 1954 to 2119.
    let is_day_of_sheet = || {
        let is_date = |word: String| word.starts_with("dat");
        (2e4..8e4).contains(&numbers[0]) && labels.iter().flat_map(|label| words(label)).any(is_date)
    };
    let cause = match (unit, digits_format(records, numbers), unix_unit(numbers[0])) {
        (Some(unit), ..) if unit.size == 1.0 => return Ok(()),
        (_, Some(format), _) => {
            format!("the times may be digits of a clock or calendar; add `time_format = \"{format}\"`")
        }
        (Some(unit), ..) => {
            let label = quoted(&labels.join(" "));
            format!(
                "the header {label} gives the times in {}; add {} to turn them into seconds",
                unit.name,
                unit_line(unit.size)
            )
        }
        _ if is_day_of_sheet() => {
            format!("the times look like the days of a spreadsheet; add {}", unit_line(86_400.0))
        }
        (.., Some(size)) => {
            format!("the times look like Unix times in parts of a second; add {}", unit_line(size))
        }
        _ => return Ok(()),
    };
    Err(records.fault(0, &format!("{cause}, {KEEP}")))
}

/// The part of a second in which `number` is a Unix time between 2001 and 2096.
fn unix_unit(number: f64) -> Option<f64> {
    [1e-3, 1e-6, 1e-9].into_iter().find(|unit| (1e9..4e9).contains(&(number * unit)))
}

/// The format of times such as `0930`, `93015` or `2024051709`, if they may be such.
fn digits_format(records: &Records<'_>, numbers: &[f64]) -> Option<&'static str> {
    let cells = || records.rows.iter().map(|record| record.time[0].as_str());
    let is_dated_hour = |cell: &str| {
        let is_hour = natural(cell.get(8..).unwrap_or_default(), 2..=2).is_some_and(|hour| hour <= 24);
        let day = cell.get(..8).and_then(|day| NaiveDate::parse_from_str(day, "%Y%m%d").ok());
        is_hour && day.is_some() && (cell.starts_with("19") || cell.starts_with("20"))
    };
    if cells().all(is_dated_hour) {
        return Some("%Y%m%d%H");
    }
    let digits: Vec<u32> = cells().map(|cell| natural(cell, 1..=6)).collect::<Option<_>>()?;
    if digits.iter().any(|number| number % 100 >= 60 || number / 100 % 100 >= 60) {
        return None;
    }
    let label = records.time_labels[0].iter().flat_map(|label| words(label)).collect::<String>();
    let is_padded = cells().any(|cell| matches!(cell.len(), 4 | 6) && cell.starts_with('0'));
    let has_seconds = label.contains("hhmmss") || cells().any(|cell| cell.len() > 4);
    let format = if has_seconds {
        "%H%M%S"
    } else if label.contains("mmss") {
        "%M%S"
    } else {
        "%H%M"
    };
    (label.contains("hhmm") || label.contains("mmss") || is_padded || skips_to_hundreds(&digits, numbers))
        .then_some(format)
}

/// Whether the steps are all equal if a hundred counts sixty, and are not as they stand. The skip must not be the last
/// step, as in 0, 20, 40, 100.
fn skips_to_hundreds(digits: &[u32], numbers: &[f64]) -> bool {
    let on_clock: Vec<f64> =
        digits.iter().map(|n| f64::from(n / 10_000 * 3600 + n / 100 % 100 * 60 + n % 100)).collect();
    let is_even = |times: &[f64]| times.windows(3).all(|three| three[2] - three[1] == three[1] - three[0]);
    is_even(&on_clock) && !is_even(&numbers[..numbers.len() - 1])
}
