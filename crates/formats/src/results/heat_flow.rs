//! `heat_flow.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Solution;

use super::columns::{Columns, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> =
    Columns { names: &["side", "t0", "t1", "rate", "total"], counts: 1, required: 5, optional: &[] };

/// The heat that enters the domain through one side in one time interval.
///
/// Times the conductivity, `rate` is a power and `total` an energy, both per unit of depth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatFlowRow {
    /// The side.
    pub side: usize,
    /// The start of the interval.
    pub t0: f64,
    /// Its end.
    pub t1: f64,
    /// ∫ ∂u/∂n ds over the side, n pointing out of the domain. It is the mean over the interval.
    pub rate: f64,
    /// The integral of the rate from time 0 to `t1`.
    pub total: f64,
}

/// The heat flow through all sides, by side and then by time.
///
/// # Errors
/// Those of [`Solution::heat_flow`], which needs the direct method.
pub fn heat_flows(solution: &Solution) -> Result<Vec<HeatFlowRow>, heatbem::assembly::Error> {
    let mut rows = Vec::new();
    for side in 0..solution.mesh().boundary().side_count() {
        let flow = solution.heat_flow(side)?;
        let mut total = 0.0;
        for (times, &rate) in flow.times().windows(2).zip(flow.rates()) {
            total += rate * (times[1] - times[0]);
            rows.push(HeatFlowRow { side, t0: times[0], t1: times[1], rate, total });
        }
    }
    Ok(rows)
}

/// Writes `heat_flow.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_heat_flow(out: impl Write, rows: &[HeatFlowRow]) -> io::Result<()> {
    let mut printer = Printer::new(out, &COLUMNS.header(true));
    for row in rows {
        printer.row(&[row.side], &[row.t0, row.t1, row.rate, row.total])?;
    }
    printer.finish()
}

/// Reads `heat_flow.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_heat_flow(file: impl AsRef<Path>) -> Result<Vec<HeatFlowRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, |row| HeatFlowRow {
        side: row[0] as usize,
        t0: row[1],
        t1: row[2],
        rate: row[3],
        total: row[4],
    })
}
