//! The boundary of each face in the domain, and the origin of each of its sides.

use std::collections::HashSet;

use super::drawing::{DOMAIN, Drawing, region_of};
use super::faces::{Cycle, Faces, UNBOUNDED};
use super::graph::{Graph, HalfEdge};
use super::origin::Origin;
use crate::{Boundary, Error, Outline, Twin};

/// What a partition is made of.
pub(super) struct Parts {
    /// The boundary and the region of each subdomain.
    pub subdomains: Vec<(Boundary, Option<usize>)>,
    /// The origins of all their sides in turn.
    pub origins: Vec<Origin>,
}

/// A subdomain for each face that has an `innermost` shape.
pub(super) fn parts(
    drawing: &Drawing,
    graph: &Graph,
    faces: &Faces,
    innermost: &[Option<usize>],
) -> Result<Parts, Error> {
    let mut order: Vec<_> =
        innermost.iter().enumerate().filter_map(|(face, &shape)| Some((shape?, face))).collect();
    order.sort_unstable();
    let (mut parts, mut sides) = (Vec::new(), Vec::new());
    for (shape, face) in order {
        check_pinch(drawing, graph, faces, face)?;
        let outlines: Vec<Cycle> = faces.cycles[face].iter().map(directed).collect();
        let boundary = boundary(graph, &outlines, face == UNBOUNDED).map_err(|error| {
            let near =
                if let Error::Crossing { near, .. } = error { near } else { graph.middle(outlines[0][0]) };
            drawing.too_thin(shape, near)
        })?;
        parts.push((boundary, region_of(shape)));
        sides.extend(outlines.into_iter().flatten());
    }
    Ok(Parts { subdomains: parts, origins: origins(drawing, graph, &sides)? })
}

/// Fails if the walk round a face passes a node twice.
fn check_pinch(drawing: &Drawing, graph: &Graph, faces: &Faces, face: usize) -> Result<(), Error> {
    let mut passed = HashSet::new();
    let Some(node) = faces.half_edges(face).map(|half| graph.tail(half)).find(|&node| !passed.insert(node))
    else {
        return Ok(());
    };
    let near = graph.points[node].rounded();
    let meeting = graph.half_edges().filter(|&half| graph.tail(half) == node);
    let region = meeting.filter_map(|half| region_of(graph.piece(half).last_shape())).max();
    Err(region.map_or_else(|| drawing.too_thin(DOMAIN, near), |region| Error::Pinch { region, near }))
}

/// The cycle in the direction of its first edge, so that an outline which no region touches stays as it is.
fn directed(cycle: &Cycle) -> Cycle {
    if !cycle[0].is_backward() {
        return cycle.clone();
    }
    cycle[..1].iter().chain(cycle[1..].iter().rev()).map(|half| half.opposite()).collect()
}

fn boundary(graph: &Graph, outlines: &[Cycle], exterior: bool) -> Result<Boundary, Error> {
    let side = |&half: &HalfEdge| {
        if half.is_backward() { graph.curve(half).reversed() } else { graph.curve(half).clone() }
    };
    let outlines = outlines.iter().map(|cycle| Outline::new(cycle.iter().map(side).collect()));
    Boundary::new(outlines.collect::<Result<_, _>>()?, exterior)
}

/// The origins of the skeleton's `sides`, each of which runs in the direction of its half-edge.
fn origins(drawing: &Drawing, graph: &Graph, sides: &[HalfEdge]) -> Result<Vec<Origin>, Error> {
    let mut uses = vec![Vec::new(); graph.edges.len()];
    sides.iter().enumerate().for_each(|(side, half)| uses[half.edge()].push(side));
    let origin = |(own, &half): (usize, &HalfEdge)| {
        let piece = graph.piece(half);
        let twin = uses[half.edge()].iter().copied().find(|&side| side != own);
        match (piece.shapes[0] == DOMAIN, twin) {
            (true, None) => {
                let s = if half.is_backward() { [piece.s[1], piece.s[0]] } else { piece.s };
                Ok(Origin::Side { side: piece.side, s })
            }
            (false, Some(side)) => Ok(Origin::Interface(Twin { side, reversed: sides[side] != half })),
            // Edges within rounding of each other have left a node in the wrong order.
            _ => Err(drawing.too_thin(piece.last_shape(), graph.middle(half))),
        }
    };
    sides.iter().enumerate().map(origin).collect()
}
