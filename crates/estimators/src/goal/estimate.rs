//! The estimate of the error of any goal, from the correction and the sketches.

use heatbem_assembly::Solution;
use heatbem_assembly::internal::{Enriched, Functionals, Roughness};
use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::geometry::Capsule;

use crate::Error;

/// The factors of δ and of the tails. Where the error falls like a power of the degree, as at a reentrant corner, the
/// higher modes have the sign of δ and add about as much again. Both are fitted to the `errors` benchmark.
const DIFFERENCE: f64 = 1.25;
const TAILS: f64 = 1.0;
/// The error of a temperature from the sums and the solver, over their accuracy times the span.
const SUMS: f64 = 0.3;

/// The dual of a gradient is rougher than that of a temperature, so that more of its error lies in the higher modes.
const SLOPES: f64 = 2.0;

/// A solution, and what the estimates of its errors need.
#[derive(Debug)]
pub struct Estimate {
    /// The solution.
    pub solution: Solution,
    functionals: Functionals,
    /// The correction, its extrapolation, the tails below with their own signs, and the sketches; then the effects of
    /// the misfit of the data and of the noise of the sums, where `has` says so.
    densities: Vec<Vec<f64>>,
    sketches: usize,
    has: [bool; 2],
    /// The size of the temperatures in the sums.
    magnitude: f64,
}

/// The integrals of the flux over a side: over all time, and at the end time.
#[derive(Clone, Copy, Debug)]
pub struct Heat {
    /// Their values.
    pub values: [f64; 2],
    /// For each, the error that refinement reduces, and the rest. That is infinite where the data jumps at an end of
    /// the side, as the true values then may be.
    pub errors: [[f64; 2]; 2],
}

impl Estimate {
    /// From the `solutions` for the loads of the tails, with so many `sketches`, and for those of the floor that it `has`.
    pub(super) fn new(
        enriched: &Enriched,
        solutions: Vec<Vec<f64>>,
        sketches: usize,
        has: [bool; 2],
    ) -> Self {
        Self {
            solution: enriched.solution.clone(),
            functionals: enriched.functionals.clone(),
            densities: [enriched.correction.clone()].into_iter().chain(solutions).collect(),
            sketches,
            has,
            magnitude: enriched.magnitudes().into_iter().fold(0.0, f64::max),
        }
    }

    /// The errors that refinement reduces and that the misfit causes, from a goal's values at the densities.
    fn combine(&self, values: &[f64]) -> [f64; 2] {
        let (sketches, floor) = values[3..].split_at(self.sketches);
        let tails =
            sketches.iter().fold(0.0, |sum: f64, value| sum.hypot(*value)) / (self.sketches as f64).sqrt();
        [
            DIFFERENCE * values[0].abs().max(values[1].abs()) + TAILS * tails.max(values[2].abs()),
            if self.has[0] { floor[0].abs() } else { 0.0 },
        ]
    }

    /// What sums without a correct digit would make of a goal, from the same values; at the `least`, that.
    fn sensitivity(&self, values: &[f64], least: f64) -> f64 {
        if self.has[1] { values[values.len() - 1].abs().max(least) } else { least }
    }

    fn densities(&self) -> Vec<&[f64]> {
        self.densities.iter().map(Vec::as_slice).collect()
    }

    /// The error of the temperatures at `probes`, over the accuracy of the sums, is at most about this.
    pub fn largest_sensitivity(&self, probes: &[[f64; 3]]) -> Result<f64, Error> {
        let noise = &self.densities()[self.densities.len() - usize::from(self.has[1])..];
        let values = self.functionals.potentials(probes, noise)?;
        Ok(values.iter().flatten().fold(self.magnitude, |most, value| most.max(value.abs())))
    }

    /// For each `[t, x, y]`, the error of the temperature that refinement reduces, and the rest.
    pub fn temperatures(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        let potentials = self.functionals.potentials(probes, &self.densities())?;
        let error = |(values, &[t, ..]): (&Vec<f64>, &[f64; 3])| {
            if values.is_empty() {
                return Ok([0.0; 2]);
            }
            let [discretization, misfit] = self.combine(values);
            let sums = SUMS * self.functionals.accuracy() * self.sensitivity(values, self.magnitude);
            Ok([discretization, misfit + sums + Roughness::of(self.solution.equation()).table_error(t)?])
        };
        potentials.iter().zip(probes).map(error).collect()
    }

