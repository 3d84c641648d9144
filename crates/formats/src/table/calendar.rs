//! Turns a column of dates and clock times into seconds, without guessing which number is the day.

use chrono::{Datelike, NaiveDate};

use super::timestamp::{Field, Timestamp};

/// The order of day, month and year in a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DateOrder(&'static str);

impl DateOrder {
    const ALL: [Self; 3] = [Self("dmy"), Self("mdy"), Self("ymd")];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|order| order.0.eq_ignore_ascii_case(name.trim()))
    }

    /// The number of the day, if the calendar has it. A date that starts with four digits has only one order.
    fn day(self, fields: [Field; 3]) -> Option<i32> {
        let order = if matches!(fields[0], Field::Year(_)) { "ymd" } else { self.0 };
        let field = |letter: char| order.find(letter).map(|place| fields[place]);
        let year = match field('y')? {
            Field::Year(year) => year,
            // As POSIX has it.
            Field::Short(year) => year + if year < 69 { 2000 } else { 1900 },
            Field::Month(_) => return None,
        };
        let (Field::Short(month) | Field::Month(month), Field::Short(day)) = (field('m')?, field('d')?)
        else {
            return None;
        };
        Some(NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)?.num_days_from_ce())
    }

    /// The seconds from the first of `stamps` to each, or the index of the first date that does not exist.
    fn seconds(self, stamps: &[Timestamp]) -> Result<Vec<f64>, usize> {
        let mut first = None;
        let elapsed = |(row, stamp): (usize, &Timestamp)| {
            let day = stamp.date.map_or(Some(0), |fields| self.day(fields)).ok_or(row)?;
            let time = stamp.clock.unwrap_or(0.0) - stamp.zone.unwrap_or(0.0);
            let (first_day, first_time) = *first.get_or_insert((day, time));
            Ok(f64::from(day - first_day) * 86_400.0 + (time - first_time))
        };
        stamps.iter().enumerate().map(elapsed).collect()
    }
}

/// The seconds from the first of `stamps` to each, or the index of the one at fault with what is wrong with it.
///
/// Without a given `order`, all orders under which the dates exist must give the same seconds.
pub(super) fn seconds(stamps: &[Timestamp], order: Option<DateOrder>) -> Result<Vec<f64>, (usize, String)> {
    let differs = |has: fn(&Timestamp) -> bool| stamps.iter().position(|stamp| has(stamp) != has(&stamps[0]));
    let lacks = |row, what| (row, format!("differs from the first row, in that only one of them has {what}"));
    if let Some(row) = differs(|stamp| stamp.date.is_some()) {
        return Err(lacks(row, "a date"));
    } else if let Some(row) = differs(|stamp| stamp.zone.is_some()) {
        return Err(lacks(row, "a time zone"));
    }
    let (mut readings, mut furthest) = (Vec::new(), 0);
    for tried in DateOrder::ALL.into_iter().filter(|&tried| order.is_none_or(|order| order == tried)) {
        match tried.seconds(stamps) {
            Ok(seconds) => readings.push((tried, seconds)),
            Err(row) => furthest = furthest.max(row),
        }
    }
    let Some((_, first)) = readings.first() else {
        let how = match order {
            Some(DateOrder(name)) => format!(" in the order \"{name}\""),
            None if furthest > 0 => ", if written like those above it".into(),
            None => String::new(),
        };
        return Err((furthest, format!("is no date of the calendar{how}")));
    };
    match (0..stamps.len()).find(|&row| readings.iter().any(|(_, seconds)| seconds[row] != first[row])) {
        None => Ok(readings.swap_remove(0).1),
        Some(row) => {
            let names: Vec<String> = readings.iter().map(|(order, _)| format!("\"{}\"", order.0)).collect();
            let has_year = readings.iter().any(|(order, _)| order.0 == "ymd");
            let parts = if has_year { "day, month and year" } else { "day and month" };
            Err((
                row,
                format!(
                    "is ambiguous, since {parts} could be swapped; add `date_order` = {}",
                    names.join(" or ")
                ),
            ))
        }
    }
}
