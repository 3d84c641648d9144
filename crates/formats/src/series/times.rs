//! Turns the times of the records into those of the problem.

use super::calendar::{self, DateOrder, Fault, Reading, WrittenStart, Years};
use super::options::{Options, Start};
use super::origin::Origin;
use super::parts::Joiner;
use super::record::{Record, Records};
use super::rhythm::{self, ClockChange};
use super::{clocks, numbers};
use crate::error::quoted;
use crate::table::header::is_missing;
use crate::table::number;
use crate::table::row::{is_sheet_error, sheet_error};
use crate::table::timestamp::{self, Date, Timestamp};
use crate::{Error, Note, Remark};

pub(super) struct Times {
    /// For each record; `None` if it is left out.
    pub seconds: Vec<Option<f64>>,
    /// `None` if the times are numbers.
    pub origin: Option<Origin>,
}

/// Whether `cell` is a date, a clock time or an interval.
pub(super) fn is_time(cell: &str, options: &Options<'_>) -> bool {
    let stamp =
        options.time_format.and_then(|format| format.timestamp(cell)).or_else(|| timestamp::parse(cell));
    stamp.is_some() || clocks::Interval::parse(cell).is_some()
}

pub(super) fn read(
    records: &Records<'_>,
    options: &Options<'_>,
    notes: &mut Vec<Note>,
) -> Result<Times, Error> {
    let first = records.rows[0].joined_time();
    // `20240517` is a date, unless it has a unit.
    let is_date = options.time_format.is_some() || options.time_unit.is_none() && is_time(&first, options);
    if number::parse(&first).is_some() && !is_date {
        return of_numbers(records, options);
    }
    let stamps = timestamps(records, options, notes)?;
    if options.time_unit.is_some() {
        return Err(
            records.time_fault(0, "is a date or clock time, and `time_unit` is for numbers; leave it out")
        );
    }
    clocks::check(records, &stamps, options)?;
    let (readings, written) = on_calendar(records, &stamps, options)?;
    if readings[0].years == Years::Typical {
        notes.push(Note::on(records.text.file(), Remark::TypicalYear));
    }

    let mut seconds = readings[0].seconds();
    let changes = rhythm::clock_changes(&readings, &seconds);
    match options.summer_time {
        None => check_no_change(records, &changes, &seconds, options)?,
        Some(true) => {
            rhythm::undo(&changes, &mut seconds);
            notes.push(Note::on(records.text.file(), Remark::ClockChanges { count: changes.len() }));
        }
        Some(false) => {}
    }
    let mut seconds: Vec<_> = seconds.into_iter().map(Some).collect();
    readings[0].left_out.iter().for_each(|&row| seconds[row] = None);
    check_ascending(records, &seconds)?;
    Ok(Times { seconds, origin: Some(Origin::new(&readings, written)) })
}

fn of_numbers(records: &Records<'_>, options: &Options<'_>) -> Result<Times, Error> {
    let number = |row: usize| {
        number::parse(&records.rows[row].time[0]).ok_or_else(|| unreadable(records, row, options))
    };
    let numbers = (0..records.rows.len()).map(number).collect::<Result<Vec<_>, _>>()?;
    if options.time_unit.is_none() {
        numbers::check_unit(records, &numbers)?;
    }
    let seconds = numbers::seconds(&numbers, options).map_err(|cause| records.fault(0, &cause))?;
    let seconds: Vec<_> = seconds.into_iter().map(Some).collect();
    check_ascending(records, &seconds)?;
    Ok(Times { seconds, origin: None })
}

fn timestamps(
    records: &Records<'_>,
    options: &Options<'_>,
    notes: &mut Vec<Note>,
) -> Result<Vec<Timestamp>, Error> {
    let texts: Vec<String> = records.rows.iter().map(Record::joined_time).collect();
    let stamps: Vec<Option<Timestamp>> = if let Some(format) = options.time_format {
        texts.iter().map(|text| format.timestamp(text)).collect()
    } else if let Some(starts) = clocks::interval_starts(&texts) {
        notes.push(Note::on(records.text.file(), Remark::Intervals));
        starts.iter().map(|start| timestamp::parse(start)).collect()
    } else {
        let joiner = Joiner::new(&records.time_labels);
        records.rows.iter().map(|record| joiner.timestamp(&record.time)).collect()
    };
    let checked = |(row, stamp): (usize, Option<_>)| stamp.ok_or_else(|| unreadable(records, row, options));
    let stamps: Vec<Timestamp> = stamps.into_iter().enumerate().map(checked).collect::<Result<_, _>>()?;

    // Zones reach from −12 to +14 hours. The end of an interval among other times would pass for one.
    let is_no_zone =
        |stamp: &Timestamp| stamp.zone.is_some_and(|zone| !(-12.0..=14.0).contains(&(zone / 3600.0)));
    match stamps.iter().position(is_no_zone) {
        Some(row) => {
            Err(records.time_fault(row, "ends in no time zone; if it is an interval, all times must be"))
        }
        None => Ok(stamps),
    }
}

