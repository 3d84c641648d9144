//! The two vector fields of a function f that the weak form of D takes: n × ∇f and f n.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::{SmallMatrix, add_product};
use heatbem_mesh::solid::vector::sub;

use super::basis::derivatives;
use super::measure::cache::Piece;

/// A vector field for each of Dubiner's polynomials on one triangle. For each of its three components, a row holds the
/// coefficients of one polynomial's field.
#[derive(Clone, Debug)]
pub(super) struct Trace(pub [SmallMatrix; 3]);

impl Trace {
    /// n × ∇f = ((c − a) ∂f/∂u − (b − a) ∂f/∂v) over twice the area, which has one degree less.
    pub fn curl(piece: &Piece, degree: usize) -> Self {
        let [a, b, c] = piece.triangle.0;
        let (by_u, by_v) = (derivatives(degree, 0), derivatives(degree, 1));
        Self([0, 1, 2].map(|k| {
            SmallMatrix::from_fn(by_u.rows, by_u.columns, |i, j| {
                (sub(c, a)[k] * by_u.row(i)[j] - sub(b, a)[k] * by_v.row(i)[j]) / (2.0 * piece.area)
            })
        }))
    }

    /// f n.
    pub fn normal(piece: &Piece, degree: usize) -> Self {
        let n = Dubiner(degree).len();
        Self(piece.axes[2].map(|component| SmallMatrix::from_fn(n, n, |i, j| component * f64::from(i == j))))
    }

    /// Adds one `component` of the fields of polynomials, which come one after the other.
    pub fn add(&self, component: usize, coefficients: &[f64], fields: &mut [f64]) {
        let matrix = &self.0[component];
        add_product(fields, coefficients, &matrix.values, matrix.columns);
    }

    /// The transpose of [`add`](Self::add).
    pub fn add_transposed(&self, component: usize, integrals: &[f64], sums: &mut [f64]) {
        let matrix = &self.0[component];
        for (sums, integrals) in
            sums.chunks_exact_mut(matrix.rows).zip(integrals.chunks_exact(matrix.columns))
        {
            add_product(sums, &matrix.values, integrals, 1);
        }
    }

    /// Adds Σₖ ⟨A (component k of a trial field), component k of a test field⟩ to `block`, whose rows lie `stride` apart.
    /// `entry` gives A between the polynomials in which the fields are held.
    pub fn add_form(
        [test, trial]: [&Self; 2],
        entry: impl Fn(usize, usize) -> f64,
        block: &mut [f64],
        stride: usize,
    ) {
        let mut tested = [0.0; Dubiner::MOST];
        for (tests, trials) in test.0.iter().zip(&trial.0) {
            for i in 0..tests.rows {
                for b in 0..trials.columns {
                    tested[b] = tests.row(i).iter().enumerate().map(|(a, own)| own * entry(a, b)).sum();
                }
                for j in 0..trials.rows {
                    block[i * stride + j] +=
                        trials.row(j).iter().zip(&tested).map(|(a, b)| a * b).sum::<f64>();
                }
            }
        }
    }
}
