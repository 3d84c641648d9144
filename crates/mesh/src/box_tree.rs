//! A balanced tree of bounding boxes. For the other heatbem crates too; not covered by semver.

use crate::Point;
use crate::bounds::Bounds;

/// Items are known by their index. A subtree of n items fills 2n − 1 consecutive nodes: its root, the
/// subtree of the first ⌊n/2⌋ items, and that of the others.
#[derive(Debug)]
pub struct BoxTree {
    nodes: Vec<Bounds>,
    items: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Subtree {
    node: usize,
    first: usize,
    len: usize,
}

impl Subtree {
    fn children(self) -> [Self; 2] {
        let half = self.len / 2;
        [
            Self { node: self.node + 1, first: self.first, len: half },
            Self { node: self.node + 2 * half, first: self.first + half, len: self.len - half },
        ]
    }
}

impl BoxTree {
    /// Builds the tree of one or more boxes in O(n log n), by median cuts across the longer axis.
    pub fn new(boxes: &[Bounds]) -> Self {
        let centre = |b: &Bounds| [0, 1].map(|axis| 0.5 * (b.low[axis] + b.high[axis]));
        let mut centres: Vec<(Point, usize)> = boxes.iter().map(centre).zip(0..).collect();
        let mut tree = Self { nodes: Vec::with_capacity(2 * boxes.len()), items: Vec::new() };
        tree.build(&mut centres, boxes);
        tree
    }

    fn build(&mut self, centres: &mut [(Point, usize)], boxes: &[Bounds]) -> Bounds {
        let node = self.nodes.len();
        self.nodes.push(boxes[centres[0].1]);
        if let [(_, item)] = centres {
            self.items.push(*item);
        } else {
            let Bounds { low, high } = Bounds::of(centres.iter().map(|c| c.0));
            let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
            let half = centres.len() / 2;
            centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (left, right) = centres.split_at_mut(half);
            self.nodes[node] = self.build(left, boxes).union(self.build(right, boxes));
        }
        self.nodes[node]
    }

    fn root(&self) -> Subtree {
        Subtree { node: 0, first: 0, len: self.items.len() }
    }

    /// Visits the items whose boxes meet `region`.
    pub fn meeting(&self, region: &Bounds, visit: &mut impl FnMut(usize)) {
        self.meeting_in(self.root(), region, visit);
    }

    fn meeting_in(&self, subtree: Subtree, region: &Bounds, visit: &mut impl FnMut(usize)) {
        if !self.nodes[subtree.node].meets(region) {
            return;
        }
        if subtree.len == 1 {
            return visit(self.items[subtree.first]);
        }
        for child in subtree.children() {
            self.meeting_in(child, region, visit);
        }
    }

    /// Visits every item that may be nearest to `point` within `radius`. `visit` returns its distance.
    pub fn approach(&self, point: Point, mut radius: f64, visit: &mut impl FnMut(usize) -> f64) {
        self.approach_in(self.root(), point, &mut radius, visit);
    }

    fn approach_in(
        &self,
        subtree: Subtree,
        point: Point,
        radius: &mut f64,
        visit: &mut impl FnMut(usize) -> f64,
    ) {
        if subtree.len == 1 {
            *radius = radius.min(visit(self.items[subtree.first]));
            return;
        }
        let mut children = subtree.children().map(|child| (self.nodes[child.node].distance(point), child));
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (distance, child) in children {
            if distance <= *radius {
                self.approach_in(child, point, radius, visit);
            }
        }
    }
}
