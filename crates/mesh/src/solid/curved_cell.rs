//! A triangle or a quadrilateral of any order, as meshers write them.

use super::chart::series::{Series, grid};
use super::chart::{Bent, Chart};
use super::coons::coons;
use super::lagrange::{on_line, rising, through};
use super::vector::{add, between, distance, dot, nearest_on_segment, scaled, sub};
use super::{Point, Triangle};

/// Nodes that leave a line or a plane by less than this share of the cell do so by rounding.
const STRAIGHT: f64 = 1e-9;

/// A cell of a surface: the polynomial through nodes that are evenly spaced in its parameters.
#[derive(Clone, Debug)]
pub struct CurvedCell {
    pub(super) corners: Vec<Point>,
    /// None if it is flat, with straight edges.
    pub(super) chart: Option<Chart>,
}

impl CurvedCell {
    /// The highest order.
    pub const MAX_ORDER: usize = 10;

    /// The cell with three or four `corners` and polynomials of that `order`. Its `nodes` are the corners, then the order − 1 on
    /// each edge in turn, and then the inner ones, which are listed like a smaller cell. The inner ones may be left out.
    ///
    /// `None` if there is no such cell, or a node is not finite.
    pub fn new(corners: usize, order: usize, nodes: &[Point]) -> Option<Self> {
        if !(3..=4).contains(&corners) || !(1..=Self::MAX_ORDER).contains(&order) {
            return None;
        }
        let lattice = lattice(corners, order);
        let is_complete = nodes.len() == lattice.len();
        if !is_complete && nodes.len() != corners * order
            || !nodes.as_flattened().iter().all(|x| x.is_finite())
        {
            return None;
        }
        let cell = Nodes { corners, order, offsets: nodes.iter().map(|&node| sub(node, nodes[0])).collect() };
        let chart = (!cell.is_flat()).then(|| {
            // A triangle between given edges has one more degree in collapsed parameters.
            let counts = [order + 1, order + 1 + usize::from(!is_complete && corners == 3)];
            let value =
                |at| if is_complete { cell.through_all(&lattice, at) } else { cell.between_edges(at) };
            let series = Series::of_samples(&grid(counts).map(value).collect::<Vec<_>>(), counts, counts);
            Chart::Bent(Bent::new(nodes[0], &series, corners == 3))
        });
        Some(Self { corners: nodes[..corners].to_vec(), chart })
    }

    /// Whether it is other than flat with straight edges.
    pub fn is_curved(&self) -> bool {
        self.chart.is_some()
    }

    /// Its corners, in turn.
    pub fn corners(&self) -> &[Point] {
        &self.corners
    }
}

impl From<Triangle> for CurvedCell {
    fn from(triangle: Triangle) -> Self {
        Self { corners: triangle.0.to_vec(), chart: None }
    }
}

/// The place of each node, in steps of 1/order.
fn lattice(corners: usize, order: usize) -> Vec<[usize; 2]> {
    if order == 0 {
        return vec![[0, 0]];
    }
    let units: &[[usize; 2]] =
        if corners == 3 { &[[0, 0], [1, 0], [0, 1]] } else { &[[0, 0], [1, 0], [1, 1], [0, 1]] };
    let mut places: Vec<[usize; 2]> = units.iter().map(|unit| unit.map(|x| x * order)).collect();
    for edge in 0..corners {
        let [from, to] = [units[edge], units[(edge + 1) % corners]];
        places.extend((1..order).map(|step| [0, 1].map(|k| from[k] * (order - step) + to[k] * step)));
    }
    if let Some(inner) = order.checked_sub(if corners == 3 { 3 } else { 2 }) {
        places.extend(lattice(corners, inner).into_iter().map(|place| place.map(|x| x + 1)));
    }
    places
}

struct Nodes {
    corners: usize,
    order: usize,
    /// From the first.
    offsets: Vec<Point>,
}

impl Nodes {
    /// The nodes along an edge, from one end to the other.
    fn edge(&self, edge: usize) -> impl Iterator<Item = Point> {
        let inner = &self.offsets[self.corners + edge * (self.order - 1)..][..self.order - 1];
        [self.offsets[edge]]
            .into_iter()
            .chain(inner.iter().copied())
            .chain([self.offsets[(edge + 1) % self.corners]])
    }

    fn is_flat(&self) -> bool {
        let triangle = Triangle([self.offsets[0], self.offsets[1], self.offsets[2]]);
        let tolerance = STRAIGHT * triangle.diameter();
        let is_straight = |edge: usize| {
            let [from, to] = [edge, (edge + 1) % self.corners].map(|corner| self.offsets[corner]);
            self.edge(edge).all(|node| {
                distance(between(from, to, nearest_on_segment(node, [from, to])), node) <= tolerance
            })
        };
        let is_in_plane = |&node: &Point| dot(node, triangle.normal()).abs() <= tolerance;
        (0..self.corners).all(is_straight) && self.offsets.iter().all(is_in_plane)
    }

    fn through_all(&self, lattice: &[[usize; 2]], [u, v]: [f64; 2]) -> Point {
        let order = self.order as f64;
        let factor = |[i, j]: [usize; 2]| match self.corners {
            3 => {
                rising(i, order * u * (1.0 - v))
                    * rising(j, order * v)
                    * rising(self.order - i - j, order * (1.0 - u) * (1.0 - v))
            }
            _ => on_line(self.order, i, u) * on_line(self.order, j, v),
        };
        lattice
            .iter()
            .zip(&self.offsets)
            .fold([0.0; 3], |sum, (&place, &node)| add(sum, scaled(node, factor(place))))
    }

    fn between_edges(&self, at: [f64; 2]) -> Point {
        coons(self.corners, |edge, x| through(self.edge(edge), self.order, x), at)
    }
}
