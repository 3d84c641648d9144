//! Drops repeated and flat triangles, and closes the seams where an edge passes by a vertex.

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

use super::edges::{edges, height, undirected};
use crate::solid::Triangle;
use crate::solid::bounds::{Bounds, BoxTree};
use crate::solid::surface::Shells;
use crate::solid::vector::{between, distance, nearest_on_segment};

/// The boxes that may be looked at in closing seams: a second's work, which only a heap of loose triangles needs.
const MOST_BOXES: usize = 30_000_000;

/// Leaves the triangles, and the corners of each, in ascending order.
pub(super) fn mend(shells: &mut Shells, tolerance: f64) {
    // A flat triangle leaves a seam, with its middle vertex on the edge of a neighbour.
    let mut triangles: Vec<_> = shells.corners.iter().copied().zip(shells.sides.iter().copied()).collect();
    triangles
        .retain(|(corners, _)| height(&Triangle(corners.map(|vertex| shells.point(vertex)))) > tolerance);
    drop_repeats(&mut triangles);
    let cuts = seams(shells, &rim(&triangles), tolerance);
    if !cuts.is_empty() {
        triangles = triangles
            .iter()
            .flat_map(|&(corners, side)| cut(corners, &cuts).into_iter().map(move |part| (part, side)))
            .collect();
        drop_repeats(&mut triangles);
    }
    (shells.corners, shells.sides) = triangles.into_iter().unzip();
}

/// Keeps one of each, or none of a fin: two triangles back to back, without which their edges are in order.
fn drop_repeats(triangles: &mut Vec<([u32; 3], u32)>) {
    triangles.iter_mut().for_each(|own| own.0.sort_unstable());
    triangles.sort_unstable();
    let mut pairs: BTreeSet<_> = triangles
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() % 2 == 0)
        .map(|same| same[0].0)
        .collect();
    triangles.dedup_by_key(|own| own.0);
    if !pairs.is_empty() {
        let rim = rim(triangles);
        pairs.retain(|&corners| {
            edges(corners).iter().all(|&edge| rim.binary_search(&undirected(edge)).is_ok())
        });
        // A lone triangle stays, and is reported as open.
        if pairs.len() < triangles.len() {
            triangles.retain(|own| !pairs.contains(&own.0));
        }
    }
}

/// The edges that an odd number of triangles have, in ascending order.
fn rim(triangles: &[([u32; 3], u32)]) -> Vec<[u32; 2]> {
    let mut all: Vec<_> = triangles.iter().flat_map(|own| edges(own.0).map(undirected)).collect();
    all.sort_unstable();
    all.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// For each edge of the `rim`, the vertices of the rim that lie on it, from its first end to its second.
fn seams(shells: &Shells, rim: &[[u32; 2]], tolerance: f64) -> HashMap<[u32; 2], Vec<u32>> {
    let mut cuts = HashMap::new();
    let vertices: Vec<u32> = rim.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
    if vertices.is_empty() {
        return cuts;
    }
    let tree =
        BoxTree::new(&vertices.iter().map(|&vertex| Bounds::of([shells.point(vertex)])).collect::<Vec<_>>());
    let boxes = Cell::new(0);
    for &edge in rim {
        let ends @ [a, b] = edge.map(|vertex| shells.point(vertex));
        let (around, mut found) = (Bounds::of(ends).padded(tolerance), Vec::new());
        let passes = |bounds: &Bounds| {
            boxes.set(boxes.get() + 1);
            bounds.meets(&around)
        };
        tree.search(&passes, &mut |index| {
            let (vertex, point) = (vertices[index], shells.point(vertices[index]));
            let share = nearest_on_segment(point, ends);
            // A little more than the height of a dropped triangle, which was rounded differently.
            if !edge.contains(&vertex)
                && 0.0 < share
                && share < 1.0
                && distance(between(a, b, share), point) <= 1.01 * tolerance
            {
                found.push((share, vertex));
            }
        });
        if boxes.get() > MOST_BOXES {
            return HashMap::new();
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.extend((!found.is_empty()).then(|| (edge, found.iter().map(|own| own.1).collect())));
    }
    cuts
}

/// A triangle in parts that have the vertices on its edges as corners.
fn cut(corners: [u32; 3], cuts: &HashMap<[u32; 2], Vec<u32>>) -> Vec<[u32; 3]> {
    let on_edges = edges(corners).map(|edge| {
        let mut own = cuts.get(&undirected(edge)).cloned().unwrap_or_default();
        if edge[0] > edge[1] {
            own.reverse();
        }
        own
    });
    let (mut parts, mut pending) = (Vec::new(), vec![(corners, [0, 1, 2].map(|k| &on_edges[k][..]))]);
    while let Some((corners, on_edges)) = pending.pop() {
        let Some(k) = (0..3).find(|&k| !on_edges[k].is_empty()) else {
            let [a, b, c] = corners;
            parts.extend((a != b && b != c && c != a).then_some(corners));
            continue;
        };
        let turned = [k, (k + 1) % 3, (k + 2) % 3];
        let ([a, b, c], [ab, bc, ca]) = (turned.map(|k| corners[k]), turned.map(|k| on_edges[k]));
        let middle = ab.len() / 2;
        pending.push(([a, ab[middle], c], [&ab[..middle], &[], ca]));
        pending.push(([ab[middle], b, c], [&ab[middle + 1..], bc, &[]]));
    }
    parts
}
