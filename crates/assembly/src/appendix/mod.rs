//! The quadrature of Appendix A in Gantner and van Venetië, *Adaptive space-time BEM for the heat equation*,
//! arXiv:2108.03055: exact in time, with Duffy's maps and Smith's rules in space.
//!
//! The solver takes a faster route, which is tested against this one. Use this module to
//! check single values, or as a model for another kernel. As everywhere in this crate, time is measured as κt.
//!
//! ```
//! use heatbem_assembly::appendix::Integrator;
//! use heatbem_mesh::{Boundary, Mesh};
//!
//! let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let mesh = Mesh::new(&square, 1.0)?;
//! let integrator = Integrator::new(&mesh, 1.0, 12)?;
//!
//! let element = mesh.elements()[0];
//! let exact = -heatbem_kernels::line::segment_segment(1.0, [0.0, 1.0], [0.0, 1.0])?;
//! assert!((integrator.entry(element, element)? - exact).abs() < 1e-13);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Departures from the paper
//!
//! - For identical segments the map is (x, x(1 − y)). With (x, xy) the diagonal lies at y = 1, where Smith's
//!   rule has no singularity.
//! - The point value of V has the segment's length as a factor, and that of M₀u₀ is an integral over triangles.
//! - The differences of 𝔤 and 𝔊 are taken in the form that does not cancel, before the integral in space.
//! - Pieces of unequal size, or closer than their size, are bisected before a rule is applied.
//! - The triangles come from bisecting a triangulation, not from squares, so any simple polygon will do.
//!   For a point value they are graded towards the point.
//!
//! # Where the rules lose accuracy
//!
//! The rules are fixed, but the kernel lives within a few √(κτ) of the singularity, τ being the lag. They
//! miss that layer on an element much wider than it. These are the relative errors for the first time
//! interval on a whole side of a square, with 12 points (and with 20):
//!
//! | h_x / √(κ h_t) | entry with itself | V at the middle | load of M₀1 |
//! |---|---|---|---|
//! | 4 | 5e-14 (1e-15) | 4e-16 (2e-16) | 1e-10 (3e-13) |
//! | 16 | 2e-7 (3e-12) | 4e-9 (2e-15) | 1e-6 (4e-11) |
//! | 64 | 8e-5 (3e-8) | 2e-4 (9e-8) | 9e-4 (4e-6) |
//! | 1024 | 2e-3 (8e-4) | 4e-2 (4e-3) | 7e-2 (4e-4) |
//!
//! At a sharp corner the two sides are close along their whole length, which no Duffy map removes. The entry
//! between them is off by 4e-12 at 30°, 2e-9 at 10°, 3e-6 at 4° and 2e-4 at 1°, with 12 points. Thin
//! triangles cost the load of M₀u₀ digits in the same way. Gaps narrower than 1/256 of an element are not
//! resolved, and u₀ must be smooth on the scale of the triangles, the largest of which span the domain.

mod error;
mod initial;
mod kernel;
mod shapes;
mod single_layer;
mod triangulation;

use std::sync::OnceLock;

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Element, Frame, Mesh, Point, Span};
use heatbem_quadrature::{Cubature, Rule, duffy, gauss_legendre, smith_log};

pub use error::Error;
use error::check_data;
use shapes::Line;

/// No piece is split below this fraction of an element, which bounds the work in a narrow gap.
const FINEST: f64 = 1.0 / 256.0;

/// The appendix's quadrature for the elements of a mesh with straight sides, and of its refinements.
#[derive(Clone, Debug)]
pub struct Integrator {
    frame: Frame,
    diffusivity: f64,
    rules: Rules,
    /// `None` if the domain is not the inside of one polygon.
    triangulation: OnceLock<Option<Vec<[Anchor; 3]>>>,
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
    fn times(&self, element: Element) -> Result<[f64; 2], Error> {
        if element.space().root() >= self.frame.panel_count()
            || element.time().root() >= self.frame.slab_count()
        {
            return Err(Error::ForeignElement);
        }
        let prism = self.frame.prism(element);
        Ok([prism.t0, prism.t1])
    }

    fn start(&self, span: Span) -> Anchor {
        self.frame.arcs(span)[0].1.start()
    }

    /// The segment of `span`, relative to `origin`. A straight span is a single arc.
    fn segment(&self, span: Span, origin: Anchor) -> Line {
        let (_, arc) = &self.frame.arcs(span)[0];
        Line(arc.start().minus(origin), arc.end().minus(origin))
    }
}

#[derive(Clone, Debug)]
struct Rules {
    gauss: Rule,
    log: Rule,
    square: Cubature<2>,
    triangle: Cubature<2>,
    identical: Cubature<2>,
    touching: Cubature<2>,
    /// A segment that is an edge of a triangle.
    edge: Cubature<3>,
    /// A segment that ends in a corner of a triangle.
    corner: Cubature<3>,
}

impl Rules {
    fn new(points: usize) -> Result<Self, heatbem_quadrature::Error> {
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
