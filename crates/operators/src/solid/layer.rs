//! A layer operator between two spaces.

use super::fast::Held;
use super::layers::{Layers, Options};
use super::space::Space;
use super::workspace::FINEST_ACCURACY;
use crate::{DenseLayer, Error, Layer};

/// The Galerkin operator ⟨A trial, test⟩ of the single or the double layer. Nothing is computed until it is applied or
/// held. Each of those fails with [`Error::Accuracy`] or [`Error::TooClose`] where that is the case.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LayerOperator<'a> {
    kind: usize,
    spaces: [&'a Space; 2],
    options: Options,
}

impl<'a> LayerOperator<'a> {
    /// The operator from `trial` to the functionals of `test`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the two share a workspace; [`Error::OnlyInPlane`] for K′ and D.
    pub fn new(layer: Layer, test: &'a Space, trial: &'a Space) -> Result<Self, Error> {
        let kind =
            [Layer::Single, Layer::Double].iter().position(|&own| own == layer).ok_or(Error::OnlyInPlane)?;
        let options = Options { accuracy: FINEST_ACCURACY, compress: true, memory: u64::MAX };
        let operator = Self { kind, spaces: [test, trial], options };
        operator.layers().map(|_| operator)
    }

    /// Sets the relative accuracy of entries and sums. It is rounded to a power of ten from 1e-3 to 1e-7, the default.
    ///
    /// A fast sum may err by twice that. Where heat spreads far less than the triangles are wide, K is no better than
    /// 1e-6 of its own size; it is then tiny beside the mass matrix.
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { options: Options { accuracy, ..self.options }, ..self }
    }

    /// Sets the bytes that the entries of a dense or a fast operator may take.
    pub fn memory(self, memory: u64) -> Self {
        Self { options: Options { memory, ..self.options }, ..self }
    }

    /// The product with `coefficients`, by a fast sum that holds no entries.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.layers()?.apply([coefficients; 2])
    }

    /// All entries.
    ///
    /// # Errors
    /// [`Error::NotSquare`] unless the test space is the trial space; [`Error::OutOfMemory`].
    pub fn dense(&self) -> Result<DenseLayer, Error> {
        let all = (0..self.spaces[0].layout.elements.len()).collect();
        Ok(self.layers()?.dense_on(&[all], |_| [1.0, 1.0, 0.0])?.swap_remove(0))
    }

    /// The entries of the near field and the proxies of the far field, for many products.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn fast(&self) -> Result<FastLayer, Error> {
        Ok(FastLayer { held: self.layers()?.hold()?, kind: self.kind })
    }

    fn layers(&self) -> Result<Layers, Error> {
        Layers::new(self.spaces, [self.kind == 0, self.kind == 1], self.options)
    }
}

/// A [`LayerOperator`] that is held for products in a time close to proportional to the number of elements.
#[derive(Debug)]
pub struct FastLayer {
    held: Held,
    kind: usize,
}

impl FastLayer {
    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.held.apply([coefficients; 2])
    }

    /// The part of that product which passes through the far field.
    #[doc(hidden)]
    pub fn apply_far(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.held.apply_far([coefficients; 2])
    }

    /// The product of the transpose with `values`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each test function.
    pub fn apply_transposed(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(std::mem::take(&mut self.held.apply_transposed(values, [true; 2])?[self.kind]))
    }
}
