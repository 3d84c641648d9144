//! Measured data: text → records → values and times → rows.
//!
//! Each step refuses what can be read in two ways, with the key that settles it.

mod calendar;
mod clocks;
mod columns;
mod epw;
mod first_column;
mod format;
mod numbers;
mod options;
mod origin;
mod parts;
mod period;
mod record;
mod records;
mod rhythm;
mod times;
mod values;

use crate::text::Text;
use crate::units::Scale;
use crate::{Error, Note};
pub(crate) use calendar::DateOrder;
pub(crate) use columns::Column;
pub(crate) use format::TimeFormat;
pub(crate) use numbers::{seconds, time_unit};
pub(crate) use options::{Missing, Options, Start};
pub(crate) use origin::Origin;
pub(crate) use period::repeated;

/// The `[time, value]` rows of a file, in the problem's time.
#[derive(Default)]
pub(crate) struct Series {
    pub rows: Vec<[f64; 2]>,
    /// The line of each.
    pub lines: Vec<usize>,
    /// The date or clock time of t = 0, unless the times are numbers.
    pub origin: Option<Origin>,
    /// The scale that the header gives the values.
    pub scale: Option<Scale>,
    pub notes: Vec<Note>,
}

impl Series {
    pub fn read(text: &Text, options: &Options<'_>) -> Result<Self, Error> {
        let records =
            if epw::recognizes(text) { epw::read(text, options)? } else { records::read(text, options)? };
        let mut notes = Vec::new();
        let times = times::read(&records, options, &mut notes)?;
        let values = values::read(&records, options, &mut notes)?;
        records.check_decimal_marks(times.origin.is_none())?;

        let kept = (0..values.len()).filter_map(|row| Some((row, [times.seconds[row]?, values[row]?])));
        let (kept, rows): (Vec<usize>, Vec<[f64; 2]>) = kept.unzip();
        if let Some(gap) = rhythm::gap(&rows, times.origin.is_some(), options) {
            let before = records.shown_time(kept[gap.row - 1]);
            return Err(records.time_fault(kept[gap.row], &format!("follows {before} {gap}")));
        }
        Ok(Self {
            rows,
            lines: kept.into_iter().map(|row| records.rows[row].line).collect(),
            origin: times.origin,
            scale: Scale::of_labels(&records.value_labels),
            notes,
        })
    }
}
