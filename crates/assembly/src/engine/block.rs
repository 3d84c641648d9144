//! The block system with its layers held, and solves with its linearization.
//!
//! Let B = (V, −(K + ½)), P the Cauchy map and A = B P. For a load (r, g) of the integral equation and of the laws,
//! with p(g) the particular solution of the laws, the solution is
//!
//! ```text
//! p(g) + P A⁻¹ (r − B p(g)).
//! ```

use heatbem_kernels::small_matrix::{add_scaled, dot};
use rayon::prelude::*;

use super::basis::Modes;
use super::cauchy::{Cauchy, Load, is_zero};
use super::cauchy_map::CauchyMap;
use super::gmres::{self, Tolerance};
use super::laws::Laws;
use super::layers::{Inverse, Layers, Linearization, Operand};
use crate::error::Error;

/// Where temperatures are unknown, a residual that is small against the terms of the equation may still matter, as the
/// leak of a body that holds its heat does. So GMRES reduces it at least to this share, however good the guess.
const LEAST_GAIN: f64 = 0.1;
/// The share to which it solves a step of Newton's method, which gains no more than that itself.
const NEWTON_GAIN: f64 = 1e-3;

/// The Galerkin system of one mesh.
pub struct BlockSystem<L> {
    pub(crate) laws: Laws,
    /// The moments of f.
    pub(crate) load: Vec<f64>,
    pub(crate) layers: L,
}

/// The system among some modes, linearized at some data.
pub(crate) struct Linearized<L: Layers> {
    map: CauchyMap,
    modes: Modes,
    inverse: Inverse<L::Preconditioner>,
}

/// A step of Newton's method.
pub(crate) struct Step {
    pub change: Cauchy,
    /// What the data left of the integral equation, once it met the linearized laws.
    pub residual: Vec<f64>,
    pub iterations: usize,
    /// Whether it has been solved to the tolerance of the whole.
    pub is_final: bool,
}

/// A⁻¹ times a vector, and the steps of GMRES.
struct Unknowns {
    values: Vec<f64>,
    iterations: usize,
}

impl<L: Layers> BlockSystem<L> {
    /// B `data`.
    fn apply(&self, data: &Cauchy) -> Result<Vec<f64>, Error> {
        if is_zero(&data.flux) && is_zero(&data.temperature) {
            return Ok(vec![0.0; self.load.len()]);
        }
        let mut moments = self.layers.apply(data)?;
        self.laws.add_mass(&mut moments, -0.5, &data.temperature);
        Ok(moments)
    }

    /// Bᵀ `values`, once the layers are transposed.
    fn apply_transposed(&self, values: &[f64]) -> Result<Cauchy, Error> {
        let mut row = self.layers.apply_transposed(values)?;
        self.laws.add_mass(&mut row.temperature, -0.5, values);
        Ok(row)
    }

    /// V `flux`.
    pub(crate) fn single_layer(&self, flux: &[f64]) -> Result<Vec<f64>, Error> {
        self.apply(&Cauchy { flux: flux.to_vec(), temperature: Vec::new() })
    }

    /// `moments` − B `data`.
    fn remainder(&self, moments: &[f64], data: &Cauchy) -> Result<Vec<f64>, Error> {
        let mut remainder = moments.to_vec();
        add_scaled(&mut remainder, -1.0, &self.apply(data)?);
        Ok(remainder)
    }

    /// The load that `data` leaves of both equations.
    pub(crate) fn defect(&self, data: &Cauchy) -> Result<Load, Error> {
        Ok(Load { moments: self.remainder(&self.load, data)?, exchange: self.laws.defect(data) })
    }

    /// By the tangents of the laws.
    pub(crate) fn linearize(&mut self, modes: &Modes, data: &Cauchy) -> Result<Linearized<L>, Error> {
        self.linearize_within(modes, data, 0.0)
    }

    /// By their steepest secants within a [`reach`](crate::reach).
    pub(crate) fn linearize_within(
        &mut self,
        modes: &Modes,
        data: &Cauchy,
        reach: f64,
    ) -> Result<Linearized<L>, Error> {
        let map = CauchyMap::new(&self.laws, data, reach);
        let inverse = self.layers.invert(Linearization { laws: &self.laws, map: &map, modes })?;
        Ok(Linearized { map, modes: modes.clone(), inverse })
    }

