//! The seminorm |r|² = ∫∫ (r(t) − r(s))² / |t − s|^(3/2) ds dt of H^(1/4) as a quadratic form.
//!
//! It grows with the square root of the scale. The forms are for a (later) cell of length one.

use heatbem_quadrature::cached::gauss;

use super::cross::{Interval, Place, cross_form};
use crate::faermann::basis::Axis;
use crate::faermann::matrix::Matrix;

/// The seminorm on one cell.
///
/// With t = u², the Duffy map s = (uy)² and y = 1 − z² it is
/// 16 ∫∫ ((r(u) − r(uy)) / z)² y (1 + y)^(−3/2) dz du, whose integrand is smooth.
pub fn cell_form(nodes: usize) -> Matrix {
    let basis = Axis::Time.basis(nodes);
    let mut form = Matrix::zeros(nodes, nodes);
    for (u, u_weight) in gauss(nodes).iter() {
        let at_u = basis.at(u);
        for (z, z_weight) in gauss(2 * nodes + 4).iter() {
            let y = 1.0 - z * z;
            let mut slope = basis.at(u * y);
            slope.iter_mut().zip(at_u).for_each(|(value, at_u)| *value = (at_u - *value) / z);
            let weight = 16.0 * u_weight * z_weight * y / (1.0 + y).powf(1.5);
            form.add_outer([0, 0], weight, &slope[..nodes], &slope[..nodes]);
        }
    }
    form
}

/// Both mixed terms of the cells [−`gap` − `length`, −`gap`] and [0, 1].
///
/// The inner integral goes like the inverse square root of the distance from the other cell. The
/// later cell's t = u² takes that up, and u = 1 − z² does on the earlier one.
pub fn mixed_form(nodes: usize, length: f64, gap: f64) -> Matrix {
    let earlier = |z: f64| {
        let u = 1.0 - z * z;
        Place {
            position: [-gap - length * z * z * (1.0 + u), 0.0],
            speed: 4.0 * length * u * z,
            parameter: u,
        }
    };
    let later = |u: f64| Place { position: [u * u, 0.0], speed: 2.0 * u, parameter: u };
    cross_form(
        // In z the earlier interpolant has twice the degree.
        &Interval { basis: Axis::Time.basis(nodes), length, parts: nodes, place: &earlier },
        &Interval { basis: Axis::Time.basis(nodes), length: 1.0, parts: 1, place: &later },
        |distance_squared| {
            let distance = distance_squared.sqrt();
            2.0 / (distance * distance.sqrt())
        },
    )
}
