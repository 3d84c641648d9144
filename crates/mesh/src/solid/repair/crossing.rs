//! Finds triangles that have more in common than an edge or a vertex of both. The tests are exact but for folds.

use robust::{Coord, Coord3D, orient2d, orient3d};

use super::edges::{edges, height};
use crate::solid::bounds::Bounds;
use crate::solid::surface::Shells;
use crate::solid::vector::{add, between, midpoint, norm};
use crate::solid::{Error, Point, Triangle};

/// The pairs with overlapping boxes that are looked at: some seconds of work. A million well-shaped triangles have a
/// fifth as many.
const MOST_PAIRS: usize = 40_000_000;
/// Neighbours that enclose a smaller angle lie on each other, to the seven digits of a file.
const FOLD: f64 = 1e-6;

pub(super) fn check(shells: &Shells) -> Result<(), Error> {
    let (tree, mut pairs, mut contact) = (shells.tree(), 0, None);
    for (own, triangle) in shells.triangles().enumerate() {
        // One without an area has no normal: its edges lie on each other.
        if height(&triangle) <= 1e-13 * triangle.diameter() {
            return Err(Error::Crossing { near: triangle.centroid() });
        }
        let around = Bounds::of(triangle.0);
        tree.search(&|bounds| bounds.meets(&around), &mut |other| {
            if other < own && contact.is_none() {
                pairs += 1;
                contact = meeting(shells, own, other);
            }
        });
        if let Some(near) = contact {
            return Err(Error::Crossing { near });
        } else if pairs > MOST_PAIRS {
            return Err(Error::TooIntricate);
        }
    }
    Ok(())
}

fn meeting(shells: &Shells, first: usize, second: usize) -> Option<Point> {
    let is_shared =
        |vertex: &u32| shells.corners[first].contains(vertex) && shells.corners[second].contains(vertex);
    if let Some(edge) = edges(shells.corners[first]).into_iter().find(|edge| edge.iter().all(is_shared)) {
        let is_folded = norm(add(shells.triangle(first).normal(), shells.triangle(second).normal())) < FOLD;
        return is_folded.then(|| midpoint(shells.point(edge[0]), shells.point(edge[1])));
    }
    // What two triangles have in common ends on an edge of one; beyond a common vertex, on the edge opposite it.
    [[first, second], [second, first]].into_iter().find_map(|[own, other]| {
        let mut free = edges(shells.corners[own]).into_iter().filter(|edge| !edge.iter().any(is_shared));
        free.find_map(|edge| piercing(edge.map(|vertex| shells.point(vertex)), &shells.triangle(other)))
    })
}

/// Whether the numbers include a positive and a negative one.
fn differ(turns: [f64; 3]) -> bool {
    turns.iter().any(|&turn| turn > 0.0) && turns.iter().any(|&turn| turn < 0.0)
}

/// A point at or near which a segment meets a triangle.
fn piercing([p, q]: [Point; 2], triangle: &Triangle) -> Option<Point> {
    if !Bounds::of([p, q]).meets(&Bounds::of(triangle.0)) {
        return None;
    }
    let volume = |points: [Point; 4]| {
        let [a, b, c, d] = points.map(|[x, y, z]| Coord3D { x, y, z });
        orient3d(a, b, c, d)
    };
    let [a, b, c] = triangle.0;
    // A shadow that misses spares the exact arithmetic that nearly coplanar points need.
    let near = meeting_of_shadows([p, q], triangle)?;
    match [p, q].map(|end| volume([a, b, c, end])) {
        [0.0, 0.0] => Some(near),
        [from, to] if from.min(to) > 0.0 || from.max(to) < 0.0 => None,
        [from, to] => {
            let misses = differ([[a, b], [b, c], [c, a]].map(|[start, end]| volume([p, q, start, end])));
            (!misses).then(|| between(p, q, from / (from - to)))
        }
    }
}

/// The same, as seen along the axis that is nearest to the triangle's normal.
fn meeting_of_shadows([p, q]: [Point; 2], triangle: &Triangle) -> Option<Point> {
    let normal = triangle.normal();
    let axis = (1..3).fold(0, |best, k| if normal[k].abs() > normal[best].abs() { k } else { best });
    let flat = |point: Point| Coord { x: point[(axis + 1) % 3], y: point[(axis + 2) % 3] };
    let turn = |a, b, c| orient2d(flat(a), flat(b), flat(c)) * normal[axis].signum();
    // Convex sets are apart if the line of one of their edges parts them.
    let [a, b, c] = triangle.0;
    let sides = triangle.0.map(|corner| turn(p, q, corner));
    let is_apart = sides.iter().all(|&side| side > 0.0)
        || sides.iter().all(|&side| side < 0.0)
        || [[a, b], [b, c], [c, a]]
            .iter()
            .any(|&[from, to]| turn(from, to, p) < 0.0 && turn(from, to, q) < 0.0);
    (!is_apart).then(|| triangle.point(triangle.nearest(midpoint(p, q))))
}
