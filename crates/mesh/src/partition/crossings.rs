//! Crossings of the edges of a graph, with each other and with rays.

use super::drawing::Drawing;
use super::graph::{Edge, Graph};
use crate::boundary::locate::crosses_ray;
use crate::bounds::Bounds;
use crate::box_tree::BoxTree;
use crate::outline::contact::Search;
use crate::outline::segments;
use crate::shape::{Anchor, Arc};
use crate::vector::norm;
use crate::{Error, Point};

/// The arcs of all edges, with a tree of their boxes.
pub(super) struct EdgeIndex<'a> {
    graph: &'a Graph,
    /// Each with its edge.
    arcs: Vec<(usize, &'a Arc)>,
    boxes: Vec<Bounds>,
    tree: BoxTree,
}

impl<'a> EdgeIndex<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let arcs_of =
            |index: usize| graph.edges[index].curve.chain.pieces().iter().map(move |(_, arc)| (index, arc));
        let arcs: Vec<_> = (0..graph.edges.len()).flat_map(arcs_of).collect();
        let boxes: Vec<_> =
            arcs.iter().map(|(_, arc)| arc.bounds().padded([arc.bounds().ulp(); 2])).collect();
        Self { graph, arcs, tree: BoxTree::new(&boxes), boxes }
    }

    /// Fails if edges of different shapes meet anywhere but at a node.
    pub fn check_apart(&self, drawing: &Drawing) -> Result<(), Error> {
        let edges = &self.graph.edges;
        let circles: Vec<_> = edges.iter().map(|edge| edge.curve.center_and_radius()).collect();
        let mut others = Vec::new();
        for (&(a, arc), bounds) in self.arcs.iter().zip(&self.boxes) {
            self.tree.meeting(bounds, &mut |other| {
                let b = self.arcs[other].0;
                if edges[a].piece.shapes[0] < edges[b].piece.shapes[0]
                    && !circles[a].zip(circles[b]).is_some_and(|(a, b)| never_cross(a, b, drawing.tolerance))
                {
                    others.push(other);
                }
            });
            others.sort_unstable();
            for (b, other) in others.drain(..).map(|other| self.arcs[other]) {
                if let Some(near) = self.contact(drawing, [&edges[a], &edges[b]], [arc, other]) {
                    return Err(drawing.conflict([a, b].map(|edge| edges[edge].piece.shapes[0]), near));
                }
            }
        }
        Ok(())
    }

    /// A point other than a node at which two arcs of two edges meet.
    fn contact(&self, drawing: &Drawing, [a, b]: [&Edge; 2], arcs: [&Arc; 2]) -> Option<Point> {
        let mut common = a.piece.nodes.into_iter().filter(|node| b.piece.nodes.contains(node));
        if a.curve.is_straight() && b.curve.is_straight() {
            let [first, second] = arcs.map(|arc| [arc.start().rounded(), arc.end().rounded()]);
            return if common.next().is_some() { None } else { segments::contact(first, second) };
        }
        let joints: Vec<Anchor> = common.map(|node| self.graph.points[node]).collect();
        let is_simple = |edge: &Edge| edge.curve.is_straight() || edge.curve.center_and_radius().is_some();
        // Lines and circles meet at most twice.
        if joints.len() == 2 && joints[0] != joints[1] && is_simple(a) && is_simple(b) {
            return None;
        }
        let [size, other_size] = [a, b].map(|edge| drawing.shapes[edge.piece.shapes[0]].diameter());
        Search::apart_from(&joints, drawing.resolution, size.min(other_size)).run(arcs.map(|arc| (arc, 0.0)))
    }

    /// Reports the edge of each arc that the ray from `point` towards +x crosses an odd number of times, of the edges
    /// that are `wanted`. The point must lie on none of those.
    pub fn cast_ray(&self, point: Point, wanted: impl Fn(usize) -> bool, mut crossed: impl FnMut(usize)) {
        self.tree.meeting(&Bounds { low: point, high: [f64::INFINITY, point[1]] }, &mut |index| {
            let (edge, arc) = self.arcs[index];
            if wanted(edge) && crosses_ray(&self.graph.edges[edge].curve, arc, point) {
                crossed(edge);
            }
        });
    }
}

/// Whether two circles, each a centre and a radius, are apart, tangent or the same. Their arcs then meet only at
/// nodes, which spares thin layers and narrow cusps a long bisection.
fn never_cross((a, radius_a): (Anchor, f64), (b, radius_b): (Anchor, f64), tolerance: f64) -> bool {
    // The centre of a flat arc is far away, and known only to some ulps of that distance.
    let slack = tolerance - 16.0 * f64::EPSILON * (radius_a + radius_b);
    let distance = norm(a.minus(b));
    distance > radius_a + radius_b - slack || distance < (radius_a - radius_b).abs() + slack
}
