//! From the command's inputs to those of the temperature field and the report.

use std::path::Path;

use heatbem::Step;
use heatbem_formats::{AtomicFile, ProblemFile};
use heatbem_report::{Field, Outcome, Report, Sampling, vtk};

use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder::{self, Folder};
use crate::journal::Journal;
use crate::run::Run;
use crate::summary;

/// The sampling of the temperature field that a problem file asks for, checked.
pub fn sampling(path: &Path, file: &ProblemFile) -> Result<Sampling, Failure> {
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

/// The list comes last, so that it never names a file that is missing.
pub fn write_series(folder: &Folder, field: &Field) -> Result<(), Failure> {
    for snapshot in 0..field.times().len() {
        folder.write(&folder::snapshot_name(snapshot), |out| vtk::write_field(out, field, snapshot))?;
    }
    let name = |snapshot| folder.locks.holder(&folder::snapshot_name(snapshot));
    folder.write(folder::SERIES, |out| vtk::write_series(out, field, name))
}

/// Writes the report under a hidden name.
pub fn prepare_report(
    run: &Run<'_>,
    journal: &Journal<'_>,
    step: &Step,
    field: Option<&Field>,
    findings: &Findings,
    failure: Option<Failure>,
) -> Result<AtomicFile, Failure> {
    let title = run.arguments.problem.file_stem().unwrap_or_default().to_string_lossy();
    let probes: Vec<[f64; 4]> =
        findings.probes.iter().map(|row| [row.t, row.point[0], row.point[1], row.u]).collect();
    let mut report = Report::new(&title, journal.history(), step).probes(&probes).outcome(match failure {
        None => Outcome::Finished,
        Some(Failure::Unconverged(message)) => Outcome::Unconverged(message),
        Some(failure) => Outcome::Failed(failure.to_string()),
    });
    if let Some(field) = field {
        report = report.field(field);
    }
    if let Some(errors) = findings.probes.iter().map(|row| row.error).collect::<Option<Vec<_>>>() {
        report = report.probe_errors(&errors);
    }
    if let Some([last_rates, totals]) = findings.heat_errors() {
        report = report.heat_errors(&last_rates, &totals);
    }
    if let Some(balance) = &findings.balance {
        report = report.balance(balance);
    }
    let (degree, unknowns) = (step.solution().degree(), step.solution().coefficients().len());
    report = report.degree(degree.space(), degree.time()).unknowns(unknowns);
    for warning in &findings.warnings {
        report = report.warning(warning);
    }
    for note in run.file.notes().iter().chain(&findings.notes) {
        report = report.note(note);
    }
    let report = with_inputs(report, run);
    journal.folder.prepare(folder::REPORT, |out| report.write(out))
}

fn with_inputs<'a>(report: Report<'a>, run: &Run<'_>) -> Report<'a> {
    let (arguments, groups) = (run.arguments, run.file.groups());
    let mut report = report
        .fact("File", &arguments.problem.display().to_string())
        .fact("Initial temperature", run.file.initial())
        .region_names(run.file.region_names());
    let regions = run.file.region_names().len();
    for region in [None].into_iter().chain((0..regions).map(Some)) {
        let name = match region {
            Some(region) => format!("Source in R{}", region + 1),
            None if regions > 0 => "Source in no region".to_owned(),
            None => "Source".to_owned(),
        };
        if let Some(source) = run.file.source_of(region) {
            report = report.fact(&name, source);
        }
    }
    for group in groups {
        report = report.fact(&format!("On {}", group.label()), group.data());
    }
    let sets = summary::side_sets(&run.file);
    for (label, sides) in sets.iter().filter(|_| sets.len() > 1) {
        report = report.group(label, sides);
    }
    if let Some(mesh) = &arguments.mesh {
        report = report.fact("First mesh", &mesh.display().to_string());
    }
    report.fact("Strategy", &run.strategy())
}
