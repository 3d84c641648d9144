//! Finds the edges that belong to one cell only, and chains them into closed loops.

use std::collections::{BTreeMap, HashSet};

use super::mesh::{Cell, Mesh};
use crate::Error;
use crate::note::SAVE_SURFACE;
use crate::outline::plane::signed_area;
use crate::text::Text;

pub(super) const OVERLAP: &str = "the surfaces overlap. In Gmsh, cut a hole with BooleanDifference or by a second \
    Curve Loop of the Plane Surface, or join the surfaces with BooleanFragments";

/// An edge of the boundary.
pub(super) struct Edge<'a> {
    /// From one end to the other, with those of a higher order between.
    pub nodes: Vec<usize>,
    pub cell: &'a Cell,
}

impl Edge<'_> {
    pub fn ends(&self) -> [usize; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }
}

/// Positive if `cell` lies on the left of the line between two nodes, and negative on its right.
pub(super) fn side_of(mesh: &Mesh, [a, b]: [usize; 2], cell: &Cell) -> f64 {
    signed_area(&[mesh.point(a), mesh.point(b), mesh.center(cell)])
}

/// The boundary of `cells`: at least one loop, in which each edge starts where the one before ends.
pub(super) fn boundary<'a>(
    text: &Text,
    mesh: &Mesh,
    cells: &[&'a Cell],
) -> Result<Vec<Vec<Edge<'a>>>, Error> {
    let edges = free_edges(text, mesh, cells)?;
    if edges.is_empty() {
        return Err(
            text.error(None, format!("the file has no cells with a boundary; {SAVE_SURFACE} before saving"))
        );
    }
    let mut meeting: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (k, edge) in edges.iter().enumerate() {
        for end in edge.ends() {
            meeting.entry(end).or_default().push(k);
        }
    }
    if let Some((node, at_node)) = meeting.iter().find(|(_, at_node)| at_node.len() != 2) {
        let fault = if at_node.len() == 1 { "is open" } else { "touches itself or branches" };
        let advice = match mesh.has_area() {
            true => "surfaces must share whole curves, not points: in Gmsh, join them with BooleanFragments",
            false => SAVE_SURFACE,
        };
        return Err(
            text.error(edges[at_node[0]].cell.line, format!("at node {node} the boundary {fault}; {advice}"))
        );
    }

    let mut unused: Vec<Option<Edge<'_>>> = edges.into_iter().map(Some).collect();
    let mut loops = Vec::new();
    for &start in meeting.keys() {
        let (mut node, mut chain) = (start, Vec::new());
        while let Some(mut edge) = meeting[&node].iter().find_map(|&k| unused[k].take()) {
            if edge.ends()[0] != node {
                edge.nodes.reverse();
            }
            node = edge.ends()[1];
            chain.push(edge);
        }
        loops.extend((!chain.is_empty()).then_some(chain));
    }
    Ok(loops)
}

/// The edges of just one triangle or quadrangle. A mesh that has neither is its own boundary.
fn free_edges<'a>(text: &Text, mesh: &Mesh, cells: &[&'a Cell]) -> Result<Vec<Edge<'a>>, Error> {
    let has_area = cells.iter().any(|cell| cell.shape.has_area());
    // Version 2.2 repeats a cell for each physical group that it is in.
    let mut seen = HashSet::new();
    let mut all: Vec<([usize; 2], &Cell, usize)> = Vec::new();
    for &cell in cells.iter().filter(|cell| cell.shape.has_area() == has_area) {
        let corners = &mesh.nodes_of(cell)[..cell.shape.corners];
        let mut sorted = [usize::MAX; 4];
        sorted[..corners.len()].copy_from_slice(corners);
        sorted.sort_unstable();
        if seen.insert(sorted) {
            let ends = |k: usize| (corners[k], corners[(k + 1) % corners.len()]);
            // A quadrangle that stands for a triangle has an edge from a node to itself.
            for k in (0..cell.shape.edge_count()).filter(|&k| ends(k).0 != ends(k).1) {
                let (a, b) = ends(k);
                all.push(([a.min(b), a.max(b)], cell, k));
            }
        }
    }
    all.sort_unstable_by_key(|&(ends, cell, _)| (ends, cell.first_node));

    let mut free = Vec::new();
    for sharing in all.chunk_by(|a, b| a.0 == b.0) {
        match *sharing {
            [(_, cell, k)] => free.push(Edge { nodes: cell.shape.edge(mesh.nodes_of(cell), k), cell }),
            [_, _, ([a, b], cell, _), ..] => {
                let cause = format!("more than two cells share the edge from node {a} to {b}: {OVERLAP}");
                return Err(text.error(cell.line, cause));
            }
            // Within one surface this is a tangled cell, which leaves the boundary as it is.
            [([a, b], first, _), (_, second, _)]
                if has_area
                    && first.entity != second.entity
                    && side_of(mesh, [a, b], first) * side_of(mesh, [a, b], second) > 0.0 =>
            {
                let cause =
                    format!("two cells lie on the same side of the edge from node {a} to {b}: {OVERLAP}");
                return Err(text.error(second.line, cause));
            }
            _ => {}
        }
    }
    Ok(free)
}
