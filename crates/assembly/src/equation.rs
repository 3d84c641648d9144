//! The boundary integral equations of a problem, with its data tabulated.

use std::sync::Arc;

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Element, Frame, Mesh};
use heatbem_operators::Degree;
use rayon::prelude::*;

use crate::data::{EMPTY_RANGE, Tiling, jumps, widened};
use crate::error::Error;
use crate::exchange::Exchange;
use crate::problem::{Condition, Method, Problem};
use crate::solver::Solver;
use crate::spaces::Spaces;
use crate::terms::{Terms, perimeter, tabulate};

/// The error of the right-hand side, over the span of the data.
const NOISE: f64 = 5e-8;

/// The equation V φ = f of a [`Problem`], for all meshes of one [`Frame`]. Where the temperature on the boundary is not
/// given it is a second unknown w, and each subdomain has the equation V φ − (K + ½) w = f, which the conditions on its
/// sides and interfaces close.
///
/// It tabulates u_D, and M₀u₀ as far as meshes need it, so keep it from one mesh to the next. Clones share the
/// tables. u_D is sampled at over a thousand times and places on each side, and u₀ on 320 × 320 points of the
/// bounding box; both are then followed wherever they turn out to be rough. A pulse or spot that slips between
/// all those samples is missed, unless its [`Condition`](crate::Condition) or [`Problem::search_initial`]
/// leads to it.
#[derive(Clone, Debug)]
pub struct Equation(pub(crate) Arc<Tables>);

#[derive(Debug)]
pub(crate) struct Tables {
    problem: Problem,
    frame: Frame,
    pub subdomains: Vec<Terms>,
    pub exchange: Exchange,
    baseline: f64,
    /// Where u_D jumps along the boundary, and when any data jumps in time.
    pub jumps: Vec<Anchor>,
    pub time_jumps: Vec<f64>,
    data_error: f64,
    /// The span of u₀ and the bulk of the other data.
    bulk: f64,
    /// The least and the greatest of u₀, u_D and the ambient temperatures.
    pub range: [f64; 2],
    /// How far a source lifts the middle of a subdomain.
    pub inner_rise: f64,
}

impl Equation {
    /// Checks `problem` and tabulates its data.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless `frame` has the problem's skeleton and end time, and the error of any value that
    /// a setter of the problem was given, such as [`Error::Diffusivity`], [`Error::UnknownSide`],
    /// [`Error::DirichletData`], [`Error::NegativeTransfer`] or [`Error::NeedsConductivity`].
    pub fn new(problem: &Problem, frame: &Frame) -> Result<Self, Error> {
        Self::for_accuracy(problem, frame, f64::INFINITY)
    }

    /// The same for temperatures within `accuracy`. Below 1e-7 of their [span](Self::span) the data is tabulated
    /// more finely.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn for_accuracy(problem: &Problem, frame: &Frame, accuracy: f64) -> Result<Self, Error> {
        problem.check(frame)?;
        let count = problem.partition().subdomains().len();
        let mut subdomains =
            (0..count).map(|k| Terms::new(problem, k, frame)).collect::<Result<Vec<_>, _>>()?;
        let ranges = subdomains.iter().map(Terms::initial_range).collect::<Result<Vec<_>, _>>()?;
        let initial = widened(EMPTY_RANGE, ranges.iter().flatten().copied());
        let outside = problem.initial.constant().filter(|_| problem.boundary().is_exterior());
        let middle = problem.baseline.or(outside).unwrap_or(0.5 * (initial[0] + initial[1]));
        let exchange = Exchange::new(problem, frame, middle)?;
        let tilings: Vec<_> =
            subdomains.par_iter().map(|own| own.tabulate(problem, middle, accuracy)).collect();
        let tilings = tilings.into_iter().collect::<Result<Vec<_>, _>>()?;

        // u_D alone, on the boundary itself: two sides that differ may belong to two subdomains.
        let apart = (!problem.is_dirichlet() || subdomains[0].rise.is_some()).then(|| {
            let whole = Mesh::new(problem.boundary(), problem.end_time())?;
            tabulate(problem, whole.frame(), Some, None, initial[0], f64::INFINITY)
        });
        let apart = apart.transpose()?;
        let given = apart.as_ref().unwrap_or(&tilings[0]);
        let with_others = |[least, most]: [f64; 2]| {
            [least.min(initial[0]).min(exchange.ambient[0]), most.max(initial[1]).max(exchange.ambient[1])]
        };
        let (range, bulk) = (with_others(given.range), with_others(given.bulk));
        if exchange.radiates() && range[0] < 0.0 {
            let what = if initial[0] < 0.0 { "the initial temperature" } else { "a temperature of a side" };
            return Err(Error::BelowAbsoluteZero { what, value: range[0] });
        }
        let rises = || subdomains.iter().filter_map(|own| own.rise.as_ref());
        let mut time_jumps = given.time_jumps(jumps::least(given));
        time_jumps.extend(exchange.time_jumps.iter().chain(rises().flat_map(|rise| &rise.jumps)));
        time_jumps.retain(|&time| 0.0 < time && time < problem.end_time());
        time_jumps.sort_by(f64::total_cmp);
        time_jumps.dedup();
        let bulk = rises().map(|rise| rise.span()).fold(bulk[1] - bulk[0], f64::max);
        let jumps = jumps::find(given, |side| problem.condition_of(side).is_dirichlet());
        let data_error = tilings.iter().map(Tiling::relative_error).fold(exchange.relative_error(), f64::max);

