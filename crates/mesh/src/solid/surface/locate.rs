//! Where a point lies with respect to a surface.

use robust::{Coord, Coord3D, orient2d, orient3d};

use super::{Shells, Surface};
use crate::solid::bounds::{Bounds, BoxTree};
use crate::solid::vector::{add, dot, sub};
use crate::solid::{Point, Triangle};

/// Where a point lies with respect to the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// In the domain, off its surface.
    Inside,
    /// Not in the domain.
    Outside,
    /// On the surface.
    On {
        /// The nearest triangle.
        triangle: usize,
        /// The parameters of the point in it.
        at: [f64; 2],
    },
}

/// The point of a surface that is nearest to a given one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// Its triangle; of several, the one with the lowest number.
    pub triangle: usize,
    /// Its parameters in that triangle.
    pub at: [f64; 2],
    /// How far away it is.
    pub distance: f64,
}

impl Surface {
    /// Tells whether `point` is inside the domain, outside it, or on its surface.
    ///
    /// It is on the surface within 1e-12 of the [diameter](Self::diameter) plus four ulps of the coordinates. A
    /// point that is not finite is outside.
    pub fn locate(&self, point: Point) -> Location {
        if !point.iter().all(|x| x.is_finite()) {
            return Location::Outside;
        }
        let tolerance = 1e-12 * self.diameter() + 4.0 * f64::EPSILON * self.0.bounds.magnitude();
        let mut inside = self.is_exterior();
        if self.0.bounds.distance(point) <= tolerance {
            let nearest @ Nearest { triangle, at, distance } =
                self.nearest_within(point, tolerance + self.0.sag);
            if distance <= tolerance {
                return Location::On { triangle, at };
            } else if distance <= self.0.sag {
                // It may lie between a triangle and its face.
                inside = self.is_behind(nearest, point, tolerance);
            } else {
                self.0.shells.cast_ray(&self.0.tree, point, |_| inside = !inside);
            }
        }
        if inside { Location::Inside } else { Location::Outside }
    }

    /// The point of the surface that is nearest to `point`. The distance is infinite if that is not finite.
    pub fn nearest(&self, point: Point) -> Nearest {
        self.nearest_within(point, f64::INFINITY)
    }

    /// Whether a `point` lies behind its `nearest` one. On an edge, the sum of the normals of both faces tells.
    fn is_behind(&self, nearest: Nearest, point: Point, tolerance: f64) -> bool {
        let foot = self.point(nearest.triangle, nearest.at);
        let mut normals: Vec<Point> = Vec::new();
        self.0.tree.search(&|bounds| bounds.distance(foot) <= tolerance, &mut |triangle| {
            let (at, distance) = self.0.shells.nearest_on(triangle, foot);
            let normal = self.normal(triangle, at);
            if distance <= tolerance && normals.iter().all(|&other| dot(other, normal) < 1.0 - 1e-6) {
                normals.push(normal);
            }
        });
        dot(normals.into_iter().fold([0.0; 3], add), sub(point, foot)) < 0.0
    }

    fn nearest_within(&self, point: Point, radius: f64) -> Nearest {
        let mut best = Nearest { triangle: 0, at: [0.0; 2], distance: f64::INFINITY };
        self.0.tree.approach(point, radius, &mut |index| {
            let (at, distance) = self.0.shells.nearest_on(index, point);
            if (distance, index) < (best.distance, best.triangle) {
                best = Nearest { triangle: index, at, distance };
            }
            distance
        });
        best
    }
}

impl Shells {
    /// Reports the triangles that the ray from `point` towards +x crosses.
    pub fn cast_ray(&self, tree: &BoxTree, point: Point, mut crossed: impl FnMut(usize)) {
        let ray = Bounds { low: point, high: [f64::INFINITY, point[1], point[2]] };
        tree.search(&|bounds| bounds.meets(&ray), &mut |index| {
            if crosses_ray(&self.triangle(index), point) {
                crossed(index);
            }
        });
    }
}

/// Exact. The ray is moved by ε in y and ε² in z, so that it meets no edge.
fn crosses_ray(triangle: &Triangle, point: Point) -> bool {
    let flat = |p: Point| Coord { x: p[1], y: p[2] };
    let turn = |a: Point, b: Point| {
        let turns = [orient2d(flat(a), flat(b), flat(point)), a[2] - b[2], b[1] - a[1]];
        turns.into_iter().find(|&turn| turn != 0.0).map_or(0.0, f64::signum)
    };
    let [a, b, c] = triangle.0;
    let facing = turn(a, b);
    let solid = |[x, y, z]: Point| Coord3D { x, y, z };
    // orient3d is positive behind the triangle.
    facing == turn(b, c)
        && facing == turn(c, a)
        && facing * orient3d(solid(a), solid(b), solid(c), solid(point)) > 0.0
}
