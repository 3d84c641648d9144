//! From indicators to the next mesh, in one go.
//!
//! At a few hundred elements the number of steps is the cost. So the plan takes split after split, always the one that
//! promises the most for its elements, until it expects the error that is wanted.

use std::collections::{BTreeMap, BinaryHeap};

use heatbem_assembly::{Direction, Directions, Solution};
use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Lineage, Span, Split};

use super::need::last_start;
use super::splitting::Splitting;
use crate::Error;
use crate::domain::{Domain, Outlook};

/// The most levels in one step: everywhere on an element, towards a probe, and towards a strong singularity. Beyond
/// these, the indicators of the old mesh say too little about the new one.
const LEVELS: u32 = 2;
const PROBE_LEVELS: u32 = 4;
const SINGULAR_LEVELS: u32 = 7;
/// A singularity is strong if halving leaves more than this of its error, as at a reentrant corner.
const STRONG: f64 = 0.26;
/// What halving in time leaves of the error at the least. The asymptotic 2^−(2p + 2) is not reached on coarse meshes.
const LEAST_FACTOR: f64 = 1.0 / 200.0;

/// An element in one direction, or a whole slab in time.
struct Part {
    elements: Vec<usize>,
    direction: Direction,
    /// The pieces of a split, and what it leaves of the error.
    pieces: usize,
    factor: f64,
    /// Whether the levels go towards a singularity or a probe only.
    is_graded: bool,
    most: u32,
    levels: u32,
}

impl Part {
    /// The error that the next level removes for each new element, as bits that sort like it.
    fn gain(&self, error: f64) -> Option<u64> {
        let split_now = if self.is_graded { 1 } else { self.pieces.pow(self.levels) };
        let added = self.elements.len() * split_now * (self.pieces - 1);
        (self.levels < self.most && error > 0.0)
            .then(|| (error * (1.0 - self.factor) / added as f64).to_bits())
    }
}

/// The level that the elements within an old one are to reach in one direction.
#[derive(Clone, Copy, Default)]
struct Target {
    level: u32,
    is_graded: bool,
}

pub(super) struct Plan<'a, D: Domain> {
    solution: &'a Solution<D>,
    /// Where the temperature on the boundary is unknown, a probe next to it takes the error of that polynomial at one
    /// point, which falls half as fast as its errors in the mean. These are the probes that may.
    probes: Vec<D::Probe>,
    splitting: Splitting,
    parts: Vec<Part>,
}

impl<'a, D: Domain> Plan<'a, D> {
    /// For the mesh of `solution`, and these `probes` among the goals.
    pub fn new(solution: &'a Solution<D>, probes: Vec<D::Probe>, splitting: Splitting) -> Self {
        let probes = if solution.problem().is_dirichlet() { Vec::new() } else { probes };
        let mut plan = Self { solution, probes, splitting, parts: Vec::new() };
        let mesh = solution.mesh();
        let mut slabs = BTreeMap::<(Span, usize), Vec<usize>>::new();
        for (i, outlook) in plan.outlooks(mesh, Direction::Space).into_iter().enumerate() {
            let has_probe = outlook.has_probe && plan.in_time(mesh, i).has_probe;
            plan.add_part(vec![i], Direction::Space, Outlook { has_probe, ..outlook });
            slabs
                .entry((mesh.time(i), if splitting == Splitting::Slabs { 0 } else { i }))
                .or_default()
                .push(i);
        }
        for elements in slabs.into_values() {
            let outlook = plan.in_time(mesh, elements[0]);
            plan.add_part(elements, Direction::Time, outlook);
        }
        plan
    }

    fn outlooks(&self, mesh: &D::Mesh, direction: Direction) -> Vec<Outlook> {
        match direction {
            Direction::Space => D::outlooks(self.solution.equation(), mesh, &self.probes),
            Direction::Time => (0..mesh.len()).map(|i| self.in_time(mesh, i)).collect(),
        }
    }

    /// An interval is singular if it begins at or holds time 0 or a jump, or begins a slab, as at a kink of a series.
    fn in_time(&self, mesh: &D::Mesh, i: usize) -> Outlook {
        let [start, end] = [0.0, 1.0].map(|xi| mesh.slabs().time(mesh.time(i), xi));
        let survey = self.solution.equation().survey();
        let last_jump = last_start(&survey.time_jumps, end);
        let is_singular = mesh.time(i).index() == 0 || last_jump >= start;
        // At a jump the residual stays of size 1, the slab is half as long, and the modes of the dual fall like h^(p + 1).
        // The error is seen to fall by a further half.
        let mut at_jump = 0.5f64.powi(self.solution.degree().time() as i32 + 3);
        // But an h that is switched inside an interval acts from its start, which halving only halves.
        if survey.has_varying_transfer && last_jump > start {
            at_jump = 0.5;
        }
        Outlook {
            singular: is_singular.then_some(at_jump),
            has_probe: self.probes.iter().map(|&probe| D::time_of(probe)).any(|t| start < t && t <= end),
        }
    }

