//! The double integral ∫∫ (a(x) − b(y))² k(|x − y|) dx dy over two intervals that touch or lie
//! close, as a quadratic form in the nodal values of a and b.
//!
//! The shorter interval gets a fixed rule. For each of its points the longer one is bisected until
//! every part is well separated from that point. This one scheme follows the singularity at the
//! shared end for any ratio of lengths, and the ridge x = y of a sharp wedge.

use heatbem_mesh::vector::minus;
use heatbem_quadrature::cached::gauss;

use crate::faermann::basis::{Basis, MAX_NODES};
use crate::faermann::matrix::Matrix;

/// Gauss points on each part of the longer interval.
const POINTS: usize = 6;

/// A part is well separated from points at least two of its radii from its centre.
const SEPARATION_SQUARED: f64 = 4.0;

/// Bisection ends here where the intervals touch tangentially.
const MAX_DEPTH: u32 = 40;

/// A point of an interval, given a variable of integration in [0, 1].
#[derive(Clone, Copy)]
pub struct Place {
    /// From an origin common to both intervals.
    pub position: [f64; 2],
    /// The length element.
    pub speed: f64,
    /// The argument of the basis.
    pub parameter: f64,
}

/// An interval that carries an interpolant.
pub struct Interval<'a> {
    pub basis: &'a Basis,
    /// Its length, to tell the shorter one.
    pub length: f64,
    /// The number of parts on each of which `place` is smooth and nearly straight.
    pub parts: usize,
    pub place: &'a dyn Fn(f64) -> Place,
}

impl Interval<'_> {
    /// The point at `variable`, of a rule that gives it `weight`.
    pub fn node(&self, (variable, weight): (f64, f64)) -> Node {
        let Place { position, speed, parameter } = (self.place)(variable);
        Node { position, weight: weight * speed, basis: self.basis.at(parameter), load: 0.0 }
    }

    /// The size of a Gauss rule for the product of two interpolants with a smooth function.
    pub fn rule_size(&self, nodes: usize) -> usize {
        (nodes + 3 + self.parts).min(63)
    }
}

/// A quadrature point.
pub struct Node {
    pub position: [f64; 2],
    weight: f64,
    basis: [f64; MAX_NODES],
    /// The sum of the weights of the pairs that this point is part of.
    load: f64,
}

pub fn distance_squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    let [x, y] = minus(a, b);
    x * x + y * y
}

/// Sums w (a(x) − b(y))² over pairs of points, at a cost for each pair that is linear in the nodes.
pub struct PairSum {
    pub form: Matrix,
    /// The first row and the number of rows of the outer and of the inner interpolant.
    blocks: [(usize, usize); 2],
    /// Σ w × the inner basis, for the current outer point.
    moments: [f64; MAX_NODES],
}

impl PairSum {
    pub fn new(size: usize, outer: (usize, usize), inner: (usize, usize)) -> Self {
        Self { form: Matrix::zeros(size, size), blocks: [outer, inner], moments: [0.0; MAX_NODES] }
    }

    /// `kernel` takes the square of the distance. Points that rounding makes coincide are left out.
    pub fn add_pairs(&mut self, outer: &mut Node, inner: &mut [Node], kernel: impl Fn(f64) -> f64) {
        for inner in inner {
            let weight =
                outer.weight * inner.weight * kernel(distance_squared(outer.position, inner.position));
            if weight.is_finite() {
                outer.load += weight;
                inner.load += weight;
                let moments = &mut self.moments[..self.blocks[1].1];
                moments.iter_mut().zip(&inner.basis).for_each(|(moment, value)| *moment += weight * value);
            }
        }
    }

    /// Adds the terms in a² and ab, once all pairs of `outer` are in.
    pub fn finish_outer(&mut self, outer: &Node) {
        let [(i, m), (j, n)] = self.blocks;
        let (basis, moments) = (&outer.basis[..m], &self.moments[..n]);
        self.form.add_outer([i, i], outer.load, basis, basis);
        self.form.add_outer([i, j], -1.0, basis, moments);
        self.form.add_outer([j, i], -1.0, moments, basis);
        self.moments.fill(0.0);
    }

    /// Adds the terms in b², once all pairs are in.
    pub fn finish_inner(&mut self, inner: &[Node]) {
        let (j, n) = self.blocks[1];
        for node in inner.iter().filter(|node| node.load > 0.0) {
            self.form.add_outer([j, j], node.load, &node.basis[..n], &node.basis[..n]);
        }
    }
}

/// A part of the longer interval, bisected on demand.
struct Part {
    range: [f64; 2],
    centre: [f64; 2],
    radius_squared: f64,
    nodes: Vec<Node>,
    halves: Vec<Part>,
}

impl Part {
    fn new(interval: &Interval, range: [f64; 2]) -> Self {
        let position = |variable| (interval.place)(variable).position;
        let centre = position(range[0].midpoint(range[1]));
        let radius_squared =
            distance_squared(centre, position(range[0])).max(distance_squared(centre, position(range[1])));
        Self { range, centre, radius_squared, nodes: Vec::new(), halves: Vec::new() }
    }

    /// Calls `visit` with the points of a rule on this part that suits a singularity at `point`.
    fn rule_for(
        &mut self,
        interval: &Interval,
        point: [f64; 2],
        depth: u32,
        visit: &mut impl FnMut(&mut [Node]),
    ) {
        let [a, b] = self.range;
        if depth < MAX_DEPTH
            && distance_squared(point, self.centre) < SEPARATION_SQUARED * self.radius_squared
        {
            if self.halves.is_empty() {
                self.halves =
                    [[a, a.midpoint(b)], [a.midpoint(b), b]].map(|half| Self::new(interval, half)).into();
            }
            self.halves.iter_mut().for_each(|half| half.rule_for(interval, point, depth + 1, visit));
        } else {
            if self.nodes.is_empty() {
                self.nodes = gauss(POINTS)
                    .iter()
                    .map(|(x, w)| interval.node((a + x * (b - a), w * (b - a))))
                    .collect();
            }
            visit(&mut self.nodes);
        }
    }

    fn finish(&self, sum: &mut PairSum) {
        sum.finish_inner(&self.nodes);
        self.halves.iter().for_each(|half| half.finish(sum));
    }
}

/// The form on the values of `a`, followed by those of `b`. `kernel` takes the square of the distance.
pub fn cross_form(a: &Interval, b: &Interval, kernel: impl Fn(f64) -> f64 + Copy) -> Matrix {
    let (m, n) = (a.basis.len(), b.basis.len());
    let (outer, inner, mut sum) = if a.length <= b.length {
        (a, b, PairSum::new(m + n, (0, m), (m, n)))
    } else {
        (b, a, PairSum::new(m + n, (m, n), (0, m)))
    };
    // The square of an interpolant with n nodes needs about 3n/2 points in a composite rule.
    let count = (inner.basis.len().div_ceil(3)).max(inner.parts.min(64));
    let mut parts: Vec<_> =
        (0..count).map(|k| Part::new(inner, [k, k + 1].map(|end| end as f64 / count as f64))).collect();
    for point in gauss(outer.rule_size(m.max(n))).iter() {
        let mut node = outer.node(point);
        for part in &mut parts {
            part.rule_for(inner, node.position, 0, &mut |nodes| sum.add_pairs(&mut node, nodes, kernel));
        }
        sum.finish_outer(&node);
    }
    parts.iter().for_each(|part| part.finish(&mut sum));
    sum.form
}
