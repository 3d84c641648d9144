//! `elements.csv`.

use std::io::{self, Write};
use std::path::Path;

use heatbem::mesh::{Partition, Prism};
use heatbem::{Point, Step};

use super::columns::{Columns, present, read_rows};
use super::printer::Printer;
use crate::Error;

const COLUMNS: Columns<'_> = Columns {
    names: &[
        "side",
        "s0",
        "s1",
        "t0",
        "t1",
        "phi",
        "eta_x",
        "eta_t",
        "zeta_x",
        "zeta_t",
        "u",
        "boundary_side",
        "region",
        "neighbour",
        "x",
        "y",
    ],
    counts: 1,
    required: 10,
    optional: &["t0", "t1", "eta_x", "eta_t", "zeta_x", "zeta_t", "u", "boundary_side", "neighbour"],
};
/// The last so many columns say where an element of a skeleton lies, and are written only with regions.
const PLACE_COLUMNS: usize = 5;

/// An element with its density and indicators. Indicators are norms, not their squares; a run to an
/// accuracy has none, and they are then NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElementRow {
    /// The side, the fractions of it and the time interval. With regions it is a side of the
    /// [skeleton](Partition::skeleton).
    pub prism: Prism,
    /// The mean of the density Φ. With the direct method it is ∂u/∂n, n pointing out of the element's subdomain.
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
    /// The side of the problem's boundary that the element lies on; `None` on an interface.
    pub boundary_side: Option<usize>,
    /// The region that it bounds, counted from 1; 0 is what lies in no region.
    pub region: usize,
    /// On an interface, the region on the other face, counted likewise.
    pub neighbour: Option<usize>,
    /// The point in its middle, which the file has if the problem has regions.
    pub middle: Option<Point>,
}

/// Writes `elements.csv`, in the order of the step's mesh. [`read_mesh`](crate::read_mesh) takes the file too.
///
/// # Errors
/// Those of `out`.
pub fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
    let (mesh, phi, indicators) = (step.mesh(), step.solution().density(), step.indicators());
    let norms = indicators.map(|all| [all.eta_x(), all.eta_t(), all.zeta_x(), all.zeta_t()]);
    let u = step.solution().mean_temperatures();
    let problem = step.solution().equation().problem();
    let has_regions = !problem.region_list().is_empty();
    let width = COLUMNS.names.len() - if has_regions { 0 } else { PLACE_COLUMNS };
    let mut printer = Printer::new(out, &COLUMNS.names[..width].join(","));
    for i in 0..mesh.len() {
        let Prism { side, s0, s1, t0, t1, .. } = mesh.prism(i);
        let [t0, t1] = if problem.is_steady() { [f64::NAN; 2] } else { [t0, t1] };
        let [eta_x, eta_t, zeta_x, zeta_t] = norms.map_or([f64::NAN; 4], |norms| norms.map(|norm| norm[i]));
        printer.cells(&[side], &[s0, s1, t0, t1, phi[i], eta_x, eta_t, zeta_x, zeta_t, u[i]])?;
        if has_regions {
            place(problem.partition(), side).into_iter().try_for_each(|count| printer.count(count))?;
            printer.cells(&[], &mesh.boundary().point(side, (s0 + s1) / 2.0))?;
        }
        printer.end_row()?;
    }
    printer.finish()
}

/// The cells `boundary_side`, `region` and `neighbour` for a side of the skeleton.
fn place(partition: &Partition, side: usize) -> [Option<usize>; 3] {
    let region = |side| partition.subdomains()[partition.subdomain_of(side)].region().map_or(0, |k| k + 1);
    let neighbour = partition.skeleton().twin(side).map(|twin| region(twin.side));
    [partition.outer_side(side), Some(region(side)), neighbour]
}

/// Reads `elements.csv`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] if a column is missing or a cell is no number.
pub fn read_elements(file: impl AsRef<Path>) -> Result<Vec<ElementRow>, Error> {
    let count = |value: f64| present(value).map(|value| value as usize);
    read_rows(file.as_ref(), &COLUMNS, |row| ElementRow {
        prism: Prism::new(row[0] as usize, [row[1], row[2]], [row[3], row[4]]),
        phi: row[5],
        eta_x: row[6],
        eta_t: row[7],
        zeta_x: row[8],
        zeta_t: row[9],
        u: present(row[10]),
        boundary_side: count(if row[12].is_nan() { row[0] } else { row[11] }),
        region: count(row[12]).unwrap_or(0),
        neighbour: count(row[13]),
        middle: present(row[14]).zip(present(row[15])).map(Into::into),
    })
}
