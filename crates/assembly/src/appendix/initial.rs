//! The initial potential M₀u₀, on triangles graded towards an element or a point.

use heatbem_kernels::heat_kernel;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{Vector, cross, inner, minus};
use heatbem_mesh::{Element, Point, Span};
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::Cubature;

use super::error::Error;
use super::error::check_data;
use super::integrator::{FINEST, Integrator};
use super::kernel::Kernel;
use super::shapes::{Line, Triangle, combine, square};
use super::triangulation::triangulate;

/// Beyond this many √(κt), the heat kernel has fallen by e⁻⁴⁹.
const REACH: f64 = 14.0;

impl Integrator {
    /// The load ⟨M₀u₀, 1_element⟩ of the initial data `u0`, which is evaluated only in the domain.
    ///
    /// The domain's triangles are bisected towards the element's segment K, until each has K as an edge,
    /// shares a corner with it, or is well apart. The first two kinds take the three Duffy maps, the last
    /// Gauss rules. Their number grows like the level of K.
    ///
    /// # Errors
    /// [`Error::ForeignElement`], [`Error::NotSimplePolygon`], [`Error::Data`].
    pub fn initial_load(&self, element: Element, u0: impl Fn(Point) -> f64) -> Result<f64, Error> {
        let [start, end] = self.times(element)?;
        let (span, origin) = (element.space(), self.start(element.space()));
        // K is found as the triangles' corners will be, by halving its panel.
        let panel = self.segment(Span::whole(span.root()), origin);
        let segment = (0..span.level())
            .rev()
            .fold(panel, |part, bit| part.halves()[(span.index() >> bit) as usize & 1]);
        let load = Load {
            integrator: self,
            kernel: Kernel::one_interval(0.0, [-end, -start], self.diffusivity)?,
            data: &|y| initial_data(&u0, origin, y),
            finest: FINEST * segment.length(),
        };
        self.triangles(origin)?.map(|triangle| load.over(segment, triangle)).sum()
    }

    /// (M₀u₀)(t, x) = ∫ G(κt, x − y) u₀(y) dy over the domain, for t > 0 and any x in the plane.
    ///
    /// Gauss rules are used on triangles bisected towards x, down to a few √(κt), the width of the kernel.
    ///
    /// # Errors
    /// [`Error::Argument`], [`Error::NotSimplePolygon`], [`Error::Data`].
    pub fn initial_potential(&self, t: f64, x: Point, u0: impl Fn(Point) -> f64) -> Result<f64, Error> {
        let time = self.diffusivity * t;
        if !(time.is_normal() && time > 0.0 && square(x).is_finite()) {
            return Err(Error::Argument { t, x });
        }
        let (mut pending, mut sum): (Vec<_>, _) = (self.triangles(x.into())?.collect(), 0.0);
        while let Some(triangle) = pending.pop() {
            let distance = triangle.distance([0.0; 2]);
            if distance > REACH * time.sqrt() || triangle.jacobian() <= 0.0 {
                continue;
            }
            if triangle.diameter() > distance.max(4.0 * time.sqrt()) {
                pending.extend(triangle.bisect());
                continue;
            }
            for (node, weight) in self.rules.triangle.iter() {
                let y = triangle.at(node);
                sum += weight
                    * triangle.jacobian()
                    * heat_kernel(time, square(y))
                    * initial_data(&u0, x.into(), y)?;
            }
        }
        Ok(sum)
    }

    /// A triangulation of the domain that has each panel as an edge, relative to `origin`.
    fn triangles(&self, origin: Anchor) -> Result<impl Iterator<Item = Triangle>, Error> {
        let triangles = get_or_build(&self.triangulation, || self.triangulate_domain());
        let triangles = triangles.as_ref().ok_or(Error::NotSimplePolygon)?;
        Ok(triangles.iter().map(move |corners| Triangle(corners.map(|corner| corner.minus(origin)))))
    }

    fn triangulate_domain(&self) -> Option<Vec<[Anchor; 3]>> {
        let boundary = self.frame.boundary();
        if boundary.is_exterior() || boundary.outlines().count() > 1 {
            return None;
        }
        let mut corners: Vec<_> =
            (0..self.frame.panel_count()).map(|root| self.start(Span::whole(root))).collect();
        if boundary.orientation(0) < 0.0 {
            corners.reverse();
        }
        let local: Vec<_> = corners.iter().map(|corner| corner.minus(corners[0])).collect();
        Some(triangulate(&local)?.into_iter().map(|indices| indices.map(|index| corners[index])).collect())
    }
}

