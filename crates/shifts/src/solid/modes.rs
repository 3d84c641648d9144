//! The functions of a panel: products Pᵢ(u) Pⱼ(v) of Legendre polynomials.
//!
//! With the degrees p and q, the solution has those with i/(p + 1) + j/(q + 1) < 1. That is about half of all products, and the
//! others are smaller than what it misses anyway. The estimate has the like functions of the degrees p + 2 and q + 2.

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

use crate::piece::HIGHER;

/// The highest degree of the solution. Beyond it, halving gains as much for each unknown.
pub(super) const MOST_DEGREE: usize = 7;

#[derive(Debug)]
pub(super) struct Modes {
    /// The polynomials in each direction, and as many Gauss points.
    pub counts: [usize; 2],
    /// i and j of each function. Those of the solution come first.
    pub degrees: Vec<[usize; 2]>,
    pub lower: usize,
    pub at_nodes: Samples,
}

/// The functions at the points of a product of Gauss rules.
#[derive(Debug)]
pub(super) struct Samples {
    /// The parameters, each with its weight.
    pub points: Vec<([f64; 2], f64)>,
    /// From coefficients to the values there, and from any values to the coefficients of their projection.
    pub synthesis: SmallMatrix,
    pub analysis: SmallMatrix,
}

impl Modes {
    pub fn of([p, q]: [usize; 2]) -> &'static Self {
        static ALL: [[OnceLock<Modes>; MOST_DEGREE + 1]; MOST_DEGREE + 1] =
            [const { [const { OnceLock::new() }; MOST_DEGREE + 1] }; MOST_DEGREE + 1];
        get_or_build(&ALL[p][q], || {
            let counts = [p + 1 + HIGHER, q + 1 + HIGHER];
            let is_within = |[i, j]: [usize; 2], [a, b]: [usize; 2]| i * b + j * a < a * b;
            let products = (0..counts[1]).flat_map(|j| (0..counts[0]).map(move |i| [i, j]));
            let (mut degrees, higher): (Vec<_>, Vec<_>) = products
                .filter(|&degrees| is_within(degrees, counts))
                .partition(|&degrees| is_within(degrees, [p + 1, q + 1]));
            let lower = degrees.len();
            degrees.extend(higher);
            Self { counts, at_nodes: Samples::new(&degrees, counts), degrees, lower }
        })
    }

    pub fn at(&self, parameters: [f64; 2]) -> Vec<f64> {
        let mut values = Vec::new();
        self.append(parameters, 1.0, &mut values);
        values
    }

    /// Appends the functions at a point, times a `weight`.
    #[inline]
    pub fn append(&self, [u, v]: [f64; 2], weight: f64, values: &mut Vec<f64>) {
        let of_u = Polynomials::Legendre(self.counts[0] as u8).at(u);
        let of_v = Polynomials::Legendre(self.counts[1] as u8).at(v);
        values.extend(self.degrees.iter().map(|&[i, j]| weight * (of_u[i] * of_v[j])));
    }
}

impl Samples {
    /// With so many `points` in each direction.
    pub fn new(degrees: &[[usize; 2]], points: [usize; 2]) -> Self {
        let [in_u, in_v] = points.map(gauss);
        let points: Vec<([f64; 2], f64)> = in_v
            .iter()
            .flat_map(|(v, of_v)| in_u.iter().map(move |(u, of_u)| ([u, v], of_u * of_v)))
            .collect();
        let polynomials = Polynomials::Legendre((MOST_DEGREE + 1 + HIGHER) as u8);
        let values: Vec<_> = points.iter().map(|(at, _)| at.map(|x| polynomials.at(x))).collect();
        let synthesis = SmallMatrix::from_fn(points.len(), degrees.len(), |point, function| {
            let [i, j] = degrees[function];
            values[point][0][i] * values[point][1][j]
        });
        let analysis = SmallMatrix::from_fn(degrees.len(), points.len(), |function, point| {
            let [i, j] = degrees[function];
            ((2 * i + 1) * (2 * j + 1)) as f64 * points[point].1 * synthesis.row(point)[function]
        });
        Self { points, synthesis, analysis }
    }
}
