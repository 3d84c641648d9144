//! How many Gauss points a line of a panel needs, for the kernels of all shifts at once.
//!
//! Gauss's rule with n points errs like ρ^(−2n), with ρ the Bernstein ellipse in which the integrand is analytic and bounded.
//! A kernel at any shift is so within a sector round the real distances, and therefore ρ depends on the geometry alone.

/// Kernels at 75° decay within 52° of the real distances. That leaves about this much of the ellipse that reaches the target.
const SECTOR: f64 = 0.7;

/// What the rules of a mesh are made for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    /// The natural logarithm of the inverse of their relative accuracy.
    pub logarithm: f64,
    /// The distance that the largest shift reaches.
    pub reach: f64,
}

/// Of the ellipse with the foci ±1 and this `major` semi-axis: the sum of the distances of a target from the ends of a line,
/// over its length.
pub(crate) fn minor_axis(major: f64) -> f64 {
    (major * major - 1.0).max(0.0).sqrt()
}

/// The degrees that so many functions take of a rule. The higher ones have small coefficients, and need fewer digits.
pub(crate) fn taken_by(functions: usize) -> f64 {
    0.5 * functions as f64
}

impl Demand {
    /// ρ, if the target lies on the ellipse with this `minor` semi-axis.
    pub fn ellipse(minor: f64) -> f64 {
        1.0 + SECTOR * (minor + (minor * minor + 1.0).sqrt() - 1.0)
    }

    /// Its inverse.
    pub fn minor_axis_of(rho: f64) -> f64 {
        let rho = 1.0 + (rho - 1.0) / SECTOR;
        0.5 * (rho - rho.recip())
    }

    /// For so many `functions`, and kernels that are analytic within `rho`.
    pub fn points(&self, rho: f64, functions: usize) -> usize {
        let points = 0.5 * (self.logarithm / rho.ln() + taken_by(functions));
        (points.min(1e3).ceil() as usize).max(functions / 2 + 1)
    }
}
