//! The files that only the last step has.

use std::path::PathBuf;

use heatbem::{Boundary, Errors, Step, Stop};
use heatbem_formats::results;
use heatbem_report::HeatBalance;

use crate::event::Event;
use crate::failure::Failure;
use crate::findings::Findings;
use crate::folder::{self, Folder};
use crate::journal::Journal;
use crate::note::Note;
use crate::pictures;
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
}

/// Writes each file even if the loop or another file has failed. The outcome is the first failure of all.
pub fn complete<D: Runnable>(
    run: &Run<'_, D>,
    journal: &mut Journal<'_, D>,
    step: Step<D>,
    ending: Result<Stop, Failure>,
) -> Results<D> {
    run.tell(Event::Writing);
    let mut failures = Failures(ending.clone().err().into_iter().collect());
    let mut findings = failures.note(journal.write_probes(&step)).unwrap_or_else(Findings::none);
    let errors = findings.errors.clone();
    let (written, balance) = rayon::join(
        || write_heat_flow(run, &journal.folder, &step, &mut findings),
        || balance(run, &step, errors.as_ref()),
    );
    failures.note(written);
    findings.add_balance(&step, failures.note(balance).flatten());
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

    let mut failures = failures.0.into_iter();
    Results {
        outcome: failures.next().map_or(ending, Err),
        step,
        findings,
        mesh_file: folder.path().join(folder.locks.holder(folder::ELEMENTS)),
        folder_notes: folder.locks.notes().into_iter().chain(failures.map(Note::FurtherFailure)).collect(),
    }
}

/// The heat balance, if the heat flows are known as powers.
fn balance<D: Runnable>(
    run: &Run<'_, D>,
    step: &Step<D>,
    errors: Option<&Errors<D>>,
) -> Result<Option<HeatBalance>, Failure> {
    let has_powers = step.solution().problem().has_conductivity() && run.is_direct();
    // In space the stored heat takes a thousand temperatures, which may cost as much as the solve.
    let is_wanted = run.options.report || D::AXES.len() == 2;
    Ok((has_powers && is_wanted).then(|| HeatBalance::new(step.solution(), errors)).transpose()?)
}

fn write_heat_flow<D: Runnable>(
    run: &Run<'_, D>,
    folder: &Folder,
    step: &Step<D>,
    findings: &mut Findings<D>,
) -> Result<(), Failure> {
    if !run.is_direct() {
        return Ok(());
    }
    let rows = findings.heat_rows(run, step)?;
    folder.write(folder::HEAT_FLOW, |out| results::write_heat_flow(out, &rows))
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
    if let Some(field) = field.as_ref().filter(|_| !run.is_by_eta()) {
        findings.check_field(step, field);
    }
    let report = |failure| {
        pictures::prepare_report(run, journal, step, field.as_ref(), checks.as_ref(), findings, failure)
    };
    let (page, series) = rayon::join(
        || report(failures.0.first().cloned()),
        || field.as_ref().map_or(Ok(()), |field| D::write_series(folder, field)),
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

struct Failures(Vec<Failure>);

impl Failures {
    fn note<T>(&mut self, result: Result<T, Failure>) -> Option<T> {
        result.map_err(|failure| self.0.push(failure)).ok()
    }
}
