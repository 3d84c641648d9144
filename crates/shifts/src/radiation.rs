//! The steady state with radiation, by Newton's method on the laws of the sides.
//!
//! u⁴ is convex, so after the first step the temperatures fall towards the solution, and no damping is needed.

use heatbem_assembly::internal::check_kelvin;
use heatbem_kernels::small_matrix::dot;

use crate::error::Error;
use crate::model::Model;
use crate::panels::{Beyond, Panels};
use crate::solved::Solved;
use crate::time::fit::When;

/// From far above, each step takes off a quarter. So many come down from 1e12 times the solution.
const MOST_STEPS: usize = 100;
/// The first temperature, in kelvin, is at least this: at 0 K a side would not radiate, and nothing hold the body.
const LEAST_START: f64 = 300.0;

/// `solve` linearizes at the temperatures of each panel's nodes. The iteration ends when they change by less than `tolerance`.
pub(crate) fn iterate<T>(
    model: &Model,
    panels: &dyn Panels,
    tolerance: f64,
    solve: impl Fn(&[Vec<f64>]) -> Result<(Solved, T), Error>,
) -> Result<(Solved, T), Error> {
    let to_kelvin = model.baseline + model.laws[0].to_kelvin;
    let start = (model.range[1] - model.baseline).max(LEAST_START - to_kelvin);
    let radiates = |beyond: Beyond| matches!(beyond, Beyond::Side(side) if model.laws[side].emission() > 0.0);
    let nodes = panels.all().iter().map(|panel| if radiates(panel.beyond) { panel.functions } else { 0 });
    let mut temperatures: Vec<Vec<f64>> = nodes.map(|count| vec![start; count]).collect();
    let mut change = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let found = solve(&temperatures)?;
        change = update(&found.0, &mut temperatures);
        let hottest = temperatures.iter().flatten().fold(0.0f64, |most, w| most.max((to_kelvin + w).abs()));
        // The error after a step is about 1.5 change² / u, and the last step solves at the temperatures before it.
        if change * change <= tolerance * hottest || change <= 1e-13 * hottest {
            let means = temperatures.iter().filter(|nodes| !nodes.is_empty());
            let coldest = means
                .map(|nodes| nodes.iter().sum::<f64>() / nodes.len() as f64)
                .fold(f64::INFINITY, f64::min);
            check_kelvin(0.0, (to_kelvin + coldest + 0.1 * hottest).min(0.0))?;
            return Ok(found);
        }
    }
    Err(heatbem_assembly::Error::newton_failed(MOST_STEPS, change).into())
}

/// Replaces the `temperatures` by those of a solution, and gives the largest change.
fn update(solved: &Solved, temperatures: &mut [Vec<f64>]) -> f64 {
    let weights = solved.fit.weights(When::At(0.0));
    let mut change = 0.0f64;
    for (panel, nodes) in temperatures.iter_mut().enumerate() {
        let unknowns = &solved.operator.layout.of_panels[panel][..nodes.len()];
        let coefficients: Vec<f64> = unknowns
            .iter()
            .map(|&unknown| solved.of_terms(&[(unknown, 1.0)], false).value(&weights))
            .collect();
        for (node, value) in nodes.iter_mut().enumerate() {
            let next = dot(solved.operator.panels.synthesis(panel).row(node), &coefficients);
            change = change.max((next - *value).abs());
            *value = next;
        }
    }
    change
}
