//! The mass matrix: the identity between a test space and a trial space.

use std::sync::Arc;

use super::basis::sizes;
use super::space::Space;
use crate::error::{Error, check_length};

/// ⟨u, v⟩ = ∫∫ u v, over area and κt, as in the forms of the layer operators. It gives the ½ of ½ ± K.
///
/// The two spaces have the same elements, and may differ in degree. Where they do not, the matrix is the diagonal
/// [`Space::masses`].
#[derive(Clone, Debug)]
pub struct Mass {
    test: Space,
    trial: Space,
}

impl Mass {
    /// The matrix from `trial` to the functionals of `test`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the two share a workspace; [`Error::DifferentElements`].
    pub fn new(test: &Space, trial: &Space) -> Result<Self, Error> {
        if !Arc::ptr_eq(&test.workspace, &trial.workspace) {
            return Err(Error::ForeignMesh);
        }
        let element = |space: &Space, k: usize| {
            let window = &space.layout.windows[space.layout.elements[k].window as usize];
            (space.piece(k).triangle, window.start.rounded(), window.length)
        };
        let count = test.layout.elements.len();
        if count != trial.layout.elements.len() || (0..count).any(|k| element(test, k) != element(trial, k)) {
            return Err(Error::DifferentElements);
        }
        Ok(Self { test: test.clone(), trial: trial.clone() })
    }

    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(coefficients, self.trial.len())?;
        let ([_, m], [times, n]) = (sizes(self.test.degree()), sizes(self.trial.degree()));
        let mut product = self.test.masses();
        for (masses, own) in
            product.chunks_exact_mut(self.test.functions()).zip(coefficients.chunks_exact(times * n))
        {
            // The bases are orthogonal, and that of a lower degree begins that of a higher one.
            for (k, mass) in masses.iter_mut().enumerate() {
                let (a, i) = (k / m, k % m);
                *mass *= if a < times && i < n { own[a * n + i] } else { 0.0 };
            }
        }
        Ok(product)
    }
}
