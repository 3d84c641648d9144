//! `elements.csv` in three dimensions, with the columns
//! `side,x0,y0,z0,x1,y1,z1,x2,y2,z2,t0,t1,phi,eta_x,eta_t,zeta_x,zeta_t,u`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::mesh::solid::Prism;
use heatbem::solid::Step;

use super::columns::{Columns, read_rows};
use super::printer::Printer;
use crate::Error;
use crate::prism::{PRISM_COLUMNS, solid_prism};

const ELEMENTS: Columns<'_> = Columns {
    names: &[
        "side", "x0", "y0", "z0", "x1", "y1", "z1", "x2", "y2", "z2", "t0", "t1", "phi", "eta_x", "eta_t",
        "zeta_x", "zeta_t", "u",
    ],
    counts: 1,
    required: 18,
    optional: &["t0", "t1", "eta_x", "eta_t", "zeta_x", "zeta_t", "u"],
};

/// An element with its density and indicators. Indicators are norms, not their squares; a run to an accuracy has none,
/// and they are then NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementRow {
    /// The side, the triangle and the time interval.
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
    /// The mean temperature.
    pub u: f64,
}

/// Writes `elements.csv`, in the order of the step's mesh. [`read_mesh`](crate::solid::read_mesh) takes the file too.
///
/// # Errors
/// Those of `out`.
pub fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
    let (solution, indicators) = (step.solution(), step.indicators());
    let norms = indicators.map(|all| [all.eta_x(), all.eta_t(), all.zeta_x(), all.zeta_t()]);
    let (phi, u) = (solution.density(), solution.mean_temperatures());
    let mut printer = Printer::new(out, &ELEMENTS.header());
    for (i, prism) in step.mesh().prisms().enumerate() {
        let [t0, t1] = if solution.problem().is_steady() { [f64::NAN; 2] } else { [prism.t0, prism.t1] };
        printer.cells(&[prism.side], prism.triangle.0.as_flattened())?;
        printer.cells(&[], &[t0, t1, phi[i]])?;
        printer.cells(&[], &norms.map_or([f64::NAN; 4], |norms| norms.map(|norm| norm[i])))?;
        printer.row(&[], &[u[i]])?;
    }
    printer.finish()
}

/// Reads `elements.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_elements(file: impl AsRef<Path>) -> Result<Vec<ElementRow>, Error> {
    read_rows(file.as_ref(), &ELEMENTS, |row| {
        let [phi, eta_x, eta_t, zeta_x, zeta_t, u] = std::array::from_fn(|k| row[PRISM_COLUMNS.len() + k]);
        ElementRow { prism: solid_prism(row[0] as usize, row), phi, eta_x, eta_t, zeta_x, zeta_t, u }
    })
}
