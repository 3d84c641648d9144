//! Puts the VTK files and the report on disk.

use heatbem::Step;
use heatbem_formats::ProblemFile;
use heatbem_formats::results::ProbeRow;
use heatbem_report::{Field, Record, Report, Sampling, Status, vtk};

use crate::arguments::Solve;
use crate::failure::Failure;
use crate::folder::{self, Folder};

pub struct Pictures<'a> {
    arguments: &'a Solve,
    file: &'a ProblemFile,
    sampling: Sampling,
}

/// The sampling of the temperature field that a problem file asks for, checked.
pub fn sampling(path: &std::path::Path, file: &ProblemFile) -> Result<Sampling, Failure> {
    let (output, mut sampling) = (file.output(), Sampling::new());
    if let Some(times) = output.field_times() {
        sampling = sampling.times(times.to_vec());
    }
    if let Some(count) = output.field_time_count() {
        sampling = sampling.time_count(count);
    }
    if let Some(count) = output.field_vertices() {
        sampling = sampling.vertices(count);
    }
    if let Some(window) = output.field_window() {
        sampling = sampling.window(window);
    }
    match sampling.check(file.problem()) {
        Ok(()) => Ok(sampling),
        Err(error) => Err(Failure::BadInput(format!("{}, in [output]: {error}", path.display()))),
    }
}

impl<'a> Pictures<'a> {
    pub fn new(arguments: &'a Solve, file: &'a ProblemFile) -> Result<Self, Failure> {
        Ok(Self { arguments, file, sampling: sampling(&arguments.problem, file)? })
    }

    /// Writes the surface and the temperature field, and gives the field if it could be computed.
    pub fn write_vtk(&self, folder: &Folder, step: &Step, failures: &mut Vec<Failure>) -> Option<Field> {
        failures.extend(folder.write(folder::SURFACE, |out| vtk::write_surface(out, step)).err());
        let field =
            Field::new(step.solution(), &self.sampling).map_err(|error| failures.push(error.into())).ok()?;
        failures.extend(write_series(folder, &field).err());
        Some(field)
    }

    /// The report without the temperatures.
    pub fn report<'r>(
        &self,
        history: &'r [Record],
        step: &'r Step,
        failure: Option<&Failure>,
        warnings: &[String],
    ) -> Report<'r> {
        let path = &self.arguments.problem;
        let mut report = Report::new(&path.file_stem().unwrap_or_default().to_string_lossy(), history, step)
            .status(match failure {
                None => Status::Finished,
                Some(Failure::Unconverged(message)) => Status::Unconverged(message.clone()),
                Some(failure) => Status::Failed(failure.to_string()),
            })
            .fact("File", &path.display().to_string())
            .fact("Initial temperature", self.file.initial());
        for group in self.file.groups() {
            report = report.fact(&format!("On {}", group.label()), group.data());
            if self.file.groups().len() > 1 {
                report = report.group(group.label(), group.sides());
            }
        }
        report = report.fact("Strategy", &self.arguments.strategy());
        if let Some(mesh) = &self.arguments.mesh {
            report = report.fact("First mesh", &mesh.display().to_string());
        }
        self.file.notes().iter().chain(warnings).fold(report, |report, note| report.note(note))
    }

    pub fn write_report(
        folder: &Folder,
        report: Report<'_>,
        field: Option<&Field>,
        probes: &[ProbeRow],
    ) -> Result<(), Failure> {
        let rows: Vec<[f64; 4]> =
            probes.iter().map(|row| [row.t, row.point[0], row.point[1], row.u]).collect();
        let mut report = report.probes(&rows);
        if let Some(field) = field {
            report = report.field(field);
        }
        folder.write(folder::REPORT, |out| report.write(out))
    }
}

/// The list comes last, so that it never names a file that is missing.
fn write_series(folder: &Folder, field: &Field) -> Result<(), Failure> {
    for frame in 0..field.times().len() {
        folder.write(&folder::frame_name(frame), |out| vtk::write_field(out, field, frame))?;
    }
    folder.write(folder::SERIES, |out| vtk::write_series(out, field, folder::frame_name))
}
