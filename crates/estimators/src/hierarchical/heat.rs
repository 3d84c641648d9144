//! The estimates of the errors of heat flows.

use heatbem_assembly::internal::{Cauchy, Data, Discretization, Flow, Inflow, Unit};
use heatbem_assembly::{Method, Solution};
use heatbem_mesh::refinable::Refinable;

use super::estimate::Estimate;
use super::samples::Samples;
use crate::assessed::{Assessed, ErrorParts, FlowErrors, SideHeat};
use crate::{Error, Estimable};

/// The dual of a heat flow jumps on the rim of its side, and where it starts or ends within an element. So more of its error
/// lies in the higher modes than of a temperature's: this many times for the total of a side whose temperature is given,
/// and for any part of the time. Both are fitted to the `errors` benchmark, where reentrant corners decide them.
const GIVEN: f64 = 2.0;
const PART: f64 = 3.0;
/// The errors of the sums cancel less over a whole side than at a point.
const SUMS_OF_HEAT: f64 = 0.3;

/// What the errors of the flow through one side follow from.
#[derive(Clone, Debug)]
struct SideChanges {
    /// The value of the flow's polynomials at the end time.
    end_of_polynomials: f64,
    end_time: f64,
    /// The flows of the changes.
    changes: Vec<Flow>,
    samples: Samples,
    /// The relative accuracy of the sums, and the error of a rate that they and the tables cause in any case.
    accuracy: f64,
    floor: f64,
    /// The factor of the error of its total.
    roughness: f64,
    /// If its flux is given and not constant: the flow at the end time, from the data itself.
    last_inflow: Option<Inflow>,
}

impl FlowErrors for SideChanges {
    fn follows_data(&self) -> bool {
        self.last_inflow.is_some()
    }

    fn total_error(&self) -> ErrorParts {
        self.of_integral(
            &self.changes.iter().map(Flow::total).collect::<Vec<_>>(),
            self.end_time,
            self.roughness,
        )
    }

    fn last_rate_error(&self) -> ErrorParts {
        let of_polynomials = self.of_rate(&self.changes.iter().map(Flow::last_rate).collect::<Vec<_>>());
        let Some(inflow) = self.last_inflow else { return of_polynomials };
        // If the mesh is sure of another value, the samples of the end time may have missed a spot that it has found.
        let distance = (inflow.value - self.end_of_polynomials).abs();
        ErrorParts {
            reducible: 0.0,
            rest: inflow.error + if distance > PART * of_polynomials.sum() { distance } else { 0.0 },
        }
    }

    fn rate_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        self.changes_on(times).iter().map(|values| self.of_rate(values)).collect()
    }

    fn running_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        let mut integrals = vec![0.0; self.changes.len()];
        let error = |(rates, ends): (Vec<f64>, &[f64])| {
            integrals
                .iter_mut()
                .zip(rates)
                .for_each(|(integral, rate)| *integral += (ends[1] - ends[0]) * rate);
            let duration = ends[1] - times[0];
            self.of_integral(
                &integrals,
                duration,
                if duration < self.end_time { PART } else { self.roughness },
            )
        };
        self.changes_on(times).into_iter().zip(times.windows(2)).map(error).collect()
    }
}

impl SideChanges {
    /// For each interval, the mean rate of each change.
    fn changes_on(&self, times: &[f64]) -> Vec<Vec<f64>> {
        let by_change: Vec<_> = self.changes.iter().map(|flow| flow.means(times)).collect();
        (0..by_change[0].len()).map(|k| by_change.iter().map(|means| means[k]).collect()).collect()
    }

    /// From the `values` of an integral over that `duration` at the changes.
    fn of_integral(&self, values: &[f64], duration: f64, roughness: f64) -> ErrorParts {
        let mut errors = self.samples.errors(values);
        errors.reducible *= roughness;
        errors.rest += self.accuracy * self.samples.sensitivity(values, 0.0) + self.floor * duration;
        errors
    }

