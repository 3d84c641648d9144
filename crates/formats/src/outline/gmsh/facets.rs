//! Whether straight sides stand for a curve, as a mesh of first order makes a polygon of a circle.
//!
//! A chord of length w, on an arc that turns by θ, cuts off the area w² θ / 12. That is θ² / 6 of the sector behind it.

use super::sides::Side;
use crate::Remark;
use crate::outline::plane::distance;

/// Gmsh gives a circle at least seven edges, which meet at 51°.
const LARGEST_BEND: f64 = 0.92;
/// The edges of a curve that follow each other differ in length by less than this factor; a chamfer is shorter.
const EVEN: f64 = 1.5;

#[derive(Default)]
struct Faceted {
    /// The largest angle between two such sides.
    bend: f64,
    /// The share of the area behind the outline that they miss, as its mean along the outline.
    share: f64,
}

/// The remark on the worst of the `outlines`.
pub(super) fn remark<'a>(outlines: impl Iterator<Item = &'a [Side<'a>]>) -> Option<Remark> {
    let worst = outlines.map(of).max_by(|a, b| a.share.total_cmp(&b.share))?;
    Remark::of_facets(true, worst.bend, worst.share)
}

/// Counts the sides that continue both of their neighbours, in the same sense.
fn of(sides: &[Side<'_>]) -> Faceted {
    let side = |k: usize| &sides[k % sides.len()];
    let length = |k: usize| distance(side(k).start, side(k + 1).start);
    let bend_after = |k: usize| {
        let bend = side(k).bend_towards(side(k + 1));
        let is_even = length(k).max(length(k + 1)) < EVEN * length(k).min(length(k + 1));
        (side(k).angle == 0.0 && side(k + 1).angle == 0.0 && is_even && bend.abs() < LARGEST_BEND)
            .then_some(bend)
    };
    let perimeter: f64 = (0..sides.len()).map(length).sum();
    let mut faceted = Faceted::default();
    for k in 0..sides.len() {
        if let Some((before, after)) =
            bend_after(k).zip(bend_after(k + 1)).filter(|(before, after)| before * after > 0.0)
        {
            faceted.bend = faceted.bend.max(before.abs()).max(after.abs());
            faceted.share += before * after / 6.0 * length(k + 1) / perimeter;
        }
    }
    faceted
}
