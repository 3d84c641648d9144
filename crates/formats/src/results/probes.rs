//! `probes.csv`.

use std::array::from_fn;
use std::io::{self, Write};
use std::path::Path;

use heatbem::{Errors, Solution};

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &["t", "x", "y", "u", "u_x", "u_y", "error"],
    counts: 0,
    required: 6,
    optional: &["u_x", "u_y", "error"],
};

/// The temperature at one time and point, in `N` dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeRow<const N: usize = 2> {
    /// The time.
    pub t: f64,
    /// The point.
    pub point: [f64; N],
    /// The temperature.
    pub u: f64,
    /// ∇u, where the solution has one.
    pub gradient: Option<[f64; N]>,
    /// An estimate of the error of `u` that errs on the safe side, if one was made.
    pub error: Option<f64>,
}

/// The temperature and its gradient at each `[t, x, y]`, in order.
///
/// # Errors
/// Those of [`Solution::temperatures`], such as a probe outside the domain.
pub fn probe(solution: &Solution, probes: &[[f64; 3]]) -> Result<Vec<ProbeRow>, heatbem::assembly::Error> {
    Ok(rows(probes, solution.temperatures_at(probes)?, |probes| solution.gradients_at(probes).ok()))
}

/// The rows of `probes`, each a time and `N` coordinates.
pub(super) fn rows<const N: usize, Probe: AsRef<[f64]>>(
    probes: &[Probe],
    temperatures: Vec<f64>,
    gradients: impl Fn(&[Probe]) -> Option<Vec<[f64; N]>>,
) -> Vec<ProbeRow<N>> {
    let all = gradients(probes);
    let row = |(k, u): (usize, f64)| {
        // One probe without a gradient must not cost the others theirs.
        let gradient = all.as_ref().map_or_else(|| gradients(&probes[k..=k])?.pop(), |all| Some(all[k]));
        let (gradient, at) = (gradient.filter(|own| own.iter().all(|x| x.is_finite())), probes[k].as_ref());
        ProbeRow { t: at[0], point: from_fn(|axis| at[1 + axis]), u, gradient, error: None }
    };
    temperatures.into_iter().enumerate().map(row).collect()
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
    Ok(with_errors(probe(solution, probes)?, errors.temperatures_at(probes)?))
}

pub(super) fn with_errors<const N: usize>(rows: Vec<ProbeRow<N>>, errors: Vec<f64>) -> Vec<ProbeRow<N>> {
    rows.into_iter().zip(errors).map(|(row, error)| ProbeRow { error: Some(error), ..row }).collect()
}

/// Writes `probes.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_probes(out: impl Write, rows: &[ProbeRow]) -> io::Result<()> {
    write(out, &COLUMNS, rows)
}

pub(super) fn write<const N: usize>(
    out: impl Write,
    columns: &Columns<'_>,
    rows: &[ProbeRow<N>],
) -> io::Result<()> {
    let mut printer = Printer::new(out, &columns.header());
    for &ProbeRow { t, point, u, gradient, error } in rows {
        for values in [&[t][..], &point, &[u], &gradient.unwrap_or([f64::NAN; N])] {
            printer.cells(&[], values)?;
        }
        printer.row(&[], &[error.unwrap_or(f64::NAN)])?;
    }
    printer.finish()
}

/// Reads `probes.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_probes(file: impl AsRef<Path>) -> Result<Vec<ProbeRow>, Error> {
    read(file.as_ref(), &COLUMNS)
}

pub(super) fn read<const N: usize>(file: &Path, columns: &Columns<'_>) -> Result<Vec<ProbeRow<N>>, Error> {
    read_rows(file, columns, |row| ProbeRow {
        t: row[0],
        point: from_fn(|axis| row[1 + axis]),
        u: row[1 + N],
        gradient: Some(from_fn(|axis| row[2 + N + axis])).filter(|own| own.iter().all(|x| x.is_finite())),
        error: present(row[2 + 2 * N]),
    })
}
