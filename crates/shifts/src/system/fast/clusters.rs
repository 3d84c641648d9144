//! Which panels are far from which cluster of panels.
//!
//! Each body has a tree of its own. A cluster takes those sources of its parent that are far from it, and hands the others down. So a
//! target has each source of its body exactly once: in the far list of a cluster that holds it, or in the near list of its leaf.

use heatbem_mesh::solid::bounds::Bounds;

use super::far::FarField;
use super::order::{Node, Order};
use crate::system::layout::Face;
use crate::system::operator::Operator;

/// A source is far if it keeps this share of the diameter from a cluster. Down to 0.1 the time stays the same: the near lists
/// get shorter, and the skeletons larger.
const SEPARATION: f64 = 0.35;

pub(super) struct Cluster {
    pub body: usize,
    pub bounds: Bounds,
    /// Its panels in turn.
    pub panels: Vec<usize>,
    /// The sources that are far from it and not from its parent.
    pub far: Vec<Face>,
    /// For a leaf, those that are far from no cluster that holds it.
    pub near: Vec<Face>,
    pub children: Vec<Cluster>,
}

impl Cluster {
    /// The root of each body.
    pub fn roots(operator: &Operator, order: &Order, field: &FarField) -> Vec<Self> {
        let mut blocks = vec![Vec::new(); operator.model.bodies.len()];
        for (block, (panel, _)) in order.blocks.iter().enumerate() {
            for body in panel.iter().flat_map(|&panel| operator.panels.all()[panel].bodies()) {
                blocks[body].push(block);
            }
        }
        let root = |(body, blocks): (usize, &Vec<usize>)| {
            let build = |has_far_lists: bool| {
                let builder = Builder { order, field, body, has_far_lists };
                builder.cluster(&order.tree, blocks, &operator.layout.strips[body].faces)
            };
            if blocks.len() > operator.least_far {
                let root = build(true);
                if root.far_pairs() >= operator.least_far * blocks.len() {
                    return root;
                }
            }
            build(false)
        };
        blocks.iter().enumerate().map(root).collect()
    }

    fn far_pairs(&self) -> usize {
        self.all().iter().map(|cluster| cluster.panels.len() * cluster.far.len()).sum()
    }

    /// Itself and all below it.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }
}

struct Builder<'a> {
    order: &'a Order,
    field: &'a FarField<'a>,
    body: usize,
    has_far_lists: bool,
}

impl Builder<'_> {
    /// The cluster of the `blocks` that the body has within a `node`, with the `sources` that its parent hands down.
    fn cluster(&self, node: &Node, blocks: &[usize], sources: &[Face]) -> Cluster {
        let within = |child: &Node| {
            let [start, end] = [child.range.start, child.range.end];
            &blocks
                [blocks.partition_point(|&block| block < start)..blocks.partition_point(|&block| block < end)]
        };
        if let Some(only) = node.children.iter().find(|child| within(child).len() == blocks.len()) {
            return self.cluster(only, blocks, sources);
        }
        let panels: Vec<usize> = blocks.iter().filter_map(|&block| self.order.blocks[block].0).collect();
        let bounds = self.field.bounds_of(&panels);
        // A source that is large for its distance has no rule that serves the whole cluster.
        let is_far = |face: &Face| {
            let gap = self.field.gap_from(&bounds, face.panel);
            self.has_far_lists
                && gap > SEPARATION * bounds.diagonal()
                && self.field.of_source(face.panel, gap).is_some()
        };
        let (far, mut near): (Vec<Face>, Vec<Face>) = sources.iter().copied().partition(is_far);
        let children: Vec<Cluster> =
            node.children.iter().map(|child| self.cluster(child, within(child), &near)).collect();
        if !children.is_empty() {
            near = Vec::new();
        }
        Cluster { body: self.body, bounds, panels, far, near, children }
    }
}