        let baseline = if keeps_zero(problem, range) { 0.0 } else { middle };
        for ((terms, data), range) in subdomains.iter_mut().zip(tilings).zip(ranges) {
            terms.set_data(data, problem.formulation(), baseline, range);
        }
        Ok(Self(Arc::new(Tables {
            problem: problem.clone(),
            frame: frame.clone(),
            inner_rise: subdomains.iter().map(Terms::inner_rise).fold(0.0, f64::max),
            subdomains,
            exchange,
            baseline,
            jumps,
            time_jumps,
            data_error,
            bulk,
            range,
        })))
    }

    /// The problem that this is the equation of.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The frame of the meshes that it is solved on.
    pub fn frame(&self) -> &Frame {
        &self.0.frame
    }

    /// The temperature that has been subtracted from the data; see [`Problem::baseline`].
    pub fn baseline(&self) -> f64 {
        self.0.baseline
    }

    /// An estimate of the largest error of the tabulated u_D, over its span, leaving out slivers of 1e-12 round
    /// its jumps. It is 1e-7 or less unless a jump or kink moves along the boundary; the error is then confined
    /// to a band along that path. It is also larger if the data needs more than 130,000 tiles, and up to 1 if a
    /// [search](crate::Condition::search) could not rule out a pulse.
    pub fn data_error(&self) -> f64 {
        self.0.data_error
    }

    /// The greatest less the least of the initial, given and ambient temperatures. All temperatures lie between these,
    /// unless a flux or a source takes them beyond; see [`Solution::span`](crate::Solution::span).
    pub fn span(&self) -> f64 {
        self.0.range[1] - self.0.range[0]
    }

    /// The power of all sources at the time `t`, and the energy that they have given until then, for unit depth.
    ///
    /// # Errors
    /// [`Error::OutsideTime`]; [`Error::SourceData`].
    pub fn source_heat(&self, t: f64) -> Result<[f64; 2], Error> {
        let (end_time, mut heat) = (self.frame().end_time(), [0.0; 2]);
        if !(0.0..=end_time).contains(&t) {
            return Err(Error::OutsideTime { t, end_time });
        }
        for terms in &self.0.subdomains {
            if let Some((rise, material)) = terms.rise.as_ref().zip(terms.problem.material_of(None)) {
                heat[0] += terms.problem.boundary().area() * rise.source_at(t)?;
                heat[1] += terms.problem.boundary().area() * rise.at(t)? * material.heat_capacity();
            }
        }
        Ok(heat)
    }

    /// The size of η that the errors of the tabulated data can cause on their own. Refining below it gains nothing.
    pub fn noise(&self) -> f64 {
        NOISE * self.data_size()
    }

    /// The size of the data in the units of η: its span times √(κT + |Γ| √(κT)), which is the norm of a function
    /// of size 1 that changes in space and in time. Errors in the right-hand side are relative to this.
    pub fn data_size(&self) -> f64 {
        let square = |own: &Terms| own.scale + perimeter(&own.problem) * own.scale.sqrt();
        self.0.bulk * self.0.subdomains.iter().map(square).sum::<f64>().sqrt()
    }

    /// If u_D jumps along the boundary: a factor of at most 1 for the error indicators of each element.
    ///
    /// At such a jump φ is like 1/r and its energy is infinite, so no refinement reduces η. The factor
    /// √((r + h_x)/ℓ), with r the distance from the jump and ℓ the lesser of √(κT) and a quarter of the
    /// domain's diameter, measures the error in a weighted norm in which it does converge.
    pub fn jump_weights(&self, mesh: &Mesh) -> Option<Vec<f64>> {
        let scale = self.0.subdomains.iter().map(|own| own.scale).fold(f64::INFINITY, f64::min);
        let length = scale.sqrt().min(0.25 * self.problem().boundary().diameter());
        (!self.0.jumps.is_empty()).then(|| jumps::weights(&self.0.jumps, mesh, length))
    }

    /// The right-hand side of the Galerkin system: the integral of f over each element, time being κt, to
    /// about 1e-8 of the data.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`]; [`Error::InitialData`].
    pub fn load(&self, mesh: &Mesh) -> Result<Vec<f64>, Error> {
        Spaces::new(self, mesh, Degree::CONSTANT)?.load(Solver::new().summation_accuracy()?)
    }

    /// Whether the maximum principle bounds the temperatures by the data, and their errors by the residual.
    #[doc(hidden)]
    pub fn is_bounded_by_data(&self) -> bool {
        self.problem().is_dirichlet() && self.0.subdomains[0].rise.is_none()
    }

    /// The terms of the subdomain that an element of the skeleton belongs to.
    pub(crate) fn terms_of(&self, element: Element) -> &Terms {
        &self.0.subdomains[self.problem().partition().subdomain_of(self.frame().side(element.space()))]
    }

    /// About how many times larger than an error of the sums its effect on the temperature may be. The error acts like
    /// a leak of heat, which adds up over κT / area in a subdomain that no given temperature holds.
    pub(crate) fn leakiness(&self) -> f64 {
        let (problem, subdomains) = (self.problem(), self.problem().partition().subdomains());
        let is_given = |side| problem.condition_on(side).is_some_and(Condition::is_dirichlet);
        let free = subdomains.iter().zip(&self.0.subdomains).filter(|(own, _)| !own.sides().any(is_given));
        free.map(|(own, terms)| terms.scale / own.boundary().area()).fold(1.0, f64::max)
    }
}

/// Whether the baseline is zero by default: with the indirect method, whose density depends on it, unless the `range` of
/// the data is far from zero.
fn keeps_zero(problem: &Problem, [least, most]: [f64; 2]) -> bool {
    let far_from_zero = least.max(-most) > 2.0 * (most - least);
    let shifts = problem.formulation() == Method::Direct || problem.boundary().is_exterior() || far_from_zero;
    problem.baseline.is_none() && !shifts
}
