//! The boundary integral equation of a problem in space.

use std::sync::Arc;

use heatbem_operators::Degree;
use heatbem_operators::solid::Workspace;
use heatbem_operators::solid::internal::FINEST_ACCURACY;

use super::Problem;
use super::data::{Quantity, Side, project};
use super::projection::Projection;
use crate::data::widened;
use crate::error::Error;
use crate::problem::Datum;

/// The first look at the data need only find its range, and whatever hides in it.
const SURVEY_TOLERANCE: f64 = 1e-4;
/// The error of the residual, over the span of the data.
const NOISE: f64 = 10.0 * FINEST_ACCURACY;

/// The equation V φ = (K + ½) w of a [`Problem`], with φ = ∂u/∂n and w = u − u₀, which the conditions on the sides close.
/// With the indirect method it is V φ = w.
///
/// It keeps the integrals over pairs of triangles, so keep it from one mesh to the next; clones share them. A function
/// is sampled at a hundred times and places of each element, and followed wherever it turns out to be rough. A pulse or
/// a spot that slips between those is missed, unless its [`Condition`](crate::Condition) or [`Datum`] leads to it.
#[derive(Clone, Debug)]
pub struct Equation(pub(super) Arc<Tables>);

#[derive(Debug)]
pub(super) struct Tables {
    problem: Problem,
    pub workspace: Arc<Workspace>,
    /// For each side, the largest given value on all sides of its kind.
    pub scales: Vec<f64>,
    /// The least and the greatest of u_D and the ambient temperatures, less u₀, and of zero.
    pub range: [f64; 2],
    /// About the largest change of temperature.
    size: f64,
    data_error: f64,
}

impl Equation {
    /// Checks `problem` and surveys its data.
    ///
    /// # Errors
    /// The error of any value that a setter of the problem was given, such as [`Error::Diffusivity`],
    /// [`Error::UnknownSide`], [`Error::SurfaceData`], [`Error::NeedsConductivity`] or [`Error::BelowAbsoluteZero`].
    pub fn new(problem: &Problem) -> Result<Self, Error> {
        problem.check()?;
        let workspace = Workspace::new(problem.surface(), problem.end_time(), problem.kappa())?;
        let (mesh, count, degree) = (problem.mesh()?, problem.surface().side_count(), Degree::new(2, 2)?);
        let sides = (0..count).map(|side| Side { problem, side });
        let kind = |side: usize| usize::from(problem.condition_of(side).is_dirichlet());
        let kinds: Vec<usize> = mesh.elements().iter().map(|own| kind(mesh.side(own.facet()))).collect();
        // The largest supply and the largest given temperature.
        let largest_of = |all: &[Projection]| {
            let of_kind =
                |k| all.iter().zip(&kinds).filter(move |own| *own.1 == k).flat_map(|own| own.0.range);
            [0, 1]
                .map(|k| of_kind(k).filter(|end| end.is_finite()).fold(0.0, |most, end| end.abs().max(most)))
        };
        // Plain samples give the scale below which the second look need not go.
        let survey = |quantity| {
            let first =
                largest_of(&project((problem, &mesh), (quantity, degree), f64::MAX, &vec![1.0; count])?);
            let scales: Vec<f64> = (0..count).map(|side| first[kind(side)]).collect();
            project((problem, &mesh), (quantity, degree), SURVEY_TOLERANCE, &scales)
        };
        let (given, mut errors, mut range) = (survey(Quantity::Given)?, [0.0f64; 2], [0.0; 2]);
        let largest = largest_of(&given);
        for (own, &k) in given.iter().zip(&kinds) {
            errors[k] = errors[k].max(own.error);
            range = widened(range, own.range.into_iter().filter(|_| k == 1));
        }
        for term in 0..sides.clone().map(|side| side.terms().len()).max().unwrap_or(0) {
            let ends = survey(Quantity::Ambient(term))?.into_iter().flat_map(|own| own.range);
            range = widened(range, ends.filter(|end| end.is_finite()));
        }
        let start = problem.initial_temperature();
        if sides.clone().any(|side| side.radiance() > 0.0) && start + range[0] < 0.0 {
            let what = if start < 0.0 { "the initial temperature" } else { "a temperature of a side" };
            return Err(Error::BelowAbsoluteZero { what, value: start + range[0] });
        }
        let depth = workspace.time_scale().sqrt().min(problem.surface().diameter());
        let size = if range[0] < range[1] { range[1] - range[0] } else { largest[0] * depth };
        let relative = |k: usize| if errors[k] > 0.0 { (errors[k] / largest[k]).min(1.0) } else { 0.0 };
        let (scales, data_error) =
            ((0..count).map(|side| largest[kind(side)]).collect(), relative(0).max(relative(1)));
        Ok(Self(Arc::new(Tables { problem: problem.clone(), workspace, scales, range, size, data_error })))
    }

