//! The space-time boundary as a surface in three dimensions.

use std::collections::HashMap;
use std::io::{self, Write};

use heatbem::assembly::Bounds;
use heatbem::{Errors, Step};

use super::grid::GridWriter;
use super::region_number;
use crate::density::{Density, Patch};
use crate::extremes::confine;
use crate::polyline::{Flatness, canonical};
use crate::range::divided;
use crate::surface::{Checks, SurfaceTemperature};

/// Writes the space-time mesh of a step as an unstructured grid (`.vtu`) of quadrilaterals.
///
/// A point is (x, y, z) with z = t · `time_scale`. The scale, which is in the field data, makes the surface as
/// tall as the boundary is wide, whatever the units. The cells' normals point out of the subdomain, and an
/// interface has the cells of both its faces.
///
/// | array | on | meaning |
/// |---|---|---|
/// | `t` | points | the true time |
/// | `phi` | cells | the density Φ; with the direct method, ∂u/∂n |
/// | `eta`, `eta_x`, `eta_t`, `zeta_x`, `zeta_t` | cells | the element's indicators, as norms |
/// | `element`, `side` | cells | the indices of the element and of its side of the problem; −1 on an interface |
/// | `temperature` | cells | the mean temperature, unless it is given all round |
/// | `region` | cells | if the problem has regions, the one that the cell bounds, from 1, or 0 for none |
/// | `level_x`, `level_t` | cells | how often the element was bisected in space and in time |
///
/// A curved element becomes several cells, each turning by about 6° at most, and so does one of degree p: p + 1
/// in that direction. A cell has its own mean of Φ, and the other values of the whole element. So sum indicators over distinct values of `element`, not over cells.
/// A step whose η is not a number has no indicators, and the file has no arrays of them.
///
/// # Errors
///
/// Those of `out`, and [`io::ErrorKind::Other`] if the temperature cannot be evaluated.
pub fn write_surface(out: impl Write, step: &Step) -> io::Result<()> {
    write_surface_with_checks(out, step, None).map(drop)
}

/// The same with the cell array `error` beside any `temperature`: the error of that mean, from the `errors` of the step.
///
/// # Errors
///
/// Those of [`write_surface`].
pub fn write_surface_with_errors(out: impl Write, step: &Step, errors: &Errors) -> io::Result<()> {
    write_surface_with_checks(out, step, Some(errors)).map(drop)
}

/// The same, and gives the checks that the errors came from.
#[doc(hidden)]
pub fn write_surface_with_checks(
    out: impl Write,
    step: &Step,
    errors: Option<&Errors>,
) -> io::Result<Option<Checks>> {
    let mesh = step.mesh();
    let (density, problem) = (Density::of(step.solution()), step.solution().equation().problem());
    let temperature = SurfaceTemperature::of(step.solution()).map_err(io::Error::other)?;
    let checks =
        temperature.as_ref().zip(errors).map(|(temperature, errors)| temperature.checks(Some(errors)));
    let checks = checks.transpose().map_err(io::Error::other)?;
    let (surface, partition) = (Surface::new(&density), problem.partition());
    let owners = || surface.owners.iter().copied();

    let mut grid =
        GridWriter::begin(out, ("time_scale", surface.time_scale), &surface.points, &surface.cells)?;
    grid.section("PointData", "t", |grid| grid.array("t", surface.times.iter().copied()))?;
    grid.section("CellData", "phi", |grid| {
        grid.array("phi", surface.means(&density))?;
        if let Some(temperature) = &temperature {
            let cells = owners().zip(surface.patches.iter().copied());
            let mut errors = checks.as_ref().map(|checks| temperature.errors_of_means(checks, cells));
            let mut means: Vec<f64> = surface.means(&temperature.polynomials()).collect();
            confine(&mut means, errors.as_deref_mut(), Bounds::of(step.solution().equation()));
            grid.array("temperature", means.into_iter())?;
            grid.errors(errors.as_deref())?;
        }
        if let Some(indicators) = step.indicators() {
            let (eta_x, eta_t) = (indicators.eta_x(), indicators.eta_t());
            for (name, values) in [
                ("eta_x", eta_x),
                ("eta_t", eta_t),
                ("zeta_x", indicators.zeta_x()),
                ("zeta_t", indicators.zeta_t()),
            ] {
                grid.array(name, owners().map(|i| values[i]))?;
            }
            grid.array("eta", owners().map(|i| eta_x[i].hypot(eta_t[i])))?;
        }
        let elements = mesh.elements();
        grid.array("element", owners().map(|i| i as i32))?;
        let faces = || owners().map(|i| mesh.frame().side(elements[i].space()));
        grid.array("side", faces().map(|face| partition.outer_side(face).map_or(-1, |side| side as i32)))?;
        if !problem.region_list().is_empty() {
            let region = |face| partition.subdomains()[partition.subdomain_of(face)].region();
            grid.array("region", faces().map(region).map(region_number))?;
        }
        grid.array("level_x", owners().map(|i| elements[i].space().level() as i32))?;
        grid.array("level_t", owners().map(|i| elements[i].time().level() as i32))
    })?;
    grid.end().map(|()| checks)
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
    /// The part of that element which each cell is.
    patches: Vec<Patch>,
}

