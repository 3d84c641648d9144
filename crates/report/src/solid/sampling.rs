//! Where and when a field samples a part.

use heatbem::solid::{Point, Problem};

use super::plane::Plane;
use super::slice;
use crate::error::Error;
use crate::field::{self, check_count};

/// The times and the slices of a [`Field`](super::Field).
///
/// By default there are 6 times, and one slice: that which shows most of the part. It has 300 to 1,200 vertices, as
/// the solution has unknowns. The limits are those of [the plane](crate::Sampling).
#[derive(Debug, Clone, Default)]
pub struct Sampling {
    counts: field::Sampling,
    planes: Option<Vec<Plane>>,
    window: Option<[Point; 2]>,
}

impl Sampling {
    /// The most slices that can be asked for.
    pub const MAX_SLICES: usize = 100;

    /// The default sampling.
    pub fn new() -> Self {
        Self::default()
    }

    /// The default sampling, but with the times and the number of vertices that one of the plane asks for.
    #[doc(hidden)]
    pub fn like(plane: crate::Sampling) -> Self {
        Self { counts: plane, ..Self::default() }
    }

    /// Asks for slices on these planes, of which there may be none.
    #[must_use]
    pub fn slices(self, planes: Vec<Plane>) -> Self {
        Self { planes: Some(planes), ..self }
    }

    /// Asks for about this many vertices on each slice. There are more if its outline needs them.
    #[must_use]
    pub fn vertices(self, count: usize) -> Self {
        Self { counts: self.counts.vertices(count), ..self }
    }

    /// Asks for the `count` times T (k / count)², k = 1, …, count, rounded to a few digits.
    #[must_use]
    pub fn time_count(self, count: usize) -> Self {
        Self { counts: self.counts.time_count(count), ..self }
    }

    /// Asks for exactly these times, in any order, each in [0, T]. Repeated ones count once.
    #[must_use]
    pub fn times(self, times: Vec<f64>) -> Self {
        Self { counts: self.counts.times(times), ..self }
    }

    /// Sets the box to which the slices are cut, by its lowest and its highest corner.
    ///
    /// By default those of a bounded domain are whole. An exterior one has a margin of 3√(κT), the reach of the heat, but at least a quarter
    /// and at most one and a half times the surface's diameter.
    #[must_use]
    pub fn window(self, corners: [Point; 2]) -> Self {
        Self { window: Some(corners), ..self }
    }

    /// Checks the options against a problem, so that bad ones can be refused before it is solved.
    ///
    /// # Errors
    ///
    /// [`Error::Count`], [`Error::Time`] or [`Error::Window`];
    /// [`Error::EmptySlice`] if a plane misses the domain, and [`Error::Slice`] if the surface all but touches itself in one.
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.counts(problem, 1)?;
        let (surface, window) = (problem.surface(), self.resolve_window(problem)?);
        if self.planes.is_none() && self.window.is_some() {
            slice::best_plane(surface, window)?;
        }
        self.planes.iter().flatten().try_for_each(|&plane| slice::pieces(surface, plane, window).map(drop))
    }

    /// The times, and the vertices of each slice.
    pub(super) fn counts(&self, problem: &Problem, unknowns: usize) -> Result<(Vec<f64>, usize), Error> {
        let slices = self.planes.as_ref().map_or(1, Vec::len).max(1);
        check_count("slices", slices, Self::MAX_SLICES)?;
        // A value costs far more than in the plane, so these stay below what a panel could show.
        let vertices = (300.0 * (unknowns as f64 / 1000.0).sqrt()).clamp(300.0, 1200.0) as usize;
        self.counts.counts(problem.end_time(), vertices, 6, slices)
    }

    pub(super) fn planes(&self) -> Option<&[Plane]> {
        self.planes.as_deref()
    }

    /// The box that holds the slices.
    pub(super) fn resolve_window(&self, problem: &Problem) -> Result<[Point; 2], Error> {
        let (surface, spread) = (problem.surface(), problem.kappa() * problem.end_time());
        let (bodies, diameter) = (surface.bounding_box(), surface.diameter());
        match (self.window, surface.is_exterior()) {
            (None, false) => Ok(bodies),
            (None, true) => Ok(field::window_round(bodies, diameter, spread)),
            (Some(window), is_exterior) => {
                let overlaps =
                    (0..3).all(|axis| window[0][axis] < bodies[1][axis] && bodies[0][axis] < window[1][axis]);
                let is_usable = field::is_usable(window, bodies, diameter) && (is_exterior || overlaps);
                if is_usable { Ok(window) } else { Err(Error::window(window, bodies)) }
            }
        }
    }
}
