//! The rules, and the right-hand side of given data.

use std::sync::OnceLock;

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Element, Frame, Mesh, Point, Span};
use heatbem_quadrature::{Cubature, Rule, duffy, gauss_legendre, smith_log};

use super::error::{Error, check_data};
use super::shapes::Line;

/// No piece is split below this fraction of an element, which bounds the work in a narrow gap.
pub(super) const FINEST: f64 = 1.0 / 256.0;

/// The appendix's quadrature for the elements of a mesh with straight sides, and of its refinements.
#[derive(Clone, Debug)]
pub struct Integrator {
    pub(super) frame: Frame,
    pub(super) diffusivity: f64,
    pub(super) rules: Rules,
    /// `None` if the domain is not the inside of one polygon.
    pub(super) triangulation: OnceLock<Option<Vec<[Anchor; 3]>>>,
}

impl Integrator {
    /// Prepares rules with `points` points in each direction; 12 is a good choice.
    ///
    /// # Errors
    /// [`Error::CurvedSide`], [`Error::Diffusivity`], and [`Error::Rule`] unless 1 ≤ `points` ≤ 20.
    pub fn new(mesh: &Mesh, diffusivity: f64, points: usize) -> Result<Self, Error> {
        let boundary = mesh.boundary();
        if let Some(side) = (0..boundary.side_count()).find(|&side| !boundary.is_straight(side)) {
            return Err(Error::CurvedSide { side });
        }
        if !(diffusivity > 0.0 && diffusivity.is_finite()) {
            return Err(Error::Diffusivity(diffusivity));
        }
        Ok(Self {
            frame: mesh.frame().clone(),
            diffusivity,
            rules: Rules::new(points)?,
            triangulation: OnceLock::new(),
        })
    }

    /// The load ⟨u_D, 1_element⟩ of Dirichlet data `u_d(t, x)` that is smooth on the element, by Gauss rules.
    ///
    /// # Errors
    /// [`Error::ForeignElement`], [`Error::Data`].
    pub fn dirichlet_load(&self, element: Element, u_d: impl Fn(f64, Point) -> f64) -> Result<f64, Error> {
        self.times(element)?;
        let mut mean = 0.0;
        for ([tau, xi], weight) in self.rules.square.iter() {
            let (t, x) = (self.frame.time(element.time(), tau), self.frame.point(element.space(), xi));
            mean += weight * check_data(t, x, u_d(t, x))?;
        }
        Ok(mean * self.diffusivity * self.frame.duration(element.time()) * self.frame.length(element.space()))
    }

    /// The time interval of an element, if it is one of this frame.
    pub(super) fn times(&self, element: Element) -> Result<[f64; 2], Error> {
        if element.space().root() >= self.frame.panel_count()
            || element.time().root() >= self.frame.slab_count()
        {
            return Err(Error::ForeignElement);
        }
        let prism = self.frame.prism(element);
        Ok([prism.t0, prism.t1])
    }

    pub(super) fn start(&self, span: Span) -> Anchor {
        self.frame.arcs(span)[0].1.start()
    }

    /// The segment of `span`, relative to `origin`. A straight span is a single arc.
    pub(super) fn segment(&self, span: Span, origin: Anchor) -> Line {
        let (_, arc) = &self.frame.arcs(span)[0];
        Line(arc.start().minus(origin), arc.end().minus(origin))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Rules {
    pub(super) gauss: Rule,
    pub(super) log: Rule,
    pub(super) square: Cubature<2>,
    pub(super) triangle: Cubature<2>,
    pub(super) identical: Cubature<2>,
    pub(super) touching: Cubature<2>,
    /// A segment that is an edge of a triangle.
    pub(super) edge: Cubature<3>,
    /// A segment that ends in a corner of a triangle.
    pub(super) corner: Cubature<3>,
}

impl Rules {
    pub(super) fn new(points: usize) -> Result<Self, heatbem_quadrature::Error> {
        let (log, gauss) = (smith_log(points)?, gauss_legendre(points)?);
        let square = Cubature::tensor([&gauss, &gauss])?;
        Ok(Self {
            triangle: duffy::triangle(&square),
            identical: duffy::identical(&Cubature::tensor([&log, &log])?),
            touching: duffy::touching(&Cubature::tensor([&log, &gauss])?),
            edge: duffy::segment_triangle(&Cubature::tensor([&log, &log, &gauss])?),
            corner: duffy::segment_triangle(&Cubature::tensor([&log, &gauss, &gauss])?),
            square,
            gauss,
            log,
        })
    }
}
