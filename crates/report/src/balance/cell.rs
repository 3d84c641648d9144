//! The rule on a part of a trapezoid, and its error.
//!
//! A trapezoid is the image of the unit square, under a map that crowds points into the boundary layers. A cell of that
//! square gets a tensor Gauss rule, whose error is told from the decay of the Legendre coefficients.

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI};

use heatbem::kernels::small_matrix::dot;
use heatbem::quadrature::cached::gauss;
use heatbem::{Degree, Point};

use super::trapezoids::Trapezoid;

/// Gauss points in each direction: the fewest whose coefficients show a rate of decay, in pairs and without the mean.
pub(super) const ORDER: usize = 6;

/// A rectangle of the unit square of a trapezoid.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub trapezoid: usize,
    pub ranges: [[f64; 2]; 2],
}

/// The nodes of a cell at one abscissa.
pub(super) struct Column {
    pub points: [Point; ORDER],
    /// Its weight across the cell, and those of its nodes along it. Each set sums to a share of the trapezoid.
    across: f64,
    along: [f64; ORDER],
    /// The trapezoid's width times its height here, times the domain's weight.
    size: f64,
}

/// A cell with the function at its nodes.
pub(super) struct Sampled {
    pub cell: Cell,
    pub columns: [Column; ORDER],
    pub values: Vec<[f64; ORDER]>,
}

/// A map of [0, 1] onto itself and its derivative, for an interval that is so many `layers` long. Towards both ends it
/// is geometric, down to about ten layers, of which the first Gauss node then lies in the first.
pub(super) fn graded(xi: f64, layers: f64) -> [f64; 2] {
    // The floor keeps the quotient defined where the map is all but the identity.
    let a = (0.5 * (0.1 * layers).asinh()).max(1e-3);
    let (own, end) = ((a * (2.0 * xi - 1.0)).tanh(), a.tanh());
    [0.5 * (1.0 + own / end), a * (1.0 - own * own) / end]
}

/// The nodes and weights of the Gauss rule on a range, under a `map` that gives its value and its derivative. The weights
/// are scaled to the exact length, so that a constant has no error.
fn mapped([from, to]: [f64; 2], map: impl Fn(f64) -> [f64; 2]) -> [[f64; ORDER]; 2] {
    let rule = gauss(ORDER);
    let images: [_; ORDER] = from_fn(|k| map(from + rule.nodes()[k] * (to - from)));
    let weights: [_; ORDER] = from_fn(|k| rule.weights()[k] * images[k][1]);
    let scale = (map(to)[0] - map(from)[0]) / weights.iter().sum::<f64>();
    [images.map(|image| image[0]), weights.map(|weight| scale * weight)]
}

/// The error of a mapped rule with these weights, on these values.
///
/// The rule first misses the Legendre coefficient of degree 12. The estimate is that of the degrees 6 and 7,
/// extrapolated from the two pairs before them.
fn rule_error(weights: &[f64; ORDER], values: &[f64; ORDER]) -> f64 {
    /// The decay may slow down by this factor, as it does where the function has a kink.
    const SLOWING: f64 = 3.0;
    let [legendre, _] = Degree::new(0, ORDER - 1).expect("solutions have this degree").polynomials();
    let (mean, mut coefficients) = (dot(weights, values) / weights.iter().sum::<f64>(), [0.0; ORDER]);
    for (k, &node) in gauss(ORDER).nodes().iter().enumerate() {
        for (degree, (sum, polynomial)) in coefficients.iter_mut().zip(legendre.at(node)).enumerate() {
            *sum += ((2 * degree + 1) as f64).sqrt() * polynomial * weights[k] * (values[k] - mean);
        }
    }
    let [before, last] = [ORDER - 4, ORDER - 2].map(|k| coefficients[k].hypot(coefficients[k + 1]));
    if SLOWING * last < before { SLOWING * last * last / before } else { last }
}

impl Cell {
    pub fn halves(self, axis: usize) -> [Self; 2] {
        let [from, to] = self.ranges[axis];
        [[from, 0.5 * (from + to)], [0.5 * (from + to), to]].map(|half| {
            let mut cell = self;
            cell.ranges[axis] = half;
            cell
        })
    }

    /// The nodes, for boundary layers of this thickness and an integral with this weight.
    pub fn columns(self, trapezoid: &Trapezoid, layer: f64, weight: f64) -> [Column; ORDER] {
        let ([left, right], is_curved) = (trapezoid.x, trapezoid.is_curved());
        let [shares, across] = mapped(self.ranges[0], |xi| {
            let [share, slope] = graded(xi, (right - left) / layer);
            // At a vertical tangent the height goes like a square root, which the sine makes smooth.
            let (sine, cosine) = (FRAC_PI_2 * share).sin_cos();
            if is_curved { [sine * sine, slope * PI * sine * cosine] } else { [share, slope] }
        });
        from_fn(|k| {
            let x = left + shares[k] * (right - left);
            let [floor, ceiling] = trapezoid.at(x);
            let height = (ceiling - floor).max(0.0);
            let [shares, along] = mapped(self.ranges[1], |eta| graded(eta, height / layer));
            let points = shares.map(|share| [x, floor + share * height]);
            Column { points, across: across[k], along, size: weight * (right - left) * height }
        })
    }
}

impl Sampled {
    /// The integral of `of(function)` along each column.
    fn along(&self, of: impl Fn(f64) -> f64) -> [f64; ORDER] {
        from_fn(|k| self.columns[k].size * dot(&self.columns[k].along, &self.values[k].map(&of)))
    }

    /// The integral of `of(function)`.
    pub fn sum(&self, of: impl Fn(f64) -> f64) -> f64 {
        dot(&self.columns.each_ref().map(|column| column.across), &self.along(of))
    }

    /// The errors across and along the columns, of the integral of the function less `mean`.
    pub fn errors(&self, mean: f64) -> [f64; 2] {
        let across = rule_error(&self.columns.each_ref().map(|own| own.across), &self.along(|u| u - mean));
        let along = |(own, values): (&Column, _)| own.across * own.size * rule_error(&own.along, values);
        [across, self.columns.iter().zip(&self.values).map(along).sum()]
    }
}
