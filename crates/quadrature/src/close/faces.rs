//! The faces of the product of two triangles, and on each the pair of points that are closest.

use crate::flat::{Point, dot, length, minus};

/// A face's own closest pair is taken only if it is nearer than this share of its facets' best. Corners make fewer cones,
/// but with a smaller share the distance would fall noticeably along a ray.
const WORTH_A_CUT: f64 = 0.9999;
/// Edges whose angle has a smaller sine are parallel. The closest pair then also lies on a facet.
const PARALLEL: f64 = 1e-12;

/// Some corners of the first triangle, as the bits 0 to 2, times some of the second, as the bits 3 to 5.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Face(pub u8);

impl Face {
    fn corners(self, triangle: usize) -> impl Iterator<Item = usize> + Clone {
        (3 * triangle..3 * triangle + 3).filter(move |corner| self.0 >> corner & 1 == 1)
    }

    pub fn dimension(self) -> usize {
        self.0.count_ones() as usize - 2
    }

    /// Each with the corner that it lacks.
    pub fn facets(self) -> impl Iterator<Item = (usize, Face)> {
        let of_triangle =
            move |triangle| self.corners(triangle).filter(move |_| self.corners(triangle).count() > 1);
        of_triangle(0).chain(of_triangle(1)).map(move |corner| (corner, Face(self.0 & !(1 << corner))))
    }
}

/// A point x of the first triangle and a point y of the second.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    /// The barycentric coordinates of x, and then those of y.
    pub shares: [f64; 6],
    /// x − y.
    pub offset: Point,
}

impl Pair {
    #[inline]
    pub fn towards(&self, other: &Pair, s: f64) -> Pair {
        Pair {
            shares: std::array::from_fn(|k| self.shares[k] + s * (other.shares[k] - self.shares[k])),
            offset: std::array::from_fn(|k| self.offset[k] + s * (other.offset[k] - self.offset[k])),
        }
    }
}

/// The closest pairs, as far as they have been asked for.
pub(super) struct Closest {
    corners: [Point; 6],
    /// A distance up to this is rounding.
    pub rounding: f64,
    pairs: [Option<Pair>; 64],
}

impl Closest {
    pub fn new([a, b, c]: [Point; 3], [d, e, f]: [Point; 3]) -> Self {
        let corners = [a, b, c, d, e, f];
        let size = corners.as_flattened().iter().fold(0.0, |size: f64, x| size.max(x.abs()));
        Self { corners, rounding: 8.0 * f64::EPSILON * size, pairs: [None; 64] }
    }

    /// The distance is convex, so it is least on a facet or where it is stationary.
    pub fn on(&mut self, face: Face) -> Pair {
        if let Some(pair) = self.pairs[usize::from(face.0)] {
            return pair;
        }
        let mut best: Option<Pair> = None;
        let of_facets: Vec<Pair> = face.facets().map(|(_, facet)| self.on(facet)).collect();
        let nearest = of_facets.iter().map(|pair| length(pair.offset)).fold(f64::INFINITY, f64::min);
        let zeros = |pair: &Pair| pair.shares.iter().filter(|&&share| share == 0.0).count();
        for pair in of_facets {
            let is_near = WORTH_A_CUT * length(pair.offset) <= nearest + self.rounding;
            if is_near && best.is_none_or(|best| zeros(&pair) > zeros(&best)) {
                best = Some(pair);
            }
        }
        let own =
            self.stationary(face).filter(|own| length(own.offset) < WORTH_A_CUT * nearest - self.rounding);
        let pair = own.or(best).expect("a corner is stationary, and any other face has facets");
        self.pairs[usize::from(face.0)] = Some(pair);
        pair
    }

    /// The closest pair of the face's affine hull, if there is just one and it lies in the face. By Gram and Schmidt.
    fn stationary(&self, face: Face) -> Option<Pair> {
        if face.dimension() > 3 {
            return None;
        }
        let first = [face.corners(0).next()?, face.corners(1).next()?];
        let mut pair =
            Pair { shares: [0.0; 6], offset: minus(self.corners[first[0]], self.corners[first[1]]) };
        first.into_iter().for_each(|corner| pair.shares[corner] = 1.0);
        let mut directions: Vec<Pair> = Vec::with_capacity(3);
        for (triangle, sign) in [(0, 1.0), (1, -1.0)] {
            for corner in face.corners(triangle).skip(1) {
                let edge = minus(self.corners[corner], self.corners[first[triangle]]);
                let mut direction = Pair { shares: [0.0; 6], offset: edge.map(|x| sign * x) };
                (direction.shares[corner], direction.shares[first[triangle]]) = (1.0, -1.0);
                directions.iter().for_each(|earlier| take_out(&mut direction, earlier));
                if length(direction.offset) <= PARALLEL * length(edge) {
                    return None;
                }
                take_out(&mut pair, &direction);
                directions.push(direction);
            }
        }
        pair.shares.iter().all(|&share| share >= 0.0).then_some(pair)
    }
}

/// Moves a `pair` along a `direction` until its offset is normal to it.
fn take_out(pair: &mut Pair, direction: &Pair) {
    let amount = dot(pair.offset, direction.offset) / dot(direction.offset, direction.offset);
    (0..6).for_each(|k| pair.shares[k] -= amount * direction.shares[k]);
    (0..3).for_each(|k| pair.offset[k] -= amount * direction.offset[k]);
}
