//! What an error estimate has to know of the data: where it is rough, and how well it is tabulated.

use std::collections::HashMap;
use std::f64::consts::PI;

use heatbem_mesh::geometry::{Capsule, beyond, rounding};
use heatbem_mesh::{Element, Mesh, Point, Span};
use heatbem_operators::Degree;
use rayon::prelude::*;

use super::site::AT_CORNER;
use super::tables::Tables;
use super::terms::Terms;
use crate::engine::laws::Unresolved;
use crate::error::Error;

/// A tile errs by its next two coefficients, about a hundredth of its last two; this leaves a margin.
const TAIL_SHARE: f64 = 0.03;
/// The rise is a sum over up to 100,000 rows, whose roundings add like a random walk.
const ROUNDING_OF_RISE: f64 = 1e-13;
/// With a higher exponent, as between the facets of a curve, the gradient grows by under 15% down to a millionth of a side.
const SINGULAR: f64 = 0.99;

impl Tables {
    /// The diffusivity next to an element.
    pub fn kappa(&self, element: Element) -> f64 {
        self.terms_of(element).problem.kappa()
    }

    /// Whether u_D jumps along the boundary within `bound`, up to the sliver in which a jump is placed.
    pub fn jumps_near(&self, bound: &Capsule) -> bool {
        let boundary = self.problem.boundary();
        let margin = 4e-12 * boundary.diameter() + 4.0 * rounding(boundary);
        self.jumps.iter().any(|&jump| bound.is_within(margin, jump))
    }

    /// α where the temperature goes like r^α at the start (0) or the `end` (1) of a span, if that is the end of a side.
    pub fn exponent_at(&self, span: Span, end: usize) -> Option<f64> {
        let is_end = span.fractions()[end] == end as f64
            && self.frame.side(beyond(&self.frame, span, end)) != self.frame.side(span);
        is_end.then(|| self.junctions.exponent(self.frame.side(span), end))
    }

    /// Whether the gradient is infinite at a point of a side: at a jump of u_D, or at a corner.
    pub(super) fn is_singular(&self, x: Point) -> bool {
        let near = self.frame.boundary().nearest(x);
        let end = near.s.round();
        let is_at_corner =
            (near.s - end).abs() < AT_CORNER && self.junctions.exponent(near.side, end as usize) < SINGULAR;
        is_at_corner || self.jumps_near(&Capsule::point(x.into()))
    }

    /// The height of the jumps and pulses of u_D that are far shorter than `element`.
    pub fn sudden_change(&self, element: Element) -> f64 {
        let terms = self.terms_of(element);
        terms.dirichlet().map_or(0.0, |tiles| tiles.sudden_change(terms.local(element)))
    }

    /// What the polynomials of `degree` on each element miss of u_D, and the tiles of it. Unless the temperature is given
    /// all round, the error of the initial potential adds up over time, and counts with the latter.
    pub(super) fn unresolved(&self, mesh: &Mesh, degree: Degree) -> Result<Vec<Unresolved>, Error> {
        let of_tiles = |&element: &Element| {
            let terms = self.terms_of(element);
            terms.dirichlet().map_or_else(Unresolved::default, |tiles| Unresolved {
                mean_error: Default::default(),
                oscillation: tiles.oscillation(terms.local(element), degree),
                misfit: tiles.misfit(terms.local(element)),
            })
        };
        let mut all: Vec<_> = mesh.elements().par_iter().with_min_len(16).map(of_tiles).collect();
        if self.problem.is_dirichlet() {
            return Ok(all);
        }
        let mut known = HashMap::new();
        for (unresolved, &element) in all.iter_mut().zip(mesh.elements()) {
            let terms = self.terms_of(element);
            let key = (terms.first_side, element.time());
            unresolved.misfit += match known.get(&key) {
                Some(&error) => error,
                None => *known.entry(key).or_insert(self.initial_error_during(terms, element.time())?),
            };
        }
        Ok(all)
    }

    /// The error of the initial potential. Once the heat has spread beyond the subdomain, it falls with the potential
    /// itself, which is at most area / 4πκt of u₀.
    fn initial_error_during(&self, terms: &Terms, time: Span) -> Result<f64, Error> {
        let middle = self.frame.time(time, 0.5);
        let spread = 4.0 * PI * terms.problem.kappa() * middle;
        Ok(initial_error(terms, middle)? * (terms.problem.boundary().area() / spread).min(1.0))
    }

    /// The error of a temperature at the time `t` that comes from the tables of the data, apart from their misfit, and
    /// from rounding. By the maximum principle it is at most that of the data.
    pub(super) fn error_at(&self, t: f64) -> Result<f64, Error> {
        self.subdomains.iter().try_fold(0.0, |most: f64, terms| {
            let tiles = TAIL_SHARE * terms.dirichlet().map_or(0.0, |data| data.tail);
            let rounding = 4.0 * f64::EPSILON * terms.offset.abs() + ROUNDING_OF_RISE * terms.floating_rise();
            let source = terms.rise.as_ref().map_or(0.0, |rise| rise.error);
            Ok(most.max(tiles + initial_error(terms, t)? + rounding + source))
        })
    }
}

fn initial_error(terms: &Terms, t: f64) -> Result<f64, Error> {
    terms.initial.as_ref().map_or(Ok(0.0), |trace| trace.volume.error(terms.problem.kappa() * t))
}