    /// The size of the terms of the integral equation at `data`, to which the tolerance of a solution is relative.
    pub(crate) fn size_of_terms(&self, at: &Linearized<L>, data: &Cauchy) -> Result<f64, Error> {
        let Inverse::Preconditioner(preconditioner) = &at.inverse else { return Ok(0.0) };
        let of_load = self.size(at, preconditioner, &self.load);
        if self.laws.are_given() || !self.layers.holds_single_layer() {
            return Ok(of_load);
        }
        Ok(of_load.max(self.size(at, preconditioner, &self.single_layer(&data.flux)?)))
    }

    /// The norm that GMRES minimizes.
    fn size(&self, at: &Linearized<L>, preconditioner: &L::Preconditioner, residual: &[f64]) -> f64 {
        let (mut unit, scale) = normalized(residual);
        at.modes.project(&mut unit);
        scale * dot(&unit, &self.layers.metric(preconditioner, &unit)).max(0.0).sqrt()
    }

    /// The step from `data` towards the solution. `terms` is the [size of the terms](Self::size_of_terms).
    pub(crate) fn step(
        &self,
        at: &Linearized<L>,
        data: &Cauchy,
        terms: f64,
        tolerance: Tolerance,
    ) -> Result<Step, Error> {
        let mut change = at.particular(&self.laws, &self.laws.defect(data));
        let mut residual = self.remainder(&self.load, &data.plus(1.0, &change))?;
        at.modes.project(&mut residual);

        // A good guess leaves little of the whole solution to find.
        let mut gain = tolerance.residual;
        let mut left = 1.0;
        let mut is_final = true;
        if let Inverse::Preconditioner(preconditioner) = &at.inverse {
            left = (self.size(at, preconditioner, &residual) / terms).min(1.0);

            gain = (gain / left).min(if self.laws.are_given() { 1.0 } else { LEAST_GAIN });
            if !self.laws.are_linear() && gain < NEWTON_GAIN && !is_zero(&residual) {
                gain = NEWTON_GAIN;
                is_final = false;
            }
        }
        let of_rest = |share: f64| (share / left.max(f64::MIN_POSITIVE)).min(LEAST_GAIN);
        let tolerance = Tolerance {
            residual: gain,
            without_leaks: of_rest(tolerance.without_leaks),
            acceptable: of_rest(tolerance.acceptable),
            ..tolerance
        };
        let unknowns = self.invert(at, Operand::Matrix, &[&residual], tolerance)?.swap_remove(0);
        change.add(1.0, &at.cauchy(&self.laws, &unknowns.values));
        Ok(Step { change, residual, iterations: unknowns.iterations, is_final })
    }

    /// The solution of the linearized system for each of `loads`.
    pub(crate) fn solve(
        &self,
        at: &Linearized<L>,
        loads: &[&Load],
        tolerance: Tolerance,
    ) -> Result<Vec<Cauchy>, Error> {
        let mut solutions: Vec<Cauchy> =
            loads.iter().map(|load| at.particular(&self.laws, &load.exchange)).collect();
        let remainders =
            loads.par_iter().zip(&solutions).map(|(load, data)| self.remainder(&load.moments, data));
        let remainders = remainders.collect::<Result<Vec<_>, _>>()?;
        let unknowns = self.invert(at, Operand::Matrix, &slices(&remainders), tolerance)?;
        for (solution, unknowns) in solutions.iter_mut().zip(unknowns) {
            solution.add(1.0, &at.cauchy(&self.laws, &unknowns.values));
        }
        Ok(solutions)
    }

    /// For the row j of each functional, the dual solution: z = A⁻ᵀ Pᵀ j, and pᵀ (j − Bᵀ z).
    pub(crate) fn solve_dual(
        mut self,
        at: &Linearized<L>,
        rows: &[Cauchy],
        tolerance: Tolerance,
    ) -> Result<Vec<Load>, Error> {
        self.layers.transpose()?;
        let sides: Vec<_> = rows.iter().map(|row| at.map.apply_transposed(&self.laws, row)).collect();
        let duals = self.invert(at, Operand::Transpose, &slices(&sides), tolerance)?;
        let complete = |(dual, row): (Unknowns, &Cauchy)| {
            let mut exchange = Vec::new();
            if !self.laws.are_given() {
                let left = row.plus(-1.0, &self.apply_transposed(&dual.values)?);
                exchange = at.map.particular_transposed(&self.laws, &left);
            }
            Ok(Load { moments: dual.values, exchange })
        };
        duals.into_par_iter().zip(rows).map(complete).collect()
    }

