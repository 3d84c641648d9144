//! The least and the greatest of some values.

use crate::error::Error;

/// The range of no values.
pub(crate) const EMPTY_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// The least and the greatest of a `range` and `values`.
pub(crate) fn widened(range: [f64; 2], values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold(range, |[least, most], value| [least.min(value), most.max(value)])
}

/// Checks the least `initial` temperature of a problem with radiation, and the `least` of all in its data.
pub fn check_kelvin(initial: f64, least: f64) -> Result<(), Error> {
    let what = if initial < 0.0 { "the initial temperature" } else { "a temperature of a side" };
    if least < 0.0 { Err(Error::BelowAbsoluteZero { what, value: least }) } else { Ok(()) }
}
