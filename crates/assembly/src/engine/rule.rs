//! Product rules on an element, for L² projections on its polynomials.
//!
//! The measure is that of the element's parameters, in which the polynomials are orthogonal.

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::{gauss, triangle};

use super::basis::{Basis, Direction, Directions, Shape};

/// A law need not be a polynomial, in u or in the data. So its rules have at least so many points each way.
const LEAST_POINTS: usize = 4;

/// A part of an element, in its parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub time: [f64; 2],
    pub space: Patch,
}

/// A part of a segment or of a triangle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Patch {
    Interval([f64; 2]),
    Triangle([[f64; 2]; 3]),
}

impl Cell {
    pub fn whole(shape: Shape) -> Self {
        let space = match shape {
            Shape::Segment => Patch::Interval([0.0, 1.0]),
            Shape::Triangle => Patch::Triangle([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]),
        };
        Self { time: [0.0, 1.0], space }
    }

    /// Its measure, over that of the element.
    pub fn share(self) -> f64 {
        (self.time[1] - self.time[0]) * self.space.share()
    }

    /// Its parts of half the size in one direction.
    pub fn split(self, direction: Direction) -> Vec<Self> {
        match direction {
            Direction::Time => halves(self.time).map(|time| Self { time, ..self }).into(),
            Direction::Space => self.space.split().into_iter().map(|space| Self { space, ..self }).collect(),
        }
    }
}

impl Patch {
    fn share(self) -> f64 {
        match self {
            Self::Interval([start, end]) => end - start,
            Self::Triangle([a, b, c]) => {
                ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).abs()
            }
        }
    }

    fn split(self) -> Vec<Self> {
        match self {
            Self::Interval(range) => halves(range).map(Self::Interval).into(),
            Self::Triangle([a, b, c]) => {
                let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[p, q]| [0, 1].map(|k| p[k].midpoint(q[k])));
                [[a, ab, ca], [ab, b, bc], [ca, bc, c], [bc, ca, ab]].map(Self::Triangle).into()
            }
        }
    }
}

fn halves([start, end]: [f64; 2]) -> [[f64; 2]; 2] {
    [[start, start.midpoint(end)], [start.midpoint(end), end]]
}

/// The rule in time, or that in space.
struct Factor {
    /// On an interval, their second parameter is 0.
    nodes: Vec<[f64; 2]>,
    weights: Vec<f64>,
    /// The polynomials, a row for each node.
    values: SmallMatrix,
    /// The map from values to coefficients: a row for each polynomial, times the weights and over its mean square.
    projector: SmallMatrix,
}

impl Factor {
    fn new(
        nodes: Vec<[f64; 2]>,
        weights: Vec<f64>,
        values: SmallMatrix,
        inverse_square: impl Fn(usize) -> f64,
    ) -> Self {
        let entry = |i: usize, p: usize| inverse_square(i) * weights[p] * values.row(p)[i];
        Self { projector: SmallMatrix::from_fn(values.columns, weights.len(), entry), nodes, weights, values }
    }

    fn on_interval(degree: usize, [start, end]: [f64; 2], points: usize) -> Self {
        let rule = gauss(points);
        let nodes: Vec<_> = rule.nodes().iter().map(|xi| [start + xi * (end - start), 0.0]).collect();
        let weights = rule.weights().iter().map(|weight| weight * (end - start)).collect();
        let values = Polynomials::Legendre(degree as u8 + 1).at_all(nodes.iter().map(|node| node[0]));
        Self::new(nodes, weights, values, |i| (2 * i + 1) as f64)
    }

    fn on_triangle(degree: usize, [a, b, c]: [[f64; 2]; 3], points: usize) -> Self {
        let rule = triangle(points);
        let mapped = |&[u, v]: &[f64; 2]| [0, 1].map(|k| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]));
        let nodes: Vec<_> = rule.nodes().iter().map(mapped).collect();
        let share = Patch::Triangle([a, b, c]).share();
        let weights = rule.weights().iter().map(|weight| 2.0 * share * weight).collect();
        let rows: Vec<_> = nodes.iter().map(|&at| Dubiner(degree).at(at)).collect();
        let values = SmallMatrix::from_fn(rows.len(), Dubiner(degree).len(), |p, i| rows[p][i]);
        Self::new(nodes, weights, values, |_| 1.0)
    }
}

/// Values at its nodes have a row for each time.
pub(crate) struct Rule {
    time: Factor,
    space: Factor,
}

impl Rule {
    fn new(degree: Degree, cell: Cell, points: Directions<usize>) -> Self {
        let space = match cell.space {
            Patch::Interval(range) => Factor::on_interval(degree.space(), range, points.space),
            Patch::Triangle(corners) => Factor::on_triangle(degree.space(), corners, points.space),
        };
        Self { time: Factor::on_interval(degree.time(), cell.time, points.time), space }
    }

    /// For `basis` on the whole element, with the nodes that integrate a product of four polynomials of `degree`.
    pub fn for_products(basis: Basis, degree: Degree) -> Self {
        Self::new(
            basis.degree,
            Cell::whole(basis.shape),
            Directions::from(degree).map(|degree| 2 * degree + 1),
        )
    }

    /// For a nonlinear law on a cell. u⁴ times a test function has five times the `degree`, but its last modes are far
    /// below the errors.
    pub fn for_laws(degree: Degree, cell: Cell) -> Self {
        Self::new(degree, cell, Directions::from(degree).map(|degree| (2 * degree + 1).max(LEAST_POINTS)))
    }

    /// On a segment, with so many Gauss `points` on both `ranges` of the parameters.
    pub fn on_rectangle(degree: Degree, ranges: Directions<[f64; 2]>, points: usize) -> Self {
        let cell = Cell { time: ranges.time, space: Patch::Interval(ranges.space) };
        Self::new(degree, cell, Directions::from_fn(|_| points))
    }

    /// The parameters of its nodes in time.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.time.nodes.iter().map(|node| node[0])
    }

    /// Those in space.
    pub fn places(&self) -> impl Iterator<Item = [f64; 2]> {
        self.space.nodes.iter().copied()
    }

    /// The integral of a function.
    pub fn integral(&self, values: &SmallMatrix) -> f64 {
        let rows = self.time.weights.iter().enumerate();
        rows.map(|(p, weight)| weight * dot(values.row(p), &self.space.weights)).sum()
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
