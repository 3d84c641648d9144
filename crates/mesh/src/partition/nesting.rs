//! Which shapes hold each face, and the check that regions lie in the domain and are nested or apart.

use super::drawing::{DOMAIN, Drawing, region_of};
use super::faces::{Faces, UNBOUNDED};
use super::graph::Graph;
use crate::Error;

/// The innermost shape that holds each face; `None` for a face outside the domain.
///
/// Only their parts in the domain count when regions are compared, so a region may leave out a hole or enclose it.
pub(super) fn innermost_shapes(
    drawing: &Drawing,
    graph: &Graph,
    faces: &Faces,
) -> Result<Vec<Option<usize>>, Error> {
    let mut holders = holders(drawing, graph, faces);
    holders.iter_mut().filter(|shapes| !shapes.contains(&DOMAIN)).for_each(Vec::clear);
    let is_outside = |half| holders[faces.of(half)].is_empty();
    if let Some(half) = graph.half_edges().find(|&half| is_outside(half) && is_outside(half.opposite())) {
        return Err(drawing.conflict([DOMAIN, graph.piece(half).last_shape()], graph.middle(half)));
    }
    let mut face_counts = vec![0; drawing.shapes.len()];
    holders.iter().flatten().for_each(|&shape| face_counts[shape] += 1);
    if let Some(shape) = face_counts.iter().position(|&count| count == 0) {
        return Err(drawing.conflict([DOMAIN, shape], drawing.shapes[shape].point(0, 0.0)));
    }

    // A shape that holds another has at least as many faces, so this orders nested shapes from the inside out.
    let rank = |shape: usize| (shape == DOMAIN, face_counts[shape], shape);
    holders.iter_mut().for_each(|shapes| shapes.sort_unstable_by_key(|&shape| rank(shape)));
    // Regions are nested or apart if each is followed by the same shape in all of its faces.
    let mut parents = vec![None; drawing.shapes.len()];
    for (shapes, cycles) in holders.iter().zip(&faces.cycles) {
        for pair in shapes.windows(2) {
            let own = (pair[1], cycles[0][0]);
            let known = *parents[pair[0]].get_or_insert(own);
            if known.0 != own.0 {
                let (other, half) = std::cmp::min_by_key(known, own, |(parent, _)| rank(*parent));
                return Err(drawing.conflict([pair[0], other], graph.middle(half)));
            }
        }
    }
    for (first, parent) in parents[1..].iter().enumerate() {
        let same_size = parent.filter(|&(parent, _)| face_counts[parent] == face_counts[first + 1]);
        if let Some(second) = same_size.and_then(|(parent, _)| region_of(parent)) {
            return Err(Error::RegionsIdentical { first, second });
        }
    }

    let innermost: Vec<_> = holders.iter().map(|shapes| shapes.first().copied()).collect();
    let covered = (1..drawing.shapes.len()).position(|shape| !innermost.contains(&Some(shape)));
    covered.map_or(Ok(innermost), |region| Err(Error::RegionCovered { region }))
}

/// The shapes that hold each face. To cross an edge is to enter or leave each shape that runs along it.
fn holders(drawing: &Drawing, graph: &Graph, faces: &Faces) -> Vec<Vec<usize>> {
    let mut holders = vec![None; faces.cycles.len()];
    let far_away = if drawing.shapes[DOMAIN].is_exterior() { vec![DOMAIN] } else { Vec::new() };
    holders[UNBOUNDED] = Some(far_away.clone());
    let mut open = vec![(UNBOUNDED, far_away)];
    while let Some((face, shapes)) = open.pop() {
        for half in faces.half_edges(face) {
            let neighbour = faces.of(half.opposite());
            holders[neighbour].get_or_insert_with(|| {
                let beyond = symmetric_difference(&shapes, &graph.piece(half).shapes);
                open.push((neighbour, beyond.clone()));
                beyond
            });
        }
    }
    holders.into_iter().map(Option::unwrap_or_default).collect()
}

fn symmetric_difference(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut all = [a, b].concat();
    all.sort();
    all.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}
