//! `probes.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::{Errors, Point, Solution};

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &["t", "x", "y", "u", "u_x", "u_y", "error"],
    counts: 0,
    required: 6,
    optional: &["u_x", "u_y", "error"],
};

/// The temperature at one time and point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeRow {
    /// The time.
    pub t: f64,
    /// The point.
    pub point: Point,
    /// The temperature.
    pub u: f64,
    /// ∇u, where the solution has one.
    pub gradient: Option<[f64; 2]>,
    /// An estimate of the error of `u` that errs on the safe side, if one was made.
    pub error: Option<f64>,
}

/// The temperature and its gradient at each `[t, x, y]`, in order.
///
/// # Errors
/// Those of [`Solution::temperatures`], such as a probe outside the domain.
pub fn probe(solution: &Solution, probes: &[[f64; 3]]) -> Result<Vec<ProbeRow>, heatbem::assembly::Error> {
    let (temperatures, gradients) = (solution.temperatures_at(probes)?, solution.gradients_at(probes).ok());
    let row = |(k, &[t, x, y]): (usize, &[f64; 3])| {
        // One probe without a gradient must not cost the others theirs.
        let gradient =
            gradients.as_ref().map_or_else(|| solution.gradient(t, [x, y]).ok(), |all| Some(all[k]));
        let gradient = gradient.filter(|g| g[0].is_finite() && g[1].is_finite());
        ProbeRow { t, point: [x, y], u: temperatures[k], gradient, error: None }
    };
    Ok(probes.iter().enumerate().map(row).collect())
}

/// The same with the `errors` of the solution.
///
/// # Errors
/// Those of [`probe`].
pub fn probe_with_errors(
    solution: &Solution,
    errors: &Errors,
    probes: &[[f64; 3]],
) -> Result<Vec<ProbeRow>, heatbem::adaptivity::Error> {
    let mut rows = probe(solution, probes)?;
    rows.iter_mut().zip(errors.temperatures_at(probes)?).for_each(|(row, error)| row.error = Some(error));
    Ok(rows)
}

/// Writes `probes.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_probes(out: impl Write, rows: &[ProbeRow]) -> io::Result<()> {
    let added = rows.is_empty() || rows.iter().any(|row| row.error.is_some());
    let mut printer = Printer::new(out, &COLUMNS.header(added));
    for &ProbeRow { t, point: [x, y], u, gradient, error } in rows {
        let [u_x, u_y] = gradient.unwrap_or([f64::NAN; 2]);
        printer.row(
            &[],
            &[t, x, y, u, u_x, u_y, error.unwrap_or(f64::NAN)][..COLUMNS.required + usize::from(added)],
        )?;
    }
    printer.finish()
}

/// Reads `probes.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_probes(file: impl AsRef<Path>) -> Result<Vec<ProbeRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, |row| ProbeRow {
        t: row[0],
        point: [row[1], row[2]],
        u: row[3],
        gradient: present(row[4]).zip(present(row[5])).map(Into::into),
        error: present(row[6]),
    })
}
