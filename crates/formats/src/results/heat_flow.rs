//! `heat_flow.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::{Domain, Errors, Solution};

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &[
        "side",
        "t0",
        "t1",
        "rate",
        "total",
        "power",
        "energy",
        "energy_error",
        "power_error",
        "boundary",
    ],
    counts: 1,
    required: 5,
    optional: &["t0", "t1", "total", "power", "energy", "energy_error", "power_error", "boundary"],
};

/// The heat that enters the domain through one side in one time interval.
///
/// In the plane, the values are per unit of depth. In a [steady](HeatFlowRow::steady) row the times and the total are NaN.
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
    /// An estimate of the error of the energy that errs on the safe side, if one was made. It is infinite where the true
    /// energy may be, as between a hot and a cold side.
    pub energy_error: Option<f64>,
    /// The same for the power.
    pub power_error: Option<f64>,
    /// The number of the side's `[[boundary]]` table from 1, or 0 if it is in none, where a problem file tells that.
    pub boundary: Option<usize>,
}

impl HeatFlowRow {
    /// The row of a steady state, which has no times and nothing that adds up over them.
    #[must_use]
    pub fn steady(self) -> Self {
        Self { t0: f64::NAN, t1: f64::NAN, total: f64::NAN, energy: None, energy_error: None, ..self }
    }
}

/// The heat flow through all sides of the problem's boundary, by side and then by time, without errors.
///
/// # Errors
/// Those of [`Solution::heat_flow`], which needs the direct method.
pub fn heat_flows<D: Domain>(solution: &Solution<D>) -> Result<Vec<HeatFlowRow>, heatbem::assembly::Error> {
    let problem = solution.problem();
    let mut rows = Vec::new();
    for side in 0..problem.geometry().side_count() {
        let flow = solution.heat_flow(side)?;
        let powers = problem.has_conductivity().then(|| solution.power(side)).transpose()?;
        let mut total = 0.0;
        let mut energy = Some(0.0);
        for (k, &rate) in flow.rates().iter().enumerate() {
            let [t0, t1] = [flow.times()[k], flow.times()[k + 1]];
            let power = powers.as_ref().map(|powers| powers.rates()[k]);
            energy = energy.zip(power).map(|(energy, power)| energy + power * (t1 - t0));
            total += rate * (t1 - t0);
            rows.push(HeatFlowRow {
                side,
                t0,
                t1,
                rate,
                total,
                power,
                energy,
                energy_error: None,
                power_error: None,
                boundary: None,
            });
        }
    }
    Ok(rows)
}

/// The same for the solution of some `errors`, with those, in the rows of [`Errors::heat_rows`].
///
/// # Errors
/// Those of [`Errors::heat_rows`], which needs the direct method.
pub fn heat_flows_with_errors<D: Domain>(
    errors: &Errors<D>,
) -> Result<Vec<HeatFlowRow>, heatbem::adaptivity::Error> {
    let has_conductivity = errors.solution().problem().has_conductivity();
    let if_power = |value: f64| has_conductivity.then_some(value);
    let mut rows = Vec::new();
    for (side, of_side) in errors.heat_rows()?.into_iter().enumerate() {
        rows.extend(of_side.into_iter().map(|row| HeatFlowRow {
            side,
            t0: row.start,
            t1: row.end,
            rate: row.rate,
            total: row.total,
            power: if_power(row.power),
            energy: if_power(row.energy),
            energy_error: if_power(row.energy_error),
            power_error: if_power(row.power_error),
            boundary: None,
        }));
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
        printer.cells(&[row.side], &[row.t0, row.t1, row.rate, row.total, power, energy])?;
        printer.error(row.energy_error)?;
        printer.error(row.power_error)?;
        printer.count(row.boundary)?;
        printer.end_row()?;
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
        energy_error: present(row[7]),
        power_error: present(row[8]),
        boundary: present(row[9]).map(|table| table as usize),
    })
}
