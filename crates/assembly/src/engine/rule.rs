//! Product rules on an element, for L² projections on its polynomials.
//!
//! The measure is that of the element's parameters, in which the polynomials are orthogonal.

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::{gauss, triangle};

use super::basis::{Basis, Directions, Shape};

/// The rule in time, or that in space.
struct Factor {
    weights: Vec<f64>,
    /// The polynomials, a row for each node.
    values: SmallMatrix,
    /// The map from values to coefficients: a row for each polynomial, times the weights and over its mean square.
    projector: SmallMatrix,
}

impl Factor {
    fn new(weights: Vec<f64>, values: SmallMatrix, inverse_square: impl Fn(usize) -> f64) -> Self {
        let entry = |i: usize, p: usize| inverse_square(i) * weights[p] * values.row(p)[i];
        Self { projector: SmallMatrix::from_fn(values.columns, weights.len(), entry), weights, values }
    }

    fn on_interval(degree: usize, [start, end]: [f64; 2], points: usize) -> Self {
        let rule = gauss(points);
        let nodes = rule.nodes().iter().map(|xi| start + xi * (end - start));
        let weights = rule.weights().iter().map(|weight| weight * (end - start)).collect();
        Self::new(weights, Polynomials::Legendre(degree as u8 + 1).at_all(nodes), |i| (2 * i + 1) as f64)
    }

    fn on_triangle(degree: usize, points: usize) -> Self {
        let rule = triangle(points);
        let rows: Vec<_> = rule.nodes().iter().map(|&at| Dubiner(degree).at(at)).collect();
        let values = SmallMatrix::from_fn(rows.len(), Dubiner(degree).len(), |p, i| rows[p][i]);
        Self::new(rule.weights().iter().map(|weight| 2.0 * weight).collect(), values, |_| 1.0)
    }
}

/// Values at its nodes have a row for each time.
pub(crate) struct Rule {
    time: Factor,
    space: Factor,
}

impl Rule {
    /// For `basis` on the whole element, with the nodes that integrate a product of four polynomials of `degree`.
    pub fn for_products(basis: Basis, degree: Degree) -> Self {
        let points = Directions::from(degree).map(|degree| 2 * degree + 1);
        let space = match basis.shape {
            Shape::Segment => Factor::on_interval(basis.degree.space(), [0.0, 1.0], points.space),
            Shape::Triangle => Factor::on_triangle(basis.degree.space(), points.space),
        };
        Self { time: Factor::on_interval(basis.degree.time(), [0.0, 1.0], points.time), space }
    }

    /// On a segment, with so many Gauss `points` on both `ranges` of the parameters.
    pub fn on_rectangle(degree: Degree, ranges: Directions<[f64; 2]>, points: usize) -> Self {
        Self {
            time: Factor::on_interval(degree.time(), ranges.time, points),
            space: Factor::on_interval(degree.space(), ranges.space, points),
        }
    }

    /// The values of a polynomial.
    pub fn values(&self, coefficients: &[f64]) -> SmallMatrix {
        let (time, space) = (&self.time.values, &self.space.values);
        let rows = SmallMatrix { rows: time.columns, columns: space.columns, values: coefficients.to_vec() };
        time.times(&rows).times(&space.transposed())
    }

    /// The integral of the product of two functions.
    pub fn product(&self, a: &SmallMatrix, b: &SmallMatrix) -> f64 {
        let along = |p: usize| -> f64 {
            a.row(p).iter().zip(b.row(p)).zip(&self.space.weights).map(|((a, b), w)| a * b * w).sum()
        };
        self.time.weights.iter().enumerate().map(|(p, weight)| weight * along(p)).sum()
    }

    /// Adds `factor` times the coefficients of the function that has these `values` here, and is zero elsewhere.
    pub fn add_projection(&self, factor: f64, values: &SmallMatrix, coefficients: &mut [f64]) {
        let projected = self.time.projector.times(values).times(&self.space.projector.transposed());
        add_scaled(coefficients, factor, &projected.values);
    }

    /// Adds the matrix that multiplies a polynomial by that function, and projects the product.
    pub fn add_multiplier(&self, values: &SmallMatrix, matrix: &mut SmallMatrix) {
        let Self { time, space } = self;
        let width = space.values.columns;
        for p in 0..time.weights.len() {
            let entry = |q: usize, j: usize| values.row(p)[q] * space.values.row(q)[j];
            let along = space.projector.times(&SmallMatrix::from_fn(space.weights.len(), width, entry));
            for a in 0..time.values.columns {
                for i in 0..width {
                    for (block, value) in
                        matrix.row_mut(a * width + i).chunks_mut(width).zip(time.values.row(p))
                    {
                        add_scaled(block, time.projector.row(a)[p] * value, along.row(i));
                    }
                }
            }
        }
    }
}