    fn add_part(&mut self, elements: Vec<usize>, direction: Direction, outlook: Outlook) {
        let degree = Directions::from(self.solution.degree())[direction] as i32;
        let least = Directions { space: D::TUNING.least_factor, time: LEAST_FACTOR }[direction];
        let mut factor = 0.5f64.powi(2 * degree + 2).max(least).max(outlook.singular.unwrap_or(0.0));
        let mut most = if is_strong(outlook) { SINGULAR_LEVELS } else { LEVELS };
        if outlook.has_probe {
            factor = factor.max(0.5f64.powi(degree + 2));
            most = most.max(PROBE_LEVELS);
        }
        let split = split_in(direction);
        if !self.solution.mesh().can_split(elements[0], split) {
            most = 0;
        }
        let pieces = split.pieces(D::Mesh::DIMENSIONS);
        self.parts.push(Part {
            elements,
            direction,
            pieces,
            factor,
            is_graded: draws_grading(outlook, direction),
            most,
            levels: 0,
        });
    }

    /// Adds the levels that should take the sum of `indicators` down by the factor `reduction`.
    pub fn reduce(&mut self, indicators: &[Directions<f64>], reduction: f64) {
        let error_of =
            |part: &Part| part.elements.iter().map(|&i| indicators[i][part.direction]).sum::<f64>();
        let target = reduction * self.parts.iter().map(error_of).sum::<f64>();
        // The levels for other goals serve this one too.
        let mut errors: Vec<f64> =
            self.parts.iter().map(|part| error_of(part) * part.factor.powi(part.levels as i32)).collect();
        let mut total: f64 = errors.iter().sum();
        // What is left on parts that have all their levels is for the next step; the others need not make up for it.
        let mut beyond = 0.0;
        let mut queue = BinaryHeap::new();
        for (k, part) in self.parts.iter().enumerate() {
            match part.gain(errors[k]) {
                Some(gain) => queue.push((gain, k)),
                None => beyond += errors[k],
            }
        }
        while let Some((_, k)) = queue.pop().filter(|_| total - beyond > target.max(beyond)) {
            let part = &mut self.parts[k];
            total -= errors[k] * (1.0 - part.factor);
            errors[k] *= part.factor;
            part.levels += 1;
            match part.gain(errors[k]) {
                Some(gain) => queue.push((gain, k)),
                None => beyond += errors[k],
            }
        }
    }

    /// Refines `mesh`, which the plan was made for, to at most `limit` elements.
    pub fn carry_out(self, mesh: &mut D::Mesh, limit: usize) -> Result<Lineage, Error> {
        let mut targets = vec![Directions::<Target>::default(); mesh.len()];
        for Part { elements, direction, levels, is_graded, .. } in &self.parts {
            for &i in elements {
                targets[i][*direction] =
                    Target { level: level(mesh, i, *direction) + levels, is_graded: *is_graded };
            }
        }
        let mut lineage = mesh.split_marked(&[])?;
        for direction in Direction::BOTH {
            loop {
                let outlooks = self.outlooks(mesh, direction);
                let is_marked = |&i: &usize| {
                    let target = targets[lineage.parent(i)][direction];
                    level(mesh, i, direction) < target.level
                        && mesh.can_split(i, split_in(direction))
                        && (!target.is_graded || draws_grading(outlooks[i], direction))
                };
                let marks: Vec<_> =
                    (0..mesh.len()).filter(is_marked).map(|i| (i, split_in(direction))).collect();
                if marks.is_empty() {
                    break;
                }
                lineage = lineage.then(&self.splitting.refine(mesh, &marks, limit)?);
            }
        }
        Ok(lineage)
    }
}

fn is_strong(outlook: Outlook) -> bool {
    outlook.singular.is_some_and(|factor| factor > STRONG)
}

/// Whether an element's further levels go only to the child that holds its probe or its singularity.
fn draws_grading(outlook: Outlook, direction: Direction) -> bool {
    outlook.has_probe || is_strong(outlook) || direction == Direction::Time && outlook.singular.is_some()
}

fn split_in(direction: Direction) -> Split {
    Directions { space: Split::Space, time: Split::Time }[direction]
}

fn level(mesh: &impl Refinable, i: usize, direction: Direction) -> u32 {
    Directions { space: mesh.level_in_space(i), time: mesh.time(i).level() }[direction]
}
