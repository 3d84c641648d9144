//! The files that only the last step has, and the summary.

use heatbem::{Step, Stop};

use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder;
use crate::journal::Journal;
use crate::kind::Kind;
use crate::run::Run;
use crate::{pictures, summary};

/// Writes each file even if the loop or another file has failed, and gives the first failure of all.
pub fn complete<P: Kind>(
    run: &Run<'_, P>,
    journal: &mut Journal<'_, P>,
    step: &Step<P>,
    ending: Result<Stop, Failure>,
) -> Result<Stop, Failure> {
    if run.is_long() {
        run.console.progress("writing the results".into());
    }
    let mut failures = Failures(ending.clone().err().into_iter().collect());
    let (findings, flows) = rayon::join(
        || journal.write_probes(step),
        || if run.input.is_direct { P::write_heat_flow(&journal.folder, step) } else { Ok(()) },
    );
    let mut findings = failures.note(findings).unwrap_or_else(Findings::none);
    failures.note(flows);
    failures.note(findings.add_balance(run, step));
    failures.note(journal.note_error(&findings));
    let (journal, folder) = (&*journal, &journal.folder);
    if run.arguments.matrix {
        failures.note(P::write_matrix(run, folder, step));
    }
    // Later on this would rename files that the list of the temperature field has named.
    folder.locks.catch_up();
    if !run.arguments.no_report {
        let (field, surface) = rayon::join(|| P::field(run, step), || P::write_surface(folder, step));
        failures.note(surface);
        let field = failures.note(field);
        if let Some(field) = &field {
            failures.note(findings.check_field(run, step, field));
        }
        let report =
            |failure| pictures::prepare_report(run, journal, step, field.as_ref(), &findings, failure);
        let (page, series) = rayon::join(
            || report(failures.0.first().cloned()),
            || field.as_ref().map_or(Ok(()), |field| P::write_series(folder, field)),
        );
        // A report must not tell of a success when the files beside it have just failed.
        let page = if failures.note(series).is_some() {
            page
        } else {
            drop(page);
            report(failures.0.first().cloned())
        };
        failures.note(page.and_then(|page| folder.locks.commit(folder::REPORT, page)));
    }

    let mut failures = failures.0.into_iter();
    let outcome = failures.next().map_or(ending, Err);
    run.console.print(&summary::results(&run.input, step, &findings));
    findings.notes.iter().for_each(|note| run.console.note(note));
    findings.warnings.iter().for_each(|warning| run.console.warning(warning));
    folder.locks.warnings().iter().for_each(|warning| run.console.note(warning));
    failures.for_each(|failure| run.console.note(&failure.to_string()));
    run.console.print(&summary::ending(step, outcome.as_ref().ok(), &findings, folder));
    outcome
}

struct Failures(Vec<Failure>);

impl Failures {
    fn note<T>(&mut self, result: Result<T, Failure>) -> Option<T> {
        result.map_err(|failure| self.0.push(failure)).ok()
    }
}
