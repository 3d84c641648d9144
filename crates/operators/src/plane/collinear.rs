//! The profile of polynomials on two pieces of one straight line: ∫ exp(−z²/4τ) w(z) dz, with w their
//! [correlation](crate::correlation). Its cost does not grow with the lengths of the pieces over √τ.

use heatbem_kernels::simd::Lanes;
use heatbem_mesh::geometry::Piece;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{cross, inner, norm, unit};
use heatbem_quadrature::cached::gauss;

use super::gaussians::add_multiples;
use super::support::Cloud;
use super::trace::Traces;
use crate::correlation::Offsets;

/// The largest angle that counts as none: above the rounding of the direction of the deepest piece, and below the
/// accuracy that an entry has on a curve.
const FLAT: f64 = 1e-10;

/// Whether two pieces run the same way along one line and one panel. The panel of a curve may have straight pieces
/// on several lines.
pub(super) fn in_line(a: &Piece, b: &Piece) -> bool {
    let (short, long) = if a.length <= b.length { (a, b) } else { (b, a) };
    a.span.root() == b.span.root()
        && inner(a.bound.axis, b.bound.axis) > 0.0
        && short.arc.is_straight()
        && passes_through(long, &short.bound.ends)
}

/// Whether points lie on the line and the panel of a piece.
pub(super) fn holds_cloud(piece: &Piece, cloud: &Cloud) -> bool {
    cloud.on.as_ref().is_some_and(|(span, _)| span.root() == piece.span.root())
        && passes_through(piece, &cloud.points)
}

/// Whether `piece` is straight and `points` are on its line, as seen from the furthest of them.
fn passes_through(piece: &Piece, points: &[Anchor]) -> bool {
    piece.arc.is_straight() && {
        let (mut height, mut distance) = (0.0f64, piece.length);
        for offset in points.iter().map(|x| x.minus(piece.bound.ends[0])) {
            (height, distance) =
                (height.max(cross(offset, piece.bound.axis).abs()), distance.max(norm(offset)));
        }
        height <= FLAT * distance * piece.length
    }
}

/// Adds 4π times the profiles to `rows`. `order` gives the Gauss points for a Gaussian on a length that is short
/// enough, and beyond `reach` the Gaussian is dropped.
pub(super) fn add_correlated(
    rows: &mut [Lanes],
    rates: &[Lanes],
    [(test, tests), (trial, trials)]: [(&Piece, Traces); 2],
    reach: f64,
    order: impl Fn(f64) -> Option<usize>,
) {
    let (direction, sizes) = (unit(test.bound.axis), [tests.basis.len(), trials.basis.len()]);
    let shift = |i: usize, j: usize| inner(test.bound.ends[i].minus(trial.bound.ends[j]), direction);
    let o = Offsets {
        test: test.length,
        trial: trial.length,
        shortest: shift(0, 1),
        starts: shift(0, 0),
        ends: shift(1, 1),
    };
    let w = &mut [0.0; 64][..sizes[0] * sizes[1]];
    for (slope, stretch) in o.stretches() {
        let (start, end) = (stretch.start.max(-reach), stretch.end.min(reach));
        let width = if (start, end) == (stretch.start, stretch.end) { stretch.width } else { end - start };
        if width <= 0.0 {
            continue;
        }
        // Twice the reach is some six of the longest lengths that one rule takes.
        let parts = (1..64).find_map(|parts| Some((parts, order(width / f64::from(parts))?)));
        let (parts, points) = parts.unwrap_or((1, 1));
        let length = width / f64::from(parts);
        for part in 0..parts {
            for (x, weight) in gauss(points + (sizes[0] + sizes[1]) / 2).iter() {
                let along = (f64::from(part) + x) * length;
                let functions = (|xi| tests.at(test, xi), |xi| trials.at(trial, xi));
                o.correlate(
                    o.common(slope, start - stretch.start + along),
                    sizes,
                    functions,
                    weight * length,
                    w,
                );
                add_multiples(rows, rates, start + along, w);
            }
        }
    }
}
