//! Which panels cause the errors of the goals: the dual-weighted residuals of their highest functions.

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use rayon::prelude::*;

use crate::panels::Panel;
use crate::solved::{SMOOTH_TAIL, Solved};
use crate::system::elimination::Eliminated;
use crate::system::operator::Functional;
use crate::time::fit::Weights;

/// The largest reduction that one step asks of a panel.
const BOLDEST: f64 = 3e3;

/// A number whose error has to fall.
pub(crate) struct Aim<'a> {
    /// Its place among the functionals.
    pub functional: usize,
    pub weights: &'a Weights,
    /// By this factor.
    pub reduction: f64,
}

/// What is asked of a panel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// The factor by which its part of the errors has to fall; 1 if it may stay.
    pub reduction: f64,
    /// The factor from one of its coefficients to the next, at the shifts that matter.
    pub decay: f64,
}

pub(crate) fn marks(
    solved: &Solved,
    systems: &[Eliminated],
    functionals: &[Functional],
    aims: &[Aim],
) -> Vec<Mark> {
    let dual =
        |(shift, system): (usize, &Eliminated)| system.duals(solved.operator.columns(functionals, shift));
    let duals: Vec<Mat<Complex64>> = systems.par_iter().enumerate().map(dual).collect();
    let mut marks = vec![(1.0f64, None); solved.operator.panels.all().len()];
    for aim in aims {
        let shares = shares(solved, systems, &duals, aim);
        let level = level(&shares, aim.reduction);
        for (mark, share) in marks.iter_mut().zip(shares) {
            if share > level * mark.0 {
                *mark = (share / level, Some(aim));
            }
        }
    }
    let mark = |(panel, (reduction, aim)): (usize, (f64, Option<&Aim>))| Mark {
        reduction: reduction.min(BOLDEST),
        decay: aim.map_or(0.0, |aim| decay(solved, panel, aim.weights)),
    };
    marks.into_iter().enumerate().map(mark).collect()
}

/// What each panel adds to the error of an aim.
fn shares(solved: &Solved, systems: &[Eliminated], duals: &[Mat<Complex64>], aim: &Aim) -> Vec<f64> {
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
    let mut of_functions = of_functions.into_iter();
    let share = |(index, panel): (usize, &Panel)| {
        let tail = operator.panels.singular_tail(index).unwrap_or(0.0).max(SMOOTH_TAIL);
        (1.0 + tail) * of_functions.by_ref().take(panel.functions - panel.lower).map(f64::abs).sum::<f64>()
    };
    operator.panels.all().iter().enumerate().map(share).collect()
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

/// From the last two pairs of coefficients, since symmetry may take out every other one.
fn decay(solved: &Solved, panel: usize, weights: &Weights) -> f64 {
    let operator = &solved.operator;
    let own = operator.panels.all()[panel];
    let to_temperature = own.width / operator.model.bodies[own.body].conductivity;
    let size = |function: usize| {
        let mut unit = vec![0.0; own.functions];
        unit[function] = 1.0;
        let of = |terms: Vec<(usize, f64)>| solved.of_terms(&terms, false).better_value(weights).abs();
        of(operator.on_panel(panel, &unit, &[])) + to_temperature * of(operator.on_panel(panel, &[], &unit))
    };
    // The constant says nothing of a temperature's smoothness.
    let sizes: Vec<f64> = (1..own.functions).map(size).collect();
    match sizes[..] {
        [.., a, b, c, d] if a + b > 0.0 => ((c + d) / (a + b)).sqrt(),
        _ => 0.0,
    }
}
