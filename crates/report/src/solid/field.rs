//! The temperature of a part at several times.

use heatbem::solid::{Errors, Solution};

use super::sampling::Sampling;
use super::skin::Skin;
use super::skin_errors;
use super::slice::{self, Slice};
use crate::error::Error;
use crate::range::range_of;

/// The temperature and the flux on the surface, and the temperature on some slices, at several times.
///
/// The surface has the solution's own polynomials. On the slices the values come from the representation formula,
/// and pictures and VTK readers interpolate linearly between them.
#[derive(Debug, Clone)]
pub struct Field {
    solution: Solution,
    times: Vec<f64>,
    slices: Vec<Slice>,
    range: [f64; 2],
    /// For each snapshot, the error at each point of its [`Skin`], once they are estimated.
    surface_errors: Option<Vec<Vec<f64>>>,
}

impl Field {
    /// Evaluates the solution on the surface and on the slices.
    ///
    /// # Errors
    ///
    /// Those of [`Sampling::check`]; [`Error::Temperature`] if the solution cannot be evaluated.
    pub fn new(solution: &Solution, sampling: &Sampling) -> Result<Self, Error> {
        let (problem, window) = (solution.problem(), sampling.resolve_window(solution.problem())?);
        let (times, vertices) = sampling.counts(problem, solution.coefficients().len())?;
        let planes = match sampling.planes() {
            Some(planes) => planes,
            None => &[slice::best_plane(problem.surface(), window)?],
        };
        let slices = planes.iter().map(|&plane| Slice::new(solution, plane, window, &times, vertices));
        let slices = slices.collect::<Result<Vec<_>, _>>()?;
        let on_surface = times.iter().map(|&t| range_of(Skin::new(solution, t).temperatures.into_iter()));
        let range = range_of(on_surface.chain(slices.iter().map(|slice| slice.field().range())).flatten());
        Ok(Field { solution: solution.clone(), times, slices, range, surface_errors: None })
    }

    /// Estimates the error of each temperature, from the `errors` of the solution. On a side whose temperature is not
    /// given, all points of an element get the largest error at its corners and the middles of its edges.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] or [`Error::Estimate`] if they cannot be evaluated, as those of another problem.
    pub fn estimate(&mut self, errors: &Errors) -> Result<(), Error> {
        self.surface_errors = Some(skin_errors::estimate(&self.solution, errors, &self.times)?);
        self.slices.iter_mut().try_for_each(|slice| slice.estimate(errors))
    }

    pub(super) fn surface_errors(&self, snapshot: usize) -> Option<&[f64]> {
        self.surface_errors.as_ref().map(|errors| &errors[snapshot][..])
    }

    /// The times, ascending. The field at one of them is a *snapshot*, known by its index here.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The slices, in the order of their planes.
    pub fn slices(&self) -> &[Slice] {
        &self.slices
    }

    pub(crate) fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The lowest and the highest temperature of all snapshots.
    pub(crate) fn range(&self) -> [f64; 2] {
        self.range
    }
}
