//! The space-time boundary as a surface in three dimensions.

use std::collections::HashMap;
use std::io::{self, Write};

use heatbem::{Mesh, Step};

use super::grid::GridWriter;
use crate::polyline::{Flatness, canonical};

/// Writes the space-time mesh of a step as an unstructured grid (`.vtu`) of quadrilaterals.
///
/// A point is (x, y, z) with z = t · `time_scale`. The scale, which is in the field data, makes the surface as
/// tall as the boundary is wide, whatever the units. The cells' normals point out of the domain.
///
/// | array | on | meaning |
/// |---|---|---|
/// | `t` | points | the true time |
/// | `phi` | cells | the density Φ; with the direct method, ∂u/∂n |
/// | `eta`, `eta_x`, `eta_t`, `zeta_x`, `zeta_t` | cells | the element's indicators, as norms |
/// | `element`, `side` | cells | the indices of the element and of its side |
/// | `level_x`, `level_t` | cells | how often the element was bisected in space and in time |
///
/// A curved element becomes several cells, each turning by about 6° at most and each with the values of
/// the whole element. So sum indicators over distinct values of `element`, not over cells.
///
/// # Errors
///
/// Those of `out`.
pub fn write_surface(out: impl Write, step: &Step) -> io::Result<()> {
    let (mesh, indicators) = (step.mesh(), step.indicators());
    let surface = Surface::new(mesh);
    let owners = || surface.owners.iter().copied();

    let mut grid =
        GridWriter::begin(out, ("time_scale", surface.time_scale), &surface.points, &surface.cells)?;
    grid.section("PointData", "t", |grid| grid.array("t", surface.times.iter().copied()))?;
    grid.section("CellData", "phi", |grid| {
        let (eta_x, eta_t) = (indicators.eta_x(), indicators.eta_t());
        for (name, values) in [
            ("phi", step.solution().density()),
            ("eta_x", eta_x),
            ("eta_t", eta_t),
            ("zeta_x", indicators.zeta_x()),
            ("zeta_t", indicators.zeta_t()),
        ] {
            grid.array(name, owners().map(|i| values[i]))?;
        }
        grid.array("eta", owners().map(|i| eta_x[i].hypot(eta_t[i])))?;
        let elements = mesh.elements();
        grid.array("element", owners().map(|i| i as i32))?;
        grid.array("side", owners().map(|i| mesh.frame().side(elements[i].space()) as i32))?;
        grid.array("level_x", owners().map(|i| elements[i].space().level() as i32))?;
        grid.array("level_t", owners().map(|i| elements[i].time().level() as i32))
    })?;
    grid.end()
}

#[derive(Default)]
struct Surface {
    time_scale: f64,
    points: Vec<[f64; 3]>,
    /// The time of each point.
    times: Vec<f64>,
    cells: Vec<[usize; 4]>,
    /// The element of each cell.
    owners: Vec<usize>,
}

impl Surface {
    fn new(mesh: &Mesh) -> Self {
        let boundary = mesh.boundary();
        let [low, high] = boundary.bounding_box();
        let time_scale = (high[0] - low[0]).max(high[1] - low[1]) / mesh.end_time();
        // Facets of 6° look round when shaded; the distance only ends the bisection at a cusp.
        let flatness = Flatness { length: f64::INFINITY, distance: 1e-6 * boundary.diameter(), angle: 0.1 };

        let mut surface = Surface { time_scale, ..Surface::default() };
        let mut known = HashMap::with_capacity(2 * mesh.len());
        for element in 0..mesh.len() {
            let prism = mesh.prism(element);
            let mut cuts = flatness.cuts(boundary, prism.side, [prism.s0, prism.s1]);
            if boundary.orientation(prism.side) < 0.0 {
                cuts.reverse();
            }
            for pair in cuts.windows(2) {
                let corners =
                    [(pair[0], prism.t0), (pair[1], prism.t0), (pair[1], prism.t1), (pair[0], prism.t1)];
                let cell = corners.map(|(s, t)| {
                    let (side, s) = canonical(boundary, prism.side, s);
                    *known.entry((side, s.to_bits(), t.to_bits())).or_insert_with(|| {
                        let [x, y] = boundary.point(side, s);
                        surface.points.push([x, y, t * time_scale]);
                        surface.times.push(t);
                        surface.points.len() - 1
                    })
                });
                surface.cells.push(cell);
                surface.owners.push(element);
            }
        }
        surface
    }
}
