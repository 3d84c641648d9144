//! Smooth pieces of a surface, each the exact image of the unit square. Not covered by semver.
//!
//! The derivative by u, crossed with that by v, is the normal. A chart with a *tip* is a triangle or a sector: all its points with
//! v = 1 are one.

mod bent;
mod cone;
mod dome;
pub(crate) mod series;

use heatbem_quadrature::cached::gauss;

pub use self::bent::Bent;
pub use self::cone::Cone;
pub use self::dome::Dome;
use super::Point;
use super::bounds::Bounds;
use super::cell::{Cell, Ranges, WHOLE};
use super::vector::{add, cross, dot, norm, scaled, sub};

/// So many Gauss points each way integrate over a quarter of a turn, to rounding.
const POINTS: usize = 14;
/// Over a smaller angle the difference of two points would lose more than two digits, and a rule of two points is exact to 1e-11.
const SMALL_TURN: f64 = 0.01;

#[derive(Clone, Debug, PartialEq)]
pub enum Chart {
    Flat(Cell),
    Cone(Cone),
    Dome(Dome),
    Bent(Bent),
}

impl Chart {
    /// The point with these parameters, and the derivatives by them.
    #[inline]
    pub fn at(&self, at: [f64; 2]) -> (Point, [Point; 2]) {
        match self {
            Self::Flat(cell) => (cell.point(at), cell.tangents(at)),
            Self::Cone(cone) => cone.at(at),
            Self::Dome(dome) => dome.at(at),
            Self::Bent(bent) => bent.at(at),
        }
    }

    #[inline]
    pub fn point(&self, at: [f64; 2]) -> Point {
        if let Self::Bent(bent) = self { bent.point(at) } else { self.at(at).0 }
    }

    /// The normal, as long as the area is over that in the parameters.
    #[inline]
    pub fn vector_area(&self, at: [f64; 2]) -> Point {
        let [by_u, by_v] = self.at(at).1;
        cross(by_u, by_v)
    }

    pub fn normal(&self, [u, v]: [f64; 2]) -> Point {
        let v = match self {
            _ if !self.has_tip() => v,
            Self::Bent(_) => v.min(1.0 - 1e-9),
            // It is the same all along a line to the tip.
            _ => 0.0,
        };
        let area = self.vector_area([u, v]);
        scaled(area, norm(area).recip())
    }

    pub fn has_tip(&self) -> bool {
        match self {
            Self::Flat(Cell([[_, left], [_, right]])) => left == right,
            Self::Cone(cone) => cone.radii[1] == 0.0,
            Self::Dome(_) => false,
            Self::Bent(bent) => bent.has_tip(),
        }
    }

    /// The angle through which the lines of each direction turn, at most.
    pub fn turning(&self) -> [f64; 2] {
        let angle = |[start, end]: [f64; 2]| (end - start).abs();
        match self {
            Self::Flat(_) => [0.0; 2],
            Self::Cone(cone) => [angle(cone.angles), 0.0],
            Self::Dome(dome) => dome.angles.map(angle),
            Self::Bent(_) => self.outline_of(WHOLE).1,
        }
    }

    /// The [chord](Self::chord) and the [turning](Self::turning) of a part.
    pub fn outline_of(&self, ranges: Ranges) -> (Cell, [f64; 2]) {
        if let Self::Bent(bent) = self {
            let chord = bent.chord_of(ranges);
            return (chord, bent.turning_of(ranges, chord.widths()));
        }
        let part = self.part(ranges);
        (part.chord(), part.turning())
    }

    /// A range that runs backwards turns it over.
    pub fn part(&self, ranges: Ranges) -> Self {
        match self {
            Self::Flat(cell) => Self::Flat(cell.part(ranges)),
            Self::Cone(cone) => Self::Cone(cone.part(ranges)),
            Self::Dome(dome) => Self::Dome(dome.part(ranges)),
            Self::Bent(bent) => Self::Bent(bent.part(ranges)),
        }
    }

    /// The same with the other normal.
    pub fn turned(&self) -> Self {
        match *self {
            Self::Flat(Cell([start, end])) => Self::Flat(Cell([end, start])),
            _ => self.part([[1.0, 0.0], [0.0, 1.0]]),
        }
    }

