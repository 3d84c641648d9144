//! The faces of a network, and how they lie in each other.
//!
//! Edge e has the half-edges 2e, forwards, and 2e + 1, backwards. Turning left as sharply as possible at each node
//! walks round the face on the left. Each connected piece of the network so gives a counter-clockwise cycle for each of
//! its faces, and one clockwise cycle round them all, which is a hole in the face that holds the piece.

use std::collections::BTreeMap;

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::box_tree::BoxTree;
use heatbem::mesh::vector::minus;

use super::curve::Curve;
use super::network::{Network, meeting};
use super::sheet::Sheet;
use crate::Error;
use crate::outline::plane::distance;

/// The index of its cycle. `None` is what lies outside all cycles.
pub(super) type Face = Option<usize>;

#[derive(Debug)]
pub(super) struct Faces {
    pub network: Network,
    pub tree: BoxTree,
    /// The half-edges that leave each node, counter-clockwise.
    around: Vec<Vec<usize>>,
    /// The place of each half-edge in that list.
    ranks: Vec<usize>,
    pub cycles: Vec<Cycle>,
    /// The cycle of each half-edge, unless its edge is loose: it has the same face on both sides.
    cycle_of: Vec<Option<usize>>,
}

#[derive(Debug)]
pub(super) struct Cycle {
    pub halves: Vec<usize>,
    /// Positive if it runs counter-clockwise.
    pub area: f64,
    /// The face on its left: itself, or the one in which it is a hole.
    face: Face,
    /// How many faces lie round its piece. It is `None` until that is known.
    depth: Option<usize>,
}

impl Faces {
    pub fn new(sheet: &Sheet, network: Network) -> Result<Self, Error> {
        let count = 2 * network.edges.len();
        let mut faces = Self {
            tree: network.edge_tree(),
            around: vec![Vec::new(); network.nodes.len()],
            ranks: vec![0; count],
            cycles: Vec::new(),
            cycle_of: Vec::new(),
            network,
        };
        faces.sort_round_nodes();
        let with_loose = owners(&faces.walk(|_| true), count);
        faces.cycles = faces.walk(|half| with_loose[half] != with_loose[half ^ 1]);
        faces.cycle_of = owners(&faces.cycles, count);
        faces.nest(sheet)?;
        Ok(faces)
    }

    /// The node at which a half-edge starts.
    pub fn tail(&self, half: usize) -> usize {
        self.network.edges[half / 2].nodes[half % 2]
    }

    pub fn curve(&self, half: usize) -> Curve {
        let curve = &self.network.edges[half / 2].stroke.curve;
        if half.is_multiple_of(2) { curve.clone() } else { curve.part([1.0, 0.0]) }
    }

    pub fn is_loose(&self, edge: usize) -> bool {
        self.cycle_of[2 * edge].is_none()
    }

    /// The face on the left of a half-edge, unless that is loose.
    pub fn left_of(&self, half: usize) -> Option<Face> {
        self.cycle_of[half].map(|cycle| self.cycles[cycle].face)
    }

    /// The faces that are material, largest first. Those directly within them are holes, and so on in turn.
    pub fn solid(&self) -> Vec<usize> {
        let is_solid = |&index: &usize| {
            self.cycles[index].face == Some(index)
                && self.cycles[index].depth.is_some_and(|depth| depth % 2 == 0)
        };
        let mut solid: Vec<usize> = (0..self.cycles.len()).filter(is_solid).collect();
        solid.sort_by(|&a, &b| self.cycles[b].area.total_cmp(&self.cycles[a].area));
        solid
    }

    /// The smallest face that goes round `point`, by the parity of a ray's crossings.
    pub fn at(&self, sheet: &Sheet, point: Point) -> Result<Face, Error> {
        let mut is_odd: BTreeMap<usize, bool> = BTreeMap::new();
        for edge in meeting(&self.tree, Bounds { low: point, high: [f64::INFINITY, point[1]] }, 0.0) {
            let stroke = &self.network.edges[edge].stroke;
            let is_known = |cycle: &usize| self.cycles[*cycle].face == Some(*cycle);
            let cycles = [2 * edge, 2 * edge + 1].map(|half| self.cycle_of[half].filter(is_known));
            sheet.count(2)?;
            sheet.spend(usize::from(stroke.curve.bounds().distance(point) == 0.0), stroke)?;
            if cycles != [None; 2] && stroke.curve.crosses_ray(point) {
                cycles.into_iter().flatten().for_each(|cycle| *is_odd.entry(cycle).or_default() ^= true);
            }
        }
        let round = is_odd.into_iter().filter_map(|(cycle, is_odd)| is_odd.then_some(cycle));
        Ok(round.min_by(|&a, &b| self.cycles[a].area.total_cmp(&self.cycles[b].area)))
    }

