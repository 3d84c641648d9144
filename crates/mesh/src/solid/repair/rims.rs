//! The rims of the flat faces: without the vertices along straight lines, and with long edges cut evenly.

use super::edges::edges;
use super::face::Face;
use super::topology::Topology;
use crate::solid::Point;
use crate::solid::bounds::Bounds;
use crate::solid::surface::Shells;
use crate::solid::vector::{between, distance, nearest_on_segment};

/// An edge is cut if it is longer than so many widths of one of its faces, and than this share of the diameter.
/// Refinement keeps the shape of a triangle, but the cost grows faster than their number; so slender ones stay.
const WIDTHS: f64 = 4.0;
const SHARE: f64 = 0.25;

/// An edge between two faces, with the one on its left first.
#[derive(Clone, Copy)]
struct Border {
    ends: [u32; 2],
    faces: [usize; 2],
}

/// For each face the edges that have it on their left. New points are added to `vertices`.
pub(super) fn trace(
    shells: &Shells,
    topology: &Topology,
    faces: &[Face],
    face_of: &[usize],
    tolerance: f64,
    vertices: &mut Vec<Point>,
) -> Vec<Vec<[u32; 2]>> {
    let (mut borders, mut perimeters) = (Vec::new(), vec![0.0; faces.len()]);
    for (triangle, &corners) in shells.corners.iter().enumerate() {
        for ends in edges(corners) {
            let faces = [triangle, topology.across(shells, triangle, ends)].map(|own| face_of[own]);
            if faces[0] != faces[1] {
                borders.push(Border { ends, faces });
                perimeters[faces[0]] += distance(shells.point(ends[0]), shells.point(ends[1]));
            }
        }
    }
    let diameter = Bounds::of(shells.vertices.iter().copied()).diagonal();
    // Twice the area over the perimeter is the width of a strip.
    let longest = |face: usize| (WIDTHS * 2.0 * faces[face].area / perimeters[face]).max(SHARE * diameter);

    let mut rims = vec![Vec::new(); faces.len()];
    for (chain, [left, right]) in chains(borders) {
        let is_kept = faces[left].is_kept || faces[right].is_kept;
        let corners = if is_kept { chain } else { straightened(shells, &chain, tolerance) };
        for ends in corners.windows(2) {
            let [a, b] = [ends[0], ends[1]].map(|vertex| shells.point(vertex));
            // Lengths that are equal but for rounding get the same number of pieces.
            let pieces = if is_kept {
                1.0
            } else {
                (distance(a, b) / longest(left).min(longest(right)) - 1e-3).ceil()
            };
            let mut path = vec![ends[0]];
            for step in 1..pieces as u32 {
                path.push(vertices.len() as u32);
                vertices.push(between(a, b, f64::from(step) / pieces));
            }
            path.push(ends[1]);
            rims[left].extend(path.windows(2).map(|two| [two[0], two[1]]));
            rims[right].extend(path.windows(2).map(|two| [two[1], two[0]]));
        }
    }
    rims
}

/// The paths along which the same two faces meet, each once. A loop starts at its lowest vertex, which is a corner.
fn chains(mut borders: Vec<Border>) -> Vec<(Vec<u32>, [usize; 2])> {
    borders.sort_unstable_by_key(|border| border.ends);
    let leaving = |vertex: u32| {
        borders.partition_point(|own| own.ends[0] < vertex)
            ..borders.partition_point(|own| own.ends[0] <= vertex)
    };
    let is_junction = |vertex: u32| leaving(vertex).len() != 2;
    let (mut chains, mut is_used) = (Vec::new(), vec![false; borders.len()]);
    for loops in [false, true] {
        for (first, &Border { ends, faces }) in borders.iter().enumerate() {
            if is_used[first] || faces[0] > faces[1] || !(loops || is_junction(ends[0])) {
                continue;
            }
            let (mut chain, mut next) = (vec![ends[0]], Some(first));
            while let Some(own) = next.filter(|&own| !is_used[own]) {
                is_used[own] = true;
                let end = borders[own].ends[1];
                chain.push(end);
                next = if is_junction(end) {
                    None
                } else {
                    leaving(end).find(|&other| borders[other].faces == faces)
                };
            }
            chains.push((chain, faces));
        }
    }
    chains
}

/// The vertices of a path that Douglas and Peucker's method keeps.
fn straightened(shells: &Shells, chain: &[u32], tolerance: f64) -> Vec<u32> {
    let (mut corners, mut pending) = (vec![chain[0]], vec![(0, chain.len() - 1)]);
    while let Some((first, last)) = pending.pop() {
        let ends @ [a, b] = [first, last].map(|k| shells.point(chain[k]));
        let deviation = |point| distance(between(a, b, nearest_on_segment(point, ends)), point);
        let deviations = (first + 1..last).map(|k| (deviation(shells.point(chain[k])), k));
        match deviations.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((worst, k)) if worst > tolerance => pending.extend([(k, last), (first, k)]),
            _ => corners.push(chain[last]),
        }
    }
    // Of a stretch that runs parallel to a chord, any vertex may have been the farthest.
    let mut kept = vec![corners[0]];
    for (k, &vertex) in corners.iter().enumerate().skip(1) {
        let is_on_line = corners.get(k + 1).is_some_and(|&next| {
            let (ends @ [a, b], point) =
                ([kept[kept.len() - 1], next].map(|own| shells.point(own)), shells.point(vertex));
            distance(between(a, b, nearest_on_segment(point, ends)), point) <= 0.5 * tolerance
        });
        kept.extend((!is_on_line).then_some(vertex));
    }
    kept
}
