//! Between the values at Gauss points and the coefficients of the Legendre polynomials on [0, 1].

use std::sync::OnceLock;

use heatbem_kernels::polynomial::{MAX_NODES, Polynomials};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

type ByCount = [OnceLock<SmallMatrix>; MAX_NODES + 1];

/// From coefficients to values: a row for each of so many points.
pub(crate) fn synthesis(count: usize) -> &'static SmallMatrix {
    static MATRICES: ByCount = [const { OnceLock::new() }; MAX_NODES + 1];
    get_or_build(&MATRICES[count], || {
        Polynomials::Legendre(count as u8).at_all(gauss(count).nodes().iter().copied())
    })
}

/// Its inverse: a row for each degree.
pub(crate) fn analysis(count: usize) -> &'static SmallMatrix {
    static MATRICES: ByCount = [const { OnceLock::new() }; MAX_NODES + 1];
    let entry = |degree: usize, j: usize| {
        (2 * degree + 1) as f64 * gauss(count).weights()[j] * synthesis(count).row(j)[degree]
    };
    get_or_build(&MATRICES[count], || SmallMatrix::from_fn(count, count, entry))
}

/// The derivative of the polynomial of a `degree`, from the `values` of the lower ones: 2 Σ (2i + 1) Pᵢ over every other i.
pub(crate) fn slope(values: &[f64], degree: usize) -> f64 {
    (0..degree).rev().step_by(2).map(|i| 2.0 * (2 * i + 1) as f64 * values[i]).sum()
}