fn unreadable(records: &Records<'_>, row: usize, options: &Options<'_>) -> Error {
    let cells = &records.rows[row].time;
    let time = records.shown_time(row);
    let cause = match (cells.iter().find(|cell| is_missing(cell)), options.time_format) {
        (Some(cell), _) if is_sheet_error(cell) => format!("the time is missing: {}", sheet_error(cell)),
        (Some(_), _) => "the time is missing".into(),
        (None, Some(format)) => format!("{time} does not fit the `time_format` {}", quoted(format.pattern())),
        (None, None) if row == 0 => {
            format!(
                "{time} is no number, date or clock time; `time_format` reads other spellings, as strftime does"
            )
        }
        (None, None) => format!(
            "{time} is no time like the first, {}; mend it, or give a `time_format`",
            records.shown_time(0)
        ),
    };
    records.unreadable(row, &cause)
}

/// The readings of the column, and the time of t = 0 as it is written.
fn on_calendar(
    records: &Records<'_>,
    stamps: &[Timestamp],
    options: &Options<'_>,
) -> Result<(Vec<Reading>, String), Error> {
    let text = match options.start {
        Some(Start::Written(text)) => Some(text),
        _ => None,
    };
    let misfit = || {
        let start = quoted(text.map_or("", String::as_str));
        records.time_fault(
            0,
            &format!("is the first time, and `start` must be \"first\" or a time like it, not {start}"),
        )
    };
    let start = text.map(|text| written_start(text, &stamps[0], options).ok_or_else(misfit)).transpose()?;
    let readings =
        calendar::readings(stamps, options.date_order, start.as_ref()).map_err(|fault| match fault {
            Fault::Row(row, predicate) => records.time_fault(row, &predicate),
            Fault::Start => misfit(),
        })?;
    Ok((readings, text.cloned().unwrap_or_else(|| records.rows[0].joined_time())))
}

/// `07-15` is month and day, whatever the file's order. A zone needs a file with zones.
fn written_start(text: &str, first: &Timestamp, options: &Options<'_>) -> Option<WrittenStart> {
    let stamp = options
        .time_format
        .and_then(|format| format.timestamp(text))
        .or_else(|| timestamp::parse(text.trim()))?;
    let is_dashed = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ').starts_with('-');
    let order = (is_dashed && matches!(stamp.date, Some(Date::WithoutYear(_)))).then_some(DateOrder::ISO);
    (stamp.zone.is_none() || first.zone.is_some()).then_some(WrittenStart { stamp, order })
}

/// Refuses the first of the `changes` that has an effect.
fn check_no_change(
    records: &Records<'_>,
    changes: &[ClockChange],
    seconds: &[f64],
    options: &Options<'_>,
) -> Result<(), Error> {
    let is_backwards = |row: usize| seconds[row] < seconds[row - 1];
    let has_effect = |row: usize| is_backwards(row) || options.matters(seconds[row - 1], seconds[row]);
    let Some(&ClockChange { row, shift }) = changes.iter().find(|change| has_effect(change.row)) else {
        return Ok(());
    };
    let before = records.shown_time(row - 1);
    let verb = if shift > 0.0 { "skipped" } else { "repeated" };
    let keep =
        if is_backwards(row) { "" } else { ", or `summer_time = false` to take the times as they stand" };
    let advice = format!("add `summer_time = true` if the clock was changed{keep}");
    Err(records
        .time_fault(row, &format!("follows {before}, so summer time may have {verb} an hour; {advice}")))
}

fn check_ascending(records: &Records<'_>, seconds: &[Option<f64>]) -> Result<(), Error> {
    let kept: Vec<usize> = (0..seconds.len()).filter(|&row| seconds[row].is_some()).collect();
    match kept.windows(2).find(|two| seconds[two[1]] < seconds[two[0]]) {
        Some(&[before, row]) => {
            let [before, time] = [before, row].map(|row| records.shown_time(row));
            Err(records.fault(row, &format!("the table runs backwards: {time} follows {before}")))
        }
        _ => Ok(()),
    }
}
