//! Adaptive integration over domains, of a function that is costly and has boundary layers.
//!
//! The domains are cut into trapezoids, and these into cells. Cells are halved in the direction of their larger error.

use heatbem::{Boundary, Point};

use super::cell::{Cell, ORDER, Sampled};
use super::trapezoids::{Trapezoid, trapezoids};
use crate::error::Error;

/// Each round is a call of the function, which has a cost of its own. The thinnest layers need about six.
const MAX_ROUNDS: usize = 8;
/// Halving adds no more cells than these, or than there were at first. Only a jump of the function gets so far.
const MAX_EXTRA_CELLS: usize = 64;

/// A bounded domain of integration.
pub(super) struct Domain<'a> {
    pub boundary: &'a Boundary,
    /// The factor of its integral.
    pub weight: f64,
    /// The thickness of the thinnest layer that the function may have along the boundary.
    pub layer: f64,
}

pub struct Integral<P = Point> {
    pub value: f64,
    pub error: f64,
    /// A rough rule for the same integral: some nodes with their weights, such as the middle of each cell.
    pub middles: Vec<(P, f64)>,
}

/// The weighted sum of the integrals of `function`, to `tolerance` times that of its magnitude. Values below `floor`
/// count as noise.
pub(super) fn integrate(
    domains: &[Domain],
    tolerance: f64,
    floor: f64,
    function: impl Fn(&[Point]) -> Result<Vec<f64>, Error>,
) -> Result<Integral, Error> {
    let of_domain = |(index, domain): (usize, &Domain)| {
        trapezoids(domain.boundary).into_iter().map(move |own| (index, own))
    };
    let parts: Vec<(usize, Trapezoid)> = domains.iter().enumerate().flat_map(of_domain).collect();
    let capacities: Vec<f64> = domains.iter().map(|own| own.weight * own.boundary.area()).collect();
    let noise = floor * capacities.iter().sum::<f64>();
    let most_cells = parts.len() + parts.len().max(MAX_EXTRA_CELLS);

    let whole = |trapezoid| Cell { trapezoid, ranges: [[0.0, 1.0]; 2] };
    let (mut fresh, mut cells): (Vec<_>, Vec<Sampled>) = ((0..parts.len()).map(whole).collect(), Vec::new());
    let (mut value, mut error) = (0.0, 0.0);
    for round in 1.. {
        let place = |cell: &Cell| {
            let (domain, trapezoid) = &parts[cell.trapezoid];
            cell.columns(trapezoid, domains[*domain].layer, domains[*domain].weight)
        };
        let columns: Vec<_> = fresh.iter().map(place).collect();
        let values =
            function(&columns.iter().flatten().flat_map(|column| column.points).collect::<Vec<_>>())?;
        let samples = columns.into_iter().zip(values.as_chunks().0.chunks(ORDER));
        let sampled =
            |(cell, (columns, values)): (_, (_, &[_]))| Sampled { cell, columns, values: values.to_vec() };
        cells.extend(fresh.drain(..).zip(samples).map(sampled));

        // The area is known, so only what differs from the mean over a domain is left to the rule.
        let domain_of = |own: &Sampled| parts[own.cell.trapezoid].0;
        let mut sums = vec![[0.0; 2]; domains.len()];
        for own in &cells {
            let [heat, capacity] = &mut sums[domain_of(own)];
            (*heat, *capacity) = (*heat + own.sum(|u| u), *capacity + own.sum(|_| 1.0));
        }
        let means: Vec<f64> = sums.iter().map(|&[a, b]| if b > 0.0 { a / b } else { 0.0 }).collect();
        let errors: Vec<[f64; 2]> = cells.iter().map(|own| own.errors(means[domain_of(own)])).collect();
        value = means.iter().zip(&capacities).map(|(mean, capacity)| mean * capacity).sum();
        error = errors.as_flattened().iter().sum();

        let allowed = (tolerance * cells.iter().map(|own| own.sum(f64::abs)).sum::<f64>()).max(noise);
        if error <= allowed || round == MAX_ROUNDS || cells.len() >= most_cells {
            break;
        }
        for index in worst(&errors, error - 0.5 * allowed, most_cells - cells.len()) {
            let axis = usize::from(errors[index][1] > errors[index][0]);
            fresh.extend(cells.swap_remove(index).cell.halves(axis));
        }
    }
    let middles =
        cells.iter().map(|own| (own.columns[ORDER / 2].points[ORDER / 2], own.sum(|_| 1.0))).collect();
    Ok(Integral { value, error, middles })
}

/// The fewest cells whose errors make up `excess`, but no more than `most`, by falling index.
fn worst(errors: &[[f64; 2]], mut excess: f64, most: usize) -> Vec<usize> {
    let size = |index: usize| errors[index][0] + errors[index][1];
    let mut order: Vec<usize> = (0..errors.len()).collect();
    order.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    let is_needed = |&&index: &&usize| {
        let was_left = excess > 0.0;
        excess -= size(index);
        was_left
    };
    let mut chosen: Vec<usize> = order.iter().take(most).take_while(is_needed).copied().collect();
    chosen.sort_unstable_by(|a, b| b.cmp(a));
    chosen
}

#[cfg(test)]
mod tests;
