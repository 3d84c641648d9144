//! What a method that separates time from space asks of an equation in the plane.

use heatbem_mesh::{Boundary, Point};

use super::data::Tiling;
use super::site::{AT_CORNER, Kind, Site};
use crate::equation::Equation;
use crate::error::{Error, Place};
use crate::problem::{Datum, SideLaw, Start};
use crate::smoothness::Smoothness;

/// Where a point lies.
#[derive(Clone, Copy, Debug)]
pub struct Located {
    /// On an interface, that of the better conductor.
    pub subdomain: usize,
    /// The side of the problem that gives its temperature.
    pub given: Option<usize>,
    /// If it is on the subdomain's boundary: the side of the skeleton, and the parameter there.
    pub foot: Option<(usize, f64)>,
    /// Its distance from that boundary.
    pub depth: f64,
}

impl Smoothness {
    /// Adds the tiles on the chosen sides, whose numbers in the skeleton start from `first_side`.
    fn add(&mut self, tiling: &Tiling, first_side: usize, is_chosen: impl Fn(usize) -> bool) {
        for (prism, [in_time, in_space]) in tiling.variations() {
            let side = first_side + prism.side;
            if is_chosen(side) {
                self.times.push(prism.t1);
                self.is_linear &= !in_time;
                self.error = self.error.max(tiling.relative_error());
                if in_space || prism.s0 > 0.0 {
                    self.places[side].extend([0.0, prism.s0, prism.s1, 1.0]);
                }
            }
        }
    }
}

impl Equation<Boundary> {
    /// The law of a side of the problem, in units of power.
    #[doc(hidden)]
    pub fn law_of(&self, side: usize) -> SideLaw {
        let problem = self.problem();
        let condition = problem.condition_of(side).frozen_at(self.baseline());
        SideLaw {
            side,
            condition,
            conductivity: 1.0,
            baseline: self.baseline(),
            to_kelvin: problem.to_kelvin,
        }
    }

    /// The source of a subdomain at the time `t`, if it has one.
    #[doc(hidden)]
    pub fn source_in(&self, subdomain: usize, t: f64) -> Option<Result<f64, Error>> {
        Some(self.0.subdomains[subdomain].rise.as_ref()?.source_at(t))
    }

    /// α where the temperature goes like r^α at the start (0) or the `end` (1) of a side of the skeleton.
    #[doc(hidden)]
    pub fn exponent_at(&self, side: usize, end: usize) -> f64 {
        self.0.junctions.exponent(side, end)
    }

    #[doc(hidden)]
    pub fn locate(&self, x: Point) -> Result<Located, Error> {
        let site = Site::of(&self.0, x)?;
        let terms = &self.0.subdomains[site.subdomain];
        let near = terms.problem.boundary().nearest(x);
        let s = if (near.s - near.s.round()).abs() < AT_CORNER { near.s.round() } else { near.s };
        let foot = (site.kind != Kind::Inside).then_some((terms.first_side + near.side, s));
        Ok(Located { subdomain: site.subdomain, given: site.given(), foot, depth: near.distance })
    }

    #[doc(hidden)]
    pub fn smoothness(&self) -> Smoothness {
        let (tables, problem) = (&self.0, self.problem());
        let places = vec![Vec::new(); tables.frame.boundary().side_count()];
        let laws: Vec<SideLaw> = (0..problem.boundary().side_count()).map(|side| self.law_of(side)).collect();
        let mut found = Smoothness { places, ..Smoothness::of_series(&laws) };

        for (_, tiling) in &tables.exchanges.tilings {
            found.add(tiling, 0, |_| true);
        }
        let is_given_function = |side| {
            problem
                .condition_on(side)
                .and_then(|condition| condition.given_temperature())
                .is_some_and(Datum::is_function)
        };
        for terms in &tables.subdomains {
            if let Some(tiling) = terms.dirichlet() {
                found.add(tiling, terms.first_side, is_given_function);
            }
            if let Some(rise) = &terms.rise {
                rise.add_to(&mut found);
            }
        }
        // No tile holds the data at time 0 itself.
        for (side, breaks) in
            found.places.iter_mut().enumerate().filter(|_| problem.starts_from() == Start::Steady)
        {
            if problem.partition().outer_side(side).is_some_and(|outer| laws[outer].has_function()) {
                breaks.extend([0.0, 1.0]);
            }
        }
        found.settled(problem.end_time())
    }

    /// A point of the plane, as the laws take it.
    #[doc(hidden)]
    pub fn place_on(&self, side: usize, s: f64) -> Place {
        Place::new(self.0.frame.boundary().point(side, s))
    }
}
