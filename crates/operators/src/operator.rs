//! A layer operator: a kernel between a test space and a trial space.

use std::sync::Arc;

use heatbem_kernels::polynomial::Polynomials;
use rayon::prelude::*;

use crate::dense::DenseLayer;
use crate::entries::Entries;
use crate::error::{Error, check_length, check_memory};
use crate::fast::operator::FastLayer;
use crate::fast::summation::Summation;
use crate::layer::Layer;
use crate::layout::Layout;
use crate::plane::gaussians::Kernel;
use crate::precision::{Precision, check_accuracy};
use crate::scratch::ScratchPool;
use crate::space::Space;
use crate::time::bands::Lags;
use crate::time::cache::CACHE_BYTES;

/// The accuracy of fast sums unless one is set: below the errors of any discretization in everyday use.
pub(crate) const DEFAULT_ACCURACY: f64 = 1e-9;

/// The Galerkin operator ⟨A trial, test⟩ of a [`Layer`] A. Nothing is computed until it is applied or held.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LayerOperator<'a> {
    kernel: Kernel,
    test: &'a Space,
    trial: &'a Space,
    accuracy: Option<f64>,
    compress: bool,
    memory: u64,
}

impl<'a> LayerOperator<'a> {
    /// The operator from `trial` to the functionals of `test`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the two share a workspace; [`Error::NotSquare`] if `trial` is a grid;
    /// [`Error::NoNormals`] if `test` is one and the layer is K′ or D; [`Error::ConstantInSpace`] for D, if
    /// either has the degree 0 in space.
    pub fn new(layer: Layer, test: &'a Space, trial: &'a Space) -> Result<Self, Error> {
        if !Arc::ptr_eq(test.workspace(), trial.workspace()) {
            return Err(Error::ForeignMesh);
        }
        let [_, trials] = trial.polynomials().ok_or(Error::NotSquare)?;
        if matches!(layer, Layer::AdjointDouble | Layer::Hypersingular) {
            let [_, tests] = test.polynomials().ok_or(Error::NoNormals)?;
            if layer == Layer::Hypersingular && tests.len().min(trials.len()) == 1 {
                return Err(Error::ConstantInSpace);
            }
        }
        Ok(Self { kernel: Kernel::new(layer), test, trial, accuracy: None, compress: true, memory: u64::MAX })
    }

