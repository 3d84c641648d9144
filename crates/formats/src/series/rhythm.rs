//! Where a regular series falls out of step: at a gap, or where the clock was changed for summer time.

use std::fmt;

use chrono::{Datelike, Days, Weekday};

use super::calendar::{Reading, Years};
use super::options::Options;
use super::parts::DAY;

const HOUR: f64 = 3600.0;
/// Steps within this share of each other are the same: loggers jitter, and months have 28 to 31 days.
const JITTER: f64 = 0.1;
/// A step of more than so many usual ones is a gap. Three missing rows are bridged, as are weekends in daily values.
const MANY_STEPS: f64 = 4.5;

/// The step that more than half of all have, and at `least` so many. Jumps have none.
fn usual_step(times: &[f64], least: usize) -> Option<f64> {
    let mut steps: Vec<f64> =
        times.windows(2).map(|two| two[1] - two[0]).filter(|&step| step > 0.0).collect();
    steps.sort_by(f64::total_cmp);
    let median = *steps.get(steps.len().saturating_sub(1) / 2)?;
    let count = steps.iter().filter(|&&step| is_usual(step, median)).count();
    (count >= least && 2 * count > steps.len()).then_some(median)
}

fn is_usual(step: f64, usual: f64) -> bool {
    (step - usual).abs() <= JITTER * usual
}

/// The longest gap in the run. It displays as the end of a sentence.
pub(super) struct Gap {
    /// The row after it.
    pub row: usize,
    length: f64,
    usual: f64,
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Rounded upwards to six digits, so that the line takes the gap.
        let length: f64 = format!("{:.5e}", self.length * (1.0 + 4e-6)).parse().unwrap_or(self.length);
        let length = if self.length.fract() == 0.0 { self.length } else { length.max(self.length) };
        let steps = (self.length / self.usual).round();
        write!(
            f,
            "after a gap of {steps} steps; fill it in, or add `max_gap = {length}` to interpolate across it"
        )
    }
}

/// The longest gap that the user has not allowed. Among times that are not `dated`, a long step at either end or
/// between equal values is none: that is how a table holds a value.
pub(super) fn gap(rows: &[[f64; 2]], dated: bool, options: &Options<'_>) -> Option<Gap> {
    let times: Vec<f64> = rows.iter().map(|row| row[0]).collect();
    // Two equal steps are no rhythm; a table that is written by hand has them by chance.
    let usual = usual_step(&times, 3)?;
    let step = |row: usize| times[row] - times[row - 1];
    let first = (1..rows.len()).find(|&row| is_usual(step(row), usual))?;
    let last = (1..rows.len()).rfind(|&row| is_usual(step(row), usual))?;
    let is_gap = |&row: &usize| {
        let is_held = !dated && (row < first || row > last || rows[row][1] == rows[row - 1][1]);
        let is_long = step(row) > (MANY_STEPS * usual).max(options.max_gap.unwrap_or(0.0));
        is_long && !is_held && options.matters(times[row - 1], times[row])
    };
    let row = (1..rows.len()).rev().filter(is_gap).max_by(|&a, &b| step(a).total_cmp(&step(b)))?;
    Some(Gap { row, length: step(row), usual })
}

/// A step that is an hour too long or too short, in a night in which clocks are changed.
pub(super) struct ClockChange {
    /// The row after it.
    pub row: usize,
    /// The seconds by which the clock was put forward.
    pub shift: f64,
}

/// The changes in a column without zones, whose `readings` all have these `seconds`.
pub(super) fn clock_changes(readings: &[Reading], seconds: &[f64]) -> Vec<ClockChange> {
    let usual = usual_step(seconds, 2).filter(|_| readings[0].start.zone.is_none());
    let change = |row: usize| {
        let usual = usual.filter(|&usual| usual < DAY)?;
        let excess = seconds[row] - seconds[row - 1] - usual;
        let is_an_hour = (excess.abs() - HOUR).abs() <= JITTER * usual.min(HOUR);
        let is_possible = || readings.iter().any(|reading| is_night_of_change(reading, row - 1, usual));
        (is_an_hour && is_possible()).then(|| ClockChange { row, shift: HOUR.copysign(excess) })
    };
    (1..seconds.len()).filter_map(change).collect()
}

/// Whether a `step` from this `row` reaches the hours from midnight to four, on a Friday to Sunday in spring or autumn.
fn is_night_of_change(reading: &Reading, row: usize, step: f64) -> bool {
    let moment = reading.moments[row];
    let days = ((moment.clock + step) / DAY).floor();
    let Some(date) = moment.date.and_then(|date| date.checked_add_days(Days::new(days as u64))) else {
        return false;
    };
    let is_weekend = matches!(date.weekday(), Weekday::Fri | Weekday::Sat | Weekday::Sun);
    moment.clock - days * DAY <= 4.0 * HOUR
        && matches!(date.month(), 3 | 4 | 9..=11)
        && (is_weekend || reading.years != Years::Written)
}

/// Takes the `changes` out of the `seconds`, so that t = 0 stays where it is.
pub(super) fn undo(changes: &[ClockChange], seconds: &mut [f64]) {
    let start = seconds.iter().position(|&time| time >= 0.0).unwrap_or(seconds.len());
    let mut shift: f64 =
        -changes.iter().filter(|change| change.row <= start).map(|change| change.shift).sum::<f64>();
    let mut changes = changes.iter().peekable();
    for (row, time) in seconds.iter_mut().enumerate() {
        shift += changes.next_if(|change| change.row == row).map_or(0.0, |change| change.shift);
        *time -= shift;
    }
}
