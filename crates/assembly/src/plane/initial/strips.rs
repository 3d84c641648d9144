//! Cuts the part of a square that lies in the domain into strips between two graphs.

use heatbem_mesh::Location;
use heatbem_mesh::geometry::{BoundaryTree, Capsule, Piece};
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{Vector, norm, plus, scaled};
use heatbem_quadrature::cached::gauss;

/// Gauss points of a strip in each direction.
pub(super) const ORDER: usize = 10;

/// A part of the domain in the unit square: the range `across` of one axis, and at the Gauss points of that
/// range the limits along the other.
#[derive(Clone, Debug)]
pub(super) struct Strip {
    pub axis: usize,
    pub across: [f64; 2],
    pub limits: [[f64; 2]; ORDER],
}

/// An arc in the coordinates of the unit square.
struct Border {
    piece: Piece,
    ends: [Vector; 2],
    zoom: f64,
}

impl Border {
    fn at(&self, xi: f64) -> Vector {
        plus(self.ends[0], scaled(self.piece.arc.offset(xi), self.zoom))
    }

    /// The other coordinate where the coordinate `axis` is `value`.
    fn height(&self, axis: usize, value: f64) -> f64 {
        let [a, b] = self.ends;
        let mut xi = (value - a[axis]) / (b[axis] - a[axis]);
        // On an arc this flat, four steps of Newton's method reach rounding.
        for _ in 0..if self.piece.arc.is_straight() { 0 } else { 4 } {
            xi -= (self.at(xi)[axis] - value) / (self.zoom * self.piece.arc.velocity(xi)[axis]);
        }
        self.at(xi)[1 - axis]
    }

    /// Adds the coordinates `axis` of the ends and of the crossings with the edges that run along that axis.
    fn add_breaks(&self, axis: usize, breaks: &mut Vec<f64>) {
        let other = 1 - axis;
        breaks.extend(self.ends.iter().filter(|end| (0.0..=1.0).contains(&end[other])).map(|end| end[axis]));
        let apex = root(|xi| self.piece.arc.velocity(xi)[other], [0.0, 1.0]).unwrap_or(1.0);
        for (range, edge) in
            [[0.0, apex], [apex, 1.0]].into_iter().flat_map(|range| [(range, 0.0), (range, 1.0)])
        {
            breaks.extend(root(|xi| self.at(xi)[other] - edge, range).map(|xi| self.at(xi)[axis]));
        }
    }
}

/// The zero of a nearly linear function that changes its sign on `range`.
fn root(f: impl Fn(f64) -> f64, [mut a, mut b]: [f64; 2]) -> Option<f64> {
    let (mut at_a, mut at_b) = (f(a), f(b));
    if at_a * at_b >= 0.0 {
        return None;
    }
    let small = 1e-14 * (at_a - at_b).abs();
    // False position, with the Illinois rule against an end that does not move.
    for _ in 0..60 {
        let next = (a * at_b - b * at_a) / (at_b - at_a);
        let value = f(next);
        (a, at_a) = if value * at_b < 0.0 { (b, at_b) } else { (a, 0.5 * at_a) };
        (b, at_b) = (next, value);
        if value.abs() <= small {
            break;
        }
    }
    Some(b)
}

/// The strips of the square with the lower left `corner` and the side `width`, or `None` if its curves are not
/// graphs over one axis; `insist` then takes the better axis all the same.
pub(super) fn cut(tree: &BoundaryTree, corner: Anchor, width: f64, insist: bool) -> Option<Vec<Strip>> {
    let mut borders = Vec::new();
    let center = Capsule::point(corner.shifted([0.5 * width; 2]));
    // The corners are √½ of the width from the centre.
    tree.visit_near(&center, 0.71 * width, &mut |arc| {
        add_borders(&arc.pieces[0], corner, width, &mut borders)
    });
    let steepest = |axis: usize| {
        let curved = borders.iter().filter(|border| !border.piece.arc.is_straight());
        curved.map(|border| border.piece.bound.axis[axis].abs() / border.piece.length).fold(1.0, f64::min)
    };
    let axis = usize::from(steepest(1) > steepest(0));
    // Steeper than about 66°, the height of a curve is too far from a polynomial.
    if steepest(axis) < 0.4 && !insist {
        return None;
    }
    let mut breaks = vec![0.0, 1.0];
    borders.iter().for_each(|border| border.add_breaks(axis, &mut breaks));
    breaks.retain(|value| (0.0..=1.0).contains(value));
    breaks.sort_by(f64::total_cmp);
    breaks.dedup_by(|next, last| *next - *last < 1e-13);

    let mut strips = Vec::new();
    for range in breaks.windows(2) {
        let (across, middle) = ([range[0], range[1]], 0.5 * (range[0] + range[1]));
        let spanning = borders
            .iter()
            .filter(|border| (border.ends[0][axis] < middle) != (border.ends[1][axis] < middle));
        let mut layers: Vec<_> = spanning.map(|border| (border.height(axis, middle), Some(border))).collect();
        layers.retain(|(height, _)| 0.0 < *height && *height < 1.0);
        layers.extend([(0.0, None), (1.0, None)]);
        layers.sort_by(|a, b| a.0.total_cmp(&b.0));
        for pair in layers.windows(2) {
            let mut inside = [0.5 * (pair[0].0 + pair[1].0); 2];
            inside[axis] = middle;
            if matches!(
                tree.frame.boundary().locate(corner.shifted(scaled(inside, width)).rounded()),
                Location::Inside
            ) {
                let limit = |value: f64, (level, border): (f64, Option<&Border>)| {
                    // A border that is forced to be a graph may have no height here.
                    border
                        .map(|border| border.height(axis, value).clamp(0.0, 1.0))
                        .filter(|h| h.is_finite())
                        .unwrap_or(level)
                };
                let limits = std::array::from_fn(|i| {
                    let value = across[0] + gauss(ORDER).nodes()[i] * (across[1] - across[0]);
                    [limit(value, pair[0]), limit(value, pair[1])]
                });
                strips.push(Strip { axis, across, limits });
            }
        }
    }
    Some(strips)
}

/// Adds the parts of `piece` that may meet the square, halved until they are short and, if curved, flat.
fn add_borders(piece: &Piece, corner: Anchor, width: f64, borders: &mut Vec<Border>) {
    let ends = piece.bound.ends.map(|end| scaled(end.minus(corner), 1.0 / width));
    let margin = piece.bound.radius / width;
    if (0..2).any(|k| ends[0][k].max(ends[1][k]) < -margin || ends[0][k].min(ends[1][k]) > 1.0 + margin) {
        return;
    }
    // Lengths over the width at which a crossing still has 13 digits, and a curve is nearly a parabola.
    let longest = if piece.arc.is_straight() { 1e3 } else { 4.0 };
    let bent = piece.bound.radius > 0.01 * norm(piece.bound.axis) && piece.length > 1e-9 * width;
    if bent || piece.length > longest * width {
        piece.halves().iter().for_each(|half| add_borders(half, corner, width, borders));
    } else {
        borders.push(Border { piece: piece.clone(), ends, zoom: 1.0 / width });
    }
}
