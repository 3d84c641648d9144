//! What the user has said of a series.

use super::calendar::DateOrder;
use super::columns::Column;
use super::format::TimeFormat;

/// The keys beside `file`. What is `None` is found from the file, or else refused.
pub(crate) struct Options<'a> {
    /// The columns that make up the time.
    pub time: Option<&'a [Column]>,
    pub value: Option<&'a Column>,
    pub date_order: Option<DateOrder>,
    pub time_format: Option<&'a TimeFormat>,
    /// In seconds.
    pub time_unit: Option<f64>,
    pub start: Option<&'a Start>,
    pub period: Option<f64>,
    pub missing: Option<&'a Missing>,
    /// The longest gap that may be bridged.
    pub max_gap: Option<f64>,
    /// Whether the clock follows summer time.
    pub summer_time: Option<bool>,
    /// That of the run.
    pub end_time: f64,
}

impl Options<'_> {
    /// Whether what lies between these times has a part in the run.
    pub(super) fn matters(&self, from: f64, to: f64) -> bool {
        self.period.is_some() || to > 0.0 && from < self.end_time
    }
}

/// The time that counts as t = 0.
pub(crate) enum Start {
    First,
    /// A number, a date or a clock time.
    Written(String),
}

/// What becomes of values that are missing, or may be.
pub(crate) enum Missing {
    /// What looks like a code is a value.
    Keep,
    /// Rows without a value, or with what looks like a code, are left out.
    Drop,
    /// Rows without a value, or with just these codes, are left out.
    Codes(Vec<f64>),
}
