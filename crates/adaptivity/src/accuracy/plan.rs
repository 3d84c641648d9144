//! From indicators to the next mesh, in one go.
//!
//! At a few hundred elements the number of steps is the cost. So the plan takes bisection after bisection, always the
//! one that promises the most for its elements, until it expects the error that is wanted. Time is split for a whole
//! slab at once, which keeps the diagonal blocks of the matrix small.

use std::collections::{BTreeMap, BinaryHeap, HashMap};

use heatbem_assembly::Degree;
use heatbem_mesh::{Mesh, Span, Split};

use super::singularities::Singularities;
use crate::Error;

/// The most levels in one step: everywhere on an element, and towards a singularity. Beyond these, the indicators of
/// the old mesh say too little about the new one.
const LEVELS: [u32; 2] = [2, 7];
/// What halving leaves of the error at the least. The asymptotic 2^−(2p + 2) is not reached on coarse meshes.
const LEAST_FACTOR: f64 = 1.0 / 24.0;

/// An element in space, or a slab in time.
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
    /// The error that the next level removes for each new element, after `levels`, as bits that sort like it.
    fn gain(&self, error: f64, levels: u32) -> Option<u64> {
        let cost = self.elements.len() << if self.is_singular { 0 } else { levels };
        (levels < self.most && error > 0.0).then(|| (error * (1.0 - self.factor) / cost as f64).to_bits())
    }
}

pub(super) struct Plan<'a> {
    singular: Singularities<'a>,
    parts: Vec<Part>,
}

impl<'a> Plan<'a> {
    pub fn new(mesh: &Mesh, degree: Degree, singular: Singularities<'a>) -> Self {
        let part = |elements: Vec<usize>, direction: usize, singular: Option<f64>| {
            let order = 2 * [degree.space(), degree.time()][direction] as i32 + 2;
            let smooth = 0.5f64.powi(order).max(LEAST_FACTOR);
            let is_free = mesh.can_split(elements[0], [Split::Space, Split::Time][direction]);
            let most = if is_free { LEVELS[usize::from(singular.is_some())] } else { 0 };
            let factor = singular.map_or(smooth, |factor| factor.max(smooth));
            Part { elements, direction, factor, is_singular: singular.is_some(), most, levels: 0 }
        };
        let (mut parts, mut known, mut slabs) =
            (Vec::new(), HashMap::new(), BTreeMap::<Span, Vec<usize>>::new());
        for (i, element) in mesh.elements().iter().enumerate() {
            parts.push(part(
                vec![i],
                0,
                *known.entry(element.space()).or_insert_with(|| singular.in_space(element.space())),
            ));
            slabs.entry(element.time()).or_default().push(i);
        }
        parts.extend(slabs.into_iter().map(|(span, elements)| part(elements, 1, singular.in_time(span))));
        Self { singular, parts }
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
        let mut beyond = 0.0;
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
                        [Singularities::in_space, Singularities::in_time][direction](self.singular, span)
                            .is_some()
                    };
                    span.level() < level
                        && mesh.can_split(i, split)
                        && (!only_singular || holds_singularity())
                };
                let marks: Vec<_> = (0..mesh.len()).filter(is_marked).map(|i| (i, split)).collect();
                if marks.is_empty() {
                    break;
                } else if mesh.len() + marks.len() > limit {
                    return Err(Error::TooManyElements { limit });
                }
                let lineage = mesh.refine(&marks)?;
                goals = (0..mesh.len()).map(|i| goals[lineage.parent(i)]).collect();
            }
        }
        Ok(())
    }
}
