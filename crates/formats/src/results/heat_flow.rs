//! `heat_flow.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Solution;
use heatbem::assembly::HeatFlow;

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &["side", "t0", "t1", "rate", "total", "power", "energy"],
    counts: 1,
    required: 5,
    optional: &["power", "energy"],
};

/// The heat that enters the domain through one side in one time interval.
///
/// In the plane, all four values are per unit of depth.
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
    /// ∫ k ∂u/∂n ds, likewise the mean over the interval, if the conductivity k is known.
    pub power: Option<f64>,
    /// The integral of the power from time 0 to `t1`.
    pub energy: Option<f64>,
}

/// The heat flow through all sides of the problem's boundary, by side and then by time.
///
/// # Errors
/// Those of [`Solution::heat_flow`], which needs the direct method.
pub fn heat_flows(solution: &Solution) -> Result<Vec<HeatFlowRow>, heatbem::assembly::Error> {
    let problem = solution.equation().problem();
    rows(problem.boundary().side_count(), |side| {
        Ok((solution.heat_flow(side)?, problem.has_conductivity().then(|| solution.power(side)).transpose()?))
    })
}

/// `flows` gives the heat flow of a side, and its power if it has one.
pub(super) fn rows(
    side_count: usize,
    flows: impl Fn(usize) -> Result<(HeatFlow, Option<HeatFlow>), heatbem::assembly::Error>,
) -> Result<Vec<HeatFlowRow>, heatbem::assembly::Error> {
    let mut rows = Vec::new();
    for side in 0..side_count {
        let (flow, powers) = flows(side)?;
        let (mut total, mut energy) = (0.0, Some(0.0));
        for (k, (times, &rate)) in flow.times().windows(2).zip(flow.rates()).enumerate() {
            let power = powers.as_ref().map(|powers| powers.rates()[k]);
            energy = energy.zip(power).map(|(energy, power)| energy + power * (times[1] - times[0]));
            total += rate * (times[1] - times[0]);
            rows.push(HeatFlowRow { side, t0: times[0], t1: times[1], rate, total, power, energy });
        }
    }
    Ok(rows)
}

/// Writes `heat_flow.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_heat_flow(out: impl Write, rows: &[HeatFlowRow]) -> io::Result<()> {
    let mut printer = Printer::new(out, &COLUMNS.header());
    for row in rows {
        let [power, energy] = [row.power, row.energy].map(|value| value.unwrap_or(f64::NAN));
        printer.row(&[row.side], &[row.t0, row.t1, row.rate, row.total, power, energy])?;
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
        power: present(row[5]),
        energy: present(row[6]),
    })
}
