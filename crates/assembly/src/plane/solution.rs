//! What only an equation and a solution in the plane offer.

use heatbem_mesh::{Boundary, Frame, Mesh, Point};
use heatbem_operators::Degree;

use super::points::Query;
use super::representation::Representation;
use super::spaces::Spaces;
use crate::discretization::{Discretization, Purpose};
use crate::equation::Equation;
use crate::error::Error;
use crate::solution::Solution;
use crate::solver::Solver;

impl Equation<Boundary> {
    /// The frame of the meshes that it is solved on.
    pub fn frame(&self) -> &Frame {
        &self.0.frame
    }

    /// The right-hand side of the Galerkin system: the integral of f over each element, time being κt, to
    /// about 1e-8 of the data.
    ///
    /// # Errors
    /// [`Error::Operator`] for a mesh of another frame; [`Error::InitialData`].
    pub fn load(&self, mesh: &Mesh) -> Result<Vec<f64>, Error> {
        let accuracy = Spaces::precision(&Solver::new(), Purpose::Solution)?.accuracy;
        Spaces::of(&self.0, mesh, Degree::CONSTANT)?.load(accuracy)
    }
}

impl Solution<Boundary> {
    fn representation(&self) -> Representation<'_> {
        Representation {
            spaces: &self.parts().spaces,
            data: &self.parts().data,
            accuracy: self.parts().precision.of_points,
        }
    }

    /// The [`temperature`](Self::temperature) at all `points`, for each of `times` in turn. For N elements and
    /// M values this costs O(N + M log N), far less than M single calls.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures(&self, times: &[f64], points: &[Point]) -> Result<Vec<f64>, Error> {
        if let Some(response) = self.response() {
            return response.temperatures(&product(times, points));
        }
        self.representation().temperatures(&Query::product(times, points))
    }

    /// The [`gradient`](Self::gradient) at all `points`, for each of `times` in turn.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients(&self, times: &[f64], points: &[Point]) -> Result<Vec<[f64; 2]>, Error> {
        if let Some(response) = self.response() {
            return response.gradients(&product(times, points));
        }
        self.representation().gradients(Query::product(times, points))
    }

    /// Φ on an element, at its parameters `[τ, σ]` from 0 to 1 in time and in space.
    ///
    /// # Panics
    /// If the mesh has no such element.
    pub fn density_at(&self, element: usize, parameters: [f64; 2]) -> f64 {
        self.degree().value(&self.coefficients()[element * self.degree().functions()..], parameters)
    }
}

/// The probes at all `points`, for each of `times` in turn.
fn product(times: &[f64], points: &[Point]) -> Vec<[f64; 3]> {
    times.iter().flat_map(|&t| points.iter().map(move |&[x, y]| [t, x, y])).collect()
}
