//! The two halves of a solution of the block system, and of a right-hand side.

use heatbem_kernels::small_matrix::add_scaled;

/// The Cauchy data on the boundary, as coefficients element by element. It adds V φ − K w to the temperature inside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cauchy {
    /// φ = ∂u/∂n.
    pub flux: Vec<f64>,
    /// w, the temperature over the baseline. Empty stands for zero, as where it is given all round.
    pub temperature: Vec<f64>,
}

impl Cauchy {
    /// `self += factor · other`.
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.flux, factor, &other.flux);
        if self.temperature.is_empty() {
            self.temperature = vec![0.0; other.temperature.len()];
        }
        add_scaled(&mut self.temperature, factor, &other.temperature);
    }

    /// `self + factor · other`.
    pub(crate) fn plus(&self, factor: f64, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add(factor, other);
        sum
    }

    /// Applies a linear map to both halves.
    pub(crate) fn map(&self, map: impl Fn(&[f64]) -> Vec<f64>) -> Self {
        Self { flux: map(&self.flux), temperature: map(&self.temperature) }
    }
}

/// A right-hand side of the block system; or a dual solution, whose product with one is the value of a functional.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Load {
    /// For the integral equation: the integrals against each function.
    pub moments: Vec<f64>,
    /// For the laws: the coefficients of a flux. Empty stands for zero.
    pub exchange: Vec<f64>,
}

impl Load {
    /// Zeros in the same places.
    #[must_use]
    pub fn zeroed(&self) -> Self {
        Self { moments: vec![0.0; self.moments.len()], exchange: vec![0.0; self.exchange.len()] }
    }

    /// Whether it has nothing but zeros.
    pub fn is_zero(&self) -> bool {
        is_zero(&self.moments) && is_zero(&self.exchange)
    }
}

pub(crate) fn is_zero(values: &[f64]) -> bool {
    values.iter().all(|&value| value == 0.0)
}
