//! The files that only the last step has.

use std::io::Write;
use std::path::PathBuf;

use heatbem::{Boundary, Record, Step, Stop};
use heatbem_formats::results;

use crate::event::Event;
use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder;
use crate::journal::Journal;
use crate::note::Note;
use crate::pictures::{self, Story};
use crate::run::Run;
use crate::runnable::Runnable;

/// What a run with at least one finished step has found, and how it has ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use = "the run may have failed: see `outcome`"]
pub struct Results<D: Runnable = Boundary> {
    /// Why the run has stopped, if it has done what was asked for and written all its files.
    pub outcome: Result<Stop, Failure>,
    /// The last finished step, which the files are of.
    pub step: Step<D>,
    /// Its figures, notes and warnings.
    pub findings: Findings<D>,
    /// The file with its mesh, from which another run can go on.
    pub mesh_file: PathBuf,
    /// What is amiss in the folder, such as files that are still locked.
    pub folder_notes: Vec<Note>,
    /// The figures of all steps.
    pub history: Vec<Record>,
    /// The first failure after the loop, whether or not that had succeeded.
    pub(crate) file_failure: Option<Failure>,
}

/// Writes each file even if the loop or another file has failed. The outcome is the first failure of all.
pub fn complete<D: Runnable>(
    run: &Run<'_, D>,
    journal: &mut Journal<'_, D>,
    step: Step<D>,
    ending: Result<Stop, Failure>,
    known: Option<Findings<D>>,
) -> Results<D> {
    run.tell(Event::Writing);
    let mut failures = Failures(ending.clone().err().into_iter().collect());
    let findings = known.map_or_else(|| Findings::of(run, &step), Ok);
    let findings = findings.and_then(|findings| journal.write_probes(&step, findings));
    let mut findings = failures.note(findings).unwrap_or_else(Findings::none);
    failures.0.extend(findings.add_heat(run, &step, run.options.report).into_iter().filter_map(Result::err));
    if let Some(rows) = &findings.heat_rows {
        failures.note(journal.folder.write(folder::HEAT_FLOW, |out| results::write_heat_flow(out, rows)));
    }
    failures.note(journal.note_error(&findings));
    let folder = &journal.folder;
    if run.options.matrix {
        failures.note(D::write_matrix(folder, step.solution(), run.options.solver()));
    }
    // Later on this would rename files that the list of the temperature field has named.
    folder.locks.catch_up();
    if run.options.report {
        write_pictures(run, journal, &step, &mut findings, &mut failures);
    }

    let file_failure = failures.0.get(usize::from(ending.is_err())).cloned();
    let mut failures = failures.0.into_iter();
    Results {
        history: journal.history().to_vec(),
        file_failure,
        outcome: failures.next().map_or(ending, Err),
        step,
        findings,
        mesh_file: folder.path().join(folder.locks.holder(folder::ELEMENTS)),
        folder_notes: folder.locks.notes().into_iter().chain(failures.map(Note::FurtherFailure)).collect(),
    }
}

/// The VTK files and the report.
fn write_pictures<D: Runnable>(
    run: &Run<'_, D>,
    journal: &Journal<'_, D>,
    step: &Step<D>,
    findings: &mut Findings<D>,
    failures: &mut Failures,
) {
    let folder = &journal.folder;
    let errors = findings.errors.as_ref();
    let (field, surface) = rayon::join(
        || D::field(step.solution(), &run.input.sampling, errors),
        || D::write_surface(folder, step, errors),
    );
    let checks = failures.note(surface).flatten();
    let field = failures.note(field.map_err(Failure::from));
    if let Some(field) = &field {
        findings.check_field(run, step, field);
    }
    let report = |failure| {
        let story = Story {
            history: journal.history(),
            step,
            findings,
            field: field.as_ref(),
            checks: checks.as_ref(),
        };
        pictures::report(run, story, failure)
    };
    let (page, series) = rayon::join(
        || report(failures.0.first().cloned()),
        || field.as_ref().map_or(Ok(()), |field| D::write_series(folder, field)),
    );
    let write = |name: &str, text: &str| folder.write(name, |out| out.write_all(text.as_bytes()));
    let mut figures = page.iter().flat_map(|(_, figures)| figures).filter(|_| run.options.svg);
    let figures = figures.try_for_each(|figure| write(&folder::figure(&figure.name), &figure.svg));
    // A report must not tell of a success when the files beside it have just failed.
    let page = match failures.note(series).and(failures.note(figures)) {
        Some(()) => page,
        None => report(failures.0.first().cloned()),
    };
    failures.note(page.and_then(|(html, _)| write(folder::REPORT, &html)));
}

struct Failures(Vec<Failure>);

impl Failures {
    fn note<T>(&mut self, result: Result<T, Failure>) -> Option<T> {
        result.map_err(|failure| self.0.push(failure)).ok()
    }
}
