//! What a run does differently in the plane and in space. All else in the command is the same for both.

mod plane;
mod solid;

use std::path::Path;

use heatbem::adaptivity::{Domain, HeatFlowError};
use heatbem::{Degree, Operator, Record, Step};
use heatbem_formats::results::ProbeRow;
use heatbem_report::{HeatBalance, HeatTable, Report};

use crate::failure::Failure;
use crate::folder::Folder;
use crate::run::Run;

/// A kind of problem that the command solves.
pub trait Kind: Domain + Alike {
    /// The temperature for the pictures, and how to sample it.
    type Field: Sync + Send;
    type Sampling: Sync;

    fn read_mesh(problem: &heatbem::Problem<Self>, file: &Path) -> Result<Self::Mesh, Failure>;

    /// Whether the boundary temperature jumps from one place to the next, so that the indicators have weights.
    fn has_jumps(step: &Step<Self>) -> bool;

    fn heat_table(step: &Step<Self>) -> Result<HeatTable, Failure>;

    /// The heat balance, if the problem has one.
    fn balance(
        step: &Step<Self>,
        errors: Option<&heatbem::Errors<Self>>,
    ) -> Result<Option<HeatBalance>, Failure>;

    fn write_matrix(run: &Run<'_, Self>, folder: &Folder, step: &Step<Self>) -> Result<(), Failure>;

    /// Writes the VTK files that need no field.
    fn write_surface(folder: &Folder, step: &Step<Self>) -> Result<(), Failure>;

    fn field(run: &Run<'_, Self>, step: &Step<Self>) -> Result<Self::Field, Failure>;

    /// The times and points at which to estimate the error of the field.
    fn field_samples(step: &Step<Self>, field: &Self::Field) -> Vec<Self::Probe>;

    fn write_series(folder: &Folder, field: &Self::Field) -> Result<(), Failure>;

    /// A report with the field and the probes.
    fn report<'a>(
        title: &str,
        history: &'a [Record],
        step: &'a Step<Self>,
        field: Option<&'a Self::Field>,
        probes: &[Self::Row],
    ) -> Report<'a>;
}

/// What the libraries offer under the same names in both dimensions.
pub trait Alike: Domain {
    type Row: Row;

    fn solved(step: &Step<Self>) -> Solved;
    /// The span of the temperature.
    fn span(step: &Step<Self>) -> f64;
    /// The error of the tabulated data, over their range.
    fn data_error(step: &Step<Self>) -> f64;
    /// The largest heat total of so many sides, or their largest energy.
    fn largest_total(step: &Step<Self>, sides: usize, is_power: bool) -> Result<f64, Failure>;
    fn probe_rows(
        step: &Step<Self>,
        errors: Option<&heatbem::Errors<Self>>,
    ) -> Result<Vec<Self::Row>, Failure>;

    fn temperature_errors(
        errors: &heatbem::Errors<Self>,
        probes: &[Self::Probe],
    ) -> Result<Vec<f64>, Failure>;
    fn gradient_errors(errors: &heatbem::Errors<Self>, probes: &[Self::Probe]) -> Option<Vec<Vec<f64>>>;
    fn heat_errors(errors: &heatbem::Errors<Self>, is_power: bool) -> Option<Vec<HeatFlowError>>;

    /// The density and η in a file, if it is an `elements.csv`.
    fn earlier_result(file: &Path) -> Option<(Vec<f64>, f64)>;
    fn write_elements(out: &mut std::fs::File, step: &Step<Self>) -> std::io::Result<()>;
    fn write_probes(folder: &Folder, rows: &[Self::Row]) -> Result<(), Failure>;
    fn write_heat_flow(folder: &Folder, step: &Step<Self>) -> Result<(), Failure>;
}

/// How a step was solved.
pub struct Solved {
    pub degree: Degree,
    pub operator: Operator,
    pub iterations: Option<usize>,
}

/// A row of `probes.csv`, with any number of coordinates.
pub trait Row: Send + Sync {
    /// The time and the coordinates.
    fn place(&self) -> Vec<f64>;
    fn u(&self) -> f64;
    fn slope(&self, axis: usize) -> Option<f64>;
    fn error(&self) -> Option<f64>;
}

impl<const N: usize> Row for ProbeRow<N> {
    fn place(&self) -> Vec<f64> {
        [self.t].into_iter().chain(self.point).collect()
    }

