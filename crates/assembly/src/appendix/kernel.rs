//! The heat kernel integrated in time, summed over a rule in space.

use heatbem_kernels::{TimeIntegral, batch};
use heatbem_mesh::vector::Vector;

use super::Error;
use super::shapes::square;

/// A time integral of κ G(κt, x) = G(t, x/√κ).
pub(super) struct Kernel {
    integral: TimeIntegral,
    diffusivity: f64,
}

impl Kernel {
    pub fn one_interval(t: f64, source: [f64; 2], diffusivity: f64) -> Result<Self, Error> {
        Ok(Self { integral: TimeIntegral::one_interval(t, source)?, diffusivity })
    }

    pub fn two_intervals(target: [f64; 2], source: [f64; 2], diffusivity: f64) -> Result<Self, Error> {
        Ok(Self { integral: TimeIntegral::two_intervals(target, source)?, diffusivity })
    }

    /// Σ w k(x) over pairs of a difference x and a weight w.
    pub fn sum(&self, points: impl Iterator<Item = (Vector, f64)>) -> f64 {
        let (mut values, weights): (Vec<_>, Vec<_>) =
            points.map(|(x, w)| (square(x) / self.diffusivity, w)).unzip();
        batch::time_integral(&self.integral, &mut values);
        values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
    }
}
