//! The error in kelvin, from the highest modes of a solution.
//!
//! Let X be the modes of the highest degree, in space or in time, of the flux and the temperature, and B the map from
//! those to the defect of the equation. The Galerkin solution of one degree less differs by about
//!
//! ```text
//! δ = X − A⁻¹ (the lower modes of B X),
//! ```
//!
//! which leaves a defect only in the highest modes. The temperature of δ at a point is the error of that lower solution,
//! and stands for the error of the one that is reported. Since contributions may cancel at a point, δ is found three times:
//! for the modes in space, for those in time, and for both with a random sign on each element.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::{Mesh, Point};
use heatbem_operators::solid::internal::sizes;

use super::cauchy::Cauchy;
use super::solution::Parts;
use super::solve::Solved;
use super::system::System;
use super::{Equation, Solution};
use crate::error::Error;
use crate::gmres::Tolerance;
use crate::solver::Solver;

/// How far GMRES goes for δ, and for the dual solution, whose highest modes only choose the elements to split.
const CHANGE_TOLERANCE: f64 = 5e-3;
const DUAL_TOLERANCE: f64 = 3e-3;

/// A solution with the three δ.
#[derive(Debug)]
pub struct Estimate {
    /// The solution whose error this is.
    pub solution: Solution,
    changes: [Cauchy; 3],
    /// What the errors of the sums and of the data may add, in the units of temperature.
    pub floor: f64,
}

/// An [`Estimate`] with the system that it came from, which tells where to refine.
pub struct Estimator {
    /// What stays when the system is dropped.
    pub estimate: std::sync::Arc<Estimate>,
    system: System,
    tolerance: Tolerance,
    /// X and B X, in space and in time.
    modes: [Cauchy; 2],
    defects: [Vec<f64>; 2],
}

/// Whether the function with this number is of the highest degree in space, and in time.
fn highest(solution: &Solution) -> impl Fn(usize) -> [bool; 2] + use<> {
    let ([m, n], degree) = (sizes(solution.degree()), solution.degree().space());
    let lower = Dubiner(degree).len() - degree - 1;
    move |k| [k % n >= lower, k % (m * n) / n == m - 1]
}

impl Estimator {
    /// Solves as [`Equation::solve_from`] does, with a degree of at least 1, and estimates.
    ///
    /// First one δ of all modes stands for two of the three. If that `is_enough` to see that the mesh fails, it stays so.
    pub fn new(
        equation: &Equation,
        mesh: &Mesh,
        solver: &Solver,
        guess: &[f64],
        is_enough: impl Fn(&Estimate) -> Result<bool, Error>,
    ) -> Result<Self, Error> {
        let Solved { solution, system, data, tolerance } = equation.solve_for(mesh, solver, guess, true)?;
        let (is_top, [m, n]) = (highest(&solution), sizes(solution.degree()));
        // A mode of the highest degree in both counts half for each.
        let share =
            |k: usize, way: usize| f64::from(is_top(k)[way]) / if is_top(k)[1 - way] { 2.0 } else { 1.0 };
        let mut modes: [Cauchy; 2] = [0, 1].map(|way| {
            [0, 1].map(|kind| {
                solution.0.data[kind].iter().enumerate().map(|(k, own)| share(k, way) * own).collect()
            })
        });
        // Rough data may have small highest modes by chance, or by symmetry. What its polynomial misses counts with them.
        for (element, own) in data.iter().enumerate() {
            let kind = usize::from(system.laws.is_given(element));
            for (way, k) in [n - 1, (m - 1) * n].into_iter().enumerate() {
                let mode = &mut modes[way][kind][element * m * n + k];
                *mode += (own.missed[way] + own.error).copysign(*mode);
            }
        }
        let floor = solution.0.options.accuracy * equation.leakiness() * solution.span();
        let change = |modes: &Cauchy, defect: &[f64]| {
            let lower: Vec<f64> =
                (0..defect.len()).map(|k| if is_top(k) == [false; 2] { -defect[k] } else { 0.0 }).collect();
            let (z, _) =
                system.solve(&lower, false, Tolerance { residual: CHANGE_TOLERANCE, ..tolerance })?;
            Ok::<_, Error>(sum(&system.change(&z), 1.0, modes))
        };
        let defects = [system.defect(&modes[0])?, system.defect(&modes[1])?];
        let both: Vec<f64> = defects[0].iter().zip(&defects[1]).map(|(a, b)| a + b).collect();
        let whole = change(&sum(&modes[0], 1.0, &modes[1]), &both)?;
        let changes = [whole.clone(), whole.clone(), sum(&whole, -1.0, &whole)];
        let mut estimate = Estimate { solution, changes, floor };
        if !is_enough(&estimate)? {
            let signed = |kind: usize, k: usize| {
                (0..2).map(|way| sign(2 * (k / (m * n)) + way) * modes[way][kind][k]).sum()
            };
            let random: Cauchy =
                [0, 1].map(|kind| (0..mesh.len() * m * n).map(|k| signed(kind, k)).collect());
            let (in_space, mixed) =
                (change(&modes[0], &defects[0])?, change(&random, &system.defect(&random)?)?);
            estimate.changes = [sum(&whole, -1.0, &in_space), in_space, mixed];
        }
        Ok(Self { estimate: estimate.into(), system, tolerance, modes, defects })
    }

