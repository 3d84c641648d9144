//! Changes of basis among the polynomials on a triangle.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_mesh::solid::Triangle;
use heatbem_quadrature::cached::triangle;

use crate::Degree;
use crate::lazy::Lazy;

pub(super) type Values = [f64; Dubiner::MOST];

/// The parameters of a triangle's corners and of its centroid.
pub(super) const CORNERS: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
pub(super) const CENTROID: [f64; 2] = [1.0 / 3.0; 2];

/// The number of functions on an element, in time and in space.
pub fn sizes(degree: Degree) -> [usize; 2] {
    [degree.time() + 1, Dubiner(degree.space()).len()]
}

/// The exponents (i, j) of the monomials uⁱ vʲ up to a total degree, ordered by that degree and then by j.
pub(super) fn exponents(degree: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
    (0..=degree).flat_map(|total| (0..=total).map(move |j| [total - j, j]))
}

/// Writes those monomials, times `factor`.
#[inline(always)]
pub(super) fn monomials(degree: usize, [u, v]: [f64; 2], factor: f64, values: &mut [f64]) {
    values[0] = factor;
    for total in 1..=degree {
        let first = total * (total + 1) / 2;
        for j in 0..total {
            values[first + j] = u * values[first - total + j];
        }
        values[first + total] = v * values[first - 1];
    }
}

/// The means of the products of `functions` with Dubiner's polynomials: a row for each of the former.
fn means(functions: impl Fn([f64; 2]) -> Values) -> SmallMatrix {
    let mut means = SmallMatrix::zeros(Dubiner::MOST, Dubiner::MOST);
    for (at, weight) in triangle(Dubiner::MAX + 1).iter() {
        let dubiner = Dubiner(Dubiner::MAX).at(at);
        for (i, own) in functions(at).into_iter().enumerate() {
            // What is orthogonal is exactly zero.
            let lower = Dubiner(Dubiner::degree_of(i)).len();
            add_scaled(&mut means.row_mut(i)[..lower], 2.0 * weight * own, &dubiner);
        }
    }
    means
}

/// The leading blocks of a matrix, one for each degree.
fn by_degree(entry: impl Fn(usize, usize) -> f64) -> Vec<SmallMatrix> {
    let lower = |i, j| if Dubiner::degree_of(j) <= Dubiner::degree_of(i) { entry(i, j) } else { 0.0 };
    let block = |n| SmallMatrix::from_fn(n, n, lower);
    (0..=Dubiner::MAX).map(|degree| block(Dubiner(degree).len())).collect()
}

/// Dubiner's polynomials in the monomials about the centroid: a row for each.
pub(super) fn from_monomials(degree: usize) -> &'static SmallMatrix {
    static ALL: Lazy<Vec<SmallMatrix>> = Lazy::new(|| {
        let means = means(|[u, v]| {
            let mut values = [0.0; Dubiner::MOST];
            monomials(Dubiner::MAX, [u - CENTROID[0], v - CENTROID[1]], 1.0, &mut values);
            values
        });
        let inverse = Mat::from_fn(means.rows, means.rows, |i, j| means.row(i)[j]).partial_piv_lu().inverse();
        by_degree(|i, j| inverse[(i, j)])
    });
    &ALL[degree]
}

/// Writes Dubiner's polynomials at a point, times `factor`.
#[inline(always)]
pub(super) fn dubiner(
    matrix: &SmallMatrix,
    degree: usize,
    [u, v]: [f64; 2],
    factor: f64,
    values: &mut [f64],
) {
    let mut powers = [0.0; Dubiner::MOST];
    monomials(degree, [u - CENTROID[0], v - CENTROID[1]], factor, &mut powers);
    for (value, row) in values.iter_mut().zip(matrix.values.chunks_exact(matrix.columns)) {
        *value = row.iter().zip(&powers).map(|(a, b)| a * b).sum();
    }
}