    /// Sets the accuracy, from 1e-11 to below 1, relative to the entries of constants on elements that touch. Fast
    /// sums round it down to a power of ten, and above 1e-4 cost the same. By default they have 1e-9, and entries
    /// are as accurate as the method allows.
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: Some(accuracy), ..self }
    }

    /// Sets the bytes that the operator may take when it is held. By default there is no limit.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Takes the derivative along `direction` at the points of the test space.
    #[doc(hidden)]
    pub fn derivative(self, direction: Option<[f64; 2]>) -> Self {
        Self { kernel: Kernel { derivative: direction, ..self.kernel }, ..self }
    }

    /// Sets whether [`apply`](Self::apply) may interpolate between distant groups of elements.
    #[doc(hidden)]
    pub fn compress(self, compress: bool) -> Self {
        Self { compress, ..self }
    }

    /// The product with `coefficients`, by a fast sum that stores nothing.
    ///
    /// # Errors
    /// [`Error::Accuracy`]; [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.apply_to_all(&[coefficients])?.swap_remove(0))
    }

    /// The products with several vectors, which share the integrals.
    ///
    /// # Errors
    /// Those of [`apply`](Self::apply).
    pub fn apply_to_all(&self, vectors: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        vectors.iter().try_for_each(|vector| check_length(vector, self.trial.len()))?;
        let precision = self.precision()?;
        if vectors.is_empty() {
            return Ok(Vec::new());
        }
        let (kernel, dipoles) = (self.kernel, self.kernel.dipoles());
        let (test, trial) = (self.test.tree(&precision, dipoles[0]), self.trial.tree(&precision, dipoles[1]));
        Ok(Summation { test: &test, trial: &trial, kernel, compress: self.compress }.of(vectors))
    }

    /// All entries, a row for each test function.
    ///
    /// # Errors
    /// [`Error::Accuracy`]; [`Error::OutOfMemory`]; [`Error::NotSquare`] if the test space is a grid.
    #[doc(hidden)]
    pub fn rows(&self) -> Result<Vec<f64>, Error> {
        let (Some(tests), Some(trials)) = (self.test.layout(), self.trial.layout()) else {
            return Err(Error::NotSquare);
        };
        let (lags, width) = (self.lags()?, self.trial.len());
        check_memory((8 * width as u64).saturating_mul(self.test.len() as u64), self.memory)?;
        let mut values = vec![0.0; self.test.len() * width];
        let mut rest = values.as_mut_slice();
        let rows = self.test.sizes().filter_map(|size| rest.split_off_mut(..size * width));
        let workspace = self.test.workspace();
        let pool =
            ScratchPool::new(|| Entries::new([&tests, &trials], self.kernel, &lags, workspace, CACHE_BYTES));
        tests.by_support(rows).into_par_iter().for_each(|members| {
            pool.with(|entries| {
                for (i, rows) in members {
                    entries.start_row(i);
                    entries.fill(0..trials.places.len(), rows, width);
                }
            })
        });
        Ok(values)
    }

    /// The operator with all its entries: O(N²) in time and memory.
    ///
    /// # Errors
    /// [`Error::NotSquare`] unless the trial space is the test space or a clone of it; [`Error::Accuracy`];
    /// [`Error::OutOfMemory`], before the matrix is allocated.
    pub fn dense(&self) -> Result<DenseLayer, Error> {
        let (workspace, elements) = (self.test.workspace(), self.test.elements());
        DenseLayer::new(workspace, elements, self.square()?, self.kernel, &self.lags()?, self.memory)
    }

    /// The operator compressed for many products: close to O(N) in time and memory.
    ///
    /// # Errors
    /// Those of [`dense`](Self::dense).
    pub fn fast(&self) -> Result<FastLayer, Error> {
        self.compressed(false)
    }

    /// The same with time running backwards. But for the signs of the functions that are odd in time, that gives Vᵀ
    /// from V, Dᵀ from D, Kᵀ from K′ and K′ᵀ from K. Its leaves are in the same order.
    #[doc(hidden)]
    pub fn fast_reversed(&self) -> Result<FastLayer, Error> {
        self.compressed(true)
    }

    fn compressed(&self, reversed: bool) -> Result<FastLayer, Error> {
        let (bases, precision, space) = (self.square()?, self.precision()?, self.test);
        let [test, trial] = self.kernel.dipoles().map(|dipole| match space.tree(&precision, dipole) {
            tree if reversed => Arc::new(tree.reversed()),
            tree => tree,
        });
        let leaves = || test.order.iter().map(|&i| space.elements()[i as usize]);
        FastLayer::new(
            [&test, &trial],
            Kernel::new(self.kernel.layer),
            || Layout::new(space.workspace().frame(), leaves(), bases, reversed),
            self.memory,
        )
    }

    fn square(&self) -> Result<[Polynomials; 2], Error> {
        self.test.polynomials().filter(|_| self.test.is(self.trial)).ok_or(Error::NotSquare)
    }

    fn precision(&self) -> Result<Precision, Error> {
        let accuracy = self.accuracy.unwrap_or(DEFAULT_ACCURACY);
        check_accuracy(accuracy).map(|()| Precision::new(self.test.workspace().time_scale(), accuracy))
    }

    fn lags(&self) -> Result<Lags, Error> {
        let scale = self.test.workspace().time_scale();
        match self.accuracy {
            Some(accuracy) => check_accuracy(accuracy).map(|()| Lags::new(scale, accuracy)),
            None => Ok(Lags::exact(scale)),
        }
    }
}
