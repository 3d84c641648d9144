//! Strokes joined into a graph: ends that coincide are one node, a node on a stroke cuts it, and what is drawn twice is
//! one edge.

use std::collections::HashMap;

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::box_tree::BoxTree;

use super::curve::Curve;
use super::placing::Stroke;
use super::sheet::Sheet;
use crate::{Error, limits};

#[derive(Clone, Debug)]
pub(super) struct Edge {
    /// Its curve ends exactly at the nodes.
    pub stroke: Stroke,
    pub nodes: [usize; 2],
}

#[derive(Debug)]
pub(super) struct Network {
    pub nodes: Vec<Point>,
    /// At least one.
    pub edges: Vec<Edge>,
}

/// The value of s at which a node lies on an edge, and that node.
type Cut = (f64, usize);

impl Network {
    pub fn new(sheet: &Sheet, strokes: Vec<Stroke>) -> Result<Self, Error> {
        // Copies go first too, since their ends would hide that a line is attached to nothing.
        let network =
            Self::welded(sheet, strokes).without_copies(sheet)?.cut(sheet)?.without_copies(sheet)?;
        if network.edges.is_empty() {
            return Err(sheet.error(None, "no curve is longer than the gaps that are closed"));
        }
        Ok(network)
    }

    /// How many ends of edges each node has.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.nodes.len()];
        self.edges.iter().flat_map(|edge| edge.nodes).for_each(|node| degrees[node] += 1);
        degrees
    }

    pub fn edge_tree(&self) -> BoxTree {
        BoxTree::new(&self.edges.iter().map(|edge| edge.stroke.curve.bounds()).collect::<Vec<_>>())
    }

    /// A node lies at the first end that comes to it. Segments go first, since their ends are typed and not computed.
    fn welded(sheet: &Sheet, mut strokes: Vec<Stroke>) -> Self {
        strokes.sort_by_key(|stroke| !stroke.curve.is_straight());
        let ends: Vec<Point> = strokes.iter().flat_map(|stroke| stroke.curve.ends).collect();
        let tree = point_tree(&ends);
        let mut nodes = Vec::new();
        let mut node_of = vec![usize::MAX; ends.len()];
        for (index, &end) in ends.iter().enumerate() {
            if node_of[index] == usize::MAX {
                for other in meeting(&tree, Bounds::of([end]), sheet.tolerance) {
                    node_of[other] = node_of[other].min(nodes.len());
                }
                nodes.push(end);
            }
        }
        let mut network = Self { nodes, edges: Vec::new() };
        for (stroke, &nodes) in strokes.into_iter().zip(node_of.as_chunks::<2>().0) {
            network.push(sheet, stroke, nodes);
        }
        network
    }

    /// Adds an edge, unless it has shrunk to a node.
    fn push(&mut self, sheet: &Sheet, mut stroke: Stroke, nodes: [usize; 2]) {
        stroke.curve = stroke.curve.with_ends(nodes.map(|node| self.nodes[node]));
        if nodes[0] != nodes[1] || stroke.curve.bounds().diagonal() > 4.0 * sheet.tolerance {
            self.edges.push(Edge { stroke, nodes });
        }
    }

    fn cut(mut self, sheet: &Sheet) -> Result<Self, Error> {
        let mut cuts = self.cuts(sheet)?;
        self.spare_floating_lines(&mut cuts);
        for (Edge { stroke, nodes }, mut stops) in std::mem::take(&mut self.edges).into_iter().zip(cuts) {
            if stops.is_empty() {
                self.edges.push(Edge { stroke, nodes });
                continue;
            }
            stops.extend([(0.0, nodes[0]), (1.0, nodes[1])]);
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in stops.windows(2) {
                let curve = stroke.curve.part([pair[0].0, pair[1].0]);
                let part = Stroke { curve, layers: stroke.layers.clone(), line: stroke.line };
                self.push(sheet, part, [pair[0].1, pair[1].1]);
            }
        }
        Ok(self)
    }

    /// The nodes on each edge. Where a whole circle starts is an accident, and does not cut a line.
    fn cuts(&self, sheet: &Sheet) -> Result<Vec<Vec<Cut>>, Error> {
        let mut is_end = vec![false; self.nodes.len()];
        for edge in self.edges.iter().filter(|edge| !edge.stroke.curve.is_round()) {
            edge.nodes.into_iter().for_each(|node| is_end[node] = true);
        }
        let (tree, degrees) = (point_tree(&self.nodes), self.degrees());
        let mut count = 0;
        let on = |edge: &Edge| {
            let curve = &edge.stroke.curve;
            let mut near = meeting(&tree, curve.bounds(), sheet.tolerance);
            near.retain(|node| !edge.nodes.contains(node) && degrees[*node] > 0);
            sheet.spend(near.len(), &edge.stroke)?;
            near.retain(|&node| is_end[node] || !curve.is_straight());
            let cut = |node: usize| Some((curve.nearest(self.nodes[node], sheet.tolerance)?.0, node));
            let cuts: Vec<Cut> =
                near.into_iter().filter_map(cut).filter(|&(s, _)| 0.0 < s && s < 1.0).collect();
            count += cuts.len();
            if count > limits::DRAWING_ENTITIES {
                return Err(sheet.error(None, "too many curves overlap; choose the `layers` of the outline"));
            }
            Ok(cuts)
        };
        self.edges.iter().map(on).collect()
    }

    /// A line with two free ends, such as a centre line, may pass through vertices and divide nothing. It is cut only
    /// where another curve would be left with a free end.
    fn spare_floating_lines(&self, cuts: &mut [Vec<Cut>]) {
        let degrees = self.degrees();
        let mut is_free: Vec<bool> = degrees.iter().map(|&degree| degree == 1).collect();
        cuts.iter().flatten().for_each(|&(_, node)| is_free[node] = false);
        for (edge, cuts) in self.edges.iter().zip(cuts) {
            if edge.stroke.curve.is_straight() && edge.nodes.iter().all(|&node| is_free[node]) {
                cuts.retain(|&(_, node)| degrees[node] == 1);
            }
        }
    }

    fn without_copies(self, sheet: &Sheet) -> Result<Self, Error> {
        let mut edges: Vec<Edge> = Vec::new();
        let mut between: HashMap<[usize; 2], Vec<usize>> = HashMap::new();
        for edge in self.edges {
            let [from, to] = edge.nodes;
            let known = between.entry([from.min(to), from.max(to)]).or_default();
            sheet.spend(known.len(), &edge.stroke)?;
            // The ends of both were moved by up to the tolerance.
            let reach = 4.0 * sheet.tolerance;
            match known.iter().find(|&&other| follows(&edge.stroke.curve, &edges[other].stroke.curve, reach))
            {
                Some(&other) => {
                    let layers = &mut edges[other].stroke.layers;
                    for layer in edge.stroke.layers {
                        layers.extend((!layers.contains(&layer)).then_some(layer));
                    }
                }
                None => {
                    known.push(edges.len());
                    edges.push(edge);
                }
            }
        }
        Ok(Self { nodes: self.nodes, edges })
    }
}

/// Whether `curve` stays on `other`, which has the same ends.
fn follows(curve: &Curve, other: &Curve, reach: f64) -> bool {
    [0.5, 0.25, 0.75].into_iter().all(|s| other.nearest(curve.at(s), reach).is_some())
}

/// There must be a point.
pub(super) fn point_tree(points: &[Point]) -> BoxTree {
    BoxTree::new(&points.iter().map(|&point| Bounds::of([point])).collect::<Vec<_>>())
}

/// The items whose boxes come within `margin` of `bounds`, along each axis.
pub(super) fn meeting(tree: &BoxTree, bounds: Bounds, margin: f64) -> Vec<usize> {
    let mut items = Vec::new();
    tree.meeting(&bounds.padded([margin; 2]), &mut |item| items.push(item));
    items
}
