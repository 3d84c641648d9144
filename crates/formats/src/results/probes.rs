//! `probes.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::{Domain, Errors, Geometry, Peak, Point, Solution};

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const AXES: [&str; 3] = ["x", "y", "z"];
const SLOPES: [&str; 3] = ["u_x", "u_y", "u_z"];

/// The temperature at one time and point, which is `[x, y]` or `[x, y, z]`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeRow<X = Point> {
    /// The time; NaN in the file of a steady state, whose cell is empty.
    pub t: f64,
    /// The point.
    pub point: X,
    /// The temperature.
    pub u: f64,
    /// ∇u, where the solution has one.
    pub gradient: Option<X>,
    /// An estimate of the error of `u` that errs on the safe side, if one was made.
    pub error: Option<f64>,
}

fn column_names(dimensions: usize) -> Vec<&'static str> {
    [&["t"], &AXES[..dimensions], &["u"], &SLOPES[..dimensions], &["error"]].concat()
}

fn is_finite(vector: &impl AsRef<[f64]>) -> bool {
    vector.as_ref().iter().all(|x| x.is_finite())
}

/// The temperature and its gradient at each `[t, x, y]` or `[t, x, y, z]`, in order.
///
/// # Errors
/// Those of [`Solution::temperatures_at`], such as a probe outside the domain.
pub fn probe<D: Domain>(
    solution: &Solution<D>,
    probes: &[D::Probe],
) -> Result<Vec<ProbeRow<D::Point>>, heatbem::assembly::Error> {
    let temperatures = solution.temperatures_at(probes)?;
    let gradients = solution.gradients_at(probes).ok();
    let row = |(k, &probe): (usize, &D::Probe)| {
        let gradient = match &gradients {
            Some(gradients) => Some(gradients[k]),
            // One probe without a gradient must not cost the others theirs.
            None => solution.gradient(D::time_of(probe), D::point_of(probe)).ok(),
        };
        ProbeRow {
            t: D::time_of(probe),
            point: D::point_of(probe),
            u: temperatures[k],
            gradient: gradient.filter(is_finite),
            error: None,
        }
    };
    Ok(probes.iter().enumerate().map(row).collect())
}

/// The same for the solution of some `errors`, with those.
///
/// # Errors
/// Those of [`probe`].
pub fn probe_with_errors<D: Domain>(
    errors: &Errors<D>,
    probes: &[D::Probe],
) -> Result<Vec<ProbeRow<D::Point>>, heatbem::adaptivity::Error> {
    let rows = probe(errors.solution(), probes)?.into_iter().zip(errors.temperatures_at(probes)?);
    Ok(rows.map(|(row, error)| ProbeRow { error: Some(error), ..row }).collect())
}

/// The rows of the `peaks` of a solution, which come last in `probes.csv`.
///
/// # Errors
/// Those of [`probe`].
pub fn peak_rows<D: Domain>(
    solution: &Solution<D>,
    peaks: &[Peak<D::Probe>],
) -> Result<Vec<ProbeRow<D::Point>>, heatbem::assembly::Error> {
    let probes: Vec<D::Probe> = peaks.iter().map(|peak| peak.probe).collect();
    let of_peak = |(row, peak): (ProbeRow<D::Point>, &Peak<D::Probe>)| ProbeRow {
        u: peak.temperature,
        error: Some(peak.error).filter(|error| error.is_finite()),
        ..row
    };
    Ok(probe(solution, &probes)?.into_iter().zip(peaks).map(of_peak).collect())
}

/// Writes `probes.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_probes<X: Default + AsRef<[f64]>>(out: impl Write, rows: &[ProbeRow<X>]) -> io::Result<()> {
    let dimensions = X::default().as_ref().len();
    let no_gradient = vec![f64::NAN; dimensions];
    let mut printer = Printer::new(out, &column_names(dimensions).join(","));
    for row in rows {
        let gradient = row.gradient.as_ref().map_or(&no_gradient[..], X::as_ref);
        for values in [&[row.t], row.point.as_ref(), &[row.u], gradient] {
            printer.cells(&[], values)?;
        }
        printer.row(&[], &[row.error.unwrap_or(f64::NAN)])?;
    }
    printer.finish()
}

/// Reads `probes.csv`: that of the plane as `read_probes::<Boundary>`, and that of a solid as `read_probes::<Surface>`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_probes<D: Geometry>(file: impl AsRef<Path>) -> Result<Vec<ProbeRow<D::Point>>, Error> {
    let dimensions = D::AXES.len();
    let names = column_names(dimensions);
    let u_column = 1 + dimensions;
    let error_column = names.len() - 1;
    let optional = [&names[..1], &names[u_column + 1..]].concat();
    let columns = Columns { names: &names, counts: 0, required: error_column, optional: &optional };
    let vector = |cells: &[f64]| {
        let mut vector = D::Point::default();
        vector.as_mut().copy_from_slice(cells);
        vector
    };
    read_rows(file.as_ref(), &columns, |row| ProbeRow {
        t: row[0],
        point: vector(&row[1..u_column]),
        u: row[u_column],
        gradient: Some(vector(&row[u_column + 1..error_column])).filter(is_finite),
        error: present(row[error_column]),
    })
}
