//! Spellings of clock times that look like something else.

use super::options::Options;
use super::record::Records;
use crate::Error;
use crate::table::timestamp::{self, Date, Field, Timestamp, natural};
use crate::units::{self, words};

/// Two times in one cell.
pub(super) struct Interval<'a> {
    start: &'a str,
    end: &'a str,
    /// Whether the end could also be the zone of a date, as in `2024-05-17 08:00-09:00`.
    may_be_zone: bool,
}

impl<'a> Interval<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        // Two of the longest times; the search below takes the square of the length.
        const LONGEST: usize = 160;
        let cell = Some(cell).filter(|cell| cell.len() <= LONGEST && cell.contains(':'))?;
        let clock = |text| timestamp::parse(text).filter(|stamp| stamp.clock.is_some());
        let mut cuts = ["-", "–", "—", "/", " to "].into_iter().flat_map(|mark| cell.match_indices(mark));
        cuts.find_map(|(at, mark)| {
            let (start, end) = (cell[..at].trim(), cell[at + mark.len()..].trim());
            let may_be_zone = clock(start)?.date.is_some() && mark == "-";
            clock(end).map(|_| Self { start, end, may_be_zone })
        })
    }
}

/// The starts of the intervals, if the `times` are such as `08:00-09:00`. A zone changes twice a year, and the end of an
/// interval from row to row.
pub(super) fn interval_starts(times: &[String]) -> Option<Vec<&str>> {
    let intervals: Vec<_> = times.iter().map(|time| Interval::parse(time)).collect::<Option<_>>()?;
    let are_intervals = match intervals.windows(2).filter(|two| two[0].end != two[1].end).count() {
        0 => false,
        _ if !intervals[0].may_be_zone => true,
        1 => intervals.len() == 2 && intervals[1].start.ends_with(intervals[0].end),
        changes => 2 * changes >= intervals.len(),
    };
    are_intervals.then(|| intervals.into_iter().map(|interval| interval.start).collect())
}

/// Refuses `stamps` that the records can also mean in another way.
pub(super) fn check(records: &Records<'_>, stamps: &[Timestamp], options: &Options<'_>) -> Result<(), Error> {
    let [record, ..] = &records.rows[..] else { return Ok(()) };
    let cause = if record.time.len() > 1 || options.time_format.is_some() {
        return Ok(());
    } else if may_be_minutes(records, stamps, options) {
        "may be minutes and seconds; add `time_format = \"%M:%S\"`, or `time_format = \"%H:%M\"` for hours and minutes"
    } else if options.date_order.is_some() {
        return Ok(());
    } else if records.rows.iter().all(|record| is_dotted_clock(&record.time[0])) {
        "may be a clock time or a date; add `time_format = \"%H.%M.%S\"` for a clock time, or for a date \
         `date_order = \"dmy\"`, `date_order = \"mdy\"` or `date_order = \"ymd\"`"
    } else if may_be_months(stamps) {
        "may be a month with its year or with its day; add a `time_format`, such as \"%b-%y\" or \"%b-%d\""
    } else {
        return Ok(());
    };
    Err(records.time_fault(0, cause))
}

/// Whether all times are like `12:30`, and the header or the length of the run speaks for minutes and seconds.
fn may_be_minutes(records: &Records<'_>, stamps: &[Timestamp], options: &Options<'_>) -> bool {
    let is_pair = |time: &str| {
        time.split_once(':').is_some_and(|(a, b)| natural(a, 1..=6).and(natural(b, 2..=2)).is_some())
    };
    if !records.rows.iter().all(|record| is_pair(&record.time[0])) {
        return false;
    }
    let labels = &records.time_labels[0];
    let has = |names: &[&str]| {
        labels.iter().flat_map(|label| words(label)).any(|word| names.contains(&word.as_str()))
    };
    let unit = units::of_time(labels).map(|unit| unit.size);
    if has(&["h", "hh", "hhmm"]) || unit == Some(3600.0) {
        return false;
    }
    // As minutes the rows last a sixtieth as long. Half of the run is enough, in case they end too early.
    let span = stamps[stamps.len() - 1].clock.zip(stamps[0].clock).map_or(0.0, |(last, first)| last - first);
    has(&["ss", "mmss"])
        || unit.is_some_and(|size| size <= 60.0)
        || span / 60.0 >= 0.5 * options.period.unwrap_or(options.end_time)
}

/// `10.15.00`.
fn is_dotted_clock(time: &str) -> bool {
    let fields: Option<Vec<u32>> = time.split('.').map(|field| natural(field, 1..=2)).collect();
    matches!(fields.as_deref(), Some([0..=24, 0..60, 0..60]))
}

/// `Jan-24`, `Feb-24`, …
fn may_be_months(stamps: &[Timestamp]) -> bool {
    let last_number = |stamp: &Timestamp| match (stamp.date, stamp.clock) {
        (Some(Date::WithoutYear([Field::Month(_), Field::Short(number)])), None) => Some(number),
        _ => None,
    };
    let is_next_month = |two: &[Timestamp]| match (last_number(&two[0]), last_number(&two[1])) {
        (Some(before), Some(number)) => number == before && number > 12,
        _ => false,
    };
    stamps.len() > 1 && is_next_month(&stamps[..2])
}
