//! A run that stays in memory, for a program that goes on computing with it.

use std::path::Path;
use std::sync::Arc;

use heatbem::{Boundary, Record, Step, Stop};
use heatbem_formats::results;
use heatbem_report::Figure;

use crate::event::Event;
use crate::failure::Failure;
use crate::findings::Findings;
use crate::finish::Results;
use crate::input::Input;
use crate::journal::Journal;
use crate::options::Options;
use crate::pictures::{self, Story};
use crate::run::Run;
use crate::runnable::Runnable;
use crate::solve::{check_matrix, conclude, iterate, open_folder, read_start, solve};
use crate::values;
use crate::warning::Warning;

/// The last finished step of a run, with all that it takes to make the run's tables, report and folder later on.
///
/// ```
/// use heatbem_run::{AnyInput, Options, Solved};
///
/// // u = x² + 2t.
/// let text = "end_time = 1\ninitial = 'x^2'\ndirichlet = 'x^2 + 2*t'\ndomain.circle = { center = [0, 0], radius = 1 }";
/// let options = Options::new("");
/// let AnyInput::Plane(input) = AnyInput::parse_for("disk", text, &options)? else { panic!("a disk is flat") };
/// let solved = Solved::in_memory(input, options, |_event| {})?;
///
/// let [u, error] = solved.temperatures(&[[0.5, 0.5, 0.0]], || {})?[0];
/// assert!(solved.outcome().is_ok() && (u - 1.25).abs() <= error && error < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solved<D: Runnable = Boundary> {
    input: Input<D>,
    options: Options,
    outcome: Result<Stop, Failure>,
    history: Vec<Record>,
    step: Step<D>,
    findings: Findings<D>,
}

/// One of the CSV files of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// `probes.csv`.
    Probes,
    /// `heat_flow.csv`, which has no rows unless the method is the direct one.
    HeatFlow,
    /// `history.csv`.
    History,
    /// `elements.csv`.
    Elements,
}

/// The report of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawn {
    /// The content of `report.html`.
    pub html: String,
    /// Its pictures.
    pub figures: Vec<Figure>,
    /// Its warnings: those of the run, and those on the field and the heat balance that were computed for it.
    pub warnings: Vec<Warning>,
}

