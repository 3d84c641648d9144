//! Dyadic intervals.

use std::fmt;
use std::hash::{Hash, Hasher};

/// The most bisections of an initial element that a [`Mesh`](crate::Mesh) allows, in space and in time separately.
pub const MAX_LEVEL: u32 = 50;
/// The deepest level of a span. Positions within a root count in units of 2^−DEPTH of it.
pub(crate) const DEPTH: u32 = 62;
/// The position of a root's end.
pub(crate) const WHOLE: u64 = 1 << DEPTH;

/// The piece [k, k + 1] / 2^l of a root interval, where l is its level and k its index.
///
/// A root is a panel of the initial mesh in space, or a slab of the initial mesh in time: see
/// [`Frame`](crate::Frame). Spans are ordered by root and then by midpoint. Two spans are either nested or
/// disjoint. They go down to level 62, which leaves room for quadrature below a mesh's
/// [`MAX_LEVEL`].
///
/// ```
/// use heatbem_mesh::Span;
///
/// let quarter = Span::whole(0).halves()[1].halves()[0];
/// assert_eq!((quarter.level(), quarter.index(), quarter.fractions()), (2, 2, [0.5, 0.75]));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    root: usize,
    /// (2k + 1) 2^(DEPTH − l): twice the midpoint's position. Its lowest set bit is the width.
    code: u64,
}

impl Hash for Span {
    /// The code's information is in its highest bits, which a multiplicative hasher would lose.
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.root);
        state.write_u64(self.index() | 1 << self.level());
    }
}

impl Span {
    /// The whole of root interval `root`, at level 0.
    #[inline]
    pub fn whole(root: usize) -> Self {
        Self { root, code: WHOLE }
    }

    #[inline]
    #[doc(hidden)]
    pub fn new(root: usize, level: u32, index: u64) -> Self {
        Self { root, code: (2 * index + 1) << (DEPTH - level) }
    }

    /// The number of its root interval.
    #[inline]
    pub fn root(self) -> usize {
        self.root
    }

    /// The number of bisections that lead to it from its root.
    #[inline]
    pub fn level(self) -> u32 {
        DEPTH - self.code.trailing_zeros()
    }

    /// Its place among the 2^level spans of its level and root, from 0.
    #[inline]
    pub fn index(self) -> u64 {
        self.code >> (self.code.trailing_zeros() + 1)
    }

    /// Its first and second half.
    ///
    /// # Panics
    /// At level 62.
    #[inline]
    pub fn halves(self) -> [Self; 2] {
        let step = self.width() / 2;
        assert!(step > 0, "a span of level {DEPTH} has no halves");
        [Self { code: self.code - step, ..self }, Self { code: self.code + step, ..self }]
    }

    /// The span of which it is a half, or `None` at level 0.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        self.level().checked_sub(1).map(|level| self.ancestor(level))
    }

    /// The span of the given level that contains it; itself if that level is its own or deeper.
    #[inline]
    pub fn ancestor(self, level: u32) -> Self {
        let width = WHOLE >> level.min(self.level());
        Self { code: (self.code & !(2 * width - 1)) | width, ..self }
    }

    /// Whether `other` is this span or a part of it.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.root == other.root && self.code.abs_diff(other.code) < self.width()
    }

    /// Whether the two share more than a point.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self.contains(other) || other.contains(self)
    }

    /// Its start and end as fractions of the root. Exact down to level 53.
    #[inline]
    pub fn fractions(self) -> [f64; 2] {
        self.positions().map(|position| position as f64 / WHOLE as f64)
    }

    /// Its start and end as fractions of `outer`, which contains it.
    #[doc(hidden)]
    #[inline]
    pub fn range_within(self, outer: Self) -> [f64; 2] {
        let depth = self.level() - outer.level();
        let (index, count) = (self.index() - (outer.index() << depth), (1u64 << depth) as f64);
        [index as f64 / count, (index + 1) as f64 / count]
    }

    /// The intersection with a span that it overlaps.
    #[doc(hidden)]
    #[inline]
    pub fn finer(self, other: Self) -> Self {
        if self.level() >= other.level() { self } else { other }
    }

    #[inline]
    fn width(self) -> u64 {
        1 << self.code.trailing_zeros()
    }

    /// 2^−level.
    #[inline]
    pub(crate) fn size(self) -> f64 {
        self.width() as f64 / WHOLE as f64
    }

    #[inline]
    pub(crate) fn positions(self) -> [u64; 2] {
        let start = (self.code - self.width()) / 2;
        [start, start + self.width()]
    }

    /// Its ends, with all roots laid end to end.
    #[inline]
    pub(crate) fn keys(self) -> [u128; 2] {
        self.positions().map(|position| ((self.root as u128) << DEPTH) + u128::from(position))
    }

    /// The piece of the same root that lies as far from its end as this one from its start.
    pub(crate) fn mirrored(self) -> Self {
        Self::new(self.root, self.level(), (1 << self.level()) - 1 - self.index())
    }

    /// The same piece of another root.
    #[doc(hidden)]
    #[must_use]
    pub fn with_root(self, root: usize) -> Self {
        Self { root, ..self }
    }

    /// The same interval, as a span of root 0 if `outer`, which contains it, is taken for that root.
    pub(crate) fn within(self, outer: Self) -> Self {
        let level = self.level() - outer.level();
        Self::new(0, level, self.index() - (outer.index() << level))
    }
}

/// The point at `fraction` of an interval, with both ends reproduced exactly.
pub(crate) fn interpolate([start, end]: [f64; 2], fraction: f64) -> f64 {
    if fraction == 1.0 { end } else { start + (end - start) * fraction }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Span")
            .field("root", &self.root)
            .field("level", &self.level())
            .field("index", &self.index())
            .finish()
    }
}
