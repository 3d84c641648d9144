//! Where an element lies in three dimensions, as the first cells of a row.

use heatbem::mesh::solid::{Prism, Triangle};

pub(crate) const PRISM_COLUMNS: &[&str] =
    &["side", "x0", "y0", "z0", "x1", "y1", "z1", "x2", "y2", "z2", "t0", "t1"];

/// From a row that starts with the [`PRISM_COLUMNS`].
pub(crate) fn solid_prism(side: usize, row: &[f64]) -> Prism {
    let corners = [1, 4, 7].map(|k| [row[k], row[k + 1], row[k + 2]]);
    Prism::new(side, Triangle(corners), [row[10], row[11]])
}
