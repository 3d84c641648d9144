//! Adaptive integration over domains, of a function that is costly and has boundary layers.
//!
//! Each trapezoid is the image of a unit square, under a map that crowds points into the layers. A cell of that square
//! gets a tensor Gauss rule, and is halved in the direction in which its Legendre coefficients fall too slowly.

use std::f64::consts::FRAC_PI_2;

use heatbem::quadrature::cached::gauss;
use heatbem::{Boundary, Degree, Point};

use super::trapezoids::{Trapezoid, trapezoids};
use crate::error::Error;

/// Gauss points in each direction: the fewest whose coefficients show a rate of decay, in pairs and without the mean.
const ORDER: usize = 6;
/// Each round is a call of the function, which has a cost of its own. A layer needs two or three.
const MAX_ROUNDS: usize = 6;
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

pub(super) struct Integral {
    pub value: f64,
    pub error: f64,
    /// A rough rule for the same integral: the middle of each cell, with its weight.
    pub middles: Vec<(Point, f64)>,
}

/// A rectangle of the unit square of a trapezoid.
#[derive(Clone, Copy)]
struct Cell {
    trapezoid: usize,
    ranges: [[f64; 2]; 2],
}

/// A cell with the function and the Jacobian at its nodes, column by column.
struct Sampled {
    cell: Cell,
    values: Vec<f64>,
    jacobians: Vec<f64>,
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
    let place = |cell: Cell, xi: f64| {
        let (domain, trapezoid) = &parts[cell.trapezoid];
        column(trapezoid, &domains[*domain], cell.ranges, xi)
    };
    let capacities: Vec<f64> = domains.iter().map(|own| own.weight * own.boundary.area()).collect();
    let noise = floor * capacities.iter().sum::<f64>();
    let most_cells = parts.len() + parts.len().max(MAX_EXTRA_CELLS);

    let whole = |trapezoid| Cell { trapezoid, ranges: [[0.0, 1.0]; 2] };
    let (mut fresh, mut cells): (Vec<_>, Vec<Sampled>) = ((0..parts.len()).map(whole).collect(), Vec::new());
    let (mut value, mut error, nodes) = (0.0, 0.0, gauss(ORDER).nodes());
    for round in 1.. {
        let columns = fresh.iter().flat_map(|&cell| nodes.iter().map(move |&xi| place(cell, xi)));
        let (points, jacobians): (Vec<Point>, Vec<f64>) =
            columns.flat_map(|column| nodes.iter().map(move |&eta| column(eta))).unzip();
        let values = function(&points)?;
        let samples = values.chunks(ORDER * ORDER).zip(jacobians.chunks(ORDER * ORDER));
        cells.extend(fresh.drain(..).zip(samples).map(|(cell, (values, jacobians))| Sampled {
            cell,
            values: values.to_vec(),
            jacobians: jacobians.to_vec(),
        }));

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
    let middles = cells.iter().map(|own| (place(own.cell, 0.5)(0.5).0, own.sum(|_| 1.0))).collect();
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

/// The column at the coordinate `xi` of a cell: for each second coordinate, the point and its weighted Jacobian.
fn column(
    trapezoid: &Trapezoid,
    domain: &Domain,
    [across, up]: [[f64; 2]; 2],
    xi: f64,
) -> impl Fn(f64) -> (Point, f64) + use<> {
    let ([left, right], layer) = (trapezoid.x, domain.layer);
    let [mut along, mut slope] = graded(across[0] + xi * (across[1] - across[0]), (right - left) / layer);
    if trapezoid.is_curved() {
        // At a vertical tangent the height goes like a square root, which this makes smooth.
        let (sine, cosine) = (FRAC_PI_2 * along).sin_cos();
        (along, slope) = (sine * sine, slope * 2.0 * FRAC_PI_2 * sine * cosine);
    }
    let x = left + along * (right - left);
    let [floor, ceiling] = trapezoid.at(x);
    let height = (ceiling - floor).max(0.0);
    let size = domain.weight * (right - left) * height * (across[1] - across[0]) * (up[1] - up[0]);
    move |eta| {
        let [above, rise] = graded(up[0] + eta * (up[1] - up[0]), height / layer);
        ([x, floor + above * height], size * slope * rise)
    }
}

/// A map of [0, 1] onto itself and its derivative, for an interval that is so many `layers` long. Towards both ends it
/// is geometric, down to about ten layers, of which the first Gauss node then lies in the first.
fn graded(xi: f64, layers: f64) -> [f64; 2] {
    // The floor keeps the quotient defined where the map is all but the identity.
    let a = (0.5 * (0.1 * layers).asinh()).max(1e-3);
    let (own, end) = ((a * (2.0 * xi - 1.0)).tanh(), a.tanh());
    [0.5 * (1.0 + own / end), a * (1.0 - own * own) / end]
}

impl Cell {
    fn halves(self, axis: usize) -> [Self; 2] {
        let [from, to] = self.ranges[axis];
        [[from, 0.5 * (from + to)], [0.5 * (from + to), to]].map(|half| {
            let mut cell = self;
            cell.ranges[axis] = half;
            cell
        })
    }
}

impl Sampled {
    /// The integral of `of(function)`.
    fn sum(&self, of: impl Fn(f64) -> f64) -> f64 {
        let weights = gauss(ORDER).weights();
        let term =
            |k: usize| weights[k / ORDER] * weights[k % ORDER] * self.jacobians[k] * of(self.values[k]);
        (0..ORDER * ORDER).map(term).sum()
    }

    /// The error in each direction of the integral of the function less `mean`.
    ///
    /// The rule first misses the Legendre coefficient of degree 12. The estimate is that of the degrees 6 and 7,
    /// extrapolated from the two pairs before them, which leaves room for a decay that slows down.
    fn errors(&self, mean: f64) -> [f64; 2] {
        let rule = gauss(ORDER);
        let [legendre, _] = Degree::new(0, ORDER - 1).expect("solutions have this degree").polynomials();
        let polynomials: Vec<_> = rule.nodes().iter().map(|&x| legendre.at(x)).collect();
        [[ORDER, 1], [1, ORDER]].map(|[along, beside]| {
            let mut pairs = [0.0; 2];
            for (line, weight) in rule.weights().iter().enumerate() {
                let coefficient = |degree: usize| {
                    let term = |node: usize| {
                        let k = node * along + line * beside;
                        rule.weights()[node]
                            * polynomials[node][degree]
                            * self.jacobians[k]
                            * (self.values[k] - mean)
                    };
                    ((2 * degree + 1) as f64).sqrt() * (0..ORDER).map(term).sum::<f64>()
                };
                pairs[0] += weight * coefficient(ORDER - 4).hypot(coefficient(ORDER - 3));
                pairs[1] += weight * coefficient(ORDER - 2).hypot(coefficient(ORDER - 1));
            }
            if pairs[1] < pairs[0] { pairs[1] * pairs[1] / pairs[0] } else { pairs[1] }
        })
    }
}

#[cfg(test)]
mod tests;
