//! `elements.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Step;
use heatbem::mesh::Prism;

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &["side", "s0", "s1", "t0", "t1", "phi", "eta_x", "eta_t", "zeta_x", "zeta_t", "u"],
    counts: 1,
    required: 10,
    optional: &["eta_x", "eta_t", "zeta_x", "zeta_t", "u"],
};

/// An element with its density and indicators. Indicators are norms, not their squares; a run to an
/// accuracy has none, and they are then NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementRow {
    /// The side, the fractions of it and the time interval.
    pub prism: Prism,
    /// The mean of the density Φ. With the direct method it is ∂u/∂n, n pointing out of the domain.
    pub phi: f64,
    /// The Faermann indicator in space.
    pub eta_x: f64,
    /// The Faermann indicator in time.
    pub eta_t: f64,
    /// The weighted L² term in space.
    pub zeta_x: f64,
    /// The weighted L² term in time.
    pub zeta_t: f64,
    /// The mean temperature, if the file has it.
    pub u: Option<f64>,
}

/// Writes `elements.csv`, in the order of the step's mesh. [`read_mesh`](crate::read_mesh) takes the file too.
///
/// # Errors
/// Those of `out`.
pub fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
    let (mesh, phi, indicators) = (step.mesh(), step.solution().density(), step.indicators());
    let norms = [indicators.eta_x(), indicators.eta_t(), indicators.zeta_x(), indicators.zeta_t()];
    let u = step.solution().mean_temperatures();
    let mut printer = Printer::new(out, &COLUMNS.header(true));
    for i in 0..mesh.len() {
        let Prism { side, s0, s1, t0, t1, .. } = mesh.prism(i);
        let [eta_x, eta_t, zeta_x, zeta_t] =
            norms.map(|norms| if step.has_indicators() { norms[i] } else { f64::NAN });
        printer.row(&[side], &[s0, s1, t0, t1, phi[i], eta_x, eta_t, zeta_x, zeta_t, u[i]])?;
    }
    printer.finish()
}

/// Reads `elements.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_elements(file: impl AsRef<Path>) -> Result<Vec<ElementRow>, Error> {
    read_rows(file.as_ref(), &COLUMNS, |row| ElementRow {
        prism: Prism::new(row[0] as usize, [row[1], row[2]], [row[3], row[4]]),
        phi: row[5],
        eta_x: row[6],
        eta_t: row[7],
        zeta_x: row[8],
        zeta_t: row[9],
        u: present(row[10]),
    })
}
