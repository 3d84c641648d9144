//! The temperature on a triangulation of the domain, at several times.

mod delaunay;
mod errors;
mod grading;
mod interior;
mod rim;
mod sampling;
mod seams;
mod triangulation;

use heatbem::{Domain, Errors, Solution};

use crate::error::Error;
use crate::range::range_of;
use errors::errors_at;
pub use sampling::Sampling;
pub(crate) use sampling::{check_count, diffusion_times, encloses, shares, window_round};
pub(crate) use triangulation::Plan;
pub use triangulation::Triangulation;

/// The temperature at the vertices of a triangulation of the domain, at several times.
///
/// The values come from the representation formula and are as accurate as [`Solution::temperature`].
/// Between the vertices, pictures and VTK readers interpolate linearly, so the triangulation limits what
/// they show but has no part in the solution.
#[derive(Debug, Clone)]
pub struct Field {
    triangulation: Triangulation,
    times: Vec<f64>,
    /// Laid out `[time][vertex]`.
    temperatures: Vec<f64>,
    /// Likewise, once they are estimated.
    errors: Option<Vec<f64>>,
}

impl Field {
    /// Triangulates the domain and evaluates the solution on it.
    ///
    /// # Errors
    ///
    /// Those of [`Sampling::check`]; [`Error::Triangulation`] if two curved parts of the boundary all but
    /// touch over a long stretch; [`Error::Temperature`] if the solution cannot be evaluated.
    pub fn new(solution: &Solution, sampling: &Sampling) -> Result<Field, Error> {
        let problem = solution.equation().problem();
        let (times, plans) = sampling.resolve(problem, solution.mesh().len())?;
        let triangulation = Triangulation::new(problem.partition(), &plans)?;
        let temperatures = solution.temperatures(&times, triangulation.vertices())?;
        Ok(Field::of(triangulation, times, temperatures))
    }

    /// From temperatures that are laid out `[time][vertex]`.
    pub(crate) fn of(triangulation: Triangulation, times: Vec<f64>, temperatures: Vec<f64>) -> Self {
        Field { triangulation, times, temperatures, errors: None }
    }

    /// Estimates the error of each temperature, from the `errors` of the solution. They hold at the vertices, not between.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] or [`Error::Estimate`] if they cannot be evaluated, as those of another problem.
    pub fn estimate(&mut self, errors: &Errors) -> Result<(), Error> {
        self.errors =
            Some(errors_at(errors, &self.times, self.triangulation.vertices(), &self.temperatures)?);
        Ok(())
    }

    /// The same if the vertices stand for these `points`.
    pub(crate) fn estimate_at<D: Domain>(
        &mut self,
        errors: &Errors<D>,
        points: &[D::Point],
    ) -> Result<(), Error> {
        self.errors = Some(errors_at(errors, &self.times, points, &self.temperatures)?);
        Ok(())
    }

    /// The triangulation, which is the same at all times.
    pub fn triangulation(&self) -> &Triangulation {
        &self.triangulation
    }

    /// The times, ascending. The field at one of them is a *snapshot*, known by its index here.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The temperature at each vertex, at the time `times()[snapshot]`.
    ///
    /// # Panics
    ///
    /// If there is no such snapshot.
    pub fn temperatures(&self, snapshot: usize) -> &[f64] {
        let count = self.triangulation.vertices().len();
        &self.temperatures[snapshot * count..][..count]
    }

    /// The error of each of the [`temperatures`](Self::temperatures), if they have been [estimated](Self::estimate).
    ///
    /// # Panics
    ///
    /// If there is no such snapshot.
    pub fn errors(&self, snapshot: usize) -> Option<&[f64]> {
        let count = self.triangulation.vertices().len();
        self.errors.as_ref().map(|errors| &errors[snapshot * count..][..count])
    }

    /// The lowest and the highest temperature of all snapshots.
    pub(crate) fn range(&self) -> [f64; 2] {
        range_of(self.temperatures.iter().copied())
    }
}
