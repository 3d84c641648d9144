//! The estimate of the error of any goal, from the correction and the sketches.

use heatbem_assembly::Solution;
use heatbem_assembly::internal::{Enriched, Functionals, Roughness};
use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::geometry::Capsule;

use crate::Error;

/// The factors of δ and of the tails. Where the error falls like a power of the degree, as at a reentrant corner, the
/// higher modes have the sign of δ and add about as much again. Both are fitted to the `errors` benchmark.
const DIFFERENCE: f64 = 1.5;
const TAILS: f64 = 1.5;
/// The error of a temperature from the sums and the solver, over their accuracy times the span.
const SUMS: f64 = 0.3;

/// A solution, and what the estimates of its errors need.
#[derive(Debug)]
pub struct Estimate {
    /// The solution.
    pub solution: Solution,
    functionals: Functionals,
    /// The correction, then the sketches, and then the effect of the misfit of the data, if it has one.
    densities: Vec<Vec<f64>>,
    sketches: usize,
}

/// The integrals of the flux over a side: over all time, and at the end time.
#[derive(Clone, Copy, Debug)]
pub struct Heat {
    /// Their values.
    pub values: [f64; 2],
    /// Their errors; infinite where the data jumps at an end of the side, as the true values then may be.
    pub errors: [f64; 2],
}

impl Estimate {
    pub(super) fn new(enriched: &Enriched, sketches: Vec<Vec<f64>>, misfit: Option<Vec<f64>>) -> Self {
        Self {
            solution: enriched.solution.clone(),
            functionals: enriched.functionals.clone(),
            sketches: sketches.len(),
            densities: [enriched.correction.clone()].into_iter().chain(sketches).chain(misfit).collect(),
        }
    }

    /// The errors that refinement reduces and that it does not, from a goal's values at the densities.
    fn combine(&self, values: &[f64]) -> [f64; 2] {
        let (sketches, misfit) = values[1..].split_at(self.sketches);
        let tails =
            sketches.iter().fold(0.0, |sum: f64, value| sum.hypot(*value)) / (self.sketches as f64).sqrt();
        [DIFFERENCE * values[0].abs() + TAILS * tails, misfit.iter().map(|value| value.abs()).sum()]
    }

    /// For each `[t, x, y]`, the error of the temperature that refinement reduces, and the rest.
    pub fn temperatures(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        let (equation, densities) = (self.solution.equation(), self.densities.iter().map(Vec::as_slice));
        let potentials = self.functionals.potentials(probes, &densities.collect::<Vec<_>>())?;
        let error = |(values, &[t, ..]): (&Vec<f64>, &[f64; 3])| {
            if values.is_empty() {
                return [0.0; 2];
            }
            let [discretization, misfit] = self.combine(values);
            let sums = SUMS * self.functionals.accuracy() * equation.span();
            [discretization, misfit + sums + Roughness::of(equation).table_error(t)]
        };
        Ok(potentials.iter().zip(probes).map(error).collect())
    }

    /// For each side, the heat flow of the direct method.
    pub fn heat(&self) -> Vec<Heat> {
        let (mesh, equation, n) =
            (self.solution.mesh(), self.solution.equation(), self.functionals.degree().functions());
        let (frame, boundary, roughness) = (mesh.frame(), mesh.boundary(), Roughness::of(equation));
        let mut sums = vec![[0; 2].map(|_| vec![0.0; self.densities.len()]); boundary.side_count()];
        let mut heat = vec![Heat { values: [0.0; 2], errors: [0.0; 2] }; boundary.side_count()];
        let (degree, width) = (self.solution.degree(), self.functionals.degree().space() + 1);
        for (e, &element) in mesh.elements().iter().enumerate() {
            let (side, own) =
                (frame.side(element.space()), &self.solution.coefficients()[e * degree.functions()..]);
            for (k, row) in self.functionals.heat_rows(element).iter().enumerate() {
                sums[side][k]
                    .iter_mut()
                    .zip(&self.densities)
                    .for_each(|(sum, density)| *sum += dot(row, &density[e * n..]));
                let rows = own[..degree.functions()].chunks(degree.space() + 1).zip(row.chunks(width));
                heat[side].values[k] += rows.map(|(own, row)| dot(own, row)).sum::<f64>();
            }
        }
        // An error ε of the temperature on the boundary changes the flux by about ε over the distance that heat covers.
        let depth = (equation.problem().kappa() * frame.end_time()).sqrt().min(boundary.diameter());
        let noise =
            (self.functionals.accuracy() * equation.span() + roughness.table_error(frame.end_time())) / depth;
        for (side, (heat, sums)) in heat.iter_mut().zip(&sums).enumerate() {
            let floors =
                [frame.end_time(), 1.0].map(|time| time * noise * boundary.side_length(side).max(depth));
            heat.errors = [0, 1].map(|k| self.combine(&sums[k]).iter().sum::<f64>() + floors[k]);
        }
        // Across a jump inside a side, the infinite flows into and out of the domain cancel. At its ends they do not.
        for (side, heat) in heat.iter_mut().enumerate().filter(|(side, _)| boundary.next_side(*side) != *side)
        {
            if [0.0, 1.0]
                .into_iter()
                .any(|s| roughness.jumps_near(&Capsule::point(boundary.point(side, s).into())))
            {
                heat.errors = [f64::INFINITY; 2];
            }
        }
        heat
    }
}
