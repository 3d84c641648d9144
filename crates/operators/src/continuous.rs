//! The functions that are continuous along the boundary, as a sparse map into a broken space.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::{Edge, Mesh};

use crate::basis::restriction;
use crate::degree::Degree;
use crate::error::{Error, check_length};
use crate::space::Space;
use crate::workspace::Workspace;

/// The functions of a broken space `S` that are continuous along the boundary, also round corners and edges:
/// [`ContinuousSpace`] in the plane, and [`solid::ContinuousSpace`](crate::solid::ContinuousSpace). They may jump in time.
///
/// It is a sparse matrix C, whose columns are its functions in the [`broken`](Self::broken) space. An operator A
/// on that space is Cᵀ A C on this one: [`embed`](Self::embed) is C, and [`restrict`](Self::restrict) is Cᵀ.
#[derive(Clone)]
pub struct Continuous<S> {
    broken: S,
    /// The unknowns of that space.
    pub(crate) rows: usize,
    /// Where each column begins in `entries`, and their total.
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

/// The functions of a [`Space`] that are [continuous](Continuous) along the boundary.
///
/// Each function is a Legendre polynomial in time by a function of the parameter σ along the boundary:
///
/// - a *hat*, which is 1 on an edge at a fixed place and falls linearly to 0 across the elements on both sides. Where
///   time intervals of different length meet, the polynomial is one on the longer interval;
/// - or a *bubble* Pᵢ(2σ − 1) − Pᵢ₋₂(2σ − 1) on one element, with 2 ≤ i ≤ p_x.
pub type ContinuousSpace = Continuous<Space>;

impl ContinuousSpace {
    /// The continuous functions among the polynomials of `degree` on each element of `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the mesh has the frame of `workspace`; [`Error::ConstantInSpace`].
    pub fn new(workspace: &Arc<Workspace>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        if degree.space() == 0 {
            return Err(Error::ConstantInSpace);
        }
        let broken = Space::new(workspace, mesh, degree)?;
        let mut space = Self::empty(broken.len(), broken);
        for element in 0..mesh.len() {
            space.add_hats(mesh, degree, element, Edge::Backward);
            space.add_bubbles(degree, element);
            space.add_hats(mesh, degree, element, Edge::Forward);
        }
        Ok(space)
    }

    /// Adds the hats on an edge, unless they belong to the element across it: the one that lasts longer or, of two
    /// that last as long, the one that comes first along the boundary.
    fn add_hats(&mut self, mesh: &Mesh, degree: Degree, element: usize, edge: Edge) {
        let time = |element: usize| mesh.elements()[element].time();
        let (own, across) = (time(element), mesh.neighbours(element, edge));
        if across
            .clone()
            .any(|other| time(other).contains(own) && (time(other) != own || edge == Edge::Backward))
        {
            return;
        }
        let basis = degree.polynomials()[0];
        let parts: Vec<_> = across.map(|other| (other, restriction(basis, own, time(other)))).collect();
        // σ = (P₀ + P₁)/2 and 1 − σ = (P₀ − P₁)/2.
        let sign = if edge == Edge::Forward { 1.0 } else { -1.0 };
        for a in 0..basis.len() {
            let first = unknown(degree, element, a);
            self.entries.extend([(first, 0.5), (first + 1, 0.5 * sign)]);
            for (other, matrix) in &parts {
                // On a part of its interval a polynomial has no higher degree, and on the whole it is itself.
                let is_whole = time(*other) == own;
                for b in if is_whole { a..=a } else { 0..=a } {
                    let half = 0.5 * if is_whole { 1.0 } else { matrix.row(b)[a] };
                    let first = unknown(degree, *other, b);
                    self.entries.extend([(first, half), (first + 1, -half * sign)]);
                }
            }
            self.starts.push(self.entries.len());
        }
    }

    fn add_bubbles(&mut self, degree: Degree, element: usize) {
        for first in (0..=degree.time()).map(|a| unknown(degree, element, a)) {
            for i in 2..=degree.space() {
                self.push([(first + i, 1.0), (first + i - 2, -1.0)]);
            }
        }
    }
}

impl<S> Continuous<S> {
    /// Without functions so far, in a `broken` space of so many `rows`.
    pub(crate) fn empty(rows: usize, broken: S) -> Self {
        Self { broken, rows, starts: vec![0], entries: Vec::new() }
    }

    /// Adds the function with these coefficients in the broken space.
    pub(crate) fn push(&mut self, column: impl IntoIterator<Item = (usize, f64)>) {
        self.entries.extend(column);
        self.starts.push(self.entries.len());
    }

    /// The space of the same degree without constraints, on which the operators are built.
    pub fn broken(&self) -> &S {
        &self.broken
    }

    /// The number of unknowns.
    #[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The columns of C. Each gives the coefficients of one function that are not zero, with their unknowns in the
    /// broken space.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = (usize, f64)>> {
        (0..self.len()).map(|k| self.column(k).iter().copied())
    }

    pub(crate) fn column(&self, k: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[k]..self.starts[k + 1]]
    }

    /// C x: the coefficients of the same function in the broken space.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one coefficient for each unknown.
    pub fn embed(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(coefficients, self.len())?;
        let mut values = vec![0.0; self.rows];
        for (column, coefficient) in self.columns().zip(coefficients) {
            column.for_each(|(i, factor)| values[i] += factor * coefficient);
        }
        Ok(values)
    }

    /// Cᵀ f: the integrals against the continuous functions, from those against the broken ones.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each unknown of the broken space.
    pub fn restrict(&self, load: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(load, self.rows)?;
        Ok(self.columns().map(|column| column.map(|(i, factor)| factor * load[i]).sum()).collect())
    }
}

/// The broken unknown of the polynomial `in_time` by the constant in space. Higher degrees in space follow it.
fn unknown(degree: Degree, element: usize, in_time: usize) -> usize {
    element * degree.functions() + in_time * (degree.space() + 1)
}

impl<S> fmt::Debug for Continuous<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ContinuousSpace").field("len", &self.len()).field("broken", &self.rows).finish()
    }
}