    /// The same in coordinates that count from `origin`.
    pub fn seen_from(&self, origin: Point) -> Self {
        match *self {
            Self::Flat(cell) => Self::Flat(cell.seen_from(origin)),
            Self::Cone(cone) => {
                Self::Cone(Cone { centres: cone.centres.map(|centre| sub(centre, origin)), ..cone })
            }
            Self::Dome(dome) => Self::Dome(Dome { centre: sub(dome.centre, origin), ..dome }),
            Self::Bent(ref bent) => Self::Bent(bent.seen_from(origin)),
        }
    }

    /// The quadrilateral of its corners.
    pub fn chord(&self) -> Cell {
        match self {
            Self::Flat(cell) => *cell,
            _ => Cell([0.0, 1.0].map(|u| [0.0, 1.0].map(|v| self.point([u, v])))),
        }
    }

    /// The point `step` beyond the parameters `from`, less the point there, without cancellation.
    pub fn offset(&self, from: [f64; 2], step: [f64; 2]) -> Point {
        let centre = match self {
            Self::Flat(cell) => return cell.offset(from, step),
            Self::Cone(cone) => cone.centres[0],
            Self::Dome(dome) => dome.centre,
            Self::Bent(bent) => return bent.offset(from, [from[0] + step[0], from[1] + step[1]]),
        };
        let on_way = |share: f64| [0, 1].map(|k| from[k] + share * step[k]);
        if (0..2).any(|k| self.turning()[k] * step[k].abs() > SMALL_TURN) {
            let centred = self.seen_from(centre);
            return sub(centred.point(on_way(1.0)), centred.point(from));
        }
        gauss(2).iter().fold([0.0; 3], |sum, (share, weight)| {
            let [by_u, by_v] = self.at(on_way(share)).1;
            add(sum, add(scaled(by_u, weight * step[0]), scaled(by_v, weight * step[1])))
        })
    }

    /// The parameters of its point that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> [f64; 2] {
        match self {
            Self::Flat(cell) => cell.nearest(point),
            Self::Cone(cone) => cone.nearest(point),
            Self::Dome(dome) => dome.nearest(point),
            Self::Bent(bent) => bent.nearest(point),
        }
    }

    pub fn bounds(&self) -> Bounds {
        if let Self::Bent(bent) = self {
            return bent.bounds();
        }
        let corners = Bounds::of(self.chord().corners());
        let bulges = |axis: usize, sign: f64| {
            // So far away, the nearest point is the outermost, to the square of 1e-8.
            let mut far = corners.low;
            far[axis] += sign * 1e8 * corners.diagonal();
            match self {
                Self::Flat(_) | Self::Bent(_) => corners.low,
                Self::Cone(cone) => {
                    let on_arc = |v: f64| self.point([cone.nearest(far)[0], v]);
                    if sign * on_arc(0.0)[axis] > sign * on_arc(1.0)[axis] {
                        on_arc(0.0)
                    } else {
                        on_arc(1.0)
                    }
                }
                Self::Dome(dome) => self.point(dome.nearest(far)),
            }
        };
        corners.union(Bounds::of((0..3).flat_map(|axis| [bulges(axis, -1.0), bulges(axis, 1.0)])))
    }

    /// The parameters and the weights of a rule for smooth functions on it.
    pub fn rule(&self) -> impl Iterator<Item = ([f64; 2], f64)> + use<> {
        let [in_u, in_v] = match self {
            // The integrand of the volume has three times its degree.
            Self::Bent(bent) => [gauss((3 * bent.degree() / 2 + 1).max(POINTS / 2)); 2],
            _ => self.turning().map(|turning| gauss(if turning > 0.0 { POINTS } else { 2 })),
        };
        in_v.iter().flat_map(move |(v, of_v)| in_u.iter().map(move |(u, of_u)| ([u, v], of_u * of_v)))
    }

    pub fn area(&self) -> f64 {
        self.rule().map(|(at, weight)| weight * norm(self.vector_area(at))).sum()
    }

    /// The volume between it and an `apex`, positive if the normal points away from that.
    pub fn cone_volume(&self, apex: Point) -> f64 {
        let seen = self.seen_from(apex);
        self.rule().map(|(at, weight)| weight * dot(seen.point(at), seen.vector_area(at))).sum::<f64>() / 3.0
    }
}
