//! The command in two dimensions.

use std::path::Path;

use heatbem::mesh::Location;
use heatbem::operators::{Layer, LayerOperator, Space, Workspace};
use heatbem::{Errors, Mesh, Method, Operator, Problem, Record, Step};
use heatbem_formats::results::{self, ProbeRow};
use heatbem_report::{Field, HeatBalance, HeatTable, Report, Sampling, vtk};

use super::{Kind, cannot_assemble, implement_alike, shallow};
use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::run::Run;

/// The error of the field is estimated at about so many of its values, which costs less than the field did.
const FIELD_SAMPLES: usize = 2000;

implement_alike!(heatbem::Boundary);

impl Kind for heatbem::Boundary {
    type Field = Field;
    type Sampling = Sampling;

    fn read_mesh(problem: &Problem, file: &Path) -> Result<Mesh, Failure> {
        Ok(heatbem_formats::read_mesh(file, problem)?)
    }

    fn has_jumps(step: &Step) -> bool {
        step.solution().equation().jump_weights(step.mesh()).is_some()
    }

    fn heat_table(step: &Step) -> Result<HeatTable, Failure> {
        Ok(HeatTable::new(step.solution())?)
    }

    fn balance(step: &Step, errors: Option<&Errors>) -> Result<Option<HeatBalance>, Failure> {
        let problem = step.solution().equation().problem();
        let has_powers = problem.has_conductivity() && problem.formulation() == Method::Direct;
        Ok(has_powers.then(|| HeatBalance::new(step.solution(), errors)).transpose()?)
    }

    fn write_matrix(run: &Run<'_, Self>, folder: &Folder, step: &Step) -> Result<(), Failure> {
        let (degree, solver) = (step.solution().degree(), run.arguments.solver().operator(Operator::Dense));
        let assemble = || -> Result<_, heatbem::assembly::Error> {
            solver.degree(degree).check_size::<Self>(step.mesh().len())?;
            let workspace = Workspace::new(step.mesh().frame(), run.input.problem.kappa_on(0))?;
            let space = Space::new(&workspace, step.mesh(), degree)?;
            Ok(LayerOperator::new(Layer::Single, &space, &space)?.dense()?)
        };
        let matrix = assemble().map_err(cannot_assemble)?;
        folder.write(folder::MATRIX, |out| results::write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
    }

    fn write_surface(folder: &Folder, step: &Step) -> Result<(), Failure> {
        folder.write(folder::SURFACE, |out| vtk::write_surface(out, step))
    }

    fn field(run: &Run<'_, Self>, step: &Step) -> Result<Field, Failure> {
        Ok(Field::new(step.solution(), &run.input.sampling)?)
    }

    fn field_samples(step: &Step, field: &Field) -> Vec<[f64; 3]> {
        let (boundary, vertices) = (step.mesh().boundary(), field.triangulation().vertices().iter().copied());
        let inside = vertices.filter(|&x| boundary.locate(x) == Location::Inside);
        let depths = inside.map(|x| (boundary.nearest(x).distance, x)).collect();
        let points = shallow(depths, field.times().len(), FIELD_SAMPLES);
        field.times().iter().flat_map(|&t| points.iter().map(move |&[x, y]| [t, x, y])).collect()
    }

    fn write_series(folder: &Folder, field: &Field) -> Result<(), Failure> {
        folder.write_series(
            folder::TEMPERATURES,
            field.times().len(),
            |out, snapshot| vtk::write_field(out, field, snapshot),
            |out, name| vtk::write_series(out, field, name),
        )
    }

    fn report<'a>(
        title: &str,
        history: &'a [Record],
        step: &'a Step,
        field: Option<&'a Field>,
        probes: &[ProbeRow],
    ) -> Report<'a> {
        let probes: Vec<_> = probes.iter().map(|row| [row.t, row.point[0], row.point[1], row.u]).collect();
        field.into_iter().fold(Report::new(title, history, step).probes(&probes), Report::field)
    }
}
