//! Elements, their edges, and the ways to split them.

use crate::Span;

/// The product of a span of the boundary and a span of time.
///
/// A [`Frame`](crate::Frame) gives it a place, a length and a duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element {
    space: Span,
    time: Span,
}

impl Element {
    /// The product of `space`, a span of a panel, and `time`, a span of a slab.
    #[inline]
    pub fn new(space: Span, time: Span) -> Self {
        Self { space, time }
    }

    /// Its piece of the boundary.
    #[inline]
    pub fn space(self) -> Span {
        self.space
    }

    /// Its time interval.
    #[inline]
    pub fn time(self) -> Span {
        self.time
    }
}

/// An element in the user's terms: a part of a side, over a time interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prism {
    /// The side's number in the [`Boundary`](crate::Boundary).
    pub side: usize,
    /// Where it starts on the side, whose parameter runs from 0 to 1.
    pub s0: f64,
    /// Where it ends on the side.
    pub s1: f64,
    /// When it starts.
    pub t0: f64,
    /// When it ends.
    pub t1: f64,
}

impl Prism {
    /// The part `[s0, s1]` of `side`, over the times `[t0, t1]`.
    pub fn new(side: usize, [s0, s1]: [f64; 2], [t0, t1]: [f64; 2]) -> Self {
        Self { side, s0, s1, t0, t1 }
    }
}

/// One of the four edges of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Edge {
    /// Its start along the boundary, where s is least.
    Backward,
    /// Its end along the boundary, where s is greatest.
    Forward,
    /// Its start in time.
    Earlier,
    /// Its end in time.
    Later,
}

impl Edge {
    /// All four edges.
    pub const ALL: [Self; 4] = [Self::Backward, Self::Forward, Self::Earlier, Self::Later];

    /// The edge at which a neighbour across this one meets the element.
    pub fn opposite(self) -> Self {
        match self {
            Self::Backward => Self::Forward,
            Self::Forward => Self::Backward,
            Self::Earlier => Self::Later,
            Self::Later => Self::Earlier,
        }
    }
}

/// How to refine an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Split {
    /// Into two, at the middle of its parameter interval; a triangle into four.
    Space,
    /// Into two, at the middle of its time interval.
    Time,
    /// In space and in time: into four, or eight for a triangle.
    Both,
}

impl Split {
    /// Into how many it cuts an element, in a space of two or three `dimensions`.
    #[doc(hidden)]
    pub fn pieces(self, dimensions: usize) -> usize {
        self.axes().iter().map(|&axis| if axis == Axis::Space { 1 << (dimensions - 1) } else { 2 }).product()
    }

    pub(crate) fn axes(self) -> &'static [Axis] {
        match self {
            Self::Space => &[Axis::Space],
            Self::Time => &[Axis::Time],
            Self::Both => &[Axis::Space, Axis::Time],
        }
    }
}

/// One of the two directions of the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Space,
    Time,
}

impl Axis {
    pub fn other(self) -> Self {
        match self {
            Self::Space => Self::Time,
            Self::Time => Self::Space,
        }
    }

    /// The edges at which an element starts and ends in this direction.
    pub fn edges(self) -> [Edge; 2] {
        match self {
            Self::Space => [Edge::Backward, Edge::Forward],
            Self::Time => [Edge::Earlier, Edge::Later],
        }
    }

    pub fn span(self, element: Element) -> Span {
        match self {
            Self::Space => element.space,
            Self::Time => element.time,
        }
    }

    pub fn halves(self, element: Element) -> [Element; 2] {
        match self {
            Self::Space => element.space.halves().map(|space| Element { space, ..element }),
            Self::Time => element.time.halves().map(|time| Element { time, ..element }),
        }
    }

    /// The split in this direction alone.
    pub fn split(self) -> Split {
        match self {
            Self::Space => Split::Space,
            Self::Time => Split::Time,
        }
    }
}
