//! The mass matrix: the identity between a test space and a trial space.

use std::sync::Arc;

use heatbem_kernels::small_matrix::{SmallMatrix, add_product};
use heatbem_mesh::Span;
use heatbem_mesh::geometry::Segment;
use heatbem_quadrature::cached::gauss;
use rustc_hash::FxHashMap;

use crate::error::{Error, check_length};
use crate::space::Space;
use crate::time::window::Window;

/// ⟨u, v⟩ = ∫∫ u v, over arc length and κt, as in the forms of the layer operators. It gives the ½ of ½ ± K.
///
/// The two spaces have the same elements, and may differ in degree. On a curve the matrix is not diagonal.
#[derive(Clone, Debug)]
pub struct Mass {
    trial: Space,
    /// On the unit interval, with a row for each test function.
    in_time: SmallMatrix,
    /// For each span, with a row for each trial function.
    in_space: FxHashMap<Span, SmallMatrix>,
}

impl Mass {
    /// The matrix from `trial` to the functionals of `test`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the two share a workspace; [`Error::DifferentElements`].
    pub fn new(test: &Space, trial: &Space) -> Result<Self, Error> {
        if !Arc::ptr_eq(test.workspace(), trial.workspace()) {
            return Err(Error::ForeignMesh);
        }
        let bases =
            test.polynomials().zip(trial.polynomials()).filter(|_| test.elements() == trial.elements());
        let (tests, trials) = bases.ok_or(Error::DifferentElements)?;
        let [times, points] = [0, 1].map(|k| (tests[k].len() + trials[k].len()) / 2);
        let products = |k: usize, rule: Vec<(f64, f64)>| {
            tests[k].integrals(&rule).times(&trials[k].at_all(rule.iter().map(|&(xi, _)| xi)))
        };
        let mut in_space = FxHashMap::default();
        for span in test.elements().iter().map(|element| element.space()) {
            in_space.entry(span).or_insert_with(|| {
                let segment = Segment::new(test.workspace().frame(), span);
                products(1, segment.rule([0.0, 1.0], points).collect()).transposed()
            });
        }
        Ok(Self { trial: trial.clone(), in_time: products(0, gauss(times).iter().collect()), in_space })
    }

    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each trial function.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(coefficients, self.trial.len())?;
        let (workspace, mut rest, mut product) = (self.trial.workspace(), coefficients, Vec::new());
        for element in self.trial.elements() {
            let (in_time, in_space) = (&self.in_time, &self.in_space[&element.space()]);
            let own = rest.split_off(..in_time.columns * in_space.rows).unwrap_or_default();
            let duration = workspace.time_scale() * Window::of(workspace.frame(), element.time()).length;
            // An element has at most eight functions each way.
            let (mut half, start) = ([0.0; 64], product.len());
            let half = &mut half[..in_time.rows * in_space.rows];
            add_product(half, &in_time.values, own, in_space.rows);
            half.iter_mut().for_each(|value| *value *= duration);
            product.resize(start + in_time.rows * in_space.columns, 0.0);
            add_product(&mut product[start..], half, &in_space.values, in_space.columns);
        }
        Ok(product)
    }
}
