//! From the seminorms of elements and of pairs to the indicators.

use std::ops::Range;

use heatbem_mesh::Edge;
use rayon::prelude::*;

use super::plan::Plan;
use super::seminorms::Seminorms;

/// The terms of a run of elements.
#[derive(Default)]
struct Terms {
    /// The squares of η^x, η^t, ζ^x and ζ^t, without the pairs in which the element comes second.
    own: Vec<[f64; 4]>,
    /// What the pairs add to the squares of η^x and of η^t of their second elements.
    passed_on: [Vec<(usize, f64)>; 2],
}

/// The squares of η^x, η^t, ζ^x and ζ^t.
///
/// Each pair is computed once, and the terms are added in the order of the elements, so that the
/// result does not depend on how the work is shared out.
pub fn squared_indicators(plan: &Plan, samples: &[Vec<f64>]) -> [Vec<f64>; 4] {
    let n = plan.mesh.len();
    let run = (n / (2 * rayon::current_num_threads())).clamp(64, 2048);
    let runs: Vec<_> = (0..n.div_ceil(run))
        .into_par_iter()
        .map(|k| terms(plan, samples, k * run..n.min((k + 1) * run)))
        .collect();
    let mut squares: [Vec<f64>; 4] =
        std::array::from_fn(|kind| runs.iter().flat_map(|run| &run.own).map(|own| own[kind]).collect());
    for (kind, squares) in squares[..2].iter_mut().enumerate() {
        runs.iter()
            .flat_map(|run| &run.passed_on[kind])
            .for_each(|&(element, term)| squares[element] += term);
    }
    squares
}

fn terms(plan: &Plan, samples: &[Vec<f64>], elements: Range<usize>) -> Terms {
    let mesh = plan.mesh;
    let mut seminorms = Seminorms::new(plan, samples);
    let mut terms = Terms::default();
    for i in elements {
        let (mut space, mut time, l2) = (seminorms.space(i), seminorms.time([i]), seminorms.l2(i));
        for j in mesh.neighbours(i, Edge::Forward) {
            let term = seminorms.space_pair(i, j);
            space += term;
            terms.passed_on[0].push((j, term));
        }
        for j in mesh.neighbours(i, Edge::Later) {
            let term = seminorms.time([i, j]);
            time += term;
            terms.passed_on[1].push((j, term));
        }
        let duration = plan.duration(mesh.elements()[i].time());
        terms.own.push([space, time, l2 / plan.shapes.of(i).diameter, l2 / duration.sqrt()]);
    }
    terms
}
