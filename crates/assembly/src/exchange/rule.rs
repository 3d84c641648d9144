//! Tensor Gauss rules on a rectangle of an element, for L² projections on its Legendre polynomials.
//!
//! The measure is that of the element's parameters, in which the polynomials are orthogonal.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

/// The rule in one direction.
struct Line {
    nodes: Vec<f64>,
    weights: Vec<f64>,
    /// The polynomials, a row for each node.
    values: SmallMatrix,
    /// The map from values to coefficients: (2i + 1) P_i times the weight, a row for each i.
    projector: SmallMatrix,
}

/// Values at its nodes have a row for each time.
pub(crate) struct Rule([Line; 2]);

impl Rule {
    /// With so many `points` on the `ranges` of the parameters, in time and in space.
    pub fn new(degree: Degree, ranges: [[f64; 2]; 2], points: [usize; 2]) -> Self {
        Self([0, 1].map(|k| {
            let ([a, b], basis) = (ranges[k], degree.polynomials()[k]);
            let (nodes, weights): (Vec<f64>, Vec<f64>) =
                gauss(points[k]).iter().map(|(xi, weight)| (a + xi * (b - a), weight * (b - a))).unzip();
            let values = basis.at_all(nodes.iter().copied());
            let entry = |i: usize, p: usize| (2 * i + 1) as f64 * weights[p] * values.row(p)[i];
            Line { projector: SmallMatrix::from_fn(basis.len(), nodes.len(), entry), nodes, weights, values }
        }))
    }

    /// The parameters of the nodes in time and in space.
    pub fn nodes(&self) -> [&[f64]; 2] {
        self.0.each_ref().map(|line| &line.nodes[..])
    }

    /// The values of a polynomial.
    pub fn values(&self, coefficients: &[f64]) -> SmallMatrix {
        let [time, space] = self.0.each_ref().map(|line| &line.values);
        let own = SmallMatrix { rows: time.columns, columns: space.columns, values: coefficients.to_vec() };
        time.times(&own).times(&space.transposed())
    }

    /// The integral of the product of two functions.
    pub fn product(&self, a: &SmallMatrix, b: &SmallMatrix) -> f64 {
        let [time, space] = &self.0;
        let along = |p: usize| a.row(p).iter().zip(b.row(p)).zip(&space.weights).map(|((a, b), w)| a * b * w);
        time.weights.iter().enumerate().map(|(p, weight)| weight * along(p).sum::<f64>()).sum()
    }

    /// Adds `factor` times the coefficients of the function that has these `values` here, and is zero elsewhere.
    pub fn add_projection(&self, factor: f64, values: &SmallMatrix, coefficients: &mut [f64]) {
        let [time, space] = self.0.each_ref().map(|line| &line.projector);
        add_scaled(coefficients, factor, &time.times(values).times(&space.transposed()).values);
    }

    /// Adds the matrix that multiplies a polynomial by that function, and projects the product.
    pub fn add_multiplier(&self, values: &SmallMatrix, matrix: &mut SmallMatrix) {
        let [time, space] = &self.0;
        let (count, width) = (time.values.columns, space.values.columns);
        for p in 0..time.nodes.len() {
            let entry = |q: usize, j: usize| values.row(p)[q] * space.values.row(q)[j];
            let along = space.projector.times(&SmallMatrix::from_fn(space.nodes.len(), width, entry));
            for (a, i) in (0..count).flat_map(|a| (0..width).map(move |i| (a, i))) {
                let blocks = matrix.row_mut(a * width + i).chunks_mut(width).zip(time.values.row(p));
                blocks
                    .for_each(|(own, value)| add_scaled(own, time.projector.row(a)[p] * value, along.row(i)));
            }
        }
    }
}

/// The mean square of function `k` of an element, over its parameters.
pub(crate) fn mean_square(degree: Degree, k: usize) -> f64 {
    1.0 / ((2 * (k / (degree.space() + 1)) + 1) * (2 * (k % (degree.space() + 1)) + 1)) as f64
}

/// The product of `matrix` with `vector`.
pub(crate) fn times(matrix: &SmallMatrix, vector: &[f64]) -> impl Iterator<Item = f64> {
    (0..matrix.rows).map(move |i| dot(matrix.row(i), vector))
}
