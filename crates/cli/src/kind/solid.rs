//! The command in three dimensions.

use std::path::Path;

use heatbem::Record;
use heatbem::mesh::solid::Location;
use heatbem::solid::{Errors, Mesh, Problem, Step};
use heatbem_formats::results::solid::{self as results, ProbeRow};
use heatbem_formats::results::write_matrix;
use heatbem_report::solid::{Field, Sampling, vtk};
use heatbem_report::{HeatBalance, HeatTable, Report};

use super::{Kind, cannot_assemble, implement_alike, shallow};
use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::run::Run;

/// The error of the slices is estimated at about so many of their values, which costs less than one slice did.
const FIELD_SAMPLES: usize = 300;

implement_alike!(heatbem::solid::Surface);

impl Kind for heatbem::solid::Surface {
    type Field = Field;
    type Sampling = Sampling;

    fn read_mesh(problem: &Problem, file: &Path) -> Result<Mesh, Failure> {
        Ok(heatbem_formats::solid::read_mesh(file, problem)?)
    }

    fn has_jumps(step: &Step) -> bool {
        step.solution().equation().jump_weights(step.mesh()).is_some()
    }

    fn heat_table(step: &Step) -> Result<HeatTable, Failure> {
        Ok(HeatTable::solid(step.solution())?)
    }

    /// The stored heat would take the temperature all through the body.
    fn balance(_: &Step, _: Option<&Errors>) -> Result<Option<HeatBalance>, Failure> {
        Ok(None)
    }

    fn write_matrix(run: &Run<'_, Self>, folder: &Folder, step: &Step) -> Result<(), Failure> {
        let matrix = step.solution().matrix(&run.arguments.solver()).map_err(cannot_assemble)?;
        folder.write(folder::MATRIX, |out| write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
    }

    /// The surface in space and time has four dimensions, so it is one of the series.
    fn write_surface(_: &Folder, _: &Step) -> Result<(), Failure> {
        Ok(())
    }

    fn field(run: &Run<'_, Self>, step: &Step) -> Result<Field, Failure> {
        Ok(Field::new(step.solution(), &run.input.sampling)?)
    }

    fn field_samples(step: &Step, field: &Field) -> Vec<[f64; 4]> {
        let (surface, points) =
            (step.mesh().surface(), field.slices().iter().flat_map(|slice| slice.points()));
        let inside = points.copied().filter(|&x| surface.locate(x) == Location::Inside);
        let depths = inside.map(|x| (surface.nearest(x).distance, x)).collect();
        let points = shallow(depths, field.times().len(), FIELD_SAMPLES);
        field.times().iter().flat_map(|&t| points.iter().map(move |&[x, y, z]| [t, x, y, z])).collect()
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

    fn report<'a>(
        title: &str,
        history: &'a [Record],
        step: &'a Step,
        field: Option<&'a Field>,
        probes: &[ProbeRow],
    ) -> Report<'a> {
        let row = |&ProbeRow { t, point: [x, y, z], u, .. }| [t, x, y, z, u];
        let report =
            Report::solid(title, history, step).solid_probes(&probes.iter().map(row).collect::<Vec<_>>());
        field.into_iter().fold(report, Report::solid_field)
    }
}