    fn of_rate(&self, values: &[f64]) -> ErrorParts {
        self.of_integral(values, 1.0, PART)
    }
}

impl<D: Estimable> Estimate<D> {
    /// For each side, the integral of ∂u/∂n.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    pub fn heat_flows(&self) -> Result<Vec<SideHeat>, Error> {
        self.heat(Unit::Gradient)
    }

    /// The same times the conductivity, if there is one.
    ///
    /// # Errors
    /// Those of [`heat_flows`](Self::heat_flows).
    pub fn powers(&self) -> Result<Vec<SideHeat>, Error> {
        self.heat(Unit::Power)
    }

    fn heat(&self, unit: Unit) -> Result<Vec<SideHeat>, Error> {
        let problem = self.solution().problem();
        if problem.formulation() != Method::Direct {
            return Err(heatbem_assembly::Error::NeedsDirectMethod.into());
        }
        let flows = self.solution().flows(unit);
        let floors = self.floors(&flows, unit)?;
        let of_change =
            |change: &Cauchy| Flow::by_side(&self.spaces, &change.flux, unit, flows.len()).into_iter();
        let mut changes: Vec<_> = self.changes.iter().map(of_change).collect();
        let of_side = |(side, (flow, floor)): (usize, (Flow, f64))| {
            let errors = SideChanges {
                roughness: if problem.condition_of(side).is_dirichlet() { GIVEN } else { 1.0 },
                end_of_polynomials: flow.end_of_polynomials(),
                last_inflow: self.solution().equation().data().last_inflow(side, unit),
                end_time: problem.end_time(),
                changes: changes.iter_mut().filter_map(Iterator::next).collect(),
                samples: self.samples,
                accuracy: SUMS_OF_HEAT * self.accuracy,
                floor,
            };
            SideHeat::new(flow, errors)
        };
        Ok(flows.into_iter().zip(floors).enumerate().map(of_side).collect())
    }

    /// For each side, the error of its rate that comes from the tables and the sums, however fine the mesh.
    fn floors(&self, flows: &[Flow], unit: Unit) -> Result<Vec<f64>, Error> {
        let data = self.solution().equation().data();
        let problem = self.solution().problem();
        let geometry = problem.geometry();
        // An error ε of the temperature on the boundary changes the flux by about ε over the distance that heat covers.
        let mut conductances = vec![0.0; flows.len()];
        for e in 0..self.spaces.mesh().len() {
            let Some(side) = self.spaces.side_of(e) else { continue };
            let cell = self.spaces.cell(e);
            let depth = (cell.diffusivity * problem.end_time()).sqrt().min(geometry.diameter());
            let conductivity = if unit == Unit::Power { cell.conductivity } else { 1.0 };
            conductances[side] += conductivity * cell.measure / depth * (cell.duration / problem.end_time());
        }
        let of_tables = data.table_error(problem.end_time())?;
        let floor = |(side, flow): (usize, &Flow)| {
            let condition = problem.condition_of(side);
            // Elsewhere the noise of the sums is among the changes.
            let of_sums =
                if condition.is_dirichlet() { SUMS_OF_HEAT * self.accuracy * self.magnitude } else { 0.0 };
            let rounding = 1e-14 * flow.total().abs() / problem.end_time();
            if data.has_infinite_flow(side) {
                f64::INFINITY
            } else if condition.is_insulated() {
                0.0
            } else {
                conductances[side] * (of_tables + of_sums) + rounding
            }
        };
        Ok(flows.iter().enumerate().map(floor).collect())
    }
}

impl<D: Estimable> Assessed<D> for Estimate<D> {
    fn solution(&self) -> &Solution<D> {
        self.solution()
    }

    fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<ErrorParts>, Error> {
        self.temperatures(probes)
    }

    fn better_temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error> {
        self.better_temperatures(probes)
    }

    fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error> {
        self.gradients(probes)
    }

    fn heat(&self, unit: Unit) -> Result<Vec<SideHeat>, Error> {
        self.heat(unit)
    }
}
