//! A time whose parts are known by their meaning: from the columns of a table, or from a `time_format`.

use chrono::{Datelike, NaiveDate};

use crate::table::number;
use crate::table::timestamp::{self, Date, Field, Timestamp, natural};
use crate::units::words;

pub(super) const DAY: f64 = 86_400.0;

/// The year of two digits, as POSIX has it.
pub(super) fn full_year(year: u32) -> u32 {
    year + if year < 69 { 2000 } else { 1900 }
}

#[derive(Default)]
pub(super) struct Parts {
    pub year: Option<u32>,
    pub month: Option<u32>,
    /// Of the month, or without a month of the year.
    pub day: Option<u32>,
    pub clock: Option<f64>,
    pub zone: Option<f64>,
}

impl Parts {
    pub fn add_to_clock(&mut self, seconds: f64) {
        *self.clock.get_or_insert(0.0) += seconds;
    }

    /// A missing day is the first of its month. Days without a month or a year run on like hours.
    pub fn timestamp(self) -> Option<Timestamp> {
        let Self { year, month, day, clock, zone } = self;
        let whole =
            |year, month, day| Date::Whole([Field::Year(year), Field::Month(month), Field::Short(day)]);
        let date = match (year, month, day) {
            (Some(year), None, Some(day)) => {
                let date = NaiveDate::from_yo_opt(year.try_into().ok()?, day)?;
                whole(year, date.month(), date.day())
            }
            (Some(year), month, day) => whole(year, month.unwrap_or(1), day.unwrap_or(1)),
            (None, Some(month), day) => {
                Date::WithoutYear([Field::Month(month), Field::Short(day.unwrap_or(1))])
            }
            (None, None, Some(day)) => {
                return Some(Timestamp {
                    date: None,
                    clock: Some(f64::from(day) * DAY + clock.unwrap_or(0.0)),
                    zone,
                });
            }
            (None, None, None) => return Some(Timestamp { date: None, clock: Some(clock?), zone }),
        };
        clock.is_none_or(|clock| clock <= DAY).then_some(Timestamp { date: Some(date), clock, zone })
    }
}

/// What a column holds of a time.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

impl Role {
    const CLOCK: [Self; 3] = [Self::Hour, Self::Minute, Self::Second];

    /// `mm` is the month, unless it comes `after_hour`.
    fn named(label: &str, after_hour: bool) -> Option<Self> {
        let name = label.split(['(', '[']).next().unwrap_or_default();
        Some(match words(name).join(" ").as_str() {
            "year" | "yr" | "yy" | "yyyy" | "jahr" => Self::Year,
            "mm" | "mn" if after_hour => Self::Minute,
            "month" | "mon" | "mo" | "mm" | "mn" | "monat" => Self::Month,
            "day" | "dy" | "dd" | "doy" | "day of year" | "tag" => Self::Day,
            "hour" | "hours" | "hr" | "hh" | "h" | "stunde" => Self::Hour,
            "minute" | "minutes" | "min" | "mi" => Self::Minute,
            "second" | "seconds" | "sec" | "ss" | "s" | "sekunde" => Self::Second,
            _ => return None,
        })
    }
}

/// Reads a time from several columns.
pub(super) struct Joiner {
    /// What the header says of each.
    roles: Vec<Option<Role>>,
}

impl Joiner {
    pub fn new(labels: &[Vec<String>]) -> Self {
        let mut roles = Vec::new();
        for above in labels {
            let after_hour = roles.contains(&Some(Role::Hour));
            roles.push(above.iter().find_map(|label| Role::named(label, after_hour)));
        }
        Self { roles }
    }

    /// By the names of the columns; else as one text; else as three numbers of a date, then hour, minute and second.
    pub fn timestamp(&self, cells: &[String]) -> Option<Timestamp> {
        let cells: Vec<&str> = cells.iter().map(|cell| number::without_zero_decimals(cell)).collect();
        let as_text = || timestamp::parse(&cells.join(" "));
        let by_place = || {
            let (date, clock) =
                cells.split_at_checked(3).filter(|(_, clock)| clock.len() <= Role::CLOCK.len())?;
            let roles = [None].into_iter().chain(Role::CLOCK.map(Some));
            assemble(roles.zip([date.join(" ").as_str()].into_iter().chain(clock.iter().copied())))
        };
        match self.roles.iter().any(Option::is_some) && cells.len() > 1 {
            true => assemble(self.roles.iter().copied().zip(cells.iter().copied())).or_else(as_text),
            false => as_text().or_else(by_place),
        }
    }
}

/// A cell without a role is a date or a clock time.
fn assemble<'a>(cells: impl Iterator<Item = (Option<Role>, &'a str)>) -> Option<Timestamp> {
    let mut parts = Parts::default();
    let mut date = None;
    for (role, cell) in cells {
        let count = |below: f64| number::parse(cell).filter(|count| (0.0..below).contains(count));
        match role {
            Some(Role::Year) => {
                parts.year = Some(natural(cell, 4..=4).or(natural(cell, 1..=2).map(full_year))?)
            }
            Some(Role::Month) => match Field::parse(&cell.to_lowercase())? {
                Field::Short(month) | Field::Month(month) => parts.month = Some(month),
                Field::Year(_) => return None,
            },
            Some(Role::Day) => parts.day = Some(natural(cell, 1..=5)?),
            // The hours end with the day, so that 0930 is not taken for so many.
            Some(Role::Hour) if !cell.contains(':') => parts.add_to_clock(3600.0 * count(24f64.next_up())?),
            Some(Role::Minute) => parts.add_to_clock(60.0 * count(60f64.next_up())?),
            Some(Role::Second) => parts.add_to_clock(count(DAY)?),
            Some(Role::Hour) | None => {
                let own = timestamp::parse(cell)?;
                date = date.or(own.date);
                parts.zone = parts.zone.or(own.zone);
                own.clock.into_iter().for_each(|seconds| parts.add_to_clock(seconds));
            }
        }
    }
    match date {
        Some(_) if parts.month.or(parts.day).is_some() => None,
        Some(Date::WithoutYear(_)) if parts.year.is_some() => None,
        Some(date) => Some(Timestamp { date: Some(date), clock: parts.clock, zone: parts.zone }),
        None => parts.timestamp(),
    }
}
