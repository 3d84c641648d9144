//! The functions that are continuous along the surface, on meshes with hanging nodes in space and in time.
//!
//! Two polynomials in time that agree on an interval agree everywhere. So continuity ties the same values together for
//! each power of t, and the functions are those of the degree 0 in time, times any polynomial in t.

mod constraints;
pub(super) mod nodes;
pub(super) mod seams;

use std::sync::Arc;

use heatbem_mesh::Span;
use heatbem_mesh::solid::Mesh;

use self::nodes::{NodalFunction, nodal_functions};
use self::seams::Seams;
use super::basis::sizes;
use super::space::Space;
use super::workspace::Workspace;
use crate::basis::restriction;
use crate::{Continuous, Degree, Error};

/// The functions of a [`Space`] that are [continuous](Continuous) along the surface.
///
/// Each is a Legendre polynomial in time by a Lagrange function, which is 1 at one of the equally spaced nodes of the
/// triangles and 0 at the others. For the degree 1 these are the hats of the vertices. A hanging node has no function of
/// its own, and where time intervals of different length meet, the polynomial is one on the longest.
///
/// The unit cube is heated with ∂u/∂n = 1. The mean temperature of its surface is soon 6κt + 1/6.
///
/// ```
/// use heatbem_mesh::solid::{Mesh, Surface};
/// use heatbem_operators::solid::{ContinuousSpace, LayerOperator, Mass, Workspace};
/// use heatbem_operators::{Degree, Layer};
///
/// let cube = Surface::cuboid([0.0; 3], [1.0; 3])?;
/// let mesh = Mesh::with_slabs(&cube, &[0.02, 0.1, 0.5, 1.0])?;
/// let continuous = ContinuousSpace::new(&Workspace::new(&cube, 1.0, 1.0)?, &mesh, Degree::new(2, 2)?)?;
/// let (space, constants) = (continuous.broken(), continuous.broken().with_degree(Degree::CONSTANT)?);
///
/// // D u = (½ − K′) φ.
/// let flux = vec![1.0; constants.len()];
/// let mass = Mass::new(space, &constants)?.apply(&flux)?;
/// let adjoint = LayerOperator::new(Layer::AdjointDouble, space, &constants)?.apply(&flux)?;
/// let load: Vec<f64> = mass.iter().zip(&adjoint).map(|(m, k)| 0.5 * m - k).collect();
/// let matrix = LayerOperator::new(Layer::Hypersingular, space, space)?.dense()?.restrict(&continuous)?;
/// let u = continuous.embed(&matrix.factorize().solve(&continuous.restrict(&load)?)?)?;
///
/// // The first coefficient of an element is its mean. The last element lasts from 0.5 to 1.
/// assert!((u[space.len() - space.functions()] - (4.5 + 1.0 / 6.0)).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type ContinuousSpace = Continuous<Space>;

impl ContinuousSpace {
    /// The continuous functions among the polynomials of `degree` on each element of `mesh`.
    ///
    /// # Errors
    /// Those of [`Space::new`]; [`Error::ConstantInSpace`].
    pub fn new(workspace: &Arc<Workspace>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        if degree.space() == 0 {
            return Err(Error::ConstantInSpace);
        }
        let broken = Space::new(workspace, mesh, degree)?;
        let mut space = Self::empty(broken.len(), broken);
        for function in nodal_functions(&Seams::of_mesh(mesh), degree.space()) {
            times_polynomials(&function, mesh, degree).into_iter().for_each(|column| space.push(column));
        }
        Ok(space)
    }
}

/// The coefficients of a function of space times each of Legendre's polynomials on the span that holds its elements.
fn times_polynomials(function: &NodalFunction, mesh: &Mesh, degree: Degree) -> Vec<Vec<(usize, f64)>> {
    let [times, n] = sizes(degree);
    let span = |node: usize| mesh.elements()[node / n].time();
    let whole = function.values.iter().fold(span(function.node), |whole, own| holding(whole, span(own.0)));
    let mut columns = vec![Vec::new(); times];
    for (element, in_space) in function.by_element(degree.space()) {
        let part = mesh.elements()[element].time();
        let in_time = (part != whole).then(|| restriction(degree.polynomials()[0], whole, part));
        for (a, column) in columns.iter_mut().enumerate() {
            // On a part of its interval a polynomial has no higher degree, and on the whole it is itself.
            for b in if in_time.is_some() { 0..=a } else { a..=a } {
                let factor = in_time.as_ref().map_or(1.0, |matrix| matrix.row(b)[a]);
                column.extend(((element * times + b) * n..).zip(in_space.iter().map(|own| factor * own)));
            }
        }
    }
    columns
}

/// The shortest span that holds two of one root.
fn holding(first: Span, second: Span) -> Span {
    let mut ancestors = std::iter::successors(Some(first), |span| span.parent());
    ancestors.find(|span| span.contains(second)).unwrap_or(first)
}
