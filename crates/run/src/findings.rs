//! The figures of a step with their errors, and what the user must be told about them.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use heatbem::adaptivity::{HeatFlowError, default_probes};
use heatbem::assembly::Bounds;
use heatbem::assembly::internal::{Data, Unit};
use heatbem::{Boundary, Errors, Solution, Start, Step};
use heatbem_formats::results::{self, HeatFlowRow, ProbeRow};
use heatbem_report::{HeatBalance, HeatTable};

use crate::failure::Failure;
use crate::note::Note;
use crate::run::Run;
use crate::runnable::Runnable;
use crate::warning::Warning;

/// An error above this share of the span, or of the largest heat total, gets a warning.
const LARGE: f64 = 0.01;
/// From this relative error on, that of the tabulated data may show in the results: a run of some thousand
/// elements gets the temperature to about this share of its range.
const LARGE_DATA_ERROR: f64 = 1e-4;

/// The figures of a run's last step, and what the user must be told about them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<D: Runnable = Boundary> {
    /// The temperature at each probe, within the [`Bounds`] of the maximum principle. A gradient that is infinite, as on
    /// a corner between a hot and a cold side, is absent. The file's extremes come last.
    pub probes: Vec<ProbeRow<D::Point>>,
    /// For each side, if the method gives heat flows and their errors are known. With a conductivity they are those
    /// of the powers.
    pub heat: Option<Vec<HeatFlowError>>,
    /// The heat balance, if the problem has one.
    pub balance: Option<HeatBalance>,
    /// What casts doubt on the results.
    pub warnings: Vec<Warning>,
    /// What merely helps to read them.
    pub notes: Vec<Note>,
    /// The errors of the solution, unless they could not be estimated.
    pub errors: Option<Errors<D>>,
    /// The rows of `heat_flow.csv`, if the method gives heat flows.
    pub(crate) heat_rows: Option<Vec<HeatFlowRow>>,
}

impl<D: Runnable> Findings<D> {
    /// The largest error at the probes.
    pub fn largest_error(&self) -> Option<f64> {
        self.probes.iter().filter_map(|row| row.error).reduce(f64::max)
    }

    /// The heat flows of the `step` that these findings are of, with their errors if those are known.
    ///
    /// # Errors
    /// Those of [`HeatTable::new`], which needs the direct method.
    pub fn heat_table(&self, step: &Step<D>) -> Result<HeatTable, heatbem_report::Error> {
        let table = HeatTable::new(step.solution())?;
        match self.heat_errors() {
            Some([last_rates, totals]) => table.errors(&last_rates, &totals),
            None => Ok(table),
        }
    }

    /// The errors of the last rates and of the totals.
    pub(crate) fn heat_errors(&self) -> Option<[Vec<f64>; 2]> {
        let heat = self.heat.as_ref()?;
        Some([
            heat.iter().map(|error| error.last_rate).collect(),
            heat.iter().map(|error| error.total).collect(),
        ])
    }

    pub(crate) fn none() -> Self {
        Self {
            probes: vec![],
            heat: None,
            balance: None,
            warnings: vec![],
            notes: vec![],
            errors: None,
            heat_rows: None,
        }
    }

    /// Evaluates the probes. If their errors cannot be estimated, they go without and a warning says so.
    pub(crate) fn of(run: &Run<'_, D>, step: &Step<D>) -> Result<Self, Failure> {
        let mut findings = Self::none();
        match step.errors() {
            Ok(errors) => {
                findings.probes = results::probe_with_errors(&errors, step.probes())?;
                findings.probes.extend(results::peak_rows(step.solution(), errors.extremes())?);
                let is_power = run.problem().has_conductivity();
                findings.heat = if is_power { errors.powers() } else { errors.heat_flows() }.ok();
                if run.is_by_eta() {
                    findings.check_temperatures(step, &errors)?;
                }
                findings.errors = Some(errors);
            }
            Err(error) => {
                findings.probes = results::probe(step.solution(), step.probes())?;
                findings.probes.extend(results::peak_rows(step.solution(), &step.unestimated_extremes()?)?);
                findings.warnings.push(Warning::NotEstimated(Arc::new(error)));
            }
        }
        findings.settle_probes(step)?;
        if !run.is_by_eta() {
            findings.check_heat(step);
        }
        findings.check_data(run, step);
        if run.input.file().output().probes().is_empty() && !step.probes().is_empty() {
            findings.notes.push(Note::ChosenProbes);
        }
        Ok(findings)
    }

    /// Moves the temperatures into the bounds of the maximum principle, and drops the gradients that are truly infinite.
    fn settle_probes(&mut self, step: &Step<D>) -> Result<(), Failure> {
        let equation = step.solution().equation();
        let bounds = Bounds::of(equation);
        for row in &mut self.probes {
            let (u, error) = bounds.confine(row.u, row.error.unwrap_or(0.0));
            // Bounds that are not certain add to the error, which must not undo the accuracy that the run has reached.
            if error <= row.error.unwrap_or(0.0).max(step.accuracy().unwrap_or(f64::INFINITY)) {
                row.u = u;
                row.error = row.error.map(|_| error);
            }
            if equation.data().surroundings(D::probe(row.t, row.point))?.is_singular {
                row.gradient = None;
            }
        }
        Ok(())
    }

    pub(crate) fn write_probes(&self, out: impl Write, step: &Step<D>) -> io::Result<()> {
        let mut rows = Cow::from(&self.probes);
        if step.solution().problem().is_steady() {
            rows.to_mut().iter_mut().for_each(|row| row.t = f64::NAN);
        }
        results::write_probes(out, &rows)
    }

