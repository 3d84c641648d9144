//! From indicators to the next mesh, in one go.
//!
//! At a few hundred elements the number of steps is the cost. So the plan takes bisection after bisection, always the
//! one that promises the most for its elements, until it expects the error that is wanted.

use std::collections::{BTreeMap, BinaryHeap, HashMap};

use heatbem_assembly::Degree;
use heatbem_mesh::{Mesh, Span, Split};

use super::singularities::Singularities;
use super::splitting::Splitting;
use crate::Error;

/// The most levels in one step: everywhere on an element, and towards a singularity. Beyond these, the indicators of
/// the old mesh say too little about the new one.
const LEVELS: [u32; 2] = [2, 7];
/// The same towards a probe.
const PROBE_LEVELS: u32 = 4;
/// A singularity is strong if halving leaves more than this of its error, as at a reentrant corner.
const STRONG: f64 = 0.26;
/// What halving leaves of the error at the least. The asymptotic 2^−(2p + 2) is not reached on coarse meshes.
const LEAST_FACTOR: f64 = 1.0 / 200.0;

/// An element in one direction, or a whole slab in time.
struct Part {
    elements: Vec<usize>,
    direction: usize,
    /// What each level leaves of its error, and whether the levels go towards a singularity only.
    factor: f64,
    is_singular: bool,
    most: u32,
    levels: u32,
}

impl Part {
    /// The elements that the next level adds, after `levels`.
    fn cost(&self, levels: u32) -> usize {
        self.elements.len() << if self.is_singular { 0 } else { levels }
    }

    /// The error that the next level removes for each new element, after `levels`, as bits that sort like it.
    fn gain(&self, error: f64, levels: u32) -> Option<u64> {
        let cost = self.cost(levels);
        (levels < self.most && error > 0.0).then(|| (error * (1.0 - self.factor) / cost as f64).to_bits())
    }
}

pub(super) struct Plan<'a> {
    singular: Singularities<'a>,
    parts: Vec<Part>,
    splitting: Splitting,
}

impl<'a> Plan<'a> {
    pub fn new(mesh: &Mesh, degree: Degree, singular: Singularities<'a>, splitting: Splitting) -> Self {
        let part = |elements: Vec<usize>, direction: usize, singular: Option<f64>, has_probe: bool| {
            let order = 2 * [degree.space(), degree.time()][direction] as i32 + 2;
            let smooth = 0.5f64.powi(order).max(LEAST_FACTOR);
            let is_free = mesh.can_split(elements[0], [Split::Space, Split::Time][direction]);
            let is_singular = singular.is_some_and(|factor| direction == 1 || factor > STRONG);
            let most =
                if is_free { LEVELS[usize::from(singular.is_some_and(|factor| factor > STRONG))] } else { 0 };
            let factor = singular.map_or(smooth, |factor| factor.max(smooth));
            let part = Part { elements, direction, factor, is_singular, most, levels: 0 };
            match has_probe && is_free {
                true => {
                    let factor = factor.max(0.5f64.powi(order / 2 + 1));
                    Part { factor, is_singular: true, most: most.max(PROBE_LEVELS), ..part }
                }
                false => part,
            }
        };
        let (mut parts, mut known, mut slabs) =
            (Vec::new(), HashMap::new(), BTreeMap::<(Span, usize), Vec<usize>>::new());
        for (i, element) in mesh.elements().iter().enumerate() {
            let space = element.space();
            let (own, has_probe) = *known
                .entry(space)
                .or_insert_with(|| (singular.in_space(space), singular.probe_in_space(space)));
            parts.push(part(vec![i], 0, own, has_probe && singular.probe_in_time(element.time())));
            slabs
                .entry((element.time(), if splitting == Splitting::Slabs { 0 } else { i }))
                .or_default()
                .push(i);
        }
        // At a jump the residual stays of size 1, the slab is half as long, and the modes of the dual fall like h^(p + 1).
        // The error is seen to fall by a further half.
        let at_jump = 0.5f64.powi(degree.time() as i32 + 3);
        parts.extend(slabs.into_iter().map(|((span, _), elements)| {
            part(elements, 1, singular.in_time(span).then_some(at_jump), singular.probe_in_time(span))
        }));
        Self { singular, parts, splitting }
    }

    /// Adds the levels that should take the sum of `indicators` down by the factor `reduction`.
    pub fn reduce(&mut self, indicators: &[[f64; 2]], reduction: f64) {
        let own = |part: &Part| part.elements.iter().map(|&i| indicators[i][part.direction]).sum::<f64>();
        let mut errors: Vec<f64> = self.parts.iter().map(own).collect();
        let target = reduction * errors.iter().sum::<f64>();
        // The levels for other goals serve this one too.
        errors
            .iter_mut()
            .zip(&self.parts)
            .for_each(|(error, part)| *error *= part.factor.powi(part.levels as i32));
        let mut total: f64 = errors.iter().sum();
        let entry = |k: usize, part: &Part, error: f64| Some((part.gain(error, part.levels)?, k));
        let mut queue: BinaryHeap<_> =
            self.parts.iter().enumerate().filter_map(|(k, part)| entry(k, part, errors[k])).collect();
        // What is left on parts that have all their levels is for the next step; the others need not make up for it.
        let is_full = |(part, _): &(&Part, &f64)| part.levels >= part.most;
        let mut beyond: f64 = self.parts.iter().zip(&errors).filter(is_full).map(|(_, error)| error).sum();
        while let Some((_, k)) = queue.pop().filter(|_| total - beyond > target.max(beyond)) {
            let part = &mut self.parts[k];
            total -= errors[k] * (1.0 - part.factor);
            (errors[k], part.levels) = (errors[k] * part.factor, part.levels + 1);
            match entry(k, part, errors[k]) {
                Some(entry) => queue.push(entry),
                None => beyond += errors[k],
            }
        }
    }

    /// Refines `mesh`, which the plan was made for, to at most `limit` elements.
    pub fn carry_out(self, mesh: &mut Mesh, limit: usize) -> Result<(), Error> {
        // For each old element and direction: the level to reach, and whether only at the singularity.
        let mut goals = vec![[(0, false); 2]; mesh.len()];
        for part in &self.parts {
            for &i in &part.elements {
                let span = [mesh.elements()[i].space(), mesh.elements()[i].time()][part.direction];
                goals[i][part.direction] = (span.level() + part.levels, part.is_singular);
            }
        }
        for (direction, split) in [Split::Space, Split::Time].into_iter().enumerate() {
            loop {
                let is_marked = |&i: &usize| {
                    let (level, only_singular) = goals[i][direction];
                    let span = [mesh.elements()[i].space(), mesh.elements()[i].time()][direction];
                    let holds_singularity = || {
                        if direction == 0 {
                            self.singular.in_space(span).is_some_and(|factor| factor > STRONG)
                                || self.singular.probe_in_space(span)
                        } else {
                            self.singular.in_time(span) || self.singular.probe_in_time(span)
                        }
                    };
                    span.level() < level
                        && mesh.can_split(i, split)
                        && (!only_singular || holds_singularity())
                };
                let marks: Vec<_> = (0..mesh.len()).filter(is_marked).map(|i| (i, split)).collect();
                if marks.is_empty() {
                    break;
                }
                let lineage = self.splitting.refine(mesh, &marks, limit)?;
                goals = (0..mesh.len()).map(|i| goals[lineage.parent(i)]).collect();
            }
        }
        Ok(())
    }
}
