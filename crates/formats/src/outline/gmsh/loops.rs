//! Finds the edges that belong to one cell only, and chains them into closed loops.

use std::collections::{BTreeMap, HashSet};

use super::sections::{Cell, Mesh};
use crate::Error;
use crate::text::Text;

/// An edge of the boundary.
pub(super) struct Edge {
    /// From one end to the other, with those of a higher order between.
    pub nodes: Vec<usize>,
    /// Where its cell stands in the file.
    pub line: usize,
}

impl Edge {
    pub fn ends(&self) -> [usize; 2] {
        [self.nodes[0], self.nodes[self.nodes.len() - 1]]
    }
}

/// At least one loop, in which each edge starts where the one before ends.
pub(super) fn boundary(text: &Text, mesh: &Mesh) -> Result<Vec<Vec<Edge>>, Error> {
    let edges = free_edges(text, mesh)?;
    if edges.is_empty() {
        return Err(
            text.error(None, "the file has no cells with a boundary; mesh the geometry before saving")
        );
    }
    let mut meeting: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (k, edge) in edges.iter().enumerate() {
        for end in edge.ends() {
            meeting.entry(end).or_default().push(k);
        }
    }
    if let Some((node, at_node)) = meeting.iter().find(|(_, at_node)| at_node.len() != 2) {
        let cause = match at_node.len() {
            1 => "is open; Gmsh saves only what is in physical groups, so add a Physical Surface",
            _ => "touches itself or branches",
        };
        return Err(text.error(edges[at_node[0]].line, format!("at node {node} the boundary {cause}")));
    }

    let mut unused: Vec<Option<Edge>> = edges.into_iter().map(Some).collect();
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
fn free_edges(text: &Text, mesh: &Mesh) -> Result<Vec<Edge>, Error> {
    let has_area = mesh.cells.iter().any(|cell| cell.shape.corners > 2);
    // Version 2.2 repeats a cell for each physical group that it is in.
    let mut seen = HashSet::new();
    let mut all: Vec<([usize; 2], &Cell, usize)> = Vec::new();
    for cell in mesh.cells.iter().filter(|cell| (cell.shape.corners > 2) == has_area) {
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
    all.sort_unstable_by_key(|&(ends, cell, _)| (ends, cell.line));

    let mut free = Vec::new();
    for sharing in all.chunk_by(|a, b| a.0 == b.0) {
        match *sharing {
            [(_, cell, k)] => {
                free.push(Edge { nodes: cell.shape.edge(mesh.nodes_of(cell), k), line: cell.line })
            }
            [_, _, ([a, b], cell, _), ..] => {
                let cause =
                    format!("more than two cells share the edge from node {a} to {b}; the surfaces overlap");
                return Err(text.error(cell.line, cause));
            }
            _ => {}
        }
    }
    Ok(free)
}
