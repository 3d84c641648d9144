//! Splines as Bézier curves, one between each two knots. Errors are predicates of a sentence on the spline.

use heatbem::Point;
use heatbem::mesh::vector::{Vector, minus, norm, plus, scaled, unit};

use super::curve::{Curve, Weighted, blossom};

/// CAD programs go up to 11, and a few to 25. The work for a span grows as its cube.
const MAX_DEGREE: usize = 25;

/// The largest quotient of two weights. Beyond it the parameter passes most of the curve in an instant.
const MAX_WEIGHT_RATIO: f64 = 1e6;

/// The NURBS curve Σ Nᵢ wᵢ Pᵢ / Σ Nᵢ wᵢ, clamped or not. Missing weights are 1, and missing knots uniform and clamped.
pub(super) fn spans(
    degree: usize,
    controls: &[Point],
    mut weights: Vec<f64>,
    mut knots: Vec<f64>,
) -> Result<Vec<Curve>, &'static str> {
    let count = controls.len();
    if !(1..=MAX_DEGREE).contains(&degree) || count <= degree {
        return Err("has a degree that is not from 1 to 25, or too few control points for it");
    }
    if weights.is_empty() {
        weights = vec![1.0; count];
    }
    if knots.is_empty() {
        knots = (0..=count + degree).map(|k| k.clamp(degree, count) as f64).collect();
    }
    // Rhino's own form lacks the first and the last knot, on which the curve does not depend.
    if knots.len() == count + degree - 1 {
        knots = [&knots[..1], &knots[..], &knots[knots.len() - 1..]].concat();
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if weights.len() != count || weights.iter().any(|&weight| weight <= largest / MAX_WEIGHT_RATIO) {
        return Err("has weights that are not positive, or do not match its control points");
    }
    if knots.len() != count + degree + 1 || !knots.is_sorted() || knots[degree] == knots[count] {
        return Err("has knots that do not rise, or do not match its control points");
    }
    let span = |k: usize| {
        let origin = controls[k];
        let weighted = |i: usize| Weighted::new(minus(controls[i], origin), weights[i] / largest);
        let local: Vec<_> = (k - degree..=k).map(weighted).collect();
        let knot = |i: usize| knots[k + 1 - degree + i];
        let control = |i: usize| blossom(&local, knot, |level| knots[if level < i { k + 1 } else { k }]);
        Curve::bezier(origin, (0..=degree).map(control).collect())
    };
    Ok((degree..count).filter(|&k| knots[k] < knots[k + 1]).map(span).collect())
}

/// The cubic spline through fit points as AutoCAD draws it: its parameter is the length along the chords hᵢ, and an end
/// without a tangent has no curvature. With the chords' directions dᵢ, the derivatives mᵢ at the points solve
///
/// hᵢ mᵢ₋₁ + 2 (hᵢ₋₁ + hᵢ) mᵢ + hᵢ₋₁ mᵢ₊₁ = 3 (hᵢ dᵢ₋₁ + hᵢ₋₁ dᵢ).
pub(super) fn through(
    mut points: Vec<Point>,
    tangents: [Option<Vector>; 2],
    is_closed: bool,
) -> Result<Vec<Curve>, &'static str> {
    // The diagonal is twice the rest of its row, so each sweep of Gauss and Seidel at least halves the error.
    const SWEEPS: usize = 56;
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    let chords: Vec<Vector> = points.windows(2).map(|pair| minus(pair[1], pair[0])).collect();
    let last = chords.len();
    if last == 0 {
        return Err("has no control points, and fewer than two fit points");
    }
    let tangents = tangents.map(|tangent| tangent.filter(|&tangent| norm(tangent) > 0.0).map(unit));
    // What a natural end would be, seen from the other end of a chord: m = (3d − m_other) / 2.
    let towards = |chord: usize, other: Vector| scaled(minus(scaled(unit(chords[chord]), 3.0), other), 0.5);
    let mut slopes = vec![[0.0; 2]; last + 1];
    for i in (0..SWEEPS).flat_map(|_| 0..=last) {
        let between = |before: usize, after: usize| {
            let share = norm(chords[after]) / (norm(chords[before]) + norm(chords[after]));
            plus(
                scaled(towards(before, slopes[before]), share),
                scaled(towards(after, slopes[after + 1]), 1.0 - share),
            )
        };
        slopes[i] = match i {
            _ if 0 < i && i < last => between(i - 1, i),
            _ if is_closed => tangents[0].unwrap_or_else(|| between(last - 1, 0)),
            0 => tangents[0].unwrap_or_else(|| towards(0, slopes[1])),
            _ => tangents[1].unwrap_or_else(|| towards(last - 1, slopes[last - 1])),
        };
    }
    let span = |i: usize| {
        let [leaving, arriving] =
            [slopes[i], slopes[i + 1]].map(|slope| scaled(slope, norm(chords[i]) / 3.0));
        let controls = [[0.0; 2], leaving, minus(chords[i], arriving), chords[i]];
        Curve::bezier(points[i], controls.map(|control| Weighted::new(control, 1.0)).into())
    };
    Ok((0..last).map(span).collect())
}
