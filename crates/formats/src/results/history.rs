//! `history.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Record;

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &[
        "step", "n", "eta", "eta_x", "eta_t", "zeta", "zeta_x", "zeta_t", "hh2", "seconds", "unknowns",
        "error",
    ],
    counts: 2,
    required: 10,
    optional: &["eta", "eta_x", "eta_t", "zeta", "zeta_x", "zeta_t", "hh2", "unknowns", "error"],
};

/// Writes `history.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_history(out: impl Write, rows: &[Record]) -> io::Result<()> {
    let mut printer = Printer::new(out, &COLUMNS.header());
    for r in rows {
        let [hh2, error] = [r.hh2, r.error].map(|value| value.unwrap_or(f64::NAN));
        printer.cells(
            &[r.step, r.elements],
            &[r.eta, r.eta_x, r.eta_t, r.zeta, r.zeta_x, r.zeta_t, hh2, r.seconds],
        )?;
        printer.row(&[r.unknowns], &[error])?;
    }
    printer.finish()
}

/// Reads `history.csv`. Where it has no `unknowns`, they are 0.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_history(file: impl AsRef<Path>) -> Result<Vec<Record>, Error> {
    read_rows(file.as_ref(), &COLUMNS, |row| {
        let mut r = Record::default();
        (r.step, r.elements, r.hh2, r.seconds) = (row[0] as usize, row[1] as usize, present(row[8]), row[9]);
        [r.eta, r.eta_x, r.eta_t, r.zeta, r.zeta_x, r.zeta_t] = std::array::from_fn(|k| row[2 + k]);
        (r.unknowns, r.error) = (row[10] as usize, present(row[11]));
        r
    })
}
