//! The connected parts into which a graph divides the plane.

use super::crossings::EdgeIndex;
use super::drawing::Drawing;
use super::graph::{Graph, HalfEdge};
use crate::vector::{Vector, norm};

/// The face that reaches to infinity.
pub(super) const UNBOUNDED: usize = 0;

/// A closed walk with one face on its left, from its half-edge of the lowest number.
pub(super) type Cycle = Vec<HalfEdge>;

pub(super) struct Faces {
    /// The cycles round each face. The first of a bounded face encloses it.
    pub cycles: Vec<Vec<Cycle>>,
    /// The face of each half-edge.
    owners: Vec<usize>,
}

impl Faces {
    /// The edges must meet only at nodes.
    pub fn new(drawing: &Drawing, graph: &Graph, index: &EdgeIndex) -> Self {
        let cycles = Cycles::new(drawing, graph);
        let rims = cycles.rims();
        let (holes, enclosing): (Vec<usize>, Vec<usize>) =
            (0..rims.len()).partition(|&cycle| rims[cycle] == cycle);
        let mut faces = vec![UNBOUNDED; rims.len()];
        let mut grouped = vec![Vec::new()];
        for cycle in enclosing {
            faces[cycle] = grouped.len();
            grouped.push(vec![cycles.walks[cycle].clone()]);
        }
        for rim in holes {
            faces[rim] =
                cycles.smallest_round(rim, &rims, graph, index).map_or(UNBOUNDED, |cycle| faces[cycle]);
            grouped[faces[rim]].push(cycles.walks[rim].clone());
        }
        Self { cycles: grouped, owners: cycles.owners.iter().map(|&cycle| faces[cycle]).collect() }
    }

    /// The face on the left of a half-edge.
    pub fn of(&self, half: HalfEdge) -> usize {
        self.owners[half.0]
    }

    pub fn half_edges(&self, face: usize) -> impl Iterator<Item = HalfEdge> {
        self.cycles[face].iter().flatten().copied()
    }
}

struct Cycles {
    walks: Vec<Cycle>,
    /// Positive if counter-clockwise.
    areas: Vec<f64>,
    /// The cycle of each half-edge.
    owners: Vec<usize>,
}

impl Cycles {
    fn new(drawing: &Drawing, graph: &Graph) -> Self {
        let successors = successors(drawing, graph);
        let (mut walks, mut owners) = (Vec::new(), vec![None; successors.len()]);
        for first in graph.half_edges() {
            if owners[first.0].is_none() {
                let next = |half: &HalfEdge| Some(successors[half.0]).filter(|&next| next != first);
                let walk: Cycle = std::iter::successors(Some(first), next).collect();
                walk.iter().for_each(|half| owners[half.0] = Some(walks.len()));
                walks.push(walk);
            }
        }
        let areas = walks.iter().map(|walk| signed_area(graph, walk)).collect();
        Self { walks, areas, owners: owners.into_iter().flatten().collect() }
    }

    /// For each cycle, the rim of its connected part of the graph: the one cycle that runs clockwise, round the outside.
    fn rims(&self) -> Vec<usize> {
        let mut by_area: Vec<usize> = (0..self.walks.len()).collect();
        by_area.sort_by(|&a, &b| self.areas[a].total_cmp(&self.areas[b]));
        let mut rims = vec![None; by_area.len()];
        for rim in by_area {
            let mut open = vec![rim];
            while let Some(cycle) = open.pop() {
                if rims[cycle].is_none() {
                    rims[cycle] = Some(rim);
                    open.extend(self.walks[cycle].iter().map(|half| self.owners[half.opposite().0]));
                }
            }
        }
        rims.into_iter().flatten().collect()
    }

    /// The smallest counter-clockwise cycle that encloses the part of the graph with this rim.
    fn smallest_round(&self, rim: usize, rims: &[usize], graph: &Graph, index: &EdgeIndex) -> Option<usize> {
        let point = graph.points[graph.tail(self.walks[rim][0])].rounded();
        let cycles_of = |edge: usize| &self.owners[2 * edge..2 * edge + 2];
        let mut crossed: Vec<usize> = Vec::new();
        index.cast_ray(point, |edge| rims[cycles_of(edge)[0]] != rim, |edge| crossed.extend(cycles_of(edge)));
        crossed.sort_unstable();
        let enclosing =
            crossed.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]);
        enclosing
            .filter(|&cycle| rims[cycle] != cycle)
            .min_by(|&a, &b| self.areas[a].total_cmp(&self.areas[b]))
    }
}

/// For each half-edge, the one that leaves its head by the sharpest turn to the left.
fn successors(drawing: &Drawing, graph: &Graph) -> Vec<HalfEdge> {
    let mut fans = vec![Vec::new(); graph.points.len()];
    graph.half_edges().for_each(|half| fans[graph.tail(half)].push(half));
    let mut successors: Vec<HalfEdge> = graph.half_edges().collect();
    for mut fan in fans {
        if fan.len() > 2 {
            fan = counter_clockwise(drawing, graph, &fan);
        }
        for (k, half) in fan.iter().enumerate() {
            successors[half.opposite().0] = fan[(k + fan.len() - 1) % fan.len()];
        }
    }
    successors
}

/// The half-edges from one node, in the order in which they cross a small circle round it. Unlike their tangents,
/// that orders the branches of a cusp.
fn counter_clockwise(drawing: &Drawing, graph: &Graph, fan: &[HalfEdge]) -> Vec<HalfEdge> {
    let room = |&half: &HalfEdge| {
        drawing.cusp_reach(graph.piece(half).shapes[0]).min(norm(offset(graph, half, 0.5)))
    };
    let radius = fan.iter().map(room).fold(f64::INFINITY, f64::min);
    let angle = |half: HalfEdge| {
        let mut beyond = 0.5;
        if !graph.curve(half).is_straight() {
            let mut within = 0.0;
            for _ in 0..f64::MANTISSA_DIGITS - 1 {
                let middle = 0.5 * (within + beyond);
                *(if norm(offset(graph, half, middle)) < radius { &mut within } else { &mut beyond }) =
                    middle;
            }
        }
        let [x, y] = offset(graph, half, beyond);
        y.atan2(x)
    };
    let mut angles: Vec<_> = fan.iter().map(|&half| (angle(half), half)).collect();
    angles.sort_by(|a, b| a.0.total_cmp(&b.0));
    angles.into_iter().map(|(_, half)| half).collect()
}

/// The vector from the tail of a half-edge to its point at `fraction`.
fn offset(graph: &Graph, half: HalfEdge, fraction: f64) -> Vector {
    let s = if half.is_backward() { 1.0 - fraction } else { fraction };
    graph.curve(half).chain.at(s).minus(graph.points[graph.tail(half)])
}

fn signed_area(graph: &Graph, walk: &[HalfEdge]) -> f64 {
    let origin = graph.points[graph.tail(walk[0])];
    let swept = |&half: &HalfEdge| {
        let area: f64 = graph.curve(half).chain.pieces().iter().map(|(_, arc)| arc.swept_area(origin)).sum();
        if half.is_backward() { -area } else { area }
    };
    walk.iter().map(swept).sum()
}
