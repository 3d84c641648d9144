//! The temperature of a part at several times.

use heatbem::assembly::Bounds;
use heatbem::solid::{Errors, Solution};

use super::sampling::Sampling;
use super::skin::Skin;
use super::slice::{self, Slice};
use super::{skin_errors, skin_extremes};
use crate::error::Error;
use crate::extremes::{Extremes, Reading, confine};
use crate::search::Gauge;

/// The temperature and the flux on the surface, and the temperature on some slices, at several times.
///
/// The surface has the solution's own polynomials. On the slices the values come from the representation formula,
/// and pictures and VTK readers interpolate linearly between them. No temperature leaves the [`Bounds`] of the maximum
/// principle.
#[derive(Debug, Clone)]
pub struct Field {
    solution: Solution,
    times: Vec<f64>,
    slices: Vec<Slice>,
    bounds: Bounds,
    /// Of the surface at each snapshot.
    extremes: Vec<Option<Extremes>>,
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
        let bounds = Bounds::of(solution.equation());
        let slices =
            planes.iter().map(|&plane| Slice::new(solution, bounds, plane, window, &times, vertices));
        let slices = slices.collect::<Result<Vec<_>, _>>()?;
        let of_skin =
            |&t: &f64| Extremes::of(Reading::all(&Skin::new(solution, t).temperatures, None, bounds), bounds);
        let extremes = times.iter().map(of_skin).collect();
        Ok(Field { solution: solution.clone(), times, slices, bounds, extremes, surface_errors: None })
    }

    /// Estimates the error of each temperature, from the `errors` of the solution. On a side whose temperature is not
    /// given, all points of an element get the largest error at its corners and the middles of its edges.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] or [`Error::Estimate`] if they cannot be evaluated, as those of another problem.
    pub fn estimate(&mut self, errors: &Errors) -> Result<(), Error> {
        let gauge = Gauge { solution: &self.solution, errors: Some(errors), bounds: self.bounds };
        let checks = skin_errors::checks(&gauge, &self.times)?;
        let of_skin = |(&t, checks): (&f64, &Vec<_>)| {
            skin_errors::estimate(&self.solution, errors, &Skin::new(&self.solution, t), t, checks)
        };
        let surface_errors = self.times.iter().zip(&checks).map(of_skin).collect::<Result<Vec<_>, _>>()?;
        self.extremes = skin_extremes::find(&gauge, &self.times, &checks, &surface_errors)?;
        self.surface_errors = Some(surface_errors);
        self.slices.iter_mut().try_for_each(|slice| slice.estimate(errors))
    }

    /// The surface at one snapshot, and the error at each of its points if that has been estimated.
    pub(crate) fn skin(&self, snapshot: usize) -> (Skin, Option<Vec<f64>>) {
        let mut skin = Skin::new(&self.solution, self.times[snapshot]);
        let mut errors = self.surface_errors.as_ref().map(|errors| errors[snapshot].clone());
        confine(&mut skin.temperatures, errors.as_deref_mut(), self.bounds);
        (skin, errors)
    }

    pub(crate) fn surface_extremes(&self, snapshot: usize) -> Option<Extremes> {
        self.extremes[snapshot]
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

    /// Of all snapshots, on the surface and on the slices.
    pub(crate) fn all_extremes(&self) -> Option<Extremes> {
        let on_slices = self.slices.iter().map(|slice| slice.field().all_extremes());
        self.extremes.iter().copied().chain(on_slices).flatten().reduce(Extremes::with)
    }

    /// The range of the colours of all its pictures.
    pub(crate) fn range(&self) -> [f64; 2] {
        self.all_extremes().map_or([0.0; 2], Extremes::range)
    }
}
