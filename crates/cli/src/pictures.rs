//! From the command's inputs and findings to those of the report.

use heatbem::{Record, Step};
use heatbem_formats::AtomicFile;
use heatbem_report::{Outcome, Report};

use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder;
use crate::journal::Journal;
use crate::kind::{Kind, Row};
use crate::run::Run;

/// Writes the report under a hidden name.
pub fn prepare_report<P: Kind>(
    run: &Run<'_, P>,
    journal: &Journal<'_, P>,
    step: &Step<P>,
    field: Option<&P::Field>,
    findings: &Findings<P>,
    failure: Option<Failure>,
) -> Result<AtomicFile, Failure> {
    let title = run.arguments.problem.file_stem().unwrap_or_default().to_string_lossy();
    let mut report =
        P::report(&title, journal.history(), step, field, &findings.probes).outcome(match failure {
            None => Outcome::Finished,
            Some(Failure::Unconverged(message)) => Outcome::Unconverged(message),
            Some(failure) => Outcome::Failed(failure.to_string()),
        });
    if let Some(errors) = findings.probes.iter().map(Row::error).collect::<Option<Vec<_>>>() {
        report = report.probe_errors(&errors);
    }
    if let Some([last_rates, totals]) = findings.heat_errors() {
        report = report.heat_errors(&last_rates, &totals);
    }
    if let Some(balance) = &findings.balance {
        report = report.balance(balance);
    }
    let degree = P::solved(step).degree;
    report = report.degree(degree.space(), degree.time()).unknowns(Record::from(step).unknowns);
    for warning in &findings.warnings {
        report = report.warning(warning);
    }
    for note in run.input.notes.iter().chain(&findings.notes) {
        report = report.note(note);
    }
    let report = with_inputs(report, run);
    journal.folder.prepare(folder::REPORT, |out| report.write(out))
}

fn with_inputs<'a, P: Kind>(report: Report<'a>, run: &Run<'_, P>) -> Report<'a> {
    let (arguments, input) = (run.arguments, &run.input);
    let mut report =
        report.fact("File", &arguments.problem.display().to_string()).region_names(&input.region_names);
    for (name, value) in &input.facts {
        report = report.fact(name, value);
    }
    for (label, sides) in input.side_sets.iter().filter(|_| input.side_sets.len() > 1) {
        report = report.group(label, sides);
    }
    if let Some(mesh) = &arguments.mesh {
        report = report.fact("First mesh", &mesh.display().to_string());
    }
    report.fact("Strategy", &run.strategy())
}
