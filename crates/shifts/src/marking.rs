//! Which panels cause the errors of the goals: the dual-weighted residuals of their highest functions.

use faer::Mat;
use heatbem_kernels::shift::Complex64;

use crate::error::Error;
use crate::panels::Panel;
use crate::piece::{HIGHER, Mark, Marks};
use crate::solved::{SMOOTH_TAIL, Solved, sign};
use crate::system::operator::{Functional, Operator};
use crate::system::systems::Systems;
use crate::time::fit::Weights;

/// A number whose error has to fall.
pub(crate) struct Aim<'a> {
    /// Its place among the functionals.
    pub functional: usize,
    pub weights: &'a Weights,
    /// By this factor.
    pub reduction: f64,
}

/// An iteration for each dual solution is dear, so the aims are then dealt into so many bundles.
const BUNDLES: usize = 4;
/// The cost of its round grows little with the unknowns, so that it pays to aim so many times lower.
const BOLDER: f64 = 2.0;

/// Aims that are refined for together, with what each direction of each panel adds to their error. The first has to fall most.
struct Bundle<'a> {
    first: &'a Aim<'a>,
    shares: Vec<[f64; 2]>,
}

pub(crate) fn marks(
    solved: &Solved,
    systems: &Systems,
    functionals: &[Functional],
    aims: &[Aim],
) -> Result<Vec<Marks>, Error> {
    let bundles = match systems {
        Systems::Iterated(_) if functionals.len() > BUNDLES => {
            in_bundles(solved, systems, functionals, aims)?
        }
        _ => one_by_one(solved, systems, functionals, aims)?,
    };
    // The largest reduction that each direction of each panel is asked for, and by which aim.
    let mut asked = vec![[(1.0f64, None); 2]; solved.operator.panels.all().len()];
    let boldest = solved.operator.model.space.tuning().boldest;
    let boldness = if let Systems::Iterated(_) = systems { BOLDER } else { 1.0 };
    for Bundle { first: aim, shares } in bundles {
        let level = level(shares.as_flattened(), boldness * aim.reduction);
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
    Ok((0..asked.len()).map(|panel| [mark(panel, 0), mark(panel, 1)]).collect())
}

/// One dual solution for each functional serves all its times.
fn one_by_one<'a>(
    solved: &'a Solved,
    systems: &'a Systems,
    functionals: &[Functional],
    aims: &'a [Aim],
) -> Result<Box<dyn Iterator<Item = Bundle<'a>> + 'a>, Error> {
    let duals = systems.duals(|shift| solved.operator.columns(functionals, shift))?;
    Ok(Box::new(aims.iter().map(move |aim| {
        let dual = |shift: usize, load: usize| {
            (duals[shift].col_as_slice(aim.functional), aim.weights.of(load * duals.len() + shift))
        };
        Bundle { first: aim, shares: shares(solved, systems, dual) }
    })))
}

/// Aims of like reductions are summed with random signs, each over its own error. The weights are then part of the dual problem,
/// which so has a right-hand side for each load.
fn in_bundles<'a>(
    solved: &'a Solved,
    systems: &'a Systems,
    functionals: &[Functional],
    aims: &'a [Aim],
) -> Result<Box<dyn Iterator<Item = Bundle<'a>> + 'a>, Error> {
    let Operator { layout, shifts, .. } = &solved.operator;
    let spectra = solved.spectra(functionals);
    let mut sorted: Vec<&Aim> = aims.iter().collect();
    sorted.sort_by(|a, b| b.reduction.total_cmp(&a.reduction));
    // Those that fail most count most, so the first bundles are the smallest.
    let end = |bundle: usize| (sorted.len() as f64).powf(bundle as f64 / BUNDLES as f64).ceil() as usize;
    let mut ends: Vec<usize> =
        [0].into_iter().chain((1..=BUNDLES).map(|bundle| end(bundle).min(sorted.len()))).collect();
    ends.dedup();
    let bundles: Vec<&[&Aim]> = ends.windows(2).map(|ends| &sorted[ends[0]..ends[1]]).collect();
    let factor = |aim: &Aim, first: &Aim| {
        let error = spectra[aim.functional].mesh_error(aim.weights).max(f64::MIN_POSITIVE);
        sign(1, aim.functional) * aim.reduction / first.reduction / error
    };
    let duals = systems.duals(|shift| {
        let mut sides = Mat::zeros(layout.width(), bundles.len() * layout.loads);
        for (column, side) in sides.col_iter_mut().enumerate() {
            let (bundle, load) = (bundles[column / layout.loads], column % layout.loads);
            let side = side.try_as_col_major_mut().expect("a matrix is stored by columns").as_slice_mut();
            // The aims of one point differ only in their weights.
            let mut weights = vec![Complex64::ZERO; functionals.len()];
            for aim in bundle {
                weights[aim.functional] += aim.weights.of(load * shifts + shift) * factor(aim, bundle[0]);
            }
            for (functional, weight) in
                functionals.iter().zip(weights).filter(|&(_, weight)| weight != Complex64::ZERO)
            {
                solved
                    .operator
                    .terms(functional, shift)
                    .for_each(|(unknown, factor)| side[unknown] += weight * factor);
            }
        }
        sides
    })?;
    let bundle = |(index, aims): (usize, &&[&'a Aim])| {
        let dual = |shift: usize, load: usize| {
            (duals[shift].col_as_slice(index * layout.loads + load), Complex64::ONE)
        };
        Bundle { first: aims[0], shares: shares(solved, systems, dual) }
    };
    Ok(Box::new(bundles.iter().enumerate().map(bundle).collect::<Vec<_>>().into_iter()))
}

/// What each direction of each panel adds to an error. `dual` gives the dual solution of a shift and a load, and its weight.
fn shares<'a>(
    solved: &Solved,
    systems: &Systems,
    dual: impl Fn(usize, usize) -> (&'a [Complex64], Complex64),
) -> Vec<[f64; 2]> {
    let operator = &solved.operator;
    let layout = &operator.layout;
    let mut of_functions = vec![0.0; layout.higher.len()];
    for (shift, load) in
        (0..operator.shifts).flat_map(|shift| (0..layout.loads).map(move |load| (shift, load)))
    {
        let (duals, weight) = dual(shift, load);
        let terms = duals.iter().zip(systems.residual(shift).col_as_slice(load));
        for ((dual, residual), &function) in terms.zip(&layout.higher_functions) {
            of_functions[function] += (weight * dual * residual).re;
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
