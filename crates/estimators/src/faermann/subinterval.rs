//! A dyadic piece of an interval, relative to that interval.

use heatbem_mesh::Span;

/// The `index`th of the 2^`depth` equal pieces of [0, 1].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subinterval {
    pub depth: u32,
    pub index: u64,
}

impl Subinterval {
    pub const WHOLE: Self = Self { depth: 0, index: 0 };

    /// Where `part` lies in `whole`, which must contain it.
    pub fn of(whole: Span, part: Span) -> Self {
        let depth = part.level() - whole.level();
        Self { depth, index: part.index() - (whole.index() << depth) }
    }

    pub fn length(self) -> f64 {
        1.0 / (1u64 << self.depth) as f64
    }

    /// The fraction of the whole interval at the fraction `xi` of the piece.
    pub fn at(self, xi: f64) -> f64 {
        (self.index as f64 + xi) * self.length()
    }
}
