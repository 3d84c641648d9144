//! Where a point lies: in which subdomain, and whether on its boundary.

use std::f64::consts::PI;

use heatbem_mesh::geometry::{Segment, turns};
use heatbem_mesh::vector::{inner, norm};
use heatbem_mesh::{Element, Location, Point, Span};

use crate::engine::cauchy::Cauchy;
use crate::error::{Error, Place};
use crate::plane::spaces::Spaces;
use crate::plane::tables::Tables;
use crate::plane::terms::Terms;

/// A point on a side is taken to be the end of a span of this level, which moves it by 5e-13 of the side at most.
const FOOT_LEVEL: u32 = 40;
/// Within this share of a side from its end, a point is the corner: coordinates that were meant to be are so close.
pub(super) const AT_CORNER: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub subdomain: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Inside,
    /// On this side of the problem's boundary, which has a given temperature.
    Given(usize),
    /// On another side, or on an interface.
    Surface(Foot),
}

/// A point of a subdomain's boundary, as the start (0) or the end (1) of a span of its frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Foot {
    pub span: Span,
    pub end: usize,
    /// The subdomain's angle there, over 2π.
    share: f64,
}

impl Kind {
    /// At the parameter `s` of a subdomain's own side.
    pub fn surface(terms: &Terms, side: usize, s: f64) -> Self {
        let (frame, s) =
            (terms.workspace.frame(), if (s - s.round()).abs() < AT_CORNER { s.round() } else { s });
        let (span, end) = frame.span_at(side, s, FOOT_LEVEL);
        Self::Surface(Foot { span, end, share: 0.5 - turns(frame, span)[end] / (2.0 * PI) })
    }
}

impl Site {
    /// A point of a perfect interface belongs to the better conductor, whose temperature is the smoother.
    pub fn of(tables: &Tables, x: Point) -> Result<Self, Error> {
        let (problem, all) = (&tables.problem, &tables.subdomains);
        let (boundary, location) = (problem.boundary(), problem.boundary().locate(x));
        let given = match location {
            Location::Inside => None,
            Location::On { side, s } => {
                let before = (s < AT_CORNER).then(|| boundary.previous_side(side));
                let after = (s > 1.0 - AT_CORNER).then(|| boundary.next_side(side));
                [side]
                    .into_iter()
                    .chain(before)
                    .chain(after)
                    .find(|&own| problem.condition_of(own).is_dirichlet())
            }
            _ => return Err(Error::OutsideDomain { x: Place::new(x) }),
        };
        problem.check_off_contacts(x)?;
        let mut touching = Vec::new();
        for (subdomain, terms) in all.iter().enumerate() {
            match if all.len() == 1 { location } else { terms.problem.boundary().locate(x) } {
                Location::Inside => {
                    return Ok(Self { subdomain, kind: given.map_or(Kind::Inside, Kind::Given) });
                }
                Location::On { .. } => touching.push(subdomain),
                _ => {}
            }
        }
        let nearest = |subdomain: usize| all[subdomain].problem.boundary().nearest(x);
        let conductivity = |&subdomain: &usize| problem.conductivity_on(all[subdomain].first_side);
        // Outlines that were snapped together may leave a point in none.
        let subdomain = (touching.into_iter().max_by(|a, b| conductivity(a).total_cmp(&conductivity(b))))
            .or_else(|| (0..all.len()).min_by(|&a, &b| nearest(a).distance.total_cmp(&nearest(b).distance)))
            .ok_or(Error::OutsideDomain { x: Place::new(x) })?;
        let surface = || {
            let near = nearest(subdomain);
            Kind::surface(&all[subdomain], near.side, near.s)
        };
        Ok(Self { subdomain, kind: given.map_or_else(surface, Kind::Given) })
    }

    /// The side that gives its temperature, if one does.
    pub fn given(self) -> Option<usize> {
        if let Kind::Given(side) = self.kind { Some(side) } else { None }
    }

    pub fn foot(self) -> Option<Foot> {
        if let Kind::Surface(foot) = self.kind { Some(foot) } else { None }
    }

    /// The potentials sum to this share of the temperature: the angle of the subdomain at the point, over 2π.
    pub fn share(self) -> f64 {
        self.foot().map_or(1.0, |foot| foot.share)
    }

    /// Whether the temperature at the time `t`, or its `gradient`, comes from the potentials of `subdomain`.
    pub fn needs_potentials(self, subdomain: usize, t: f64, gradient: bool) -> bool {
        self.subdomain == subdomain
            && if gradient { self.kind == Kind::Inside } else { t > 0.0 && self.given().is_none() }
    }

    /// On a surface, the gradient φ n + ∂w/∂s τ of each of several Cauchy `data` at the time `t`. The potentials would
    /// give that of the jumps of w from one element to the next.
    pub fn surface_gradients(self, spaces: &Spaces, t: f64, data: &[&Cauchy]) -> Option<Vec<[f64; 2]>> {
        let (Foot { span, end, .. }, part) = (self.foot()?, &spaces.parts[self.subdomain]);
        let (frame, degree) = (part.space.workspace().frame(), spaces.degree);
        let start = |element: &Element| frame.time(element.time(), 0.0);
        let elements = part.space.elements().iter().enumerate();
        let begun =
            elements.filter(|(_, own)| own.space().overlaps(span) && (start(own) < t || start(own) == 0.0));
        let (i, element) = begun.max_by(|a, b| start(a.1).total_cmp(&start(b.1)))?;
        let sigma =
            if element.space().contains(span) { span.range_within(element.space())[end] } else { 0.5 };
        let tau = ((t - start(element)) / frame.duration(element.time())).min(1.0);
        let (segment, first) = (Segment::new(frame, element.space()), part.element(i) * degree.functions());
        let velocity = segment.velocity(sigma);
        let normal = [velocity[1], -velocity[0]].map(|own| segment.orientation * own / norm(velocity));
        let gradient = |data: &&Cauchy| {
            let flux = degree.value(&data.flux[first..], [tau, sigma]);
            let slope = degree.value(
                &derivative(degree.space() + 1, &data.temperature[first..][..degree.functions()]),
                [tau, sigma],
            );
            [0, 1].map(|k| flux * normal[k] + slope * velocity[k] / inner(velocity, velocity))
        };
        Some(data.iter().map(gradient).collect())
    }
}

/// The derivative in space of an element's polynomial, by d/dσ P_j(2σ − 1) = 2 Σ (2i + 1) P_i over i = j − 1, j − 3, …
fn derivative(width: usize, coefficients: &[f64]) -> Vec<f64> {
    let of = |row: &[f64], i: usize| 2.0 * (2 * i + 1) as f64 * row[i + 1..].iter().step_by(2).sum::<f64>();
    coefficients.chunks(width).flat_map(|row| (0..width).map(move |i| of(row, i))).collect()
}
