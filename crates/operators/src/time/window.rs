//! Time intervals, and the functions on them.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Frame, Slabs, Span};

use crate::correlation::Offsets;

/// A time interval, in fractions of the end time.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Its start.
    pub start: Exact,
    /// Its end.
    pub end: Exact,
    /// Their difference, which keeps its digits however short the window is.
    pub length: f64,
}

impl Window {
    pub(crate) fn new(start: Exact, end: Exact) -> Self {
        Self { start, end, length: end.minus(start) }
    }

    /// The window of a span of time.
    pub fn of(frame: &Frame, span: Span) -> Self {
        Self::on(frame.slabs(), span)
    }

    pub(crate) fn on(slabs: &Slabs, span: Span) -> Self {
        let [start, end] = slabs.ends(span);
        Self::new(start, end)
    }

    /// The same interval with time running backwards, if `reversed`.
    pub(crate) fn oriented(self, reversed: bool) -> Self {
        if reversed { Self { start: self.end.negated(), end: self.start.negated(), ..self } } else { self }
    }

    /// Where this test window lies against a `trial` window.
    pub(crate) fn against(&self, trial: &Self) -> Offsets {
        Offsets {
            test: self.length,
            trial: trial.length,
            shortest: self.start.minus(trial.end),
            starts: self.start.minus(trial.start),
            ends: self.end.minus(trial.end),
        }
    }
}

/// How a function of time is represented on a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TimeBasis {
    Polynomial(Polynomials),
    /// Integrals of the derivative in time against these test functions.
    Rate(Polynomials),
    /// Point values, or point sources, at so many Chebyshev nodes.
    Nodes(usize),
    /// Point values at the caller's nodes.
    Samples(usize),
}

impl TimeBasis {
    pub fn len(self) -> usize {
        match self {
            Self::Polynomial(basis) | Self::Rate(basis) => basis.len(),
            Self::Nodes(n) | Self::Samples(n) => n,
        }
    }
}
