//! Merges coplanar triangles into faces, and triangulates these anew.

use super::face::{self, Face};
use super::rims;
use super::topology::Topology;
use crate::solid::surface::Shells;
use crate::solid::vector::{add, between, dot, norm, scaled, sub};

/// A face that cannot be triangulated keeps its triangles and its rim, which may make a neighbour fail in turn.
const ROUNDS: usize = 4;
/// The cosine of the angle by which a triangle may be tilted against its face. Rounding tilts slivers a lot.
const LEAST_COSINE: f64 = 0.9;

/// The same surface, to within `tolerance`, in other triangles.
pub(super) fn merge(shells: &Shells, topology: &Topology, tolerance: f64) -> Option<Shells> {
    let (mut faces, face_of) = grow(shells, topology, tolerance);
    for _ in 0..ROUNDS {
        let mut merged =
            Shells { vertices: shells.vertices.clone(), names: shells.names.clone(), ..Shells::default() };
        let rims = rims::trace(shells, topology, &faces, &face_of, tolerance, &mut merged.vertices);
        let mut is_done = true;
        for (face, rim) in faces.iter_mut().zip(&rims) {
            let triangles = match face.is_kept {
                true => Some(face.triangles.iter().map(|&triangle| shells.corners[triangle]).collect()),
                false => face::triangulate(face, rim, &mut merged.vertices),
            };
            (face.is_kept, is_done) = (face.is_kept || triangles.is_none(), is_done && triangles.is_some());
            merged.corners.extend(triangles.into_iter().flatten());
            merged.sides.resize(merged.corners.len(), shells.sides[face.triangles[0]]);
        }
        if is_done {
            return Some(merged);
        }
    }
    None
}

/// The faces, and the face of each triangle. Each grows from the largest triangle that is left, whose plane is surest,
/// and its plane is fitted anew as it grows.
fn grow(shells: &Shells, topology: &Topology, tolerance: f64) -> (Vec<Face>, Vec<usize>) {
    let mut seeds: Vec<_> = shells.triangles().map(|triangle| triangle.area()).zip(0..).collect();
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut faces, mut face_of) = (Vec::new(), vec![usize::MAX; seeds.len()]);
    for (area, seed) in seeds {
        if face_of[seed] != usize::MAX {
            continue;
        }
        face_of[seed] = faces.len();
        let first = shells.triangle(seed);
        let mut face = Face {
            triangles: vec![seed],
            area,
            normal: first.normal(),
            centre: first.centroid(),
            is_kept: false,
        };
        let (mut vector_area, mut next) = (scaled(face.normal, area), 0);
        while let Some(&own) = face.triangles.get(next) {
            for other in topology.neighbours[own].map(|other| other as usize) {
                let triangle = shells.triangle(other);
                if face_of[other] == usize::MAX
                    && shells.sides[other] == shells.sides[seed]
                    && triangle
                        .0
                        .iter()
                        .all(|&corner| dot(sub(corner, face.centre), face.normal).abs() <= tolerance)
                    && dot(triangle.normal(), face.normal) > LEAST_COSINE
                {
                    face_of[other] = faces.len();
                    face.triangles.push(other);
                    face.area += triangle.area();
                    face.centre = between(face.centre, triangle.centroid(), triangle.area() / face.area);
                    vector_area = add(vector_area, scaled(triangle.normal(), triangle.area()));
                    face.normal = vector_area.map(|part| part / norm(vector_area));
                }
            }
            next += 1;
        }
        faces.push(face);
    }
    (faces, face_of)
}