impl Surface {
    fn new(density: &Density) -> Self {
        let (mesh, boundary) = (density.mesh, density.mesh.boundary());
        let [low, high] = boundary.bounding_box();
        let time_scale = (high[0] - low[0]).max(high[1] - low[1]) / mesh.end_time();
        // Facets of 6° look round when shaded; the distance only ends the bisection at a cusp.
        let flatness = Flatness { length: f64::INFINITY, distance: 1e-6 * boundary.diameter(), angle: 0.1 };

        let mut surface = Surface { time_scale, ..Surface::default() };
        let [time_parts, space_parts] = density.degrees.map(|degree| degree + 1);
        let mut known = HashMap::with_capacity((time_parts * space_parts + 1) * mesh.len());
        for element in 0..mesh.len() {
            let prism = mesh.prism(element);
            let mut cuts = flatness.cuts(boundary, prism.side, [prism.s0, prism.s1]);
            if boundary.orientation(prism.side) < 0.0 {
                cuts.reverse();
            }
            let parts_of_chord = space_parts.div_ceil(cuts.len() - 1);
            // An element may be so short that its ends round to the same number.
            let sigma = |s: f64| if s == prism.s1 { 1.0 } else { (s - prism.s0) / (prism.s1 - prism.s0) };
            for [s0, s1] in cuts.windows(2).flat_map(|chord| divided([chord[0], chord[1]], parts_of_chord)) {
                for ([t0, t1], taus) in
                    divided([prism.t0, prism.t1], time_parts).zip(divided([0.0, 1.0], time_parts))
                {
                    let cell = [(s0, t0), (s1, t0), (s1, t1), (s0, t1)].map(|(s, t)| {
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
                    surface.patches.push([taus, [s0, s1].map(sigma)]);
                }
            }
        }
        surface
    }

    /// The mean of a function over each cell.
    fn means(&self, function: &Density) -> impl ExactSizeIterator<Item = f64> {
        self.owners.iter().zip(&self.patches).map(|(&element, &patch)| function.mean(element, patch))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::density::monomial::{Monomial, mean_power};

    #[test]
    fn each_cell_has_its_own_mean_of_a_polynomial() {
        for powers @ [m, n] in [[0, 0], [0, 2], [3, 0], [7, 7]] {
            let monomial = Monomial::new(powers);
            let surface = Surface::new(&monomial.density());
            assert_eq!(surface.cells.len(), (m + 1) * (n + 1) * monomial.mesh.len());
            for ((&[a, b, c, _], &element), mean) in
                surface.cells.iter().zip(&surface.owners).zip(surface.means(&monomial.density()))
            {
                // The parameter of side 0 is x/4, that of side 1 is y/3, and side 2 runs back down.
                let side = monomial.mesh.prism(element).side;
                let along = [a, b]
                    .map(|k| surface.points[k])
                    .map(|[x, y, _]| [x / 4.0, y / 3.0, 1.0 - y / 3.0][side]);
                let expected = mean_power(m, [surface.times[a], surface.times[c]]) * mean_power(n, along);
                approx::assert_relative_eq!(mean, expected, epsilon = 1e-12);
            }
        }
    }
}