    /// What each element adds, in space and in time, to the error of the sum of the temperatures at `probes` times
    /// `weights`, plus the heat totals times the weights of their `sides`.
    ///
    /// With the functional ℓ of that sum and its dual solution z, the error is z · (the highest modes of B X)
    /// + (ℓ − Bᵀz) · X. Each element gets the products of the norms of its factors, which cannot cancel.
    pub fn indicators(
        &self,
        probes: &[[f64; 4]],
        weights: &[f64],
        sides: &[f64],
    ) -> Result<Vec<[f64; 2]>, Error> {
        let solution = &self.estimate.solution;
        let (mut functional, tolerance) =
            (solution.functional(probes, weights)?, Tolerance { residual: DUAL_TOLERANCE, ..self.tolerance });
        for (k, side, size) in totals(solution) {
            functional[0][k] += sides[side] * size;
        }
        let (dual, _) = self.system.solve(&self.system.change_transposed(&functional), true, tolerance)?;
        let image = self.system.defect_transposed(&dual, [true; 2])?;
        (0..2).for_each(|kind| add_scaled(&mut functional[kind], -1.0, &image[kind]));
        let (is_top, [m, n]) = (highest(solution), sizes(solution.degree()));
        let of = |element: usize, way: usize| {
            // The first factor holds coefficients, and the second integrals.
            let product = |coefficients: &[f64], integrals: &[f64]| {
                let modes = (element * m * n..(element + 1) * m * n).filter(|&k| is_top(k)[way]);
                let squares = |k: usize| {
                    let inverse = (2 * (k % (m * n) / n) + 1) as f64;
                    [coefficients[k].powi(2) / inverse, integrals[k].powi(2) * inverse]
                };
                let [a, b] = modes.map(squares).fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
                a.sqrt() * b.sqrt()
            };
            let given = usize::from(self.system.laws.is_given(element));
            let mut data = self.modes[way][given][element * m * n..][..m * n].to_vec();
            if given == 0 {
                // The part of the flux that follows the temperature is no data.
                add_scaled(
                    &mut data,
                    -self.system.laws.mean_slope(element),
                    &self.modes[way][1][element * m * n..],
                );
            }
            let of_data: f64 =
                data.iter().zip(&functional[given][element * m * n..]).map(|(a, b)| (a * b).abs()).sum();
            product(&dual, &self.defects[way]) + of_data
        };
        Ok((0..solution.mesh().len()).map(|element| [of(element, 0), of(element, 1)]).collect())
    }
}

/// a + `factor` b.
fn sum(a: &Cauchy, factor: f64, b: &Cauchy) -> Cauchy {
    [0, 1].map(|kind| a[kind].iter().zip(&b[kind]).map(|(a, b)| a + factor * b).collect())
}

/// For each element the number of the mean of its flux, its side, and the factor of that mean in the side's heat total.
fn totals(solution: &Solution) -> impl Iterator<Item = (usize, usize, f64)> {
    let (mesh, functions) = (solution.mesh(), solution.0.space.functions());
    let of = move |(i, own): (usize, heatbem_mesh::solid::Prism)| {
        (i * functions, own.side, own.triangle.area() * (own.t1 - own.t0))
    };
    mesh.prisms().enumerate().map(of)
}

/// ±1 from the bits of a number, mixed as in SplitMix64.
fn sign(number: usize) -> f64 {
    let mut x = (number as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    if (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 63 == 0 { 1.0 } else { -1.0 }
}

impl Estimate {
    /// For each probe the temperatures of the three δ, with their signs.
    pub fn changes_at(&self, probes: &[[f64; 4]]) -> Result<Vec<[f64; 3]>, Error> {
        let all =
            self.solution.rises(&self.changes.each_ref(), false, probes, self.solution.0.options.accuracy)?;
        Ok((0..probes.len()).map(|k| [0, 1, 2].map(|own| all[own][k])).collect())
    }

    /// For each probe the sums of the sizes of their gradients.
    pub fn gradients(&self, probes: &[[f64; 4]]) -> Result<Vec<Point>, Error> {
        let all = self.solution.slopes(&self.changes.each_ref(), false, probes)?;
        Ok((0..probes.len())
            .map(|k| [0, 1, 2].map(|axis| all.iter().map(|own| own[k][axis].abs()).sum()))
            .collect())
    }

    /// For each side the integral of the flux over all time, and those of the three δ.
    pub fn heat_totals(&self) -> Vec<(f64, [f64; 3])> {
        let mut sums = vec![(0.0, [0.0; 3]); self.solution.problem().surface().side_count()];
        for (k, side, size) in totals(&self.solution) {
            sums[side].0 += size * self.solution.0.data[0][k];
            add_scaled(&mut sums[side].1, size, &self.changes.each_ref().map(|change| change[0][k]));
        }
        sums
    }

    /// The three δ as solutions, for their heat flows.
    pub fn as_solutions(&self) -> [Solution; 3] {
        let Self { solution, changes, .. } = self;
        changes.clone().map(|change| {
            let (place, data) = (
                (solution.equation(), solution.mesh()),
                (solution.degree(), solution.0.space.clone(), change),
            );
            Solution(Parts::new(place, data, solution.0.options, (None, 0.0, None)).into())
        })
    }
}