    /// The cycles of the half-edges that are `kept`. Those must leave each node as often as they reach it, in turns.
    pub fn walk(&self, kept: impl Fn(usize) -> bool) -> Vec<Cycle> {
        let next = |half: usize| {
            let (earlier, later) = self.around[self.tail(half ^ 1)].split_at(self.ranks[half ^ 1]);
            earlier.iter().rev().chain(later.iter().rev()).copied().find(|&next| kept(next))
        };
        let mut is_walked = vec![false; self.ranks.len()];
        let mut cycles = Vec::new();
        for start in (0..self.ranks.len()).filter(|&half| kept(half)) {
            let halves: Vec<usize> = std::iter::successors(Some(start), |&half| next(half))
                .take_while(|&half| !std::mem::replace(&mut is_walked[half], true))
                .collect();
            if !halves.is_empty() {
                let origin = self.network.nodes[self.tail(start)];
                let area = halves.iter().map(|&half| self.curve(half).swept_area(origin)).sum();
                cycles.push(Cycle { halves, area, face: None, depth: None });
            }
        }
        cycles
    }

    /// Edges are ordered by where they leave a small circle round the node, which also tells tangent ones apart.
    fn sort_round_nodes(&mut self) {
        // Small enough that edges do not cross within it, and large enough for their curvature to outweigh rounding.
        const RADIUS: f64 = 0.02;
        for half in 0..self.ranks.len() {
            let node = self.tail(half);
            self.around[node].push(half);
        }
        for node in 0..self.around.len() {
            if self.around[node].len() > 2 {
                let curves: Vec<_> = self.around[node].iter().map(|&half| (half, self.curve(half))).collect();
                let reach = |curve: &Curve| distance(curve.ends[0], curve.at(0.5));
                let radius =
                    RADIUS * curves.iter().map(|(_, curve)| reach(curve)).fold(f64::INFINITY, f64::min);
                let mut angles: Vec<_> =
                    curves.iter().map(|(half, curve)| (bearing(curve, radius), *half)).collect();
                angles.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.around[node] = angles.into_iter().map(|(_, half)| half).collect();
            }
            self.around[node].iter().enumerate().for_each(|(rank, &half)| self.ranks[half] = rank);
        }
    }

    /// Finds the face that holds each piece. Larger pieces go first, so those round it are known by then.
    fn nest(&mut self, sheet: &Sheet) -> Result<(), Error> {
        let mut by_area: Vec<usize> = (0..self.cycles.len()).collect();
        by_area.sort_by(|&a, &b| self.cycles[a].area.total_cmp(&self.cycles[b].area));
        for outer in by_area {
            if self.cycles[outer].depth.is_some() {
                continue;
            }
            let face = self.at(sheet, self.curve(self.cycles[outer].halves[0]).at(0.5))?;
            let depth = Some(face.and_then(|face| self.cycles[face].depth).map_or(0, |depth| depth + 1));
            (self.cycles[outer].face, self.cycles[outer].depth) = (face, depth);
            let mut pending = self.cycles[outer].halves.clone();
            while let Some(half) = pending.pop() {
                if let Some(inner) =
                    self.cycle_of[half ^ 1].filter(|&inner| self.cycles[inner].depth.is_none())
                {
                    (self.cycles[inner].face, self.cycles[inner].depth) = (Some(inner), depth);
                    pending.extend(&self.cycles[inner].halves);
                }
            }
        }
        Ok(())
    }
}

/// The cycle of each of `count` half-edges.
fn owners(cycles: &[Cycle], count: usize) -> Vec<Option<usize>> {
    let mut owners = vec![None; count];
    for (index, cycle) in cycles.iter().enumerate() {
        cycle.halves.iter().for_each(|&half| owners[half] = Some(index));
    }
    owners
}

/// The angle at which a curve is `radius` from its start. Its middle is farther.
fn bearing(curve: &Curve, radius: f64) -> f64 {
    let s = last_where([0.0, 0.5], |s| distance(curve.ends[0], curve.at(s)) < radius);
    let [x, y] = minus(curve.at(if curve.is_straight() { 1.0 } else { s }), curve.ends[0]);
    y.atan2(x)
}

/// By bisection, an s at which something ceases to hold. It `holds` at the first of the two values and not at the second.
pub(super) fn last_where([mut yes, mut no]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..40 {
        let middle = 0.5 * (yes + no);
        *if holds(middle) { &mut yes } else { &mut no } = middle;
    }
    yes
}