impl<D: Runnable> Solved<D> {
    /// Runs as [`solve`] does, but writes nothing, and so ignores [`Options::out`].
    ///
    /// # Errors
    /// The failure of a run without a finished step, or whose last step cannot be evaluated.
    pub fn in_memory(
        input: Input<D>,
        options: Options,
        listen: impl Fn(Event<'_, D>) + Send + Sync + 'static,
    ) -> Result<Self, Failure> {
        let run = Run::new(&input, &options, Arc::new(listen));
        check_matrix(&run)?;
        let start = read_start(&run)?;
        run.announce();
        let mut history = Vec::new();
        let mut last = None;
        let outcome = iterate(&run, start, |step| {
            history.push(Record::from(&step));
            run.tell(Event::Step { step: &step, history: &history });
            last = Some(step);
            Ok(())
        });
        let Some(step) = last else {
            return Err(outcome.expect_err("a loop that has stopped by itself has a step"));
        };
        run.tell(Event::Writing);
        let mut findings = Findings::of(&run, &step)?;
        findings.add_heat(&run, &step, false).into_iter().collect::<Result<(), _>>()?;
        if let Some(row) = history.last_mut() {
            row.error = row.error.or(findings.largest_error());
        }
        Ok(Self { input, options, outcome, history, step, findings })
    }

    /// Runs [`solve`], which writes the folder step by step. The notes on that folder are sent as events.
    ///
    /// # Errors
    /// Those of [`solve`].
    pub fn in_folder(
        input: Input<D>,
        options: Options,
        listen: impl Fn(Event<'_, D>) + Clone + Send + Sync + 'static,
    ) -> Result<Self, Failure> {
        let Results { outcome, history, step, findings, folder_notes, .. } =
            solve(&input, &options, listen.clone())?;
        folder_notes.into_iter().map(Event::Note).for_each(listen);
        Ok(Self { input, options, outcome, history, step, findings })
    }

    /// The problem.
    pub fn input(&self) -> &Input<D> {
        &self.input
    }

    /// Why the run has stopped, if it has done what was asked for.
    pub fn outcome(&self) -> &Result<Stop, Failure> {
        &self.outcome
    }

    /// The last finished step.
    pub fn step(&self) -> &Step<D> {
        &self.step
    }

    /// Its figures, notes and warnings.
    pub fn findings(&self) -> &Findings<D> {
        &self.findings
    }

    /// The content of the file of a table.
    pub fn csv(&self, table: Table) -> String {
        let mut out = Vec::new();
        let written = match table {
            Table::Probes => self.findings.write_probes(&mut out, &self.step),
            Table::HeatFlow => {
                results::write_heat_flow(&mut out, self.findings.heat_rows.as_deref().unwrap_or_default())
            }
            Table::History => results::write_history(&mut out, &self.history),
            Table::Elements => D::write_elements(&mut out, &self.step),
        };
        written.expect("a vector takes all that is written to it");
        String::from_utf8(out).expect("a table is ASCII")
    }

    /// The temperature and its error at each `[t, x, y]` or `[t, x, y, z]`. At a probe they are those of `probes.csv`, and
    /// elsewhere those that the VTK files would have. A steady state ignores `t`. An error that could not be estimated is NaN.
    ///
    /// Many values are computed in batches, and `before_batch` is called before each.
    ///
    /// # Errors
    /// [`Failure::BadInput`] for a point outside the domain or the time.
    pub fn temperatures(
        &self,
        probes: &[D::Probe],
        before_batch: impl Fn(),
    ) -> Result<Vec<[f64; 2]>, Failure> {
        values::temperatures(&self.step, &self.findings, probes, before_batch)
    }

    /// Computes the field, and makes the report.
    ///
    /// # Errors
    /// If the field or the heat balance cannot be computed.
    pub fn report(&self) -> Result<Drawn, Failure> {
        let run = Run::new(&self.input, &self.options, Arc::new(|_| {}));
        let mut findings = self.findings.clone();
        findings.add_heat(&run, &self.step, true).into_iter().collect::<Result<(), _>>()?;
        let field = D::field(self.step.solution(), &self.input.sampling, findings.errors.as_ref())?;
        findings.check_field(&run, &self.step, &field);
        let story = Story {
            history: &self.history,
            step: &self.step,
            findings: &findings,
            field: Some(&field),
            checks: None,
        };
        let (html, figures) = pictures::report(&run, story, self.outcome.clone().err())?;
        Ok(Drawn { html, figures, warnings: findings.warnings })
    }

    /// Writes the folder that [`solve`] would have left in `out`, and with `svg` the report's pictures too. Gives the
    /// warnings, as [`Drawn`] has them. The notes on the folder are sent as events.
    ///
    /// # Errors
    /// [`Failure::BadInput`] if a file that is no result is in the way, and [`Failure::Other`] if one cannot be written.
    pub fn save(
        &self,
        out: &Path,
        svg: bool,
        listen: impl Fn(Event<'_, D>) + Send + Sync + 'static,
    ) -> Result<Vec<Warning>, Failure> {
        let mut options = Options { out: out.into(), ..self.options.clone() };
        options.svg |= svg;
        options.report |= svg;
        let run = Run::new(&self.input, &options, Arc::new(listen));
        let mut journal = Journal::new(&run, open_folder(&run)?);
        let written = journal.store(&self.step, self.history.clone());
        let results =
            conclude(&run, journal, written.and(self.outcome.clone()), Some(self.findings.clone()))?;
        results.folder_notes.into_iter().for_each(|note| run.tell(Event::Note(note)));
        results.file_failure.map_or(Ok(results.findings.warnings), Err)
    }
}
