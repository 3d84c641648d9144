//! `time_format`. Chrono reads the dates. The clock is read here, since loggers write `24:00`, `75:30` for minutes and
//! seconds, and `815` for a quarter past eight.

use chrono::format::{Item, Numeric, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{DateTime, Datelike, Timelike};

use super::parts::{Parts, full_year};
use crate::error::quoted;
use crate::table::timestamp::Timestamp;

/// A pattern of `strftime`.
pub(crate) struct TimeFormat(String);

/// The seconds that a field of the clock counts, if `item` is one.
fn clock_unit(item: &Item<'_>) -> Option<f64> {
    match item {
        Item::Numeric(Numeric::Hour, _) => Some(3600.0),
        Item::Numeric(Numeric::Minute, _) => Some(60.0),
        Item::Numeric(Numeric::Second, _) => Some(1.0),
        _ => None,
    }
}

fn digit_count(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The value of the digits that `text` starts with, as decimals, and the rest.
fn fraction(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) = text.split_at(digit_count(text));
    Some((format!("0.{digits}").parse().ok().filter(|_| !digits.is_empty())?, rest))
}

impl TimeFormat {
    pub fn new(pattern: &str) -> Result<Self, String> {
        let is_field = |item: Item<'_>| matches!(item, Item::Numeric(..) | Item::Fixed(_));
        let items = || StrftimeItems::new(pattern);
        match items().all(|item| item != Item::Error) && items().any(is_field) {
            true => Ok(Self(pattern.trim().into())),
            false => Err(format!(
                "`time_format` is a pattern of strftime, such as \"%d.%m.%Y %H:%M\" or \"%M:%S\", not {}",
                quoted(pattern)
            )),
        }
    }

    pub(super) fn pattern(&self) -> &str {
        &self.0
    }

    pub(super) fn timestamp(&self, cell: &str) -> Option<Timestamp> {
        let items: Vec<Item<'_>> = StrftimeItems::new(&self.0).collect();
        let mut parsed = Parsed::new();
        let mut parts = Parts::default();
        let mut rest = cell.trim();
        for (k, item) in items.iter().enumerate() {
            if let Some(unit) = clock_unit(item) {
                // The first field of the clock may run on, and takes the digits that those joined to it leave.
                let is_first = parts.clock.is_none() && parsed.hour_mod_12().is_none();
                let joined = items[k + 1..].iter().take_while(|next| clock_unit(next).is_some()).count();
                let run = Some(digit_count(rest)).filter(|&run| run > 0)?;
                let left = run.saturating_sub(2 * joined);
                let (digits, after) = rest.split_at(if is_first { left } else { left.min(2) });
                let count = if digits.is_empty() { 0 } else { digits.parse::<u32>().ok()? };
                parts.add_to_clock(unit * f64::from(Some(count).filter(|&count| is_first || count < 60)?));
                rest = after;
                // The last field may have decimals.
                if let Some((share, "")) = rest.strip_prefix(['.', ',']).and_then(fraction)
                    && k + 1 == items.len()
                    && unit == 1.0
                {
                    parts.add_to_clock(share);
                    rest = "";
                }
            } else if matches!(item, Item::Numeric(Numeric::Nanosecond, _)) {
                // `%f` is the decimals of the second, as in Python. Chrono would count nanoseconds.
                let (share, after) = fraction(rest)?;
                parts.add_to_clock(share);
                rest = after;
            } else {
                rest = parse_and_remainder(&mut parsed, rest, [item].into_iter()).ok()?;
            }
        }
        if rest.is_empty() { complete(parts, &parsed)?.timestamp() } else { None }
    }
}

/// Adds what chrono has read.
fn complete(mut parts: Parts, parsed: &Parsed) -> Option<Parts> {
    // Weeks are not counted, and leaving them out would misplace the row.
    let has_week = parsed.isoweek().or(parsed.week_from_mon()).or(parsed.week_from_sun()).is_some();
    if has_week || parsed.hour_div_12().is_some() != parsed.hour_mod_12().is_some() {
        return None;
    }
    if let Some(seconds) = parsed.timestamp() {
        let time = DateTime::from_timestamp(seconds, 0)?;
        parts.add_to_clock(time.num_seconds_from_midnight().into());
        let year = Some(time.year().try_into().ok()?);
        return Some(Parts {
            year,
            month: Some(time.month()),
            day: Some(time.day()),
            zone: Some(0.0),
            ..parts
        });
    }
    if let Some((half, hour)) = parsed.hour_div_12().zip(parsed.hour_mod_12()) {
        parts.add_to_clock(3600.0 * f64::from(12 * half + hour));
    }
    if let Some(nanoseconds) = parsed.nanosecond() {
        parts.add_to_clock(f64::from(nanoseconds) / 1e9);
    }
    let short_year = parsed.year_mod_100().map(|year| full_year(year.unsigned_abs()));
    Some(Parts {
        year: parsed.year().map(i32::unsigned_abs).or(short_year),
        month: parsed.month(),
        day: parsed.day().or(parsed.ordinal()),
        zone: parsed.offset().map(f64::from),
        ..parts
    })
}
