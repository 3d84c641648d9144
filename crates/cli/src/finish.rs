//! The files that only the last step has, and the summary.

use heatbem::operators::{Layer, LayerOperator, Space, Workspace};
use heatbem::{Method, Operator, Step, Stop};
use heatbem_formats::results;
use heatbem_report::{Field, vtk};

use crate::failure::Failure;
use crate::folder::{self, Folder};
use crate::journal::Journal;
use crate::run::Run;
use crate::{pictures, summary};

/// Writes each file even if the loop or another file has failed, and gives the first failure of all.
pub fn complete(
    run: &Run<'_>,
    journal: &mut Journal<'_>,
    step: &Step,
    ending: Result<Stop, Failure>,
) -> Result<Stop, Failure> {
    if run.is_long() {
        run.console.progress("writing the results".into());
    }
    let mut failures = Failures(ending.clone().err().into_iter().collect());
    let (findings, flows) =
        rayon::join(|| journal.write_probes(step), || write_heat_flow(run, &journal.folder, step));
    let mut findings = failures.note(findings).unwrap_or_default();
    failures.note(flows);
    failures.note(findings.add_balance(step));
    failures.note(journal.note_error(&findings));
    let (journal, folder) = (&*journal, &journal.folder);
    if run.arguments.matrix {
        failures.note(write_matrix(run, folder, step));
    }
    // Later on this would rename files that the list of the temperature field has named.
    folder.locks.catch_up();
    if let Some(sampling) = &run.sampling {
        let (field, surface) = rayon::join(
            || Field::new(step.solution(), sampling),
            || folder.write(folder::SURFACE, |out| vtk::write_surface(out, step)),
        );
        failures.note(surface);
        let field = failures.note(field.map_err(Failure::from));
        if let Some(field) = &field {
            failures.note(findings.check_field(run, step, field));
        }
        let report =
            |failure| pictures::prepare_report(run, journal, step, field.as_ref(), &findings, failure);
        let (page, series) = rayon::join(
            || report(failures.0.first().cloned()),
            || field.as_ref().map_or(Ok(()), |field| pictures::write_series(folder, field)),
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
    run.console.print(&summary::results(&run.file, step, &findings));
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

fn write_heat_flow(run: &Run<'_>, folder: &Folder, step: &Step) -> Result<(), Failure> {
    if run.file.problem().formulation() != Method::Direct {
        return Ok(());
    }
    let rows = results::heat_flows(step.solution())?;
    folder.write(folder::HEAT_FLOW, |out| results::write_heat_flow(out, &rows))
}

fn write_matrix(run: &Run<'_>, folder: &Folder, step: &Step) -> Result<(), Failure> {
    let (degree, solver) = (step.solution().degree(), run.arguments.solver().operator(Operator::Dense));
    let assemble = || -> Result<_, heatbem::assembly::Error> {
        solver.degree(degree).check_size(step.mesh().len())?;
        let workspace = Workspace::new(step.mesh().frame(), run.file.problem().kappa_on(0))?;
        let space = Space::new(&workspace, step.mesh(), degree)?;
        Ok(LayerOperator::new(Layer::Single, &space, &space)?.dense()?)
    };
    let matrix =
        assemble().map_err(|error| Failure::Other(format!("cannot write {}: {error}", folder::MATRIX)))?;
    folder.write(folder::MATRIX, |out| results::write_matrix(out, matrix.len(), |i, j| matrix.get(i, j)))
}
