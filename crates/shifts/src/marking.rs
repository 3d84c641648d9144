//! Which panels cause the errors of the goals: the dual-weighted residuals of their highest functions.

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use rayon::prelude::*;

use crate::panels::Panel;
use crate::piece::{HIGHER, Mark, Marks};
use crate::solved::{SMOOTH_TAIL, Solved};
use crate::system::elimination::Eliminated;
use crate::system::operator::Functional;
use crate::time::fit::Weights;

/// A number whose error has to fall.
pub(crate) struct Aim<'a> {
    /// Its place among the functionals.
    pub functional: usize,
    pub weights: &'a Weights,
    /// By this factor.
    pub reduction: f64,
}

pub(crate) fn marks(
    solved: &Solved,
    systems: &[Eliminated],
    functionals: &[Functional],
    aims: &[Aim],
) -> Vec<Marks> {
    let dual =
        |(shift, system): (usize, &Eliminated)| system.duals(solved.operator.columns(functionals, shift));
    let duals: Vec<Mat<Complex64>> = systems.par_iter().enumerate().map(dual).collect();
    // The largest reduction that each direction of each panel is asked for, and by which aim.
    let mut asked = vec![[(1.0f64, None); 2]; solved.operator.panels.all().len()];
    let boldest = solved.operator.model.space.tuning().boldest;
    for aim in aims {
        let shares = shares(solved, systems, &duals, aim);
        let level = level(shares.as_flattened(), aim.reduction);
        for (asked, share) in asked.as_flattened_mut().iter_mut().zip(shares.as_flattened()) {
            if *share > level * asked.0 {
                *asked = (share / level, Some(aim));
            }
        }
    }
    let mark = |panel: usize, direction: usize| match asked[panel][direction] {
        (reduction, Some(aim)) => {
            Mark { decay: decay(solved, panel, direction, aim.weights), ..Mark::of(reduction.min(boldest)) }
        }
        _ => Mark::default(),
    };
    (0..asked.len()).map(|panel| [mark(panel, 0), mark(panel, 1)]).collect()
}

/// What each direction of each panel adds to the error of an aim.
fn shares(solved: &Solved, systems: &[Eliminated], duals: &[Mat<Complex64>], aim: &Aim) -> Vec<[f64; 2]> {
    let operator = &solved.operator;
    let layout = &operator.layout;
    let mut of_functions = vec![0.0; layout.higher.len()];
    for (shift, (system, duals)) in systems.iter().zip(duals).enumerate() {
        for load in 0..layout.loads {
            let weight = aim.weights.of(load * systems.len() + shift);
            let terms = duals.col_as_slice(aim.functional).iter().zip(system.residual.col_as_slice(load));
            for ((dual, residual), &function) in terms.zip(&layout.higher_functions) {
                of_functions[function] += (weight * dual * residual).re;
            }
        }
    }
    let mut shares = vec![[0.0; 2]; operator.panels.all().len()];
    for ((panel, function), part) in operator.higher_functions().zip(of_functions) {
        let tail = operator.panels.singular_tail(panel, function).max(SMOOTH_TAIL);
        for (share, leaning) in shares[panel].iter_mut().zip(operator.panels.leaning(panel, function)) {
            *share += leaning * (1.0 + tail) * f64::abs(part);
        }
    }
    shares
}

/// The level to cut the `shares` off at, so that the root of the sum of their squares falls by the `reduction`.
fn level(shares: &[f64], reduction: f64) -> f64 {
    let mut squares: Vec<f64> = shares.iter().map(|share| share * share).collect();
    squares.sort_by(f64::total_cmp);
    let mut left = squares.iter().sum::<f64>() / (reduction * reduction);
    for (index, square) in squares.iter().enumerate() {
        let each = left / (squares.len() - index) as f64;
        if *square > each {
            return each.sqrt();
        }
        left -= square;
    }
    f64::INFINITY
}

/// From the last two pairs of degrees in a direction, since symmetry may take out every other one.
fn decay(solved: &Solved, panel: usize, direction: usize, weights: &Weights) -> f64 {
    let operator = &solved.operator;
    let Panel { functions, width, body, .. } = operator.panels.all()[panel];
    let to_temperature = width / operator.model.bodies[body].conductivity;
    let mut sizes = vec![0.0; operator.panels.pieces(panel)[direction].degree + 1 + HIGHER];
    for function in 0..functions {
        let mut unit = vec![0.0; functions];
        unit[function] = 1.0;
        let of = |terms: Vec<(usize, f64)>| solved.of_terms(&terms, false).better_value(weights).abs();
        sizes[operator.panels.degrees(panel, function)[direction]] +=
            of(operator.on_panel(panel, &unit, &[]))
                + to_temperature * of(operator.on_panel(panel, &[], &unit));
    }
    // The constant says nothing of a temperature's smoothness.
    match sizes[1..] {
        [.., a, b, c, d] if a + b > 0.0 => ((c + d) / (a + b)).sqrt(),
        _ => 0.0,
    }
}
