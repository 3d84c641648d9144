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
    /// The correction, its extrapolation, the tails below with their own signs, the sketches, and then the effect of the misfit of the data, if it has one.
    densities: Vec<Vec<f64>>,
    sketches: usize,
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
    pub(super) fn new(enriched: &Enriched, sketches: Vec<Vec<f64>>, misfit: Option<Vec<f64>>) -> Self {
        Self {
            solution: enriched.solution.clone(),
            functionals: enriched.functionals.clone(),
            sketches: sketches.len() - 2,
            densities: [enriched.correction.clone()].into_iter().chain(sketches).chain(misfit).collect(),
        }
    }

    /// The errors that refinement reduces and that it does not, from a goal's values at the densities.
    fn combine(&self, values: &[f64]) -> [f64; 2] {
        let (sketches, misfit) = values[3..].split_at(self.sketches);
        let tails =
            sketches.iter().fold(0.0, |sum: f64, value| sum.hypot(*value)) / (self.sketches as f64).sqrt();
        [
            DIFFERENCE * values[0].abs().max(values[1].abs()) + TAILS * tails.max(values[2].abs()),
            misfit.iter().map(|value| value.abs()).sum(),
        ]
    }

    /// For each `[t, x, y]`, the error of the temperature that refinement reduces, and the rest.
    pub fn temperatures(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        let (equation, densities) = (self.solution.equation(), self.densities.iter().map(Vec::as_slice));
        let potentials = self.functionals.potentials(probes, &densities.collect::<Vec<_>>())?;
        let error = |(values, &[t, ..]): (&Vec<f64>, &[f64; 3])| {
            if values.is_empty() {
                return Ok([0.0; 2]);
            }
            let [discretization, misfit] = self.combine(values);
            let sums = SUMS * self.functionals.accuracy() * equation.span();
            Ok([discretization, misfit + sums + Roughness::of(equation).table_error(t)?])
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
        let (equation, densities) = (self.solution.equation(), self.densities.iter().map(Vec::as_slice));
        let components = self.functionals.gradients(probes, &densities.collect::<Vec<_>>())?;
        let error = |(k, &[t, ..]): (usize, &[f64; 3])| {
            if components[0][k].is_empty() {
                return Ok([f64::INFINITY; 2]);
            }
            let length = (equation.problem().kappa() * t).sqrt().min(equation.frame().boundary().diameter());
            let rest =
                self.functionals.accuracy() * equation.span() + Roughness::of(equation).table_error(t)?;
            Ok(components
                .each_ref()
                .map(|own| SLOPES * self.combine(&own[k]).iter().sum::<f64>() + rest / length))
        };
        probes.iter().enumerate().map(error).collect()
    }

    /// For each side, the heat flow of the direct method.
    pub fn heat(&self) -> Result<Vec<Heat>, Error> {
        let (mesh, equation, n) =
            (self.solution.mesh(), self.solution.equation(), self.functionals.degree().functions());
        let (frame, boundary, roughness) = (mesh.frame(), mesh.boundary(), Roughness::of(equation));
        let mut sums = vec![[0; 2].map(|_| vec![0.0; self.densities.len()]); boundary.side_count()];
        let mut heat = vec![Heat { values: [0.0; 2], errors: [[0.0; 2]; 2] }; boundary.side_count()];
        let (degree, width) = (self.solution.degree(), self.functionals.degree().space() + 1);
        // The integrals of the size of the flux, over all sides.
        let mut sizes = [0.0; 2];
        for (e, &element) in mesh.elements().iter().enumerate() {
            let (side, own) =
                (frame.side(element.space()), &self.solution.coefficients()[e * degree.functions()..]);
            for (k, row) in self.functionals.heat_rows(element).iter().enumerate() {
                sums[side][k]
                    .iter_mut()
                    .zip(&self.densities)
                    .for_each(|(sum, density)| *sum += dot(row, &density[e * n..]));
                let rows = own[..degree.functions()].chunks(degree.space() + 1).zip(row.chunks(width));
                let share: f64 = rows.map(|(own, row)| dot(own, row)).sum();
                heat[side].values[k] += share;
                sizes[k] += share.abs();
            }
        }
        // An error ε of the temperature on the boundary changes the flux by about ε over the distance that heat covers.
        let depth = (equation.problem().kappa() * frame.end_time()).sqrt().min(boundary.diameter());
        let noise = roughness.table_error(frame.end_time())? / depth;
        let length: f64 = (0..heat.len()).map(|side| boundary.side_length(side)).sum();
        for (side, (heat, sums)) in heat.iter_mut().zip(&sums).enumerate() {
            heat.errors = [0, 1].map(|k| {
                let [discretization, misfit] = self.combine(&sums[k]);
                let flux =
                    [frame.end_time(), 1.0][k] * noise + self.functionals.accuracy() * sizes[k] / length;
                [discretization, misfit + flux * boundary.side_length(side)]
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
