//! `elements.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Step;
use heatbem::mesh::Prism;

use super::printer::Printer;
use super::read_rows;
use crate::Error;

const COLUMNS: [&str; 10] = ["side", "s0", "s1", "t0", "t1", "phi", "eta_x", "eta_t", "zeta_x", "zeta_t"];

/// An element with its density and indicators. Indicators are norms, not their squares.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementRow {
    /// The side, the fractions of it and the time interval.
    pub prism: Prism,
    /// The density Φ. With the direct method it is ∂u/∂n, n pointing out of the domain.
    pub phi: f64,
    /// The Faermann indicator in space.
    pub eta_x: f64,
    /// The Faermann indicator in time.
    pub eta_t: f64,
    /// The weighted L² term in space.
    pub zeta_x: f64,
    /// The weighted L² term in time.
    pub zeta_t: f64,
}

/// Writes `elements.csv`, in the order of the step's mesh. [`read_mesh`](crate::read_mesh) takes the file too.
///
/// # Errors
/// Those of `out`.
pub fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
    let (mesh, phi, indicators) = (step.mesh(), step.solution().density(), step.indicators());
    let (eta_x, eta_t) = (indicators.eta_x(), indicators.eta_t());
    let (zeta_x, zeta_t) = (indicators.zeta_x(), indicators.zeta_t());
    let mut printer = Printer::new(out, &COLUMNS.join(","));
    for i in 0..mesh.len() {
        let Prism { side, s0, s1, t0, t1, .. } = mesh.prism(i);
        printer.row(&[side], &[s0, s1, t0, t1, phi[i], eta_x[i], eta_t[i], zeta_x[i], zeta_t[i]])?;
    }
    printer.finish()
}

/// Reads `elements.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_elements(file: impl AsRef<Path>) -> Result<Vec<ElementRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, 1, &[], |row| ElementRow {
        prism: Prism::new(row[0] as usize, [row[1], row[2]], [row[3], row[4]]),
        phi: row[5],
        eta_x: row[6],
        eta_t: row[7],
        zeta_x: row[8],
        zeta_t: row[9],
    })
}
