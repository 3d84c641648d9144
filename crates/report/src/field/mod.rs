//! The temperature on a triangulation of the domain, at several times.

mod chord;
mod delaunay;
mod details;
mod errors;
mod grading;
mod interior;
mod rim;
mod sampling;
mod seams;
mod triangulation;
mod window;

use heatbem::assembly::Bounds;
use heatbem::mesh::Location;
use heatbem::{Domain, Errors, Point, Solution};

use crate::error::Error;
use crate::extremes::{Extremes, Reading, confine};
pub(crate) use errors::errors_at;
pub use sampling::Sampling;
pub(crate) use sampling::{check_count, diffusion_times, is_usable, shares, window_round};
pub(crate) use triangulation::Plan;
pub use triangulation::Triangulation;

/// The temperature at the vertices of a triangulation of the domain, at several times.
///
/// The values come from the representation formula and are as accurate as [`Solution::temperature`].
/// Between the vertices, pictures and VTK readers interpolate linearly, so the triangulation limits what
/// they show but has no part in the solution. No value leaves the [`Bounds`] of the maximum principle.
///
/// Up to three regions or holes that are too small to see are sampled again at a larger scale, for the
/// [`Report`](crate::Report).
#[derive(Debug, Clone)]
pub struct Field {
    triangulation: Triangulation,
    /// Where the vertices are evaluated: those on a contact just beside it, in their own subdomain. A slice has none.
    points: Vec<Point>,
    times: Vec<f64>,
    /// Laid out `[time][vertex]`.
    temperatures: Vec<f64>,
    /// Likewise, once they are estimated.
    errors: Option<Vec<f64>>,
    bounds: Bounds,
    details: Vec<Detail>,
    /// Whether its one time means nothing.
    pub(crate) is_steady: bool,
}

/// The field round something that is too small to see.
#[derive(Debug, Clone)]
pub(crate) struct Detail {
    pub name: String,
    pub window: [Point; 2],
    pub field: Field,
}

impl Field {
    /// Triangulates the domain and evaluates the solution on it.
    ///
    /// # Errors
    ///
    /// Those of [`Sampling::check`]; [`Error::Triangulation`] if two curved parts of the boundary all but
    /// touch over a long stretch; [`Error::Temperature`] if the solution cannot be evaluated.
    pub fn new(solution: &Solution, sampling: &Sampling) -> Result<Field, Error> {
        let bounds = Bounds::of(solution.equation());
        let mut field = Self::sample(solution, sampling, bounds)?;
        let extent = field.triangulation.extent();
        for details::View { name, window } in details::views(solution.problem(), extent) {
            let sampling =
                Sampling::new().times(field.times.clone()).vertices(details::VERTICES).window(window);
            field.details.push(Detail { name, window, field: Self::sample(solution, &sampling, bounds)? });
        }
        field.is_steady = solution.problem().is_steady();
        field.details.iter_mut().for_each(|detail| detail.field.is_steady = field.is_steady);
        Ok(field)
    }

    fn sample(solution: &Solution, sampling: &Sampling, bounds: Bounds) -> Result<Field, Error> {
        let problem = solution.problem();
        let (times, plans) = sampling.resolve(problem, solution.mesh().len())?;
        let mut triangulation = Triangulation::new(problem.partition(), &plans)?;
        if plans.iter().any(|plan| plan.window.is_some()) {
            // The edge of a window may graze a curved side between the ends of a chord.
            let boundary = problem.boundary();
            for vertex in
                triangulation.vertices_mut().iter_mut().filter(|x| boundary.locate(**x) == Location::Outside)
            {
                let nearest = boundary.nearest(*vertex);
                *vertex = boundary.point(nearest.side, nearest.s);
            }
        }
        let vertices = triangulation.subdomains().iter().zip(triangulation.vertices());
        let points: Vec<Point> =
            vertices.map(|(&subdomain, &x)| problem.off_contacts(subdomain, x)).collect();
        let temperatures = solution.temperatures(&times, &points)?;
        Ok(Field { points, ..Field::of(triangulation, times, temperatures, bounds) })
    }

    /// From temperatures that are laid out `[time][vertex]`.
    pub(crate) fn of(
        triangulation: Triangulation,
        times: Vec<f64>,
        mut temperatures: Vec<f64>,
        bounds: Bounds,
    ) -> Self {
        confine(&mut temperatures, None, bounds);
        Field {
            triangulation,
            points: Vec::new(),
            times,
            temperatures,
            errors: None,
            bounds,
            details: Vec::new(),
            is_steady: false,
        }
    }

    /// Estimates the error of each temperature, from the `errors` of the solution. They hold at the vertices, not between.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] or [`Error::Estimate`] if they cannot be evaluated, as those of another problem.
    pub fn estimate(&mut self, errors: &Errors) -> Result<(), Error> {
        let points = self.points.clone();
        self.estimate_at(errors, &points)?;
        self.details.iter_mut().try_for_each(|detail| detail.field.estimate(errors))
    }

    /// The same if the vertices stand for these `points`.
    pub(crate) fn estimate_at<D: Domain>(
        &mut self,
        errors: &Errors<D>,
        points: &[D::Point],
    ) -> Result<(), Error> {
        self.errors = Some(errors_at(errors, &self.times, points, &self.temperatures)?);
        confine(&mut self.temperatures, self.errors.as_deref_mut(), self.bounds);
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

    pub(crate) fn details(&self) -> &[Detail] {
        &self.details
    }

    pub(crate) fn extremes(&self, snapshot: usize) -> Option<Extremes> {
        Extremes::of(
            Reading::all(self.temperatures(snapshot), self.errors(snapshot), self.bounds),
            self.bounds,
        )
    }

    /// Of all snapshots, and of the details.
    pub(crate) fn all_extremes(&self) -> Option<Extremes> {
        let own = (0..self.times.len()).filter_map(|snapshot| self.extremes(snapshot));
        own.chain(self.details.iter().filter_map(|detail| detail.field.all_extremes())).reduce(Extremes::with)
    }
}
