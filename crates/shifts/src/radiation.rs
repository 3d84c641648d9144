//! The steady state with radiation, by Newton's method on the laws of the sides.
//!
//! u⁴ is convex, so after the first step the temperatures fall towards the solution, and no damping is needed.

use heatbem_assembly::internal::check_kelvin;

use crate::error::Error;
use crate::model::Model;
use crate::panels::{Beyond, Panel, Panels};
use crate::solved::Solved;
use crate::time::fit::When;

/// From far above, each step takes off a quarter. So many come down from 1e12 times the solution.
const MOST_STEPS: usize = 100;
/// The first temperature, in kelvin, is at least this: at 0 K a side would not radiate, and nothing hold the body.
const LEAST_START: f64 = 300.0;
/// A change below this share of the temperature leaves an error below rounding.
const ROUNDING: f64 = 1e-8;
/// A coarse mesh may take a mean below 0 K by this share of the hottest. Any more, and more heat is drawn than can arrive.
const OVERSHOOT: f64 = 0.1;

/// `solve` linearizes at the temperatures with the coefficients of each panel. They end within `tolerance` of the solution.
pub(crate) fn iterate<T>(
    model: &Model,
    panels: &dyn Panels,
    tolerance: f64,
    solve: impl Fn(&[Vec<f64>]) -> Result<(Solved, T), Error>,
) -> Result<(Solved, T), Error> {
    let to_kelvin = model.baseline + model.laws[0].to_kelvin;
    let start = (model.range[1] - model.baseline).max(LEAST_START - to_kelvin);
    let uniform = |panel: &Panel| match panel.beyond {
        Beyond::Side(side) if model.laws[side].emission() > 0.0 => {
            (0..panel.functions).map(|function| if function == 0 { start } else { 0.0 }).collect()
        }
        _ => Vec::new(),
    };
    let mut temperatures: Vec<Vec<f64>> = panels.all().iter().map(uniform).collect();
    let mut change = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let found = solve(&temperatures)?;
        change = update(&found.0, &mut temperatures);
        let means = || temperatures.iter().filter_map(|coefficients| Some(to_kelvin + coefficients.first()?));
        let hottest = means().map(f64::abs).fold(0.0, f64::max);
        // The error after a step is about 1.5 change² / u.
        if change * change <= tolerance * hottest || change <= ROUNDING * hottest {
            let coldest = means().fold(0.0, f64::min);
            check_kelvin(0.0, if coldest < -OVERSHOOT * hottest { coldest } else { 0.0 })?;
            return Ok(found);
        }
    }
    Err(heatbem_assembly::Error::newton_failed(MOST_STEPS, change).into())
}

/// Replaces the `temperatures` by those of a solution, and gives a bound on the largest change.
fn update(solved: &Solved, temperatures: &mut [Vec<f64>]) -> f64 {
    let weights = solved.fit.weights(When::At(0.0));
    let mut largest = 0.0f64;
    for (coefficients, unknowns) in temperatures.iter_mut().zip(&solved.operator.layout.of_panels) {
        let mut change = 0.0;
        for (coefficient, &unknown) in coefficients.iter_mut().zip(unknowns) {
            let next = solved.of_terms(&[(unknown, 1.0)], false).value(&weights);
            change += (next - std::mem::replace(coefficient, next)).abs();
        }
        largest = largest.max(change);
    }
    largest
}