    /// The temperatures of the next higher degree, which are better than the estimate says.
    pub fn better_temperatures(&self, probes: &[[f64; 3]]) -> Result<Vec<f64>, Error> {
        let (own, corrections) = rayon::join(
            || self.solution.temperatures_at(probes),
            || self.functionals.potentials(probes, &[&self.densities[0]]),
        );
        Ok(own?
            .iter()
            .zip(corrections?)
            .map(|(value, correction)| value + correction.iter().sum::<f64>())
            .collect())
    }

    /// For each `[t, x, y]`, the errors of the two components of the gradient; infinite at time 0.
    pub fn gradients(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        let (equation, components) =
            (self.solution.equation(), self.functionals.gradients(probes, &self.densities())?);
        let (data, accuracy) = (Roughness::of(equation), self.functionals.accuracy());
        let error = |(k, &[t, x, y]): (usize, &[f64; 3])| {
            if components[0][k].is_empty() {
                return Ok([f64::INFINITY; 2]);
            }
            let length = (data.at([x, y])?.0 * t).sqrt().min(equation.frame().boundary().diameter());
            let tables = data.table_error(t)? / length;
            Ok(components.each_ref().map(|own| {
                let sums = accuracy * self.sensitivity(&own[k], self.magnitude / length);
                SLOPES * self.combine(&own[k]).iter().sum::<f64>() + sums + tables
            }))
        };
        probes.iter().enumerate().map(error).collect()
    }

    /// For each side, the heat flow of the direct method; as a `power`, times the conductivity if there is one.
    pub fn heat(&self, power: bool) -> Result<Vec<Heat>, Error> {
        let (mesh, equation, n) =
            (self.solution.mesh(), self.solution.equation(), self.functionals.degree().functions());
        let (frame, problem, roughness) = (mesh.frame(), equation.problem(), Roughness::of(equation));
        let boundary = problem.boundary();
        let mut sums = vec![[0; 2].map(|_| vec![0.0; self.densities.len()]); boundary.side_count()];
        let mut heat = vec![Heat { values: [0.0; 2], errors: [[0.0; 2]; 2] }; boundary.side_count()];
        let (degree, width) = (self.solution.degree(), self.functionals.degree().space() + 1);
        // The integrals of the size of the flux, over all sides.
        let mut sizes = [0.0; 2];
        // An error ε of the temperature on the boundary changes the flux by about ε over the distance that heat covers.
        let (tables, mut noise) = (roughness.table_error(frame.end_time())?, vec![[0.0; 2]; heat.len()]);
        for (e, &element) in mesh.elements().iter().enumerate() {
            let face = frame.side(element.space());
            let Some(side) = problem.partition().outer_side(face) else { continue };
            let weight = if power { problem.conductivity_on(face) } else { 1.0 };
            let depth = (problem.kappa_on(face) * frame.end_time()).sqrt().min(boundary.diameter());
            let own = &self.solution.coefficients()[e * degree.functions()..];
            for (k, row) in self.functionals.heat_rows(element).iter().enumerate() {
                let pairs = sums[side][k].iter_mut().zip(&self.densities);
                pairs.for_each(|(sum, density)| *sum += weight * dot(row, &density[e * n..]));
                let rows = own[..degree.functions()].chunks(degree.space() + 1).zip(row.chunks(width));
                let share = weight * rows.map(|(own, row)| dot(own, row)).sum::<f64>();
                heat[side].values[k] += share;
                sizes[k] += share.abs();
                noise[side][k] += weight * row[0] * tables / depth;
            }
        }
        let length: f64 = (0..heat.len()).map(|side| boundary.side_length(side)).sum();
        for (side, (heat, sums)) in heat.iter_mut().zip(&sums).enumerate() {
            if problem.condition_of(side).is_insulated() {
                continue;
            }
            heat.errors = [0, 1].map(|k| {
                let [discretization, misfit] = self.combine(&sums[k]);
                let size = self.sensitivity(&sums[k], sizes[k] * boundary.side_length(side) / length);
                [discretization, misfit + noise[side][k] + self.functionals.accuracy() * size]
            });
        }
        // Across a jump inside a side, the infinite flows into and out of the domain cancel. At its ends they do not.
        for (side, heat) in heat.iter_mut().enumerate().filter(|(side, _)| boundary.next_side(*side) != *side)
        {
            if [0.0, 1.0]
                .into_iter()
                .any(|s| roughness.jumps_near(&Capsule::point(boundary.point(side, s).into())))
            {
                heat.errors = [[0.0, f64::INFINITY]; 2];
            }
        }
        Ok(heat)
    }
}