    /// A⁻¹ or A⁻ᵀ times each of `sides`.
    fn invert(
        &self,
        at: &Linearized<L>,
        operand: Operand,
        sides: &[&[f64]],
        tolerance: Tolerance,
    ) -> Result<Vec<Unknowns>, Error> {
        match &at.inverse {
            Inverse::Factors(factors) => {
                let narrow: Vec<_> = sides.iter().map(|side| at.modes.narrowed(side)).collect();
                let found = match operand {
                    Operand::Matrix => factors.solve_all(&slices(&narrow))?,
                    Operand::Transpose => factors.solve_transposed(&slices(&narrow))?,
                };
                Ok(found
                    .iter()
                    .map(|narrow| Unknowns { values: at.modes.widened(narrow), iterations: 0 })
                    .collect())
            }
            Inverse::Preconditioner(preconditioner) => {
                // Collected in order, so that the error is that of the first for any number of threads.
                let iterate = |side: &&[f64]| self.iterate(at, preconditioner, operand, side, tolerance);
                sides.par_iter().map(iterate).collect::<Vec<_>>().into_iter().collect()
            }
        }
    }

    fn iterate(
        &self,
        at: &Linearized<L>,
        preconditioner: &L::Preconditioner,
        operand: Operand,
        side: &[f64],
        tolerance: Tolerance,
    ) -> Result<Unknowns, Error> {
        let projected = |mut values: Vec<f64>| {
            at.modes.project(&mut values);
            values
        };
        let lift = |values: &[f64]| match operand {
            Operand::Matrix => self.layers.lift(preconditioner, values),
            Operand::Transpose => self.layers.lift_transposed(preconditioner, values),
        };
        let product = |unknowns: &[f64]| {
            Ok::<_, Error>(projected(match operand {
                Operand::Matrix => self.apply(&at.cauchy(&self.laws, unknowns))?,
                Operand::Transpose => at.map.apply_transposed(&self.laws, &self.apply_transposed(unknowns)?),
            }))
        };
        let coarse = self.layers.coarse(preconditioner);
        let unknowns_of = |residual: &[f64], image: &[f64]| {
            let mut unknowns = lift(image)?;
            if let Some(coarse) = coarse {
                let mut left = residual.to_vec();
                add_scaled(&mut left, -1.0, &product(&unknowns)?);
                add_scaled(&mut unknowns, 1.0, &coarse.solve(&left, operand)?);
            }
            Ok::<_, Error>(unknowns)
        };
        let enough = if coarse.is_some() { tolerance.without_leaks } else { 0.0 };
        let tolerance = Tolerance { residual: tolerance.residual.max(enough), ..tolerance };
        let metric = |residual: &[f64]| projected(self.layers.metric(preconditioner, residual));
        let (unit, scale) = normalized(side);
        let solved = gmres::solve(
            &|residual, image| product(&unknowns_of(residual, image)?),
            &metric,
            &projected(unit),
            tolerance,
        )?;
        let values = unknowns_of(&solved.values, &solved.image)?.iter().map(|value| scale * value).collect();
        Ok(Unknowns { values, iterations: solved.iterations })
    }
}

impl<L: Layers> Linearized<L> {
    fn projected(&self, mut data: Cauchy) -> Cauchy {
        self.modes.project(&mut data.flux);
        self.modes.project(&mut data.temperature);
        data
    }

    /// P `unknowns`.
    fn cauchy(&self, laws: &Laws, unknowns: &[f64]) -> Cauchy {
        self.projected(self.map.apply(laws, unknowns))
    }

    /// p(`exchange`).
    fn particular(&self, laws: &Laws, exchange: &[f64]) -> Cauchy {
        let mut exchange = exchange.to_vec();
        self.modes.project(&mut exchange);
        self.projected(self.map.particular(laws, &exchange))
    }
}

/// A vector as one of about unit size, whose squares neither overflow nor vanish, times a power of two.
fn normalized(values: &[f64]) -> (Vec<f64>, f64) {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    let scale = largest.log2().floor().exp2();
    (values.iter().map(|value| value / scale).collect(), scale)
}

pub(crate) fn slices(vectors: &[Vec<f64>]) -> Vec<&[f64]> {
    vectors.iter().map(Vec::as_slice).collect()
}
