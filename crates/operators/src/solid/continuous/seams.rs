//! Which edges of elements carry the same polynomial.
//!
//! Two edges that overlap, at some time, carry one polynomial. So do all that are joined by a chain of such pairs: they
//! form a *seam*. The longest of them holds the others, and is their *master*.
//!
//! Edge k of an element runs from its corner k to the next, and has the number 3 × element + k.

use heatbem_mesh::Span;
use heatbem_mesh::solid::Mesh;
use rustc_hash::FxHashMap;

use crate::error::Error;

/// The child of a facet that touches none of its corners.
const MIDDLE: usize = 3;

/// An edge that no refinement has halved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Line {
    /// Between two vertices of the surface, from the lower number to the higher.
    Between([usize; 2]),
    /// Within a facet, along an edge of its middle child.
    Within { facet: u32, edge: usize },
}

/// Where an edge lies. The two sides of a line run along it in opposite directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Edge {
    line: Line,
    span: Span,
    is_backward: bool,
}

impl Edge {
    fn between(from: usize, to: usize) -> Self {
        Self {
            line: Line::Between([from.min(to), from.max(to)]),
            span: Span::whole(0),
            is_backward: from > to,
        }
    }

    /// Edge k of a facet is halved by the edges k of its children k and k + 1. The other two children share their edges k.
    fn of_facet(mesh: &Mesh, facet: u32, k: usize) -> Self {
        let Some((parent, child)) = mesh.parent(facet) else {
            let corners = mesh.surface().corners()[facet as usize];
            return Self::between(corners[k] as usize, corners[(k + 1) % 3] as usize);
        };
        if child == MIDDLE || child == (k + 2) % 3 {
            let line = Line::Within { facet: parent, edge: k };
            return Self { line, span: Span::whole(0), is_backward: child != MIDDLE };
        }
        let whole = Self::of_facet(mesh, parent, k);
        let is_second_half = (child == k) == whole.is_backward;
        Self { span: whole.span.halves()[usize::from(is_second_half)], ..whole }
    }

    /// The edge on the other side of the line, over `span`.
    fn opposite(self, span: Span) -> Self {
        Self { span, is_backward: !self.is_backward, ..self }
    }
}

/// The seams of all elements.
#[derive(Clone, Debug)]
pub(in crate::solid) struct Seams {
    edges: Vec<Edge>,
    /// For each edge, that of its seam.
    masters: Vec<usize>,
    /// For each element, how often a triangle of the surface has been split for it.
    levels: Vec<u32>,
}

impl Seams {
    pub fn of_mesh(mesh: &Mesh) -> Self {
        let elements = mesh.elements();
        let edges: Vec<Edge> =
            elements.iter().flat_map(|own| [0, 1, 2].map(|k| Edge::of_facet(mesh, own.facet(), k))).collect();
        let facets: FxHashMap<Edge, (u32, usize)> = edges
            .iter()
            .enumerate()
            .map(|(number, &edge)| (edge, (elements[number / 3].facet(), number % 3)))
            .collect();
        let mut seams = Self::apart(edges, elements.iter().map(|own| mesh.level(own.facet())).collect());
        for number in 0..seams.edges.len() {
            let (edge, time) = (seams.edges[number], elements[number / 3].time());
            let holders = std::iter::successors(Some(edge.span), |span| span.parent());
            for &(facet, k) in holders.filter_map(|span| facets.get(&edge.opposite(span))) {
                mesh.column_during(facet, time).for_each(|other| seams.join([number, 3 * other + k]));
            }
        }
        for number in 0..seams.edges.len() {
            seams.masters[number] = seams.find_master(number);
        }
        seams
    }

    /// Of triangles that meet edge to edge, by the numbers of their vertices.
    pub fn of_triangles(triangles: &[[usize; 3]]) -> Result<Self, Error> {
        let ends = |number: usize| [number % 3, (number + 1) % 3].map(|k| triangles[number / 3][k]);
        let edges: Vec<Edge> =
            (0..3 * triangles.len()).map(ends).map(|[from, to]| Edge::between(from, to)).collect();
        let numbers: FxHashMap<Edge, usize> = edges.iter().copied().zip(0..).collect();
        let mut seams = Self::apart(edges, vec![0; triangles.len()]);
        for number in 0..seams.edges.len() {
            let edge = seams.edges[number];
            let other = numbers.get(&edge.opposite(edge.span)).filter(|_| numbers[&edge] == number);
            seams.join([number, *other.ok_or(Error::NotClosed { ends: ends(number) })?]);
        }
        Ok(seams)
    }

    fn apart(edges: Vec<Edge>, levels: Vec<u32>) -> Self {
        Self { masters: (0..edges.len()).collect(), edges, levels }
    }

    fn join(&mut self, edges: [usize; 2]) {
        let mut masters = edges.map(|edge| self.find_master(edge));
        masters.sort_unstable_by_key(|&edge| self.rank(edge / 3));
        self.masters[masters[1]] = masters[0];
    }

    /// The search of a union-find structure, which halves its path.
    fn find_master(&mut self, mut edge: usize) -> usize {
        while self.masters[edge] != edge {
            self.masters[edge] = self.masters[self.masters[edge]];
            edge = self.masters[edge];
        }
        edge
    }

    pub fn elements(&self) -> usize {
        self.levels.len()
    }

    /// Orders the elements from coarse to fine. A master belongs to the first element of its seam.
    pub fn rank(&self, element: usize) -> (u32, usize) {
        (self.levels[element], element)
    }

    /// The master of an edge, and where the edge starts and ends in fractions of it; none for a master itself.
    pub fn on_master(&self, edge: usize) -> Option<(usize, [f64; 2])> {
        let (own, master) = (self.edges[edge], self.edges[self.masters[edge]]);
        let [low, high] = own.span.range_within(master.span);
        let ends = if own.is_backward { [high, low] } else { [low, high] };
        let ends = ends.map(|end| if master.is_backward { 1.0 - end } else { end });
        (self.masters[edge] != edge).then_some((self.masters[edge], ends))
    }
}
