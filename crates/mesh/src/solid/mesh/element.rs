//! Triangles times intervals.

use crate::Span;
use crate::solid::Triangle;

/// The product of a facet and a span of time. Its [`Mesh`](super::Mesh) gives it a place and a duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    pub(super) facet: u32,
    pub(super) time: Span,
}

impl Element {
    /// Its piece of the surface: see [Facets](super::Mesh#facets).
    #[inline]
    pub fn facet(self) -> u32 {
        self.facet
    }

    /// Its time interval.
    #[inline]
    pub fn time(self) -> Span {
        self.time
    }
}

/// An element in the user's terms: a triangle on a side, over a time interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prism {
    /// The side's number in the [`Surface`](crate::solid::Surface).
    pub side: usize,
    /// Where it lies.
    pub triangle: Triangle,
    /// When it starts.
    pub t0: f64,
    /// When it ends.
    pub t1: f64,
}

impl Prism {
    /// A `triangle` on `side`, over the times `[t0, t1]`.
    pub fn new(side: usize, triangle: Triangle, [t0, t1]: [f64; 2]) -> Self {
        Self { side, triangle, t0, t1 }
    }
}