/// A triangle's polynomials in those of one of its children: a row for each.
pub fn restriction(degree: usize, child: usize) -> &'static SmallMatrix {
    static ALL: Lazy<[Vec<SmallMatrix>; 4]> = Lazy::new(|| {
        Triangle::CHILDREN.map(|[a, b, c]| {
            let in_parent = |[u, v]: [f64; 2]| [0, 1].map(|k| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]));
            let means = means(|at| Dubiner(Dubiner::MAX).at(in_parent(at)));
            by_degree(|i, j| means.row(i)[j])
        })
    });
    &ALL[child][degree]
}

/// The polynomials of one degree times u (`axis` 0) or v, in those of the next degree: a row for each.
pub(super) fn times_parameter(degree: usize, axis: usize) -> SmallMatrix {
    let mut matrix = SmallMatrix::zeros(Dubiner(degree).len(), Dubiner(degree + 1).len());
    for (at, weight) in triangle(degree + 2).iter() {
        let values = Dubiner(degree + 1).at(at);
        (0..matrix.rows)
            .for_each(|i| add_scaled(matrix.row_mut(i), 2.0 * weight * at[axis] * values[i], &values));
    }
    matrix
}

/// The derivatives by u (`axis` 0) or v of the polynomials of a positive degree, in those of the degree below: a row for each.
pub(super) fn derivatives(degree: usize, axis: usize) -> &'static SmallMatrix {
    static ALL: Lazy<[Vec<SmallMatrix>; 2]> = Lazy::new(|| {
        [0, 1].map(|axis| {
            let of_monomials = means(|at| {
                let mut slopes = [0.0; Dubiner::MOST];
                for (slope, powers) in slopes.iter_mut().zip(exponents(Dubiner::MAX)) {
                    let power = |k: usize| {
                        (at[k] - CENTROID[k]).powi((powers[k].saturating_sub(usize::from(k == axis))) as i32)
                    };
                    *slope = powers[axis] as f64 * power(0) * power(1);
                }
                slopes
            });
            let all = from_monomials(Dubiner::MAX).times(&of_monomials);
            let block = |degree: usize| {
                SmallMatrix::from_fn(Dubiner(degree).len(), Dubiner(degree - 1).len(), |i, j| all.row(i)[j])
            };
            (1..=Dubiner::MAX).map(block).collect()
        })
    });
    &ALL[axis][degree - 1]
}

/// The parameters of Lagrange's equally spaced nodes, in the order of [`exponents`]. Constants have the centroid.
pub(super) fn nodes(degree: usize) -> impl Iterator<Item = [f64; 2]> {
    exponents(degree)
        .map(move |steps| if degree == 0 { CENTROID } else { steps.map(|k| k as f64 / degree as f64) })
}

/// The polynomials that are 1 at one of those nodes and 0 at the others, in Dubiner's: a row for each.
pub(super) fn nodal(degree: usize) -> &'static SmallMatrix {
    static ALL: Lazy<Vec<SmallMatrix>> = Lazy::new(|| {
        let of_degree = |degree| {
            let values: Vec<Values> = nodes(degree).map(|at| Dubiner(degree).at(at)).collect();
            let n = values.len();
            let inverse = Mat::from_fn(n, n, |i, node| values[node][i]).partial_piv_lu().inverse();
            SmallMatrix::from_fn(n, n, |node, i| inverse[(node, i)])
        };
        (0..=Dubiner::MAX).map(of_degree).collect()
    });
    &ALL[degree]
}

/// The monomials about `centre` in those about `apex`, by the binomial theorem: a row for each.
pub(super) fn shift(degree: usize, centre: [f64; 2], apex: [f64; 2]) -> SmallMatrix {
    let term = |axis: usize, n: usize, k: usize| {
        let binomial = || (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64);
        if k > n { 0.0 } else { binomial() * (apex[axis] - centre[axis]).powi((n - k) as i32) }
    };
    let row = |[i, j]: [usize; 2]| exponents(degree).map(move |[k, l]| term(0, i, k) * term(1, j, l));
    let n = Dubiner(degree).len();
    SmallMatrix { rows: n, columns: n, values: exponents(degree).flat_map(row).collect() }
}
