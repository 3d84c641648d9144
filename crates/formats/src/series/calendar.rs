//! Puts a column of dates and clock times on the calendar, without guessing which number is the day.

use chrono::{Datelike, NaiveDate};

use super::parts::{DAY, full_year};
use crate::table::timestamp::{Date, Field, Timestamp};

/// Dates without a year of their own start in this one, which is followed by the longest run without a leap day.
const COMMON_YEAR: i32 = 2097;
/// ... unless they have a 29 February, which is then that of this year.
const LEAP_YEAR: i32 = 2096;

/// The order of day, month and year in a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DateOrder(&'static str);

/// A date as it is written.
#[derive(Clone, Copy)]
struct Day {
    year: Option<i32>,
    month: u32,
    day: u32,
}

impl Day {
    fn is_leap_day(self) -> bool {
        (self.month, self.day) == (2, 29)
    }

    /// A leap day that the year lacks is 1 March.
    fn in_year(self, year: i32) -> Option<NaiveDate> {
        let date = NaiveDate::from_ymd_opt(year, self.month, self.day);
        date.or_else(|| NaiveDate::from_ymd_opt(year, 3, 1).filter(|_| self.is_leap_day()))
    }
}

impl DateOrder {
    const ALL: [Self; 3] = [Self("dmy"), Self("mdy"), Self::ISO];
    pub(super) const ISO: Self = Self("ymd");

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|order| order.0.eq_ignore_ascii_case(name.trim()))
    }

    /// The day, if the calendar has it. Four digits in front, or a name beside one number, leave only one order.
    fn day(self, date: Date) -> Option<Day> {
        let (year, month, day) = match date {
            Date::Whole(fields) => {
                let order = if matches!(fields[0], Field::Year(_)) { Self::ISO } else { self };
                let field = |letter: char| order.0.find(letter).map(|place| fields[place]);
                (field('y'), field('m')?, field('d')?)
            }
            Date::WithoutYear([month @ Field::Month(_), day] | [day, month @ Field::Month(_)]) => {
                (None, month, day)
            }
            Date::WithoutYear([day, month]) if self.0 == "dmy" => (None, month, day),
            Date::WithoutYear([month, day]) => (None, month, day),
        };
        let year = match year {
            Some(Field::Year(year)) => Some(year.try_into().ok()?),
            Some(Field::Short(year)) => Some(full_year(year).try_into().ok()?),
            Some(Field::Month(_)) => return None,
            None => None,
        };
        let (Field::Short(month) | Field::Month(month), Field::Short(day)) = (month, day) else {
            return None;
        };
        NaiveDate::from_ymd_opt(year.unwrap_or(LEAP_YEAR), month, day).map(|_| Day { year, month, day })
    }
}

/// A time on the calendar. Without a date it lies on a day that is the same for all.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub date: Option<NaiveDate>,
    /// The seconds since midnight.
    pub clock: f64,
    /// The seconds by which the clock is ahead of UTC.
    pub zone: Option<f64>,
}

impl Moment {
    fn new(date: Option<NaiveDate>, stamp: &Timestamp) -> Self {
        Self { date, clock: stamp.clock.unwrap_or(0.0), zone: stamp.zone }
    }

    /// The seconds from `earlier`. Zones count if both have one.
    pub fn since(self, earlier: Self) -> f64 {
        let days = self.date.zip(earlier.date).map_or(0, |(own, other)| (own - other).num_days());
        let zones = self.zone.zip(earlier.zone).map_or(0.0, |(own, other)| own - other);
        days as f64 * DAY + (self.clock - earlier.clock - zones)
    }
}

/// Where the years of a column come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Years {
    Written,
    /// There are none.
    Absent,
    /// Each month comes from another year, and they are read as one without a leap day.
    Typical,
}

/// A column under one order of day and month.
pub(super) struct Reading {
    pub moments: Vec<Moment>,
    pub years: Years,
    /// The rows of a leap day in a typical year.
    pub left_out: Vec<usize>,
    /// That of t = 0.
    pub start: Moment,
}

impl Reading {
    /// Fails with the first row whose date does not exist.
    fn new(stamps: &[Timestamp], order: DateOrder) -> Result<Self, usize> {
        let day = |(row, stamp): (usize, &Timestamp)| stamp.date.map(|date| order.day(date).ok_or(row));
        let days: Vec<Day> = stamps.iter().enumerate().filter_map(day).collect::<Result<_, _>>()?;
        let on = |years: &[i32]| -> Vec<Moment> {
            let date = |row: usize| days.get(row)?.in_year(years[row]);
            stamps.iter().enumerate().map(|(row, stamp)| Moment::new(date(row), stamp)).collect()
        };
        let turns = turns_of_year(&days);
        let from = |first: i32| on(&turns.iter().map(|turn| first + turn).collect::<Vec<_>>());

        let common = from(COMMON_YEAR);
        let (moments, years) = match days.iter().map(|day| day.year).collect::<Option<Vec<i32>>>() {
            Some(written) if is_typical(&days, &written, &turns, &common) => (common, Years::Typical),
            Some(written) => (on(&written), Years::Written),
            None => match days.iter().position(|day| day.is_leap_day()) {
                Some(row) => (from(LEAP_YEAR - turns[row]), Years::Absent),
                None => (common, Years::Absent),
            },
        };
        // A leap day lies on 1 March. Its midnight may end 28 February, so it stays if March has none.
        let march = days.iter().position(|day| day.month == 3).filter(|_| years == Years::Typical);
        let is_extra = |&row: &usize| {
            days[row].is_leap_day() && march.is_some_and(|march| moments[row].since(moments[march]) >= 0.0)
        };
        Ok(Self { left_out: (0..days.len()).filter(is_extra).collect(), start: moments[0], moments, years })
    }

