//! The figures of a step with their errors, and what the user must be told about them.

use heatbem::Step;
use heatbem::adaptivity::HeatFlowError;
use heatbem_report::{HeatBalance, format_error, format_estimate};

use crate::console::figure;
use crate::failure::Failure;
use crate::kind::{Kind, Row};
use crate::run::Run;

/// An error above this share of the span, or of the largest heat total, gets a warning.
const LARGE: f64 = 0.01;
/// A warning names the accuracy of about this share of the span, which most problems reach within a tenth of a second.
const SUGGESTED: f64 = 1e-3;
/// From this relative error on, that of the tabulated data may show in the results: a run of some thousand
/// elements gets the temperature to about this share of its range.
const LARGE_DATA_ERROR: f64 = 1e-4;

pub struct Findings<P: Kind> {
    pub probes: Vec<P::Row>,
    /// For each side, if the method gives heat flows and their errors are known. With a conductivity they are those
    /// of the powers.
    pub heat: Option<Vec<HeatFlowError>>,
    pub balance: Option<HeatBalance>,
    /// What casts doubt on the results, and what merely helps to read them.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub errors: Option<heatbem::Errors<P>>,
}

impl<P: Kind> Findings<P> {
    pub fn none() -> Self {
        Self { probes: vec![], heat: None, balance: None, warnings: vec![], notes: vec![], errors: None }
    }

    /// Evaluates the probes. If their errors cannot be estimated, they go without and a warning says so.
    pub fn of(run: &Run<'_, P>, step: &Step<P>) -> Result<Self, Failure> {
        let mut findings = Self::none();
        match step.errors() {
            Ok(errors) => {
                findings.probes = P::probe_rows(step, Some(&errors))?;
                findings.heat = P::heat_errors(&errors, run.input.has_conductivity);
                findings.check_temperatures(run, step, &errors)?;
                findings.errors = Some(errors);
            }
            Err(error) => {
                findings.probes = P::probe_rows(step, None)?;
                findings.warnings.push(format!("the errors of the results could not be estimated: {error}"));
            }
        }
        findings.check_heat(run, step)?;
        findings.check_data(run, step);
        if run.input.probes.is_empty() && !step.probes().is_empty() {
            findings.notes.push(
                "the problem has no probes, so the accuracy holds at the points that are listed.".into(),
            );
        }
        Ok(findings)
    }

    fn check_temperatures(
        &mut self,
        run: &Run<'_, P>,
        step: &Step<P>,
        errors: &heatbem::Errors<P>,
    ) -> Result<(), Failure> {
        let (mut largest, span) = (self.largest_error().unwrap_or(0.0), P::span(step));
        if step.probes().is_empty() {
            let probes = heatbem::adaptivity::default_probes(&run.input.problem);
            largest = P::temperature_errors(errors, &probes)?.into_iter().fold(0.0, f64::max);
        }
        if run.accuracy.is_none() && span > 0.0 && largest > LARGE * span {
            self.warnings.push(format!(
                "the temperature may be off by {}, which is {:.0}% of its span. Add --accuracy {}, without --until or \
                 --tolerance, to refine until it is right.",
                format_error(largest),
                (100.0 * largest / span).ceil(),
                figure(10f64.powf((SUGGESTED * span).log10().round())),
            ));
        }
        Ok(())
    }

    /// A run to an accuracy promises the heat totals to 1% of the largest.
    fn check_heat(&mut self, run: &Run<'_, P>, step: &Step<P>) -> Result<(), Failure> {
        let (Some(heat), Some(_)) = (&self.heat, run.accuracy) else { return Ok(()) };
        let largest = P::largest_total(step, heat.len(), run.input.has_conductivity)?;
        let finite = heat.iter().enumerate().filter(|(_, error)| error.total.is_finite());
        if let Some((side, error)) = finite
            .max_by(|a, b| a.1.total.total_cmp(&b.1.total))
            .filter(|worst| worst.1.total > LARGE * largest && largest > 0.0)
        {
            self.warnings.push(format!(
                "the heat totals are not within 1% of the largest: that of side {side} may be off by {}. A smaller \
                 --accuracy refines further.",
                format_error(error.total)
            ));
        }
        Ok(())
    }

    /// And the field to 1% of the span.
    pub fn check_field(&mut self, run: &Run<'_, P>, step: &Step<P>, field: &P::Field) -> Result<(), Failure> {
        let (Some(errors), Some(_)) = (&self.errors, run.accuracy) else { return Ok(()) };
        let probes = P::field_samples(step, field);
        let worst = P::temperature_errors(errors, &probes)?
            .into_iter()
            .zip(probes)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let span = P::span(step);
        if let Some((error, probe)) = worst.filter(|(error, _)| span > 0.0 && *error > LARGE * span) {
            let named = ["t"].iter().chain(P::AXES).zip(probe.as_ref());
            let place: Vec<_> = named.map(|(name, &value)| format!("{name} = {}", figure(value))).collect();
            self.warnings.push(format!(
                "the temperature field is not within 1% of its span: at {} it may be off by {}. \
                 A probe there would refine for it.",
                place.join(", "),
                format_error(error)
            ));
        }
        Ok(())
    }

    /// Adds the heat balance of a problem that has powers, and warns if it is off by more than the estimates allow.
    pub fn add_balance(&mut self, run: &Run<'_, P>, step: &Step<P>) -> Result<(), Failure> {
        self.balance = P::balance(step, self.errors.as_ref())?;
        let Some(balance) = &self.balance else { return Ok(()) };
        // Heat that only passes through leaves the sum over the sides small, so each counts on its own.
        let largest = balance.sources()[0].abs().max(balance.stored()[0].abs()).max(P::largest_total(
            step,
            run.input.side_count,
            true,
        )?);
        if let Some([rest, error]) =
            balance.imbalance().filter(|[rest, error]| rest.abs() > error + LARGE * largest)
        {
            self.warnings.push(format!(
                "the heat balance does not close: {} is left over. The energies or the stored heat are less \
                 accurate than their estimates say.",
                format_estimate(rest, error)
            ));
        }
        Ok(())
    }

    fn check_data(&mut self, run: &Run<'_, P>, step: &Step<P>) {
        if P::has_jumps(step) {
            let mut note = String::from("the boundary temperature jumps from one place to the next");
            if run.input.is_direct {
                note += ", and the heat flow next to the jump is infinite: its figures grow with the mesh";
            }
            if step.indicators().is_some() {
                note +=
                    ". The indicators are weighted down there, so eta measures the error away from the jump";
            }
            self.notes.push(note + ".");
        }
        if P::data_error(step) > LARGE_DATA_ERROR {
            self.warnings.push(format!(
                "in places {} is resolved only to {:.0e} of its range, as happens with a \
                 moving jump, a very short pulse or a very fast oscillation. The errors at the probes include \
                 this, but eta does not.",
                run.input.boundary_data(),
                P::data_error(step)
            ));
        }
    }

    /// The largest error at the probes.
    pub fn largest_error(&self) -> Option<f64> {
        self.probes.iter().filter_map(Row::error).reduce(f64::max)
    }

    /// The errors of the last rates and of the totals.
    pub fn heat_errors(&self) -> Option<[Vec<f64>; 2]> {
        let heat = self.heat.as_ref()?;
        Some([
            heat.iter().map(|error| error.last_rate).collect(),
            heat.iter().map(|error| error.total).collect(),
        ])
    }
}
