//! A layer operator between two spaces.

use std::sync::Arc;

use super::fast::Held;
use super::layers::{Layers, Options};
use super::measure::cache::measure_of;
use super::space::Space;
use super::weak_form::WeakForm;
use super::workspace::FINEST_ACCURACY;
use crate::{DenseLayer, Error, Layer};

/// The Galerkin operator ⟨A trial, test⟩ of a [`Layer`] A. Nothing is computed until it is applied or held. Each of
/// those fails with [`Error::Accuracy`] or [`Error::TooClose`] where that is the case.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LayerOperator<'a> {
    layer: Layer,
    spaces: [&'a Space; 2],
    options: Options,
}

/// The sums `T` that an operator is made of.
#[derive(Debug)]
enum Form<T> {
    /// V with the kind 0, and K or K′ with the kind 1.
    Plain {
        sum: T,
        kind: usize,
    },
    Weak(Box<WeakForm<T>>),
}

impl<'a> LayerOperator<'a> {
    /// The operator from `trial` to the functionals of `test`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the two share a workspace; [`Error::ConstantInSpace`] for D, if either has the
    /// degree 0 in space.
    pub fn new(layer: Layer, test: &'a Space, trial: &'a Space) -> Result<Self, Error> {
        if !Arc::ptr_eq(&test.workspace, &trial.workspace) {
            return Err(Error::ForeignMesh);
        }
        if layer == Layer::Hypersingular && test.degree().space().min(trial.degree().space()) == 0 {
            return Err(Error::ConstantInSpace);
        }
        let options = Options { accuracy: FINEST_ACCURACY, compress: true, memory: u64::MAX };
        Ok(Self { layer, spaces: [test, trial], options })
    }

    /// Sets the relative accuracy of entries and sums. It is rounded to a power of ten from 1e-3 to 1e-7, the default.
    ///
    /// A fast sum may err by twice that. Where heat spreads far less than the triangles are wide, K and K′ are no better
    /// than 1e-6 of their own size; they are then tiny beside the mass matrix.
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
        Ok(self.apply_to_all(&[coefficients])?.swap_remove(0))
    }

    /// The products with several vectors, which share the integrals.
    ///
    /// # Errors
    /// Those of [`apply`](Self::apply).
    pub fn apply_to_all(&self, vectors: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let apply = |layers: &Layers, vectors: &[&[f64]]| {
            layers.apply_to_all(&vectors.iter().map(|&own| [own; 2]).collect::<Vec<_>>())
        };
        match self.form()? {
            _ if vectors.is_empty() => Ok(Vec::new()),
            Form::Plain { sum, .. } => apply(&sum, vectors),
            Form::Weak(form) => form.products(0, vectors, apply),
        }
    }

    /// All entries.
    ///
    /// # Errors
    /// [`Error::NotSquare`] unless the test space is the trial space; [`Error::OutOfMemory`].
    pub fn dense(&self) -> Result<DenseLayer, Error> {
        match self.form()? {
            Form::Plain { sum, .. } => sum.dense(),
            Form::Weak(form) => form.dense(),
        }
    }

    /// The entries of the near field and the proxies of the far field, for many products.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn fast(&self) -> Result<FastLayer, Error> {
        Ok(FastLayer(match self.form()? {
            Form::Plain { sum, kind } => Form::Plain { sum: sum.hold()?, kind },
            Form::Weak(form) => Form::Weak(Box::new(form.hold()?)),
        }))
    }

    fn form(&self) -> Result<Form<Layers>, Error> {
        if self.layer == Layer::Hypersingular {
            return Ok(Form::Weak(Box::new(WeakForm::new(self.spaces, self.options)?)));
        }
        let (kind, normal) = measure_of(self.layer);
        let layers = Layers::new(self.spaces, [kind == 0, kind == 1], self.options)?;
        Ok(Form::Plain { sum: Layers { normal, ..layers }, kind })
    }
}

/// A [`LayerOperator`] that is held for products in a time close to proportional to the number of elements.
#[derive(Debug)]
pub struct FastLayer(Form<Held>);

impl FastLayer {
    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.product(0, coefficients, |held, _, density| held.apply([density; 2]))
    }

    /// The part of that product which passes through the far field.
    #[doc(hidden)]
    pub fn apply_far(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.product(0, coefficients, |held, _, density| held.apply_far([density; 2]))
    }

    /// The product of the transpose with `values`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each test function.
    pub fn apply_transposed(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.product(1, values, |held, kind, values| {
            Ok(std::mem::take(&mut held.apply_transposed(values, [true; 2])?[kind]))
        })
    }

    /// What the test (`side` 0) or the trial space receives, if `apply` gives that for one sum and its kind.
    fn product(
        &self,
        side: usize,
        values: &[f64],
        apply: impl Fn(&Held, usize, &[f64]) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        match &self.0 {
            Form::Plain { sum, kind } => apply(sum, *kind, values),
            Form::Weak(form) => {
                let each =
                    |held: &Held, vectors: &[&[f64]]| vectors.iter().map(|own| apply(held, 0, own)).collect();
                Ok(form.products(side, &[values], each)?.swap_remove(0))
            }
        }
    }
}
