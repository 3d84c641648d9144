//! How the unknown z of each element gives its flux φ and its temperature w.
//!
//! Where the temperature is given, φ = z. Elsewhere w = −z, and φ is the supply plus what [`Laws::flux`] makes of z. With
//! these signs the matrix has a positive diagonal.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, dot};
use heatbem_mesh::solid::Mesh;
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::sizes;
use heatbem_quadrature::cached::{gauss, triangle};
use rayon::prelude::*;

use super::Equation;
use super::data::{Quantity, Side, project};
use crate::error::Error;

#[derive(Debug)]
enum Law {
    Given,
    /// A constant h/k.
    Linear(f64),
    /// h/k at the Gauss points, εσ/k, and the slope of the loss at those points.
    Pointwise {
        transfer: Vec<f64>,
        radiance: f64,
        slopes: Vec<f64>,
    },
}

#[derive(Debug)]
pub(super) struct Laws {
    laws: Vec<Law>,
    initial: f64,
    /// The functions of an element at Gauss points, a row for each function, and the weights of a mean.
    values: SmallMatrix,
    weights: Vec<f64>,
    /// One over the mean square of each function.
    inverse_squares: Vec<f64>,
}

/// The functions of `degree` at the Gauss points that integrate products of four of the degree `rule`; and their weights.
fn at_points(degree: Degree, rule: Degree) -> (SmallMatrix, Vec<f64>) {
    let (in_time, in_space) = (gauss(2 * rule.time() + 1), triangle(2 * rule.space() + 1));
    let times: Vec<_> = in_time.nodes().iter().map(|&tau| degree.polynomials()[0].at(tau)).collect();
    let places: Vec<_> = in_space.nodes().iter().map(|&at| Dubiner(degree.space()).at(at)).collect();
    let ([m, n], count) = (sizes(degree), places.len());
    let values = SmallMatrix::from_fn(m * n, times.len() * count, |f, k| {
        times[k / count][f / n] * places[k % count][f % n]
    });
    (
        values,
        in_time.weights().iter().flat_map(|a| in_space.weights().iter().map(move |b| 2.0 * a * b)).collect(),
    )
}

fn evaluate(values: &SmallMatrix, coefficients: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; values.columns];
    add_product(&mut sums, coefficients, &values.values, values.columns);
    sums
}

impl Laws {
    pub fn new(equation: &Equation, mesh: &Mesh, degree: Degree, tolerance: f64) -> Result<Self, Error> {
        let (problem, [m, n]) = (equation.problem(), sizes(degree));
        let sides: Vec<_> = (0..problem.surface().side_count()).map(|side| Side { problem, side }).collect();
        let is_constant = |side: &Side| side.data(Quantity::Transfer).iter().all(|h| h.constant().is_some());
        // Against two polynomials, h counts up to twice their degree.
        let twice = match sides.iter().all(is_constant) {
            true => Degree::CONSTANT,
            false => {
                Degree::new((2 * degree.space()).min(Dubiner::MAX), (2 * degree.time()).min(Degree::MAX))?
            }
        };
        let transfers =
            project((problem, mesh), (Quantity::Transfer, twice), tolerance, &vec![0.0; sides.len()])?;
        let (of_transfer, (values, weights)) = (at_points(twice, degree).0, at_points(degree, degree));
        let law = |(element, own): (&heatbem_mesh::solid::Element, &super::projection::Projection)| {
            let side = sides[mesh.side(element.facet())];
            if problem.condition_of(side.side).is_dirichlet() {
                Law::Given
            } else if side.radiance() == 0.0 && is_constant(&side) {
                Law::Linear(own.coefficients[0])
            } else {
                let transfer = evaluate(&of_transfer, &own.coefficients);
                Law::Pointwise { slopes: transfer.clone(), transfer, radiance: side.radiance() }
            }
        };
        let laws = mesh.elements().iter().zip(&transfers).map(law).collect();
        let inverse_squares = (0..m * n).map(|f| (2 * (f / n) + 1) as f64).collect();
        Ok(Self { laws, initial: problem.initial_temperature(), values, weights, inverse_squares })
    }