    /// The moment of a written start. Without a year it is the next such day from the first row on, and without a
    /// zone it has that of the rows there.
    fn locate(&self, stamp: &Timestamp, order: DateOrder) -> Option<Moment> {
        let first = self.moments[0];
        let date = match (stamp.date, first.date) {
            (None, date) => date,
            (Some(_), None) => return None,
            (Some(date), Some(first)) => {
                let day = order.day(date)?;
                match day.year.filter(|_| self.years == Years::Written) {
                    Some(year) => day.in_year(year),
                    None => day
                        .in_year(first.year())
                        .filter(|date| *date >= first)
                        .or(day.in_year(first.year() + 1)),
                }
            }
        };
        let start = Moment::new(date, stamp);
        let before = self.moments.iter().take_while(|moment| start.since(**moment) >= 0.0).last();
        Some(Moment { zone: start.zone.or(before.unwrap_or(&first).zone), ..start })
    }

    /// The seconds from the start to each row.
    pub fn seconds(&self) -> Vec<f64> {
        self.moments.iter().map(|moment| moment.since(self.start)).collect()
    }
}

/// How often the year has turned before each day: the month goes back by more than half a year.
fn turns_of_year(days: &[Day]) -> Vec<i32> {
    let mut turns = vec![0; days.len()];
    for row in 1..days.len() {
        turns[row] = turns[row - 1] + i32::from(days[row].month + 6 < days[row - 1].month);
    }
    turns
}

/// Whether the year jumps, and only where a month begins and the rows would go on in step without it.
fn is_typical(days: &[Day], years: &[i32], turns: &[i32], without_years: &[Moment]) -> bool {
    let step = |row: usize| Some(without_years.get(row)?.since(without_years[row.checked_sub(1)?]));
    let is_in_step = |row: usize| {
        let usual = step(row - 1).or(step(row + 1));
        let is_monthly = || days[row].day == days[row - 1].day && days[row].month == days[row - 1].month + 1;
        let is_next =
            step(row) == usual && usual > Some(0.0) || days[row - 1].is_leap_day() && days[row].month == 3;
        days[row].day == 1 && is_next || days.len() == 12 && is_monthly()
    };
    let mut jumps =
        (1..days.len()).filter(|&row| years[row] - turns[row] != years[row - 1] - turns[row - 1]).peekable();
    jumps.peek().is_some() && jumps.all(is_in_step)
}

/// A `start` that is written out, with the order of its day and month if that is not the file's.
pub(super) struct WrittenStart {
    pub stamp: Timestamp,
    pub order: Option<DateOrder>,
}

/// Why a column cannot be put on the calendar.
pub(super) enum Fault {
    /// What is wrong with the time of this row.
    Row(usize, String),
    Start,
}

/// The column under each order in which its dates exist: at least one, and all with the same seconds.
pub(super) fn readings(
    stamps: &[Timestamp],
    order: Option<DateOrder>,
    start: Option<&WrittenStart>,
) -> Result<Vec<Reading>, Fault> {
    check_alike(stamps)?;
    let has_year = matches!(stamps[0].date, Some(Date::Whole(_)));
    let is_tried =
        |&tried: &DateOrder| order.map_or(has_year || tried != DateOrder::ISO, |order| order == tried);
    let mut found = Vec::new();
    let mut furthest = 0;
    for tried in DateOrder::ALL.into_iter().filter(is_tried) {
        match Reading::new(stamps, tried) {
            Ok(reading) => found.push((tried, reading)),
            Err(row) => furthest = furthest.max(row),
        }
    }
    if found.is_empty() {
        let how = match order {
            Some(DateOrder(name)) => format!(" in the order \"{name}\""),
            None if furthest > 0 => ", if written like those above it".into(),
            None => String::new(),
        };
        return Err(Fault::Row(furthest, format!("is no date of the calendar{how}")));
    }
    if let Some(start) = start {
        found.retain_mut(|(tried, reading)| {
            let moment = reading.locate(&start.stamp, start.order.unwrap_or(*tried));
            moment.map(|moment| reading.start = moment).is_some()
        });
    }
    let (orders, readings): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let seconds: Vec<_> = readings.iter().map(Reading::seconds).collect();
    let first = seconds.first().ok_or(Fault::Start)?;
    match (0..stamps.len()).find(|&row| seconds.iter().any(|other| other[row] != first[row])) {
        None => Ok(readings),
        Some(row) => {
            let lines: Vec<_> =
                orders.iter().map(|order| format!("`date_order = \"{}\"`", order.0)).collect();
            let parts =
                if orders.contains(&DateOrder::ISO) { "day, month and year" } else { "day and month" };
            let place = if row == 0 { " in it or in `start`" } else { "" };
            let lines = lines.join(" or ");
            Err(Fault::Row(row, format!("is ambiguous, since {parts} could be swapped{place}; add {lines}")))
        }
    }
}

fn check_alike(stamps: &[Timestamp]) -> Result<(), Fault> {
    let check = |what: &str, has: fn(&Timestamp) -> bool| {
        let cause = format!("differs from the first row, in that only one of them has {what}");
        stamps
            .iter()
            .position(|stamp| has(stamp) != has(&stamps[0]))
            .map_or(Ok(()), |row| Err(Fault::Row(row, cause)))
    };
    check("a date", |stamp| stamp.date.is_some())?;
    check("a year", |stamp| matches!(stamp.date, Some(Date::Whole(_))))?;
    check("a time zone", |stamp| stamp.zone.is_some())
}
