//! The result files that differ in three dimensions, and meshes from them. The others are those of the plane.
//!
//! | file | one row for each | columns |
//! |---|---|---|
//! | `elements.csv` | element | `side,x0,y0,z0,x1,y1,z1,x2,y2,z2,t0,t1,phi,eta_x,eta_t,zeta_x,zeta_t,u` |
//! | `probes.csv` | probe | `t,x,y,z,u,u_x,u_y,u_z,error` |

use std::io::{self, Write};
use std::path::Path;

use heatbem::mesh::solid::Prism;
use heatbem::solid::{Errors, Solution, Step};

use super::columns::{Columns, read_rows};
use super::printer::Printer;
use super::{HeatFlowRow, heat_flow, probes};
use crate::Error;
use crate::prism::{PRISM_COLUMNS, solid_prism};

const ELEMENTS: Columns<'_> = Columns {
    names: &[
        "side", "x0", "y0", "z0", "x1", "y1", "z1", "x2", "y2", "z2", "t0", "t1", "phi", "eta_x", "eta_t",
        "zeta_x", "zeta_t", "u",
    ],
    counts: 1,
    required: 18,
    optional: &["eta_x", "eta_t", "zeta_x", "zeta_t", "u"],
};

const PROBES: Columns<'_> = Columns {
    names: &["t", "x", "y", "z", "u", "u_x", "u_y", "u_z", "error"],
    counts: 0,
    required: 8,
    optional: &["u_x", "u_y", "u_z", "error"],
};

/// The temperature at one time and point in space.
pub type ProbeRow = super::ProbeRow<3>;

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
        printer.cells(&[prism.side], prism.triangle.0.as_flattened())?;
        printer.cells(&[], &[prism.t0, prism.t1, phi[i]])?;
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

/// The temperature and its gradient at each `[t, x, y, z]`, in order.
///
/// # Errors
/// Those of [`Solution::temperatures_at`], such as a probe outside the domain.
pub fn probe(solution: &Solution, probes: &[[f64; 4]]) -> Result<Vec<ProbeRow>, heatbem::assembly::Error> {
    let temperatures = solution.temperatures_at(probes)?;
    Ok(probes::rows(probes, temperatures, |probes| solution.gradients_at(probes).ok()))
}

/// The same with the `errors` of the solution.
///
/// # Errors
/// Those of [`probe`].
pub fn probe_with_errors(
    solution: &Solution,
    errors: &Errors,
    probes: &[[f64; 4]],
) -> Result<Vec<ProbeRow>, heatbem::adaptivity::Error> {
    Ok(probes::with_errors(probe(solution, probes)?, errors.temperatures_at(probes)?))
}

/// Writes `probes.csv`.
///
/// # Errors
/// Those of `out`.
pub fn write_probes(out: impl Write, rows: &[ProbeRow]) -> io::Result<()> {
    probes::write(out, &PROBES, rows)
}

/// Reads `probes.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_probes(file: impl AsRef<Path>) -> Result<Vec<ProbeRow>, Error> {
    probes::read(file.as_ref(), &PROBES)
}

/// The heat flow through all sides, by side and then by time, for [`write_heat_flow`](super::write_heat_flow).
///
/// # Errors
/// Those of [`Solution::heat_flow`], which needs the direct method.
pub fn heat_flows(solution: &Solution) -> Result<Vec<HeatFlowRow>, heatbem::assembly::Error> {
    let problem = solution.problem();
    heat_flow::rows(problem.surface().side_count(), |side| {
        Ok((solution.heat_flow(side)?, problem.conductivity().map(|_| solution.power(side)).transpose()?))
    })
}
