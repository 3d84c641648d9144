//! What the terms of the hypersingular operator take of a function on the boundary.

use heatbem_kernels::polynomial::{MAX_NODES, Polynomials};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::geometry::{Piece, Segment};
use heatbem_mesh::vector::outward;

use crate::basis::slopes;

/// What stands for a polynomial u under an integral over the boundary. On a curve only u itself is a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Trace {
    /// u.
    Value,
    /// ∂ₛu, by arc length, with the domain on the left whichever way the outline's parameter runs.
    Tangential,
    /// u times one component of the outward normal.
    Normal(u8),
}

/// The traces of the polynomials of one segment.
#[derive(Clone, Copy)]
pub(crate) struct Traces {
    pub basis: Polynomials,
    pub trace: Trace,
    pub orientation: f64,
}

impl Traces {
    pub fn on(segment: &Segment, basis: Polynomials, trace: Trace) -> Self {
        Self { basis, trace, orientation: segment.orientation }
    }

    /// Their values at the parameter `xi` of a piece, followed by zeros.
    #[inline]
    pub fn at(self, piece: &Piece, xi: f64) -> [f64; MAX_NODES] {
        let parameter = piece.parameter(xi);
        match self.trace {
            Trace::Value => self.basis.at(parameter),
            Trace::Tangential => {
                let factor = self.orientation * (piece.range[1] - piece.range[0]) / piece.speed(xi);
                slopes(self.basis, parameter).map(|slope| factor * slope)
            }
            Trace::Normal(axis) => {
                let factor = outward(piece.arc.velocity(xi), self.orientation)[usize::from(axis)];
                self.basis.at(parameter).map(|value| factor * value)
            }
        }
    }

    /// The matrix that takes values at the points of a [`Segment::rule`] to integrals against each trace.
    pub fn integrals(self, segment: &Segment, rule: &[(f64, f64)]) -> SmallMatrix {
        if self.trace == Trace::Value {
            return self.basis.integrals(rule);
        }
        let located = rule.iter().map(|&(parameter, _)| segment.locate(parameter));
        let values: Vec<_> = located.map(|(piece, xi)| self.at(piece, xi)).collect();
        SmallMatrix::from_fn(self.basis.len(), rule.len(), |j, g| rule[g].1 * values[g][j])
    }
}
