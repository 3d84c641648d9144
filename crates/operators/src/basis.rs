//! The functions on one element.

use heatbem_kernels::polynomial::{Lagrange, MAX_NODES, Polynomials};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::Span;
use heatbem_quadrature::cached::gauss;

/// What the coefficients of one element stand for. They have a row for each function of time.
#[derive(Clone, Debug)]
pub(crate) enum Basis {
    /// Products of polynomials; as test functions, the integrals against them.
    Polynomials { time: Polynomials, space: Polynomials },
    /// Values at tensor nodes.
    Samples { time: Vec<f64>, space: Vec<f64> },
}

impl Basis {
    /// Values at one time, at points that are not given by nodes on an element.
    pub fn points() -> Self {
        Self::Samples { time: vec![0.0], space: Vec::new() }
    }

    /// The nodes in time of samples; none for polynomials.
    pub fn sample_times(&self) -> &[f64] {
        match self {
            Self::Samples { time, .. } => time,
            Self::Polynomials { .. } => &[],
        }
    }

    /// The number of functions.
    pub fn len(&self) -> usize {
        match self {
            Self::Polynomials { time, space } => time.len() * space.len(),
            Self::Samples { time, space } => time.len() * space.len(),
        }
    }
}

/// The derivatives of all polynomials of `basis` at `x`, followed by zeros.
pub(crate) fn slopes(basis: Polynomials, x: f64) -> [f64; MAX_NODES] {
    let mut slopes = [0.0; MAX_NODES];
    match basis {
        // P′ₖ = P′ₖ₋₂ + (2k − 1) Pₖ₋₁, and the argument 2x − 1 doubles each slope.
        Polynomials::Legendre(_) => {
            let values = basis.at(x);
            for k in 1..basis.len() {
                slopes[k] = slopes[k.saturating_sub(2)] + (4 * k - 2) as f64 * values[k - 1];
            }
        }
        // The product rule on ∏ (x − xₖ) / (xⱼ − xₖ).
        Polynomials::Nodal(_) => {
            let nodes = Lagrange::chebyshev(basis.len()).nodes();
            for j in 0..nodes.len() {
                let (mut value, mut slope, mut scale) = (1.0, 0.0, 1.0);
                for k in (0..nodes.len()).filter(|&k| k != j) {
                    (value, slope) = (value * (x - nodes[k]), slope * (x - nodes[k]) + value);
                    scale *= nodes[j] - nodes[k];
                }
                slopes[j] = slope / scale;
            }
        }
    }
    slopes
}

/// The matrix that takes Legendre coefficients on `whole` to those on its `part`.
pub(crate) fn restriction(basis: Polynomials, whole: Span, part: Span) -> SmallMatrix {
    let ([a, b], rule) = (part.range_within(whole), gauss(basis.len()));
    let values = basis.at_all(rule.nodes().iter().map(|xi| a + xi * (b - a)));
    let moments = basis.integrals(&rule.iter().collect::<Vec<_>>()).times(&values);
    SmallMatrix::from_fn(basis.len(), basis.len(), |i, j| (2 * i + 1) as f64 * moments.row(i)[j])
}
