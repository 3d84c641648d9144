//! A run in two dimensions.

use std::io::{self, Write};
use std::path::Path;

use heatbem::mesh::Location;
use heatbem::operators::{Layer, LayerOperator, Space, Workspace};
use heatbem::{Boundary, Errors, Mesh, Operator, Problem, Solution, Solver, Step};
use heatbem_formats::{Output, results};
use heatbem_report::{Field, Sampling, SurfaceChecks, vtk};

use super::Runnable;
use super::shared::{EarlierResult, MANY_PIECES, cannot_assemble, counts, errors_inside, regions};
use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::words::counted;

impl Runnable for Boundary {
    type Sampling = Sampling;

    fn sampling(problem: &Problem, output: &Output) -> Result<Sampling, heatbem_report::Error> {
        let mut sampling = counts(output);
        if let Some(window) = output.field_window() {
            sampling = sampling.window(window);
        }
        sampling.check(problem)?;
        Ok(sampling)
    }

    fn describe(problem: &Problem) -> String {
        let boundary = problem.boundary();
        let shape = match (boundary.is_exterior(), boundary.outlines().count()) {
            (true, obstacles) => format!(", outside {}", counted(obstacles, "obstacle")),
            (false, 1) => String::new(),
            (false, outlines) => format!(", {}", counted(outlines - 1, "hole")),
        };
        format!("{}{shape}{}", counted(boundary.side_count(), "side"), regions(problem))
    }

    fn contains_point(&self, point: Self::Point) -> bool {
        point.iter().all(|x| x.is_finite()) && self.locate(point) != Location::Outside
    }

    fn simplification(problem: &Problem) -> Option<String> {
        let sides = problem.partition().skeleton().side_count();
        (sides >= MANY_PIECES).then(|| {
            format!("use fewer corners, holes or regions, since each of the {sides} sides and faces of interfaces takes elements")
        })
    }

    fn read_mesh(file: &Path, problem: &Problem) -> Result<Mesh, heatbem_formats::Error> {
        heatbem_formats::read_mesh(file, problem)
    }

    fn earlier_result(file: &Path) -> Option<EarlierResult> {
        let rows = results::read_elements(file).ok()?;
        Some(EarlierResult::of(rows.iter().map(|row| [row.phi, row.eta_x, row.eta_t])))
    }

    fn write_elements(out: impl Write, step: &Step) -> io::Result<()> {
        results::write_elements(out, step)
    }

    fn write_matrix(folder: &Folder, solution: &Solution, solver: Solver) -> Result<(), Failure> {
        let mesh = solution.mesh();
        let assemble = || -> Result<_, heatbem::assembly::Error> {
            solver.operator(Operator::Dense).degree(solution.degree()).check_size::<Self>(mesh.len())?;
            let workspace = Workspace::new(mesh.frame(), solution.problem().kappa_on(0))?;
            let space = Space::new(&workspace, mesh, solution.degree())?;
            Ok(LayerOperator::new(Layer::Single, &space, &space)?.dense()?)
        };
        let matrix = assemble().map_err(cannot_assemble)?;
        folder.write(folder::MATRIX, |out| results::write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
    }

    fn write_surface(
        folder: &Folder,
        step: &Step,
        errors: Option<&Errors>,
    ) -> Result<Option<SurfaceChecks>, Failure> {
        let mut checks = None;
        folder.write(folder::SURFACE, |out| {
            vtk::write_surface_with_checks(out, step, errors).map(|made| checks = made)
        })?;
        Ok(checks)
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

    fn inner_errors(problem: &Problem, field: &Field) -> impl Iterator<Item = ([f64; 3], f64)> {
        let is_inside = |x| problem.partition().skeleton().locate(x) == Location::Inside;
        errors_inside::<Self>(field, field.triangulation().vertices(), is_inside)
    }

    fn write_series(folder: &Folder, field: &Field) -> Result<(), Failure> {
        folder.write_series(
            folder::TEMPERATURES,
            field.times().len(),
            |out, snapshot| vtk::write_field(out, field, snapshot),
            |out, name| vtk::write_series(out, field, name),
        )
    }
}
