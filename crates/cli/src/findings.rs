//! The figures of a step with their errors, and what the user must be told about them.

use heatbem::adaptivity::{HeatFlowError, default_probes};
use heatbem::{Errors, Method, Step};
use heatbem_formats::results::{self, ProbeRow};
use heatbem_report::{Field, HeatBalance, format_error, format_estimate};

use crate::console::figure;
use crate::failure::Failure;
use crate::run::Run;
use crate::summary;

/// An error above this share of the span, or of the largest heat total, gets a warning.
const LARGE: f64 = 0.01;
/// A warning names the accuracy of about this share of the span, which most problems reach within a tenth of a second.
const SUGGESTED: f64 = 1e-3;
/// From this relative error on, that of the tabulated data may show in the results: a run of some thousand
/// elements gets the temperature to about this share of its range.
const LARGE_DATA_ERROR: f64 = 1e-4;
/// The error of the field is estimated at about so many of its values, which costs less than the field did.
const FIELD_SAMPLES: usize = 2000;

#[derive(Default)]
pub struct Findings {
    pub probes: Vec<ProbeRow>,
    /// For each side, if the method gives heat flows and their errors are known. With a conductivity they are those
    /// of the powers.
    pub heat: Option<Vec<HeatFlowError>>,
    pub balance: Option<HeatBalance>,
    /// What casts doubt on the results, and what merely helps to read them.
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub errors: Option<Errors>,
}

impl Findings {
    /// Evaluates the probes. If their errors cannot be estimated, they go without and a warning says so.
    pub fn of(run: &Run<'_>, step: &Step) -> Result<Self, Failure> {
        let (solution, mut findings) = (step.solution(), Self::default());
        match step.errors() {
            Ok(errors) => {
                findings.probes = results::probe_with_errors(solution, &errors, step.probes())?;
                findings.heat =
                    if run.file.problem().has_conductivity() { errors.powers() } else { errors.heat_flows() }
                        .ok();
                findings.check_temperatures(run, step, &errors)?;
                findings.errors = Some(errors);
            }
            Err(error) => {
                findings.probes = results::probe(solution, step.probes())?;
                findings.warnings.push(format!("the errors of the results could not be estimated: {error}"));
            }
        }
        findings.check_heat(run, step)?;
        findings.check_data(step);
        if run.file.output().probes().is_empty() && !step.probes().is_empty() {
            findings.notes.push(
                "the problem has no probes, so the accuracy holds at the points that are listed.".into(),
            );
        }
        Ok(findings)
    }

    fn check_temperatures(&mut self, run: &Run<'_>, step: &Step, errors: &Errors) -> Result<(), Failure> {
        let (equation, mut largest) = (step.solution().equation(), 0.0f64);
        if step.probes().is_empty() {
            largest =
                errors.temperatures_at(&default_probes(equation.problem()))?.into_iter().fold(0.0, f64::max);
        }
        let (largest, span) =
            (self.probes.iter().filter_map(|row| row.error).fold(largest, f64::max), step.solution().span());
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
    fn check_heat(&mut self, run: &Run<'_>, step: &Step) -> Result<(), Failure> {
        let (Some(heat), Some(_)) = (&self.heat, run.accuracy) else { return Ok(()) };
        let (solution, is_power) = (step.solution(), run.file.problem().has_conductivity());
        let flow = |side| if is_power { solution.power(side) } else { solution.heat_flow(side) };
        let totals = (0..heat.len()).map(|side| flow(side).map(|flow| flow.total().abs()));
        let largest = totals.collect::<Result<Vec<_>, _>>()?.into_iter().fold(0.0, f64::max);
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
    pub fn check_field(&mut self, run: &Run<'_>, step: &Step, field: &Field) -> Result<(), Failure> {
        let (Some(errors), Some(_)) = (&self.errors, run.accuracy) else { return Ok(()) };
        // The error is a temperature field too, so it is largest next to the boundary and the interfaces.
        let depth =
            |&x: &[f64; 2]| Some((step.mesh().boundary().nearest(x).distance, x)).filter(|own| own.0 > 0.0);
        let mut points: Vec<_> = field.triangulation().vertices().iter().filter_map(depth).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let inside = |(_, x): &(f64, [f64; 2])| {
            matches!(step.mesh().boundary().locate(*x), heatbem::mesh::Location::Inside)
        };
        points.retain(inside);
        let stride = (points.len() * field.times().len()).div_ceil(2 * FIELD_SAMPLES).max(1);
        let points: Vec<_> = points[..points.len().div_ceil(2)].iter().step_by(stride).collect();
        let probes: Vec<_> =
            field.times().iter().flat_map(|&t| points.iter().map(move |(_, [x, y])| [t, *x, *y])).collect();
        let worst =
            errors.temperatures_at(&probes)?.into_iter().zip(probes).max_by(|a, b| a.0.total_cmp(&b.0));
        let span = step.solution().span();
        if let Some((error, probe)) = worst.filter(|(error, _)| span > 0.0 && *error > LARGE * span) {
            let [t, x, y] = probe.map(figure);
            self.warnings.push(format!(
                "the temperature field is not within 1% of its span: at t = {t}, x = {x}, y = {y} it may be off by {}. \
                 A probe there would refine for it.",
                format_error(error)
            ));
        }
        Ok(())
    }

    /// Adds the heat balance of a problem that has powers, and warns if it is off by more than the estimates allow.
    pub fn add_balance(&mut self, step: &Step) -> Result<(), Failure> {
        let problem = step.solution().equation().problem();
        if !problem.has_conductivity() || problem.formulation() != Method::Direct {
            return Ok(());
        }
        let balance = self.balance.insert(HeatBalance::new(step.solution(), self.errors.as_ref())?);
        // Heat that only passes through leaves the sum over the sides small, so each counts on its own.
        let mut largest = balance.sources()[0].abs().max(balance.stored()[0].abs());
        for side in 0..problem.boundary().side_count() {
            largest = largest.max(step.solution().power(side)?.total().abs());
        }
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

    fn check_data(&mut self, step: &Step) {
        let equation = step.solution().equation();
        if equation.jump_weights(step.mesh()).is_some() {
            let mut note = String::from("the boundary temperature jumps from one place to the next");
            if equation.problem().formulation() == Method::Direct {
                note += ", and the heat flow next to the jump is infinite: its figures grow with the mesh";
            }
            if step.has_indicators() {
                note +=
                    ". The indicators are weighted down there, so eta measures the error away from the jump";
            }
            self.notes.push(note + ".");
        }
        if equation.data_error() > LARGE_DATA_ERROR {
            self.warnings.push(format!(
                "in places {} is resolved only to {:.0e} of its range, as happens with a \
                 moving jump, a very short pulse or a very fast oscillation. The errors at the probes include \
                 this, but eta does not.",
                summary::boundary_data(equation.problem()),
                equation.data_error()
            ));
        }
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