fn initial_data(u0: &impl Fn(Point) -> f64, origin: Anchor, y: Vector) -> Result<f64, Error> {
    let point = origin.shifted(y).rounded();
    check_data(0.0, point, u0(point))
}

/// ∫∫ k(x − y) u₀(y) dy dx over pairs of a segment and a triangle.
struct Load<'a> {
    integrator: &'a Integrator,
    kernel: Kernel,
    data: &'a dyn Fn(Vector) -> Result<f64, Error>,
    /// Nothing is split below this size.
    finest: f64,
}

/// What to do with a segment and a triangle.
enum Action {
    /// Integrate: they start in the same corner, and the segment is the first edge.
    Edge(Line, Triangle),
    /// Integrate: they start in the same corner, and share nothing else.
    Corner(Line, Triangle),
    Apart,
    SplitSegment,
    SplitTriangle([Triangle; 2]),
}

impl Load<'_> {
    fn over(&self, segment: Line, triangle: Triangle) -> Result<f64, Error> {
        let rules = &self.integrator.rules;
        let resolved = segment.length().max(triangle.diameter()) < self.finest;
        match if resolved { Action::Apart } else { classify(segment, triangle) } {
            Action::Edge(segment, triangle) => self.by_duffy(&rules.edge, segment, triangle),
            Action::Corner(segment, triangle) => self.by_duffy(&rules.corner, segment, triangle),
            Action::Apart => self.by_gauss(segment, triangle),
            Action::SplitSegment => segment.halves().iter().map(|&half| self.over(half, triangle)).sum(),
            Action::SplitTriangle(halves) => halves.iter().map(|&half| self.over(segment, half)).sum(),
        }
    }

    fn by_duffy(&self, rule: &Cubature<3>, segment: Line, triangle: Triangle) -> Result<f64, Error> {
        let [first, second] = triangle.legs();
        // Written so that nothing cancels when the segment is the first leg.
        let vectors = [minus(segment.chord(), first), first, second];
        let point = |([x, y, z], w): ([f64; 3], f64)| {
            Ok((combine([x, x - y, -z], vectors), w * (self.data)(triangle.at([y, z]))?))
        };
        let points = rule.iter().map(point).collect::<Result<Vec<_>, Error>>()?;
        Ok(segment.length() * triangle.jacobian().abs() * self.kernel.sum(points.into_iter()))
    }

    fn by_gauss(&self, segment: Line, triangle: Triangle) -> Result<f64, Error> {
        let rules = &self.integrator.rules;
        let source = |(node, w)| Ok((triangle.at(node), w * (self.data)(triangle.at(node))?));
        let sources = rules.triangle.iter().map(source).collect::<Result<Vec<(Vector, f64)>, Error>>()?;
        let from = |x: Vector| self.kernel.sum(sources.iter().map(|&(y, w)| (minus(x, y), w)));
        Ok(segment.length() * triangle.jacobian() * rules.gauss.integrate(|x| from(segment.at(x))))
    }
}

fn classify(segment: Line, triangle: Triangle) -> Action {
    let (length, diameter) = (segment.length(), triangle.diameter());
    let split_larger =
        || if length > diameter { Action::SplitSegment } else { Action::SplitTriangle(triangle.bisect()) };
    let mut pairs = segment.both_ways().into_iter().flat_map(|s| triangle.rotations().map(|t| (s, t)));
    let Some((segment, triangle)) = pairs.find(|(s, t)| s.0 == t.0[0]) else {
        return if length.max(diameter) <= 1.5 * triangle.gap(segment) {
            Action::Apart
        } else {
            split_larger()
        };
    };

    let [corner, second, third] = triangle.0;
    for (end, other) in [(second, third), (third, second)] {
        let (leg, chord) = (Line(corner, end), segment.chord());
        if leg == segment && diameter <= 2.0 * length {
            return Action::Edge(segment, Triangle([corner, end, other]));
        }
        // Along one side, both are dyadic parts of a panel: halving the longer makes them equal.
        if cross(leg.chord(), chord).abs() <= 1e-13 * inner(leg.chord(), chord) {
            return if length > leg.length() {
                Action::SplitSegment
            } else {
                Action::SplitTriangle(triangle.bisect())
            };
        }
    }
    if length > 2.0 * diameter || diameter > 2.0 * length {
        split_larger()
    } else if triangle.base().length() > 1.5 * triangle.base().gap(segment) {
        Action::SplitTriangle(triangle.bisect_base())
    } else {
        Action::Corner(segment, triangle)
    }
}
