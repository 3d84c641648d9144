//! `history.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Step;

use super::printer::Printer;
use super::{present, read_rows};
use crate::Error;

const COLUMNS: [&str; 10] =
    ["step", "n", "eta", "eta_x", "eta_t", "zeta", "zeta_x", "zeta_t", "hh2", "seconds"];

/// A step in figures. Estimators are norms, not their squares.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HistoryRow {
    /// The number of the step, from 0.
    pub step: usize,
    /// The number of elements.
    pub n: usize,
    /// The Faermann estimator η = √(η_x² + η_t²).
    pub eta: f64,
    /// Its part in space.
    pub eta_x: f64,
    /// Its part in time.
    pub eta_t: f64,
    /// The weighted L² terms ζ = √(ζ_x² + ζ_t²).
    pub zeta: f64,
    /// Their part in space.
    pub zeta_x: f64,
    /// Their part in time.
    pub zeta_t: f64,
    /// The h − h/2 estimator, if it was asked for.
    pub hh2: Option<f64>,
    /// The wall time from the start of the first step to the end of this one.
    pub seconds: f64,
}

impl From<&Step> for HistoryRow {
    fn from(step: &Step) -> Self {
        let totals = step.indicators().totals();
        Self {
            step: step.index(),
            n: step.mesh().len(),
            eta: totals.eta(),
            eta_x: totals.eta_x(),
            eta_t: totals.eta_t(),
            zeta: totals.zeta(),
            zeta_x: totals.zeta_x(),
            zeta_t: totals.zeta_t(),
            hh2: step.hh2(),
            seconds: step.seconds(),
        }
    }
}

/// Writes `history.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_history(out: impl Write, rows: &[HistoryRow]) -> io::Result<()> {
    let mut printer = Printer::new(out, &COLUMNS.join(","));
    for r in rows {
        let hh2 = r.hh2.unwrap_or(f64::NAN);
        printer
            .row(&[r.step, r.n], &[r.eta, r.eta_x, r.eta_t, r.zeta, r.zeta_x, r.zeta_t, hh2, r.seconds])?;
    }
    printer.finish()
}

/// Reads `history.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_history(file: impl AsRef<Path>) -> Result<Vec<HistoryRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, 2, &["hh2"], |row| HistoryRow {
        step: row[0] as usize,
        n: row[1] as usize,
        eta: row[2],
        eta_x: row[3],
        eta_t: row[4],
        zeta: row[5],
        zeta_x: row[6],
        zeta_t: row[7],
        hh2: present(row[8]),
        seconds: row[9],
    })
}
