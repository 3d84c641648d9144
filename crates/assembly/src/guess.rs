//! Where a solve starts from.

use heatbem_operators::Degree;
use heatbem_operators::internal::{check_finite, check_length};

use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;

/// A guess of a solution on one mesh, of any degree. The default is zero.
///
/// [`Solution::prolong`](crate::Solution::prolong) and [`Solution::as_guess`](crate::Solution::as_guess) give one that
/// has the temperature on the boundary too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guess {
    pub(crate) degree: Degree,
    pub(crate) data: Cauchy,
}

impl Guess {
    /// From the mean of the density on each element.
    pub fn density(means: Vec<f64>) -> Self {
        Self::coefficients(Degree::CONSTANT, means)
    }

    /// From the [coefficients](crate::Solution::coefficients) of a density of that `degree`.
    pub fn coefficients(degree: Degree, flux: Vec<f64>) -> Self {
        Self { degree, data: Cauchy { flux, temperature: Vec::new() } }
    }

    /// The coefficients of its density, in the degree of the solution that it comes from.
    pub fn flux(&self) -> &[f64] {
        &self.data.flux
    }

    /// In `basis`, on a mesh of so many `elements`.
    pub(crate) fn in_basis(&self, basis: Basis, elements: usize) -> Result<Cauchy, Error> {
        let given = basis.with_degree(self.degree);
        for half in [&self.data.flux, &self.data.temperature].into_iter().filter(|half| !half.is_empty()) {
            check_length(half, elements * given.functions())?;
            check_finite(half, "the guess")?;
        }
        Ok(self.data.map(|half| given.convert(half, basis)))
    }
}
