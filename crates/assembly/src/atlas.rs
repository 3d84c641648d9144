//! A binary tree over the arcs of a boundary, which every mesh of a frame shares.

use heatbem_mesh::{Frame, Span};

use crate::fast::skeleton::Skeletons;
use crate::lag::shelf::Shelf;
use crate::lag::support::Segment;
use crate::plane::{Capsule, inner};

/// A group of panels, a span of several arcs, or one arc.
#[derive(Debug)]
pub(crate) struct Chart {
    pub bound: Capsule,
    pub children: Option<[usize; 2]>,
    /// The span, unless this is a group.
    pub segment: Option<Segment>,
    pub skeletons: Skeletons,
}

#[derive(Debug)]
pub(crate) struct Atlas {
    pub frame: Frame,
    /// Children come before their parents.
    pub charts: Vec<Chart>,
    pub shelf: Shelf,
}

impl Atlas {
    pub fn new(frame: &Frame) -> Self {
        let mut atlas = Self { frame: frame.clone(), charts: Vec::new(), shelf: Shelf::default() };
        let panels = 0..frame.panel_count();
        let mut panels: Vec<usize> = panels.map(|root| atlas.add_span(Span::whole(root))).collect();
        atlas.add_group(&mut panels);
        atlas
    }

    pub fn root(&self) -> usize {
        self.charts.len() - 1
    }

    fn add(&mut self, bound: Capsule, children: Option<[usize; 2]>, segment: Option<Segment>) -> usize {
        self.charts.push(Chart { bound, children, segment, skeletons: Skeletons::default() });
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
        let bound = Capsule::around(&members.iter().map(|&i| self.charts[i].bound).collect::<Vec<_>>());
        let along = |i: &usize| -> f64 {
            self.charts[*i]
                .bound
                .ends
                .iter()
                .map(|end| 0.5 * inner(end.minus(bound.ends[0]), bound.axis))
                .sum()
        };
        members.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let least = members.len().div_ceil(8);
        let middle = members.partition_point(|i| along(i) < 0.5 * inner(bound.axis, bound.axis));
        let (first, second) = members.split_at_mut(middle.clamp(least, members.len() - least));
        let children = [self.add_group(first), self.add_group(second)];
        self.add(bound, Some(children), None)
    }

    /// Visits the arcs that may come within `distance` of `near`.
    pub fn visit_near(&self, near: &Capsule, distance: f64, visit: &mut impl FnMut(&Segment)) {
        let mut open = vec![self.root()];
        while let Some(chart) = open.pop().map(|i| &self.charts[i]) {
            if chart.bound.gap(near) > distance {
                continue;
            }
            match (&chart.children, &chart.segment) {
                (Some(children), _) => open.extend(children),
                (None, Some(segment)) => visit(segment),
                (None, None) => {}
            }
        }
    }
}
