//! What an error estimate has to know of the data: where it is rough, and how well it is tabulated.

use std::f64::consts::PI;

use heatbem_mesh::geometry::{Capsule, rounding};
use heatbem_mesh::{Element, Point};
use heatbem_operators::Degree;

use crate::data::Tiling;
use crate::equation::Equation;
use crate::error::Error;
use crate::points::Query;
use crate::site::Site;
use crate::terms::Terms;

/// A tile errs by its next two coefficients, about a hundredth of its last two; this leaves a margin.
const TAIL_SHARE: f64 = 0.03;

/// A view of the data of an equation.
#[derive(Clone, Copy, Debug)]
pub struct Roughness<'a>(&'a Equation);

impl<'a> Roughness<'a> {
    /// Of the data of `equation`.
    pub fn of(equation: &'a Equation) -> Self {
        Self(equation)
    }

    /// What `measure` makes of the tiles of u_D on `element`; zero if there are none.
    fn of_tiles<T: Default>(self, element: Element, measure: impl Fn(&Tiling, Element) -> T) -> T {
        let terms = self.0.terms_of(element);
        terms.dirichlet().map(|data| measure(data, terms.local(element))).unwrap_or_default()
    }

    /// Whether each `[t, x, y]` lies in the time and the domain.
    pub fn check_probes(self, probes: &[[f64; 3]]) -> Result<(), Error> {
        Query::scattered(probes).sites(self.0).map(drop)
    }

    /// The diffusivity at a point of the domain, and whether the temperature is given there.
    pub fn at(self, x: Point) -> Result<(f64, bool), Error> {
        let site = Site::of(self.0, x)?;
        Ok((self.0.0.subdomains[site.subdomain].problem.kappa(), site.given().is_some()))
    }

    /// The diffusivity next to an element.
    pub fn kappa(self, element: Element) -> f64 {
        self.0.terms_of(element).problem.kappa()
    }

    /// Whether u_D jumps along the boundary within `bound`, up to the sliver in which a jump is placed.
    pub fn jumps_near(self, bound: &Capsule) -> bool {
        let boundary = self.0.problem().boundary();
        let margin = 4e-12 * boundary.diameter() + 4.0 * rounding(boundary);
        self.0.0.jumps.iter().any(|&jump| bound.is_within(margin, jump))
    }

    /// The times after 0 at which any data jumps, ascending.
    pub fn time_jumps(self) -> &'a [f64] {
        &self.0.0.time_jumps
    }

    /// The root mean square of what the polynomials of `degree` on `element` miss of u_D, in space and in time.
    pub fn oscillation(self, element: Element, degree: Degree) -> [f64; 2] {
        self.of_tiles(element, |data, element| data.oscillation(element, degree))
    }

    /// The height of the jumps and pulses of u_D that are far shorter than `element`.
    pub fn sudden_change(self, element: Element) -> f64 {
        self.of_tiles(element, Tiling::sudden_change)
    }

    /// The mean error on `element` of the tabulated u_D, where that is not within its tolerance.
    pub fn misfit(self, element: Element) -> f64 {
        self.of_tiles(element, Tiling::misfit)
    }

    /// The error of the initial potential on `element`. Once the heat has spread beyond the subdomain, it falls with the
    /// potential itself, which is at most area / 4πκt of u₀.
    pub fn initial_error(self, element: Element) -> Result<f64, Error> {
        let (terms, middle) = (self.0.terms_of(element), self.0.frame().time(element.time(), 0.5));
        let spread = 4.0 * PI * terms.problem.kappa() * middle;
        Ok(initial_error(terms, middle)? * (terms.problem.boundary().area() / spread).min(1.0))
    }

    /// The error of a temperature at the time `t` that comes from the tables of the data, apart from the
    /// [misfit](Self::misfit), and from rounding. By the maximum principle it is at most that of the data.
    pub fn table_error(self, t: f64) -> Result<f64, Error> {
        self.0.0.subdomains.iter().try_fold(0.0, |most: f64, terms| {
            let tiles = TAIL_SHARE * terms.dirichlet().map_or(0.0, |data| data.tail);
            let rounding = 4.0 * f64::EPSILON * terms.offset.abs();
            let source = terms.rise.as_ref().map_or(0.0, |rise| rise.error);
            Ok(most.max(tiles + initial_error(terms, t)? + rounding + source))
        })
    }
}

fn initial_error(terms: &Terms, t: f64) -> Result<f64, Error> {
    terms.initial.as_ref().map_or(Ok(0.0), |trace| trace.volume.error(terms.problem.kappa() * t))
}
