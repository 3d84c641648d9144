//! Piecewise polynomials on a triangulation.

use std::fmt;
use std::sync::Arc;

use faer::Col;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::small_matrix::{SmallMatrix, dot};
use heatbem_mesh::solid::Point;

use super::triangulation::Triangulation;
use crate::error::Error;
use crate::solid::basis::nodes;
use crate::solid::continuous::nodes::{NodalFunction, nodal_functions, node_on_edge};

/// Polynomials of a total degree up to 6 on each triangle, which may jump from one to the next or are continuous.
///
/// The unknowns are the values at Lagrange's equally spaced [`nodes`](Self::nodes): at the centroids for the degree 0,
/// and at the corners for the degree 1.
#[derive(Clone)]
pub struct Space {
    pub(super) triangulation: Triangulation,
    pub(super) degree: usize,
    pub(super) is_continuous: bool,
    /// For each unknown its node, numbered triangle by triangle.
    nodes: Vec<usize>,
    pub(super) by_triangle: Vec<Functions>,
}

/// The functions that are not zero on one triangle.
#[derive(Clone)]
pub(super) struct Functions {
    pub unknowns: Vec<usize>,
    /// In Dubiner's polynomials, a row for each.
    pub coefficients: SmallMatrix,
}

impl Space {
    /// The polynomials of `degree` without continuity, numbered triangle by triangle.
    ///
    /// # Errors
    /// [`Error::Degree`].
    pub fn new(triangulation: &Triangulation, degree: usize) -> Result<Self, Error> {
        let nodes = 0..triangulation.0.pieces.len() * functions_on_triangle(degree)?;
        let functions: Vec<_> = nodes.map(|node| NodalFunction { node, values: vec![(node, 1.0)] }).collect();
        Ok(Self::of(triangulation, degree, &functions))
    }

    /// The continuous ones. A hanging node has no unknown. After [`Triangulation::new`], the unknowns begin with the
    /// vertices that its triangles use, in their order.
    ///
    /// # Errors
    /// [`Error::Degree`]; [`Error::ConstantInSpace`] for the degree 0; [`Error::NotClosed`].
    pub fn continuous(triangulation: &Triangulation, degree: usize) -> Result<Self, Error> {
        let n = functions_on_triangle(degree)?;
        if degree == 0 {
            return Err(Error::ConstantInSpace);
        }
        let mut functions = nodal_functions(triangulation.0.seams.as_ref().map_err(Error::clone)?, degree);
        if let Some(corners) = &triangulation.0.corners {
            functions.sort_by_key(|&NodalFunction { node, .. }| {
                let corner = (0..3).find(|&k| node_on_edge(degree, k, 0) == node % n);
                corner.map_or(usize::MAX, |k| corners[node / n][k])
            });
        }
        Ok(Self { is_continuous: true, ..Self::of(triangulation, degree, &functions) })
    }

    fn of(triangulation: &Triangulation, degree: usize, functions: &[NodalFunction]) -> Self {
        let n = Dubiner(degree).len();
        let none = Functions { unknowns: Vec::new(), coefficients: SmallMatrix::zeros(0, n) };
        let mut by_triangle = vec![none; triangulation.0.pieces.len()];
        for (unknown, function) in functions.iter().enumerate() {
            for (triangle, own) in function.by_element(degree) {
                let Functions { unknowns, coefficients } = &mut by_triangle[triangle];
                unknowns.push(unknown);
                coefficients.values.extend(own);
                coefficients.rows += 1;
            }
        }
        let nodes = functions.iter().map(|function| function.node).collect();
        Self { triangulation: triangulation.clone(), degree, is_continuous: false, nodes, by_triangle }
    }

    /// The number of unknowns.
    #[expect(clippy::len_without_is_empty, reason = "a triangulation is never empty")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// For each unknown, the point at which it is the value.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Point> {
        self.places().map(|[x, _]| x)
    }

    /// The coefficients of the interpolant of `function`, which takes a node and the unit normal there. On an edge, a
    /// continuous space gives the normal of one of the triangles.
    pub fn interpolate(&self, function: impl Fn(Point, Point) -> Complex64) -> Col<Complex64> {
        self.places().map(|[x, normal]| function(x, normal)).collect()
    }

    /// Each node and its normal.
    fn places(&self) -> impl ExactSizeIterator<Item = [Point; 2]> {
        let parameters: Vec<_> = nodes(self.degree).collect();
        self.nodes.iter().map(move |node| {
            let piece = &self.triangulation.0.pieces[node / parameters.len()];
            [piece.triangle.point(parameters[node % parameters.len()]), piece.axes[2]]
        })
    }

    /// The unknowns whose functions live on a `triangle`, with their values at its [point](heatbem_mesh::solid::Triangle::point)
    /// with the parameters `at`. They serve for loads and potentials of your own.
    ///
    /// # Panics
    /// If there is no such triangle, as indexing a slice does.
    pub fn values(&self, triangle: usize, at: [f64; 2]) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let (Functions { unknowns, coefficients }, dubiner) =
            (&self.by_triangle[triangle], Dubiner(self.degree).at(at));
        unknowns.iter().enumerate().map(move |(i, &unknown)| (unknown, dot(coefficients.row(i), &dubiner)))
    }

    pub(super) fn check_beside(&self, other: &Self) -> Result<(), Error> {
        if Arc::ptr_eq(&self.triangulation.0, &other.triangulation.0) {
            Ok(())
        } else {
            Err(Error::DifferentTriangulations)
        }
    }
}

fn functions_on_triangle(degree: usize) -> Result<usize, Error> {
    if degree <= Dubiner::MAX {
        Ok(Dubiner(degree).len())
    } else {
        Err(Error::Degree { value: degree, most: Dubiner::MAX })
    }
}

impl fmt::Debug for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Space")
            .field("degree", &self.degree)
            .field("is_continuous", &self.is_continuous)
            .field("len", &self.len())
            .finish()
    }
}