    /// Adds the heat flows over time and the balance, where the problem has them and they are still missing. Either may fail
    /// without the other.
    pub(crate) fn add_heat(
        &mut self,
        run: &Run<'_, D>,
        step: &Step<D>,
        is_for_report: bool,
    ) -> [Result<(), Failure>; 2] {
        let needs_rows = run.is_direct() && self.heat_rows.is_none();
        let has_powers = run.is_direct() && run.problem().has_conductivity();
        // In space the stored heat takes a thousand temperatures, which may cost as much as the solve.
        let needs_balance = has_powers && self.balance.is_none() && (is_for_report || D::AXES.len() == 2);
        let errors = self.errors.clone();
        let (rows, balance) = rayon::join(
            || needs_rows.then(|| self.rows_of_sides(run, step)),
            || needs_balance.then(|| HeatBalance::new(step.solution(), errors.as_ref())),
        );
        [
            rows.map_or(Ok(()), |rows| rows.map(|rows| self.heat_rows = Some(rows))),
            balance.map_or(Ok(()), |balance| {
                balance.map(|balance| self.add_balance(step, balance)).map_err(Failure::from)
            }),
        ]
    }

    /// The rows of `heat_flow.csv`. If their errors cannot be estimated, they go without and a warning says so.
    fn rows_of_sides(&mut self, run: &Run<'_, D>, step: &Step<D>) -> Result<Vec<HeatFlowRow>, Failure> {
        let tables = run.input.file().tables_of_sides();
        let completed = |mut row: HeatFlowRow| {
            row.boundary = Some(tables[row.side]);
            if run.problem().is_steady() { row.steady() } else { row }
        };
        Ok(self.rows_over_time(step)?.into_iter().map(completed).collect())
    }

    fn rows_over_time(&mut self, step: &Step<D>) -> Result<Vec<HeatFlowRow>, Failure> {
        match self.errors.as_ref().map(results::heat_flows_with_errors) {
            Some(Ok(rows)) => return Ok(rows),
            Some(Err(error)) => self.warnings.push(Warning::NotEstimated(Arc::new(error))),
            None => {}
        }
        Ok(results::heat_flows(step.solution())?)
    }

    fn check_temperatures(&mut self, step: &Step<D>, errors: &Errors<D>) -> Result<(), Failure> {
        let error = match self.largest_error() {
            Some(error) => error,
            None => {
                let probes = default_probes(step.solution().problem());
                errors.temperatures_at(&probes)?.into_iter().fold(0.0, f64::max)
            }
        };
        let span = step.solution().span();
        if is_large(error, span) {
            self.warnings.push(Warning::Temperature { error, span });
        }
        Ok(())
    }

    /// A run to an accuracy promises the heat totals to 1% of the largest.
    fn check_heat(&mut self, step: &Step<D>) {
        let Some(heat) = &self.heat else { return };
        let finite = heat.iter().map(|error| error.total).enumerate().filter(|(_, error)| error.is_finite());
        if let Some((side, error)) = finite.max_by(|a, b| a.1.total_cmp(&b.1))
            && is_large(error, largest_total(step.solution()))
        {
            self.warnings.push(Warning::HeatTotal { side, error });
        }
    }

    /// And the field to 1% of the span.
    pub(crate) fn check_field(&mut self, run: &Run<'_, D>, step: &Step<D>, field: &D::Field) {
        if run.is_by_eta() || self.warnings.iter().any(|warning| matches!(warning, Warning::Field { .. })) {
            return;
        }
        let worst = D::inner_errors(step.solution().problem(), field).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((probe, error)) = worst
            && is_large(error, step.solution().span())
        {
            self.warnings.push(Warning::Field { place: probe.as_ref().to_vec(), error });
        }
    }

    /// Adds the heat `balance` of a problem that has one, and warns if it is off by more than the estimates allow.
    fn add_balance(&mut self, step: &Step<D>, balance: HeatBalance) {
        let balance = self.balance.insert(balance);
        // Heat that only passes through leaves the sum over the sides small, so each counts on its own.
        let largest =
            largest_total(step.solution()).max(balance.sources()[0].abs()).max(balance.stored()[0].abs());
        if let Some([rest, error]) = balance.imbalance()
            && rest.abs() > error + LARGE * largest
        {
            self.warnings.push(Warning::Imbalance { rest, error });
        }
    }

    fn check_data(&mut self, run: &Run<'_, D>, step: &Step<D>) {
        let equation = step.solution().equation();
        if equation.jump_weights(step.mesh()).is_some() {
            self.notes.push(Note::Jump {
                has_heat_flows: run.is_direct(),
                has_indicators: step.indicators().is_some(),
            });
        }
        let error = equation.data_error();
        // Shifts follow the data themselves, or do not apply.
        if error > LARGE_DATA_ERROR && step.solution().size().shifts.is_none() {
            self.warnings.push(Warning::UnresolvedData { error, is_dirichlet: run.problem().is_dirichlet() });
        }
    }
}

fn is_large(error: f64, scale: f64) -> bool {
    scale > 0.0 && error > LARGE * scale
}

/// The largest heat total of any side, or with a conductivity the largest energy.
fn largest_total<D: Runnable>(solution: &Solution<D>) -> f64 {
    // Over a period, as much heat may leave through a side as enters.
    let problem = solution.problem();
    let period = if problem.starts_from() == Start::Periodic { problem.end_time() } else { 0.0 };
    let sizes = solution
        .flows(Unit::Power)
        .into_iter()
        .map(|flow| flow.total().abs().max(period * flow.last_rate().abs()));
    sizes.fold(0.0, f64::max)
}
