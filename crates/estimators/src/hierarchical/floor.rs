//! Loads for the errors that no refinement reduces. By the maximum principle they weigh most if they all have one sign.

use heatbem_assembly::Solvable;
use heatbem_assembly::internal::{Cell, Discretization, Enriched, Load};

/// The errors of the integrals of the data.
pub(super) fn misfits<D: Solvable>(enriched: &Enriched<D>, cells: &[Cell]) -> Load {
    let n = enriched.spaces.basis().functions();
    let mut load = enriched.defect.zeroed();
    for ((mean, cell), unresolved) in
        load.moments.iter_mut().step_by(n).zip(cells).zip(&enriched.unresolved_temperatures)
    {
        *mean = cell.size() * unresolved.misfit;
    }
    for (mean, unresolved) in load.exchange.iter_mut().step_by(n).zip(&enriched.unresolved_fluxes) {
        *mean = unresolved.misfit;
    }
    load
}

/// For each subdomain, the size of the temperatures in its sums, to which their accuracy is relative.
pub(super) fn magnitudes<D: Solvable>(enriched: &Enriched<D>, cells: &[Cell]) -> Vec<f64> {
    let span = enriched.solution.span() - enriched.solution.equation().survey().floating_rise;
    let mut magnitudes: Vec<f64> =
        enriched.solution.equation().survey().magnitudes.iter().map(|given| given.max(span)).collect();
    let means = enriched.data.temperature.iter().step_by(enriched.spaces.basis().functions());
    for (cell, mean) in cells.iter().zip(means) {
        magnitudes[cell.subdomain] = magnitudes[cell.subdomain].max(mean.abs());
    }
    magnitudes
}

/// A residual as large as those `magnitudes`. With the temperature given all round its solution is that constant, and the
/// load is left zero.
pub(super) fn noise<D: Solvable>(enriched: &Enriched<D>, cells: &[Cell], magnitudes: &[f64]) -> Load {
    let mut load = enriched.defect.zeroed();
    if !enriched.solution.problem().is_dirichlet() {
        for (mean, cell) in load.moments.iter_mut().step_by(enriched.spaces.basis().functions()).zip(cells) {
            *mean = cell.size() * magnitudes[cell.subdomain];
        }
    }
    load
}
