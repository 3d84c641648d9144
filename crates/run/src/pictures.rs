//! From a run's input and findings to those of the report.

use heatbem::{Record, Step};
use heatbem_formats::problem::NamedExtreme;
use heatbem_report::{Figure, Outcome, Report, SurfaceChecks, Units};

use crate::failure::Failure;
use crate::findings::Findings;
use crate::options::Aim;
use crate::run::Run;
use crate::runnable::Runnable;
use crate::words::figure;

/// What a report is made from.
pub struct Story<'a, D: Runnable> {
    pub history: &'a [Record],
    pub step: &'a Step<D>,
    pub findings: &'a Findings<D>,
    pub field: Option<&'a D::Field>,
    pub checks: Option<&'a SurfaceChecks>,
}

/// The page and its pictures.
pub fn report<D: Runnable>(
    run: &Run<'_, D>,
    Story { history, step, findings, field, checks }: Story<'_, D>,
    failure: Option<Failure>,
) -> Result<(String, Vec<Figure>), Failure> {
    let title = run.input.path.file_stem().unwrap_or_default().to_string_lossy();
    let rows = findings.probes.iter().map(|row| [&[row.t], row.point.as_ref(), &[row.u]].concat());
    let mut report = Report::new(&title, history, step).probes(&rows.collect::<Vec<_>>());
    if !findings.probes.is_empty() {
        report = report.extremes(
            &run.input.file().output().extremes().iter().map(NamedExtreme::label).collect::<Vec<_>>(),
        );
    }
    if let Some(errors) = &findings.errors {
        report = report.errors(errors).surface_checks(checks);
    }
    if let Some(field) = field {
        report = report.field(field);
    }
    report = report.outcome(match failure {
        None => Outcome::Finished,
        Some(Failure::Unconverged(message)) => Outcome::Unconverged(message),
        Some(failure) => Outcome::Failed(failure.to_string()),
    });
    if let Some(errors) = findings.probes.iter().map(|row| row.error).collect::<Option<Vec<_>>>() {
        report = report.probe_errors(&errors);
    }
    if let Some([last_rates, totals]) = findings.heat_errors() {
        report = report.heat_errors(&last_rates, &totals);
    }
    if let Some(balance) = &findings.balance {
        report = report.balance(balance);
    }
    for warning in &findings.warnings {
        report = report.warning(&warning.to_string());
    }
    for note in run.input.file().notes() {
        report = report.note(&note.to_string());
    }
    for note in &findings.notes {
        report = report.note(&note.to_string());
    }
    let mut report = with_inputs(report, run);
    if let Some(accuracy) = step.accuracy().filter(|_| run.aim == Aim::DefaultAccuracy) {
        report = report.fact("That accuracy", &figure(accuracy));
    }
    report.with_figures().map_err(|error| Failure::Other(format!("cannot make the report: {error}")))
}

fn with_inputs<'a, D: Runnable>(report: Report<'a, D>, run: &Run<'_, D>) -> Report<'a, D> {
    let input = run.input;
    let mut report =
        report.fact("File", &input.path.display().to_string()).region_names(input.file().region_names());
    if input.file().output().is_si() {
        report = report.units(Units::Si);
    }
    for (name, value) in input.facts() {
        report = report.fact(&name, value);
    }
    let side_sets = input.side_sets();
    for (label, sides) in side_sets.iter().filter(|_| side_sets.len() > 1) {
        report = report.group(label, sides);
    }
    if let Some(mesh) = &run.options.mesh {
        report = report.fact("First mesh", &mesh.display().to_string());
    }
    report.fact("Strategy", &run.strategy())
}
