//! Boxes in space, and a tree of them, for the other heatbem crates. Not covered by semver.

use super::Point;
use super::vector::{distance, midpoint, norm};

/// A closed box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { low: point, high: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1, 2].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub fn padded(self, margin: f64) -> Self {
        Self { low: self.low.map(|x| x - margin), high: self.high.map(|x| x + margin) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    pub fn distance(&self, point: Point) -> f64 {
        norm([0, 1, 2].map(|axis| (self.low[axis] - point[axis]).max(point[axis] - self.high[axis]).max(0.0)))
    }

    /// The square of the distance between two boxes.
    #[inline]
    pub fn squared_gap(&self, other: &Self) -> f64 {
        // x + |x| is twice the positive part, without a branch.
        let along = |k: usize| {
            let (above, below) = (self.low[k] - other.high[k], other.low[k] - self.high[k]);
            (above + above.abs()) + (below + below.abs())
        };
        0.25 * (along(0).powi(2) + along(1).powi(2) + along(2).powi(2))
    }

    pub fn diagonal(&self) -> f64 {
        distance(self.high, self.low)
    }

    /// The largest absolute value of a coordinate.
    pub fn magnitude(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |largest, x| x.abs().max(largest))
    }
}

/// A balanced tree of boxes, which are known by their index.
#[derive(Debug)]
pub struct BoxTree(Vec<Node>);

/// The first child of a node follows it.
#[derive(Clone, Copy, Debug)]
enum Node {
    Leaf(Bounds, usize),
    Fork(Bounds, usize),
}

impl BoxTree {
    /// Builds the tree of one or more boxes in O(n log n), by median cuts across the longest axis.
    pub fn new(boxes: &[Bounds]) -> Self {
        let mut centres: Vec<_> = boxes.iter().map(|own| midpoint(own.low, own.high)).zip(0..).collect();
        let mut tree = Self(Vec::with_capacity(2 * boxes.len()));
        tree.build(&mut centres, boxes);
        tree
    }

    fn build(&mut self, centres: &mut [(Point, usize)], boxes: &[Bounds]) -> Bounds {
        let node = self.0.len();
        self.0.push(Node::Leaf(boxes[centres[0].1], centres[0].1));
        if centres.len() > 1 {
            let Bounds { low, high } = Bounds::of(centres.iter().map(|centre| centre.0));
            let axis =
                (1..3).fold(0, |best, k| if high[k] - low[k] > high[best] - low[best] { k } else { best });
            let half = centres.len() / 2;
            centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (left, right) = centres.split_at_mut(half);
            let (first, second) = (self.build(left, boxes), self.0.len());
            self.0[node] = Node::Fork(first.union(self.build(right, boxes)), second);
        }
        *self.bounds(node)
    }

    #[inline]
    fn bounds(&self, node: usize) -> &Bounds {
        let (Node::Leaf(bounds, _) | Node::Fork(bounds, _)) = &self.0[node];
        bounds
    }

    /// Visits the items whose boxes pass a test, which every box around them must pass too.
    pub fn search(&self, passes: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        self.search_in(0, passes, visit);
    }

    fn search_in(&self, node: usize, passes: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(usize)) {
        match self.0[node] {
            _ if !passes(self.bounds(node)) => {}
            Node::Leaf(_, item) => visit(item),
            Node::Fork(_, second) => {
                self.search_in(node + 1, passes, visit);
                self.search_in(second, passes, visit);
            }
        }
    }

    /// Visits every item that may be nearest to `point` within `radius`. `visit` returns its distance.
    pub fn approach(&self, point: Point, mut radius: f64, visit: &mut impl FnMut(usize) -> f64) {
        self.approach_in(0, point, &mut radius, visit);
    }

    fn approach_in(&self, node: usize, point: Point, radius: &mut f64, visit: &mut impl FnMut(usize) -> f64) {
        match self.0[node] {
            Node::Leaf(_, item) => *radius = radius.min(visit(item)),
            Node::Fork(_, second) => {
                let mut children =
                    [node + 1, second].map(|child| (self.bounds(child).distance(point), child));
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
    }
}