    pub fn is_given(&self, element: usize) -> bool {
        matches!(self.laws[element], Law::Given)
    }

    pub fn radiate(&self) -> bool {
        self.laws.iter().any(|law| matches!(law, Law::Pointwise { radiance, .. } if *radiance > 0.0))
    }

    /// Whether the flux depends on the unknown anywhere, and whether the temperature does.
    pub fn kinds(&self) -> [bool; 2] {
        let has_flux = |law: &Law| !matches!(law, Law::Linear(0.0));
        [self.laws.iter().any(has_flux), (0..self.laws.len()).any(|element| !self.is_given(element))]
    }

    /// The mean of ∂φ/∂z on an element.
    pub fn mean_slope(&self, element: usize) -> f64 {
        match &self.laws[element] {
            Law::Given => 1.0,
            Law::Linear(slope) => *slope,
            Law::Pointwise { slopes, .. } => dot(slopes, &self.weights).max(0.0),
        }
    }

    /// Takes the slopes at `z`. The loss by radiation is continued to u < 0 as u |u|³, so that it always rises.
    pub fn linearize(&mut self, z: &[f64]) {
        self.laws.par_iter_mut().zip(z.par_chunks(self.values.rows)).for_each(|(law, z)| {
            if let Law::Pointwise { transfer, radiance, slopes } = law {
                let slope = |(z, h): (f64, &f64)| h + 4.0 * *radiance * (self.initial - z).abs().powi(3);
                *slopes = evaluate(&self.values, z).into_iter().zip(&*transfer).map(slope).collect();
            }
        });
    }

    /// The flux of `z`, less the supply.
    pub fn flux(&self, z: &[f64]) -> Vec<f64> {
        self.map(z, |law, k, z| {
            let Law::Pointwise { transfer, radiance, .. } = law else { return 0.0 };
            let u = self.initial - z;
            transfer[k] * z + radiance * (self.initial.powi(4) - u * u.abs().powi(3))
        })
    }

    /// The change of the flux for a change `z`, at the last slopes.
    pub fn flux_change(&self, z: &[f64]) -> Vec<f64> {
        self.map(z, |law, k, z| if let Law::Pointwise { slopes, .. } = law { slopes[k] * z } else { 0.0 })
    }

    /// The transpose of [`flux_change`](Self::flux_change), which is symmetric in the mean.
    pub fn flux_change_transposed(&self, values: &[f64]) -> Vec<f64> {
        let factors = || self.inverse_squares.iter().cycle();
        let scaled: Vec<f64> = values.iter().zip(factors()).map(|(value, factor)| value * factor).collect();
        self.flux_change(&scaled).into_iter().zip(factors()).map(|(value, factor)| value / factor).collect()
    }

    /// `z` where the temperature is unknown, and zero elsewhere: that is −w.
    pub fn cooling(&self, z: &[f64]) -> Vec<f64> {
        z.iter()
            .enumerate()
            .map(|(k, &own)| if self.is_given(k / self.values.rows) { 0.0 } else { own })
            .collect()
    }

    /// Applies each law; one that holds at points is `pointwise`(law, point, z), projected.
    fn map(&self, z: &[f64], pointwise: impl Fn(&Law, usize, f64) -> f64 + Sync) -> Vec<f64> {
        let mut flux = z.to_vec();
        flux.par_chunks_mut(self.values.rows).zip(&self.laws).with_min_len(64).for_each(
            |(own, law)| match law {
                Law::Given => {}
                Law::Linear(slope) => own.iter_mut().for_each(|value| *value *= slope),
                Law::Pointwise { .. } => {
                    let mut at_points = evaluate(&self.values, own);
                    at_points
                        .iter_mut()
                        .enumerate()
                        .for_each(|(k, z)| *z = self.weights[k] * pointwise(law, k, *z));
                    (0..own.len())
                        .for_each(|f| own[f] = self.inverse_squares[f] * dot(self.values.row(f), &at_points));
                }
            },
        );
        flux
    }
}
