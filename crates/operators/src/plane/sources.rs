//! A Gauss rule on a piece of boundary, as the sources that the innermost loops sum over.

use heatbem_kernels::simd::{F8, Simd};
use heatbem_kernels::vectorized;
use heatbem_mesh::geometry::Piece;
use heatbem_mesh::vector::{Vector, scaled};
use heatbem_quadrature::cached::{MAX_POINTS, gauss};

use super::trace::{Trace, Traces};

/// A quadrature point on a source.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Source {
    pub at: Vector,
    pub normal: Vector,
    /// The quadrature weight times each trial function.
    pub weights: [f64; 8],
}

/// Replaces `sources` with the rule of `order` points, seen from the start of `piece`.
pub(super) fn place(sources: &mut Vec<Source>, piece: &Piece, trial: Traces, order: usize) {
    vectorized!(fn by_eight = by_eight_on(sources: &'a mut [Source], piece: &'a Piece, trial: Traces));
    let (order, chord) = (order.min(MAX_POINTS), piece.arc.chord());
    if trial.trace != Trace::Value {
        sources.clear();
        // These are traces under a single layer, which needs no normals.
        sources.extend(gauss(order).iter().map(|(x, weight)| {
            let (values, length) = (trial.at(piece, x), weight * piece.speed(x));
            Source {
                at: piece.arc.offset(x),
                normal: [0.0; 2],
                weights: std::array::from_fn(|j| length * values[j]),
            }
        }));
    } else if piece.arc.is_straight() && trial.basis.len() == 1 {
        let normal = scaled([chord[1], -chord[0]], trial.orientation / piece.length);
        sources.clear();
        sources.extend(gauss(order).iter().map(|(x, weight)| {
            let mut weights = [0.0; 8];
            weights[0] = weight * piece.length;
            Source { at: scaled(chord, x), normal, weights }
        }));
    } else {
        sources.resize(order, Source::default());
        by_eight(sources, piece, trial);
    }
}

/// With u = 2ξ − 1, an arc is ξ · chord + ξ (1 − ξ) q(u).
#[inline(always)]
fn by_eight_on<S: Simd>(simd: S, sources: &mut [Source], piece: &Piece, trial: Traces) {
    let (rule, chord, zero) = (gauss(sources.len()), piece.arc.chord(), F8::splat(simd, 0.0));
    for (first, sources) in (0..).step_by(8).zip(sources.chunks_mut(8)) {
        let (mut nodes, mut weights) = ([0.0; 8], [0.0; 8]);
        for g in 0..8 {
            let point = (first + g).min(rule.len() - 1);
            (nodes[g], weights[g]) = (rule.nodes()[point], rule.weights()[point]);
        }
        let xi = F8::load(simd, &nodes);
        let (u, bubble) = (xi * 2.0 - 1.0, xi * (-xi + 1.0));
        let (mut at, mut velocity) = ([zero; 2], [zero; 2]);
        for axis in 0..2 {
            let (mut q, mut slope) = (zero, zero);
            for coefficient in piece.arc.coefficients().iter().rev() {
                slope = slope.mul_add(u, q);
                q = q.mul_add(u, F8::splat(simd, coefficient[axis]));
            }
            at[axis] = xi * chord[axis] + bubble * q;
            velocity[axis] = bubble * slope * 2.0 - u * q + chord[axis];
        }
        let speed = (velocity[0] * velocity[0] + velocity[1] * velocity[1]).sqrt();
        let (lengths, turn) = (F8::load(simd, &weights) * speed, F8::splat(simd, trial.orientation) / speed);
        let (x, y) = (at[0].to_array(), at[1].to_array());
        let (normal_x, normal_y) = ((velocity[1] * turn).to_array(), (-velocity[0] * turn).to_array());
        for (g, source) in sources.iter_mut().enumerate() {
            (source.at, source.normal) = ([x[g], y[g]], [normal_x[g], normal_y[g]]);
        }
        if trial.basis.len() == 1 {
            for (source, length) in sources.iter_mut().zip(lengths.to_array()) {
                source.weights[0] = length;
            }
            continue;
        }
        let values = trial.basis.at_eight(xi * (piece.range[1] - piece.range[0]) + piece.range[0]);
        for j in 0..8 {
            for (source, weight) in sources.iter_mut().zip((values[j] * lengths).to_array()) {
                source.weights[j] = weight;
            }
        }
    }
}
