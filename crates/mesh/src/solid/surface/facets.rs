//! How much flat facets miss of the curved faces that they may stand for.
//!
//! A chord of length w, on an arc that turns by θ, cuts off the area w² θ / 12. So an edge of length L, at which two facets
//! of width w bend by θ, stands for the volume L w² θ / 12. That holds for the strips of a cylinder, and also for the
//! triangles of a sphere.

use std::collections::BTreeMap;

use super::Surface;
use crate::solid::Point;
use crate::solid::vector::{cross, distance, dot, norm, sub};

/// Triangles that bend by fewer radians are one facet: a file's seven digits leave about so much of a sliver's normal.
const FLAT: f64 = 2e-3;
/// Facets that bend by less may be parts of a curved face: 33°, as for the patches that make the sides.
const SOFT: f64 = 0.576;
/// ... or by less than this, if their areas agree to a tenth. Gmsh gives a circle at least seven edges, at 51°.
const COARSE: f64 = 0.92;
/// A roof or a chamfer has fewer facets, and is meant to be flat.
const LEAST_FACETS: usize = 4;

/// The result of [`Surface::faceting`]. Both numbers are 0 if no facets seem to stand for a curved face.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Faceting {
    /// The largest angle between two such facets, in radians.
    pub bend: f64,
    /// The share by which the enclosed volume differs from that of the curved body; or, if that is more, the share by
    /// which the volume within one curved face does, such as a bore.
    pub share: f64,
}

/// Where two triangles or facets meet.
#[derive(Clone, Copy)]
struct Crease {
    between: [usize; 2],
    length: f64,
    /// Positive where the domain is convex.
    bend: f64,
}

#[derive(Clone, Copy, Default)]
struct Facet {
    area: f64,
    triangles: usize,
}

impl Facet {
    /// Its extent across a crease of this `length`.
    fn width(self, length: f64) -> f64 {
        (if self.triangles == 1 { 2.0 } else { 1.0 }) * self.area / length
    }
}

/// Facets that hang together by soft creases.
#[derive(Clone, Copy, Default)]
struct CurvedFace {
    facets: usize,
    area: f64,
    bend: f64,
    missed_volume: f64,
    /// The integral of θ² / 6, which is the share of a sector that its chord cuts off.
    missed_share: f64,
}

impl Surface {
    /// Estimates what its facets miss, if they stand for curved faces.
    pub fn faceting(&self) -> Faceting {
        let edges = self.edges();
        let facet_of = components(self.len(), edges.iter().filter(|edge| edge.bend.abs() < FLAT));
        let mut facets = vec![Facet::default(); self.len()];
        for (triangle, &facet) in facet_of.iter().enumerate() {
            facets[facet].area += self.triangle(triangle).area();
            facets[facet].triangles += 1;
        }
        let creases = soft_creases(&edges, &facet_of, &facets);

        let face_of = components(self.len(), creases.iter());
        let mut faces = vec![CurvedFace::default(); self.len()];
        for (facet, &face) in facets.iter().zip(&face_of) {
            faces[face].facets += 1;
            faces[face].area += facet.area;
        }
        for &Crease { between: [a, b], length, bend } in &creases {
            // Beside a fillet the wider facet is a flat face.
            let width = facets[a].width(length).min(facets[b].width(length));
            let face = &mut faces[face_of[a]];
            face.bend = face.bend.max(bend.abs());
            face.missed_volume += length * width * width * bend / 12.0;
            face.missed_share += length * width * bend * bend / 6.0;
        }
        faces.retain(|face| face.facets >= LEAST_FACETS);

        let enclosed = if self.is_exterior() { self.complement().volume() } else { self.volume() };
        let of_body = faces.iter().map(|face| face.missed_volume).sum::<f64>().abs() / enclosed;
        Faceting {
            bend: faces.iter().map(|face| face.bend).fold(0.0, f64::max),
            share: faces.iter().map(|face| face.missed_share / face.area).fold(of_body, f64::max),
        }
    }

    /// Each edge once, between its two triangles.
    fn edges(&self) -> Vec<Crease> {
        let directed = |(triangle, &[a, b, c]): (usize, &[u32; 3])| {
            [[a, b], [b, c], [c, a]].map(|ends| (ends, triangle))
        };
        let mut all: Vec<_> = self.corners().iter().enumerate().flat_map(directed).collect();
        all.sort_unstable_by_key(|&([a, b], _)| ([a.min(b), a.max(b)], a));
        let crease = |&[(ends, first), (_, second)]: &[([u32; 2], usize); 2]| {
            let [from, to]: [Point; 2] = ends.map(|vertex| self.vertices()[vertex as usize]);
            let [own, other] = [first, second].map(|triangle| self.triangle(triangle).normal());
            let axis = cross(own, other);
            let bend = norm(axis).atan2(dot(own, other)).copysign(dot(axis, sub(to, from)));
            Crease { between: [first, second], length: distance(from, to), bend }
        };
        all.as_chunks().0.iter().map(crease).collect()
    }
}

/// The creases between facets that may be parts of one curved face.
fn soft_creases(edges: &[Crease], facet_of: &[usize], facets: &[Facet]) -> Vec<Crease> {
    let mut creases = BTreeMap::new();
    for edge in edges {
        let [a, b] = edge.between.map(|triangle| facet_of[triangle]);
        let is_even = (facets[a].area - facets[b].area).abs() < 0.1 * facets[a].area;
        if a != b && edge.bend.abs() < if is_even { COARSE } else { SOFT } {
            let between = [a.min(b), a.max(b)];
            creases.entry(between).or_insert(Crease { between, length: 0.0, bend: edge.bend }).length +=
                edge.length;
        }
    }
    creases.into_values().collect()
}

/// For each of `count` things, the first of those that the `creases` join it to.
fn components<'a>(count: usize, creases: impl Iterator<Item = &'a Crease>) -> Vec<usize> {
    let mut neighbours = vec![Vec::new(); count];
    for &Crease { between: [a, b], .. } in creases {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut firsts = vec![usize::MAX; count];
    for first in 0..count {
        let mut pending = vec![first];
        while let Some(own) = pending.pop() {
            if firsts[own] == usize::MAX {
                firsts[own] = first;
                pending.append(&mut neighbours[own]);
            }
        }
    }
    firsts
}
