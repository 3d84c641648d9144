//! Between the values at Gauss points and the coefficients of the Legendre polynomials on [0, 1].

use std::sync::OnceLock;

use heatbem_kernels::polynomial::{MAX_NODES, Polynomials};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

/// Some polynomials at the points of a Gauss rule, which are at least as many.
#[derive(Debug)]
pub(crate) struct Nodes {
    pub points: &'static [f64],
    /// From coefficients to the values there, and from any values to the coefficients of their projection.
    pub synthesis: SmallMatrix,
    pub analysis: SmallMatrix,
}

impl Nodes {
    pub fn of(functions: usize, points: usize) -> &'static Self {
        static ALL: [[OnceLock<Nodes>; MAX_NODES + 1]; MAX_NODES + 1] =
            [const { [const { OnceLock::new() }; MAX_NODES + 1] }; MAX_NODES + 1];
        get_or_build(&ALL[functions][points], || {
            let rule = gauss(points);
            let synthesis = Polynomials::Legendre(functions as u8).at_all(rule.nodes().iter().copied());
            let analysis = SmallMatrix::from_fn(functions, points, |degree, point| {
                (2 * degree + 1) as f64 * rule.weights()[point] * synthesis.row(point)[degree]
            });
            Self { points: rule.nodes(), synthesis, analysis }
        })
    }
}

/// From the values at so many points to as many coefficients: a row for each degree.
pub(crate) fn analysis(count: usize) -> &'static SmallMatrix {
    &Nodes::of(count, count).analysis
}

/// The derivative of the polynomial of a `degree`, from the `values` of the lower ones: 2 Σ (2i + 1) Pᵢ over every other i.
pub(crate) fn slope(values: &[f64], degree: usize) -> f64 {
    (0..degree).rev().step_by(2).map(|i| 2.0 * (2 * i + 1) as f64 * values[i]).sum()
}
