//! A run in three dimensions.

use std::io::{self, Write};
use std::path::Path;

use heatbem::Solver;
use heatbem::mesh::solid::Location;
use heatbem::solid::{Errors, Mesh, Problem, Solution, Step, Surface};
use heatbem_formats::solid::Slice;
use heatbem_formats::{Output, results};
use heatbem_report::SurfaceChecks;
use heatbem_report::solid::{Field, Plane, Sampling, vtk};

use super::Runnable;
use super::shared::{EarlierResult, MANY_PIECES, cannot_assemble, counts, errors_inside, regions};
use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::words::counted;

impl Runnable for Surface {
    type Sampling = Sampling;

    fn sampling(problem: &Problem, output: &Output<Self>) -> Result<Sampling, heatbem_report::Error> {
        let mut sampling = Sampling::like(counts(output));
        if let Some(window) = output.field_window() {
            sampling = sampling.window(window);
        }
        if let Some(slices) = output.slices() {
            let plane = |slice: &Slice| [Plane::X, Plane::Y, Plane::Z][slice.axis()](slice.position());
            sampling = sampling.slices(slices.iter().map(plane).collect());
        }
        sampling.check(problem)?;
        Ok(sampling)
    }

    fn describe(problem: &Problem) -> String {
        let surface = problem.surface();
        let shape = if surface.is_exterior() { ", exterior" } else { "" };
        let triangles = if surface.is_curved() {
            String::new()
        } else {
            format!(" of {}", counted(surface.len(), "triangle"))
        };
        format!("{}{triangles}{shape}{}", counted(surface.side_count(), "side"), regions(problem))
    }

    fn contains_point(&self, point: Self::Point) -> bool {
        point.iter().all(|x| x.is_finite()) && self.locate(point) != Location::Outside
    }

    fn simplification(problem: &Problem) -> Option<String> {
        let triangles = problem.surface().len();
        (triangles >= MANY_PIECES && !problem.surface().is_curved()).then(|| {
            format!("export the surface with fewer triangles, since each of its {triangles} takes at least one element")
        })
    }

    fn read_mesh(file: &Path, problem: &Problem) -> Result<Mesh, heatbem_formats::Error> {
        heatbem_formats::solid::read_mesh(file, problem)
    }

    fn earlier_result(file: &Path) -> Option<EarlierResult> {
        let rows = results::solid::read_elements(file).ok()?;
        Some(EarlierResult::of(rows.iter().map(|row| [row.phi, row.eta_x, row.eta_t])))
    }

    fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
        results::solid::write_elements(out, step)
    }

    fn write_matrix(folder: &Folder, solution: &Solution, solver: Solver) -> Result<(), Failure> {
        let matrix = solution.matrix(&solver).map_err(cannot_assemble)?;
        folder.write(folder::MATRIX, |out| results::write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
    }

    /// The surface in space and time has four dimensions, so it is one of the series.
    fn write_surface(_: &Folder, _: &Step, _: Option<&Errors>) -> Result<Option<SurfaceChecks>, Failure> {
        Ok(None)
    }

    fn field(
        solution: &Solution,
        sampling: &Sampling,
        errors: Option<&Errors>,
    ) -> Result<Field, heatbem_report::Error> {
        let mut field = Field::new(solution, sampling)?;
        if let Some(errors) = errors {
            field.estimate(errors)?;
        }
        Ok(field)
    }

    fn inner_errors(problem: &Problem, field: &Field) -> impl Iterator<Item = ([f64; 4], f64)> {
        let is_inside = |x| problem.surface().locate(x) == Location::Inside;
        field
            .slices()
            .iter()
            .flat_map(move |slice| errors_inside::<Self>(slice.field(), slice.points(), is_inside))
    }

    fn write_series(folder: &Folder, field: &Field) -> Result<(), Failure> {
        let count = field.times().len();
        let list = |out: &mut _, name: &dyn Fn(usize) -> String| vtk::write_series(out, field, name);
        folder.write_series(folder::SURFACES, count, |out, k| vtk::write_surface(out, field, k), list)?;
        if field.slices().is_empty() {
            return Ok(());
        }
        folder.write_series(folder::TEMPERATURES, count, |out, k| vtk::write_slices(out, field, k), list)
    }
}