    /// The problem that this is the equation of.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The greatest less the least of the initial, given and ambient temperatures. All temperatures lie between these,
    /// unless a flux takes them beyond; see [`Solution::span`](super::Solution::span).
    pub fn span(&self) -> f64 {
        self.0.range[1] - self.0.range[0]
    }

    /// An estimate of the largest error of a mean of the data on the coarsest mesh, over the size of the data. It is
    /// 1e-4 or less unless the data jumps within a triangle, or a search could not rule out a pulse.
    pub fn data_error(&self) -> f64 {
        self.0.data_error
    }

    /// The size of η that the errors of the integrals can cause on their own. Refining below it gains nothing.
    pub fn noise(&self) -> f64 {
        NOISE * self.data_size()
    }

    /// The size of the data in the units of η: its span times the norm of a function of size 1 that changes in space and
    /// in time, √(κT √|Γ| + |Γ| √(κT)).
    pub fn data_size(&self) -> f64 {
        let (scale, area) = (self.0.workspace.time_scale(), self.problem().surface().area());
        self.0.size * (scale * area.sqrt() + area * scale.sqrt()).sqrt()
    }

    /// About how many times larger than an error of the sums its effect on the temperature may be. The error acts like a
    /// leak of heat, which adds up in a body that no given temperature holds, until its exchange with the outside stops it.
    #[doc(hidden)]
    pub fn leakiness(&self) -> f64 {
        let (problem, surface) = (self.problem(), self.problem().surface());
        let sides = (0..surface.side_count()).map(|side| Side { problem, side });
        if surface.is_exterior() || sides.clone().any(|own| problem.condition_of(own.side).is_dirichlet()) {
            return 1.0;
        }
        let conductance = |own: Side| {
            let h: f64 = own.data(Quantity::Transfer).into_iter().filter_map(Datum::constant).sum();
            surface.side_area(own.side) * h / problem.conductivity().unwrap_or(1.0)
        };
        let holding = surface.volume() / self.0.workspace.time_scale() + sides.map(conductance).sum::<f64>();
        (surface.area().sqrt() / holding).max(1.0)
    }

    /// The degree that the data is projected to beside unknowns of this `degree`: two more where it varies, so that its
    /// error stays below that of the solution and shows in the residual.
    pub(super) fn data_degree(&self, degree: Degree) -> Result<Degree, Error> {
        let problem = self.problem();
        let sides = 0..problem.surface().side_count();
        let data: Vec<&Datum> = sides.flat_map(|side| Side { problem, side }.data(Quantity::Given)).collect();
        let higher = two_more(degree)?;
        let space = if data.iter().any(|own| own.is_function()) { higher } else { degree }.space();
        Ok(Degree::new(
            space,
            if data.iter().any(|own| own.constant().is_none()) { higher } else { degree }.time(),
        )?)
    }
}

/// The highest degree in space. Gradients take one more.
pub(super) const MOST_IN_SPACE: usize = heatbem_kernels::polynomial::Dubiner::MAX - 1;

/// Two degrees more, as far as they are offered.
pub(super) fn two_more(degree: Degree) -> Result<Degree, Error> {
    if degree.space() > MOST_IN_SPACE {
        return Err(heatbem_operators::Error::Degree { value: degree.space(), most: MOST_IN_SPACE }.into());
    }
    Ok(Degree::new((degree.space() + 2).min(MOST_IN_SPACE), (degree.time() + 2).min(Degree::MAX))?)
}