    fn u(&self) -> f64 {
        self.u
    }

    fn slope(&self, axis: usize) -> Option<f64> {
        self.gradient.map(|gradient| gradient[axis])
    }

    fn error(&self) -> Option<f64> {
        self.error
    }
}

/// Implements [`Alike`] for the `Problem`, `Step` and `Errors` in scope, by the `default_probes` and the module of
/// `results` there.
macro_rules! implement_alike {
    ($geometry:ty) => {
        impl $crate::kind::Alike for $geometry {
            type Row = results::ProbeRow;

            fn solved(step: &Step) -> $crate::kind::Solved {
                let solution = step.solution();
                let (operator, iterations) = (solution.operator(), solution.iterations());
                $crate::kind::Solved { degree: solution.degree(), operator, iterations }
            }

            fn span(step: &Step) -> f64 {
                step.solution().span()
            }

            fn data_error(step: &Step) -> f64 {
                step.solution().equation().data_error()
            }

            fn largest_total(step: &Step, sides: usize, is_power: bool) -> Result<f64, Failure> {
                let (solution, mut largest) = (step.solution(), 0.0f64);
                for side in 0..sides {
                    let flow = if is_power { solution.power(side)? } else { solution.heat_flow(side)? };
                    largest = largest.max(flow.total().abs());
                }
                Ok(largest)
            }

            fn probe_rows(step: &Step, errors: Option<&Errors>) -> Result<Vec<Self::Row>, Failure> {
                Ok(match errors {
                    Some(errors) => results::probe_with_errors(step.solution(), errors, step.probes())?,
                    None => results::probe(step.solution(), step.probes())?,
                })
            }

            fn temperature_errors(errors: &Errors, probes: &[Self::Probe]) -> Result<Vec<f64>, Failure> {
                Ok(errors.temperatures_at(probes)?)
            }

            fn gradient_errors(errors: &Errors, probes: &[Self::Probe]) -> Option<Vec<Vec<f64>>> {
                Some(errors.gradients_at(probes).ok()?.into_iter().map(Vec::from).collect())
            }

            fn heat_errors(
                errors: &Errors,
                is_power: bool,
            ) -> Option<Vec<heatbem::adaptivity::HeatFlowError>> {
                if is_power { errors.powers() } else { errors.heat_flows() }.ok()
            }

            fn earlier_result(file: &Path) -> Option<(Vec<f64>, f64)> {
                let rows = results::read_elements(file).ok()?;
                let eta = rows.iter().map(|row| row.eta_x.powi(2) + row.eta_t.powi(2)).sum::<f64>().sqrt();
                Some((rows.iter().map(|row| row.phi).collect(), eta))
            }

            fn write_elements(out: &mut std::fs::File, step: &Step) -> std::io::Result<()> {
                results::write_elements(out, step)
            }

            fn write_probes(folder: &Folder, rows: &[Self::Row]) -> Result<(), Failure> {
                folder.write(folder::PROBES, |out| results::write_probes(out, rows))
            }

            fn write_heat_flow(folder: &Folder, step: &Step) -> Result<(), Failure> {
                let rows = results::heat_flows(step.solution())?;
                folder.write(folder::HEAT_FLOW, |out| heatbem_formats::results::write_heat_flow(out, &rows))
            }
        }
    };
}
use implement_alike;

/// Of points with their depths under the boundary, some of the shallower half: about `count` for all the `times`. The
/// error is a temperature field too, so it is largest next to the boundary and the interfaces.
fn shallow<X>(mut points: Vec<(f64, X)>, times: usize, count: usize) -> Vec<X> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let stride = (points.len() * times).div_ceil(2 * count).max(1);
    points.truncate(points.len().div_ceil(2));
    points.into_iter().step_by(stride).map(|(_, point)| point).collect()
}

fn cannot_assemble(error: heatbem::assembly::Error) -> Failure {
    Failure::Other(format!("cannot write {}: {error}", crate::folder::MATRIX))
}
