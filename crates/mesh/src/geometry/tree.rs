//! A binary tree over the arcs of a boundary, which every mesh of a frame shares.

use super::capsule::Capsule;
use super::segment::Segment;
use crate::vector::inner;
use crate::{Frame, Span};

/// A group of panels, a span of several arcs, or one arc.
#[derive(Debug)]
pub struct Node {
    pub bound: Capsule,
    pub children: Option<[usize; 2]>,
    /// The span, unless this is a group.
    pub segment: Option<Segment>,
}

#[derive(Debug)]
pub struct BoundaryTree {
    pub frame: Frame,
    /// Children come before their parents.
    pub nodes: Vec<Node>,
}

impl BoundaryTree {
    pub fn new(frame: &Frame) -> Self {
        let mut tree = Self { frame: frame.clone(), nodes: Vec::new() };
        let panels = 0..frame.panel_count();
        let mut panels: Vec<usize> = panels.map(|root| tree.add_span(Span::whole(root))).collect();
        tree.add_group(&mut panels);
        tree
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    fn add(&mut self, bound: Capsule, children: Option<[usize; 2]>, segment: Option<Segment>) -> usize {
        self.nodes.push(Node { bound, children, segment });
        self.root()
    }

    fn add_span(&mut self, span: Span) -> usize {
        let segment = Segment::new(&self.frame, span);
        let children = (segment.pieces.len() > 1).then(|| span.halves().map(|half| self.add_span(half)));
        self.add(segment.bound(), children, Some(segment))
    }

    /// Cuts the group across its longest direction, in the middle unless that leaves a half nearly empty.
    fn add_group(&mut self, members: &mut [usize]) -> usize {
        if let [only] = members {
            return *only;
        }
        let bound = Capsule::around(&members.iter().map(|&i| self.nodes[i].bound).collect::<Vec<_>>());
        let along = |i: &usize| -> f64 {
            self.nodes[*i]
                .bound
                .ends
                .iter()
                .map(|end| 0.5 * inner(end.minus(bound.ends[0]), bound.axis))
                .sum()
        };
        members.sort_by(|a, b| along(a).total_cmp(&along(b)));
        // An eighth on either side keeps the depth logarithmic.
        let least = members.len().div_ceil(8);
        let middle = members.partition_point(|i| along(i) < 0.5 * inner(bound.axis, bound.axis));
        let (first, second) = members.split_at_mut(middle.clamp(least, members.len() - least));
        let children = [self.add_group(first), self.add_group(second)];
        self.add(bound, Some(children), None)
    }

    /// Visits the arcs that may come within `distance` of `near`.
    pub fn visit_near(&self, near: &Capsule, distance: f64, visit: &mut impl FnMut(&Segment)) {
        let mut open = vec![self.root()];
        while let Some(node) = open.pop().map(|i| &self.nodes[i]) {
            if node.bound.gap(near) > distance {
                continue;
            }
            match (&node.children, &node.segment) {
                (Some(children), _) => open.extend(children),
                (None, Some(segment)) => visit(segment),
                (None, None) => {}
            }
        }
    }
}
