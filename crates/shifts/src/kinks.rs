//! How well the Gauss rule of a panel integrates a law in u, whose kinks and narrow peaks it does not follow.
//!
//! Both degrees of the estimate have the same rule, so their difference is blind to this. A rule of n points integrates a
//! polynomial of degree 2n − 1, so its error comes from the distance between the law and such a polynomial in u, over the
//! temperatures of the panel. For a smooth law that is negligible. For a kink the rule misses about 1/n of it, in the mean.

use std::f64::consts::PI;

use heatbem_assembly::internal::SideLaw;
use heatbem_assembly::{Error, Place};
use heatbem_kernels::small_matrix::dot;

use crate::panels::DataRule;

/// The law is compared with its interpolant at so many temperatures, and at the rows of its tables.
const SCANNED: usize = 256;
/// A distance below this share of the law's terms is rounding.
const ROUNDING: f64 = 1e-12;

/// About the error of the mean flux on a panel whose w has these `coefficients`.
///
/// Fails if the law jumps at a temperature of the panel.
pub(crate) fn quadrature_error(law: &SideLaw, rule: &DataRule, coefficients: &[f64]) -> Result<f64, Error> {
    let x = rule.places[rule.places.len() / 2];
    let directions = x.coordinates().len() - 1;
    let n =
        (rule.places.len() as f64).powf(1.0 / directions as f64).round().min(coefficients.len() as f64 + 1.0);
    let at_points = (0..rule.places.len()).map(|point| dot(rule.values.row(point), coefficients));
    let least = at_points.clone().fold(f64::INFINITY, f64::min);
    let most = at_points.fold(f64::NEG_INFINITY, f64::max);
    // The outermost Gauss points lie about 1.5/n² of the panel from its ends.
    let margin = (most - least) * 1.5 / (n * n);
    let range = [least - margin, most + margin];
    let scanned = law.scanned(range, SCANNED);
    law.check_continuity(0.0, x, &scanned)?;
    Ok(distance_from_polynomial(law, x, range, &scanned, 2 * n as usize - 1)? / n)
}

/// The largest distance of the gain from its Chebyshev interpolant on a `range` of w, at the `scanned` values.
fn distance_from_polynomial(
    law: &SideLaw,
    x: Place,
    [least, most]: [f64; 2],
    scanned: &[f64],
    degree: usize,
) -> Result<f64, Error> {
    if most - least <= ROUNDING * (law.baseline.abs() + most.abs()) {
        return Ok(0.0);
    }
    let angles = (0..=degree).map(|k| PI * (k as f64 + 0.5) / (degree + 1) as f64);
    let gain_at = |angle: f64| law.influx(0.0, x, least.midpoint(most) + 0.5 * (most - least) * angle.cos());
    let samples = angles.map(|angle| Ok((angle, gain_at(angle)?))).collect::<Result<Vec<_>, Error>>()?;
    let coefficient = |j: usize| {
        let sum: f64 = samples.iter().map(|(angle, gain)| gain * (j as f64 * angle).cos()).sum();
        sum * if j == 0 { 1.0 } else { 2.0 } / samples.len() as f64
    };
    let coefficients: Vec<f64> = (0..=degree).map(coefficient).collect();
    let mut distance = 0.0f64;
    for &w in scanned {
        let angle = ((2.0 * w - least - most) / (most - least)).clamp(-1.0, 1.0).acos();
        let interpolant: f64 =
            coefficients.iter().enumerate().map(|(j, c)| c * (j as f64 * angle).cos()).sum();
        distance = distance.max((law.influx(0.0, x, w)? - interpolant).abs());
    }
    let tangent = law.linearized(0.0, x, most, 0.0)?;
    let terms = tangent.gain.abs() + tangent.transfer.abs() * (law.baseline.abs() + most.abs());
    Ok(if distance > ROUNDING * terms { distance } else { 0.0 })
}
