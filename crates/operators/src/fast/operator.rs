//! A layer operator that is compressed once and applied many times.

use std::sync::Arc;

use rayon::prelude::*;

use super::cells::Tree;
use super::far::FarField;
use super::near::NearField;
use super::passes::Pass;
use super::plan::{Use, plan};
use super::summation::passes;
use crate::error::{Error, check_length, check_memory};
use crate::layout::Layout;
use crate::plane::gaussians::Kernel;

/// A [`LayerOperator`](crate::LayerOperator) as a matrix-free product of near-linear cost.
///
/// With Δ the diagonal of the single layer V, its product Ṽx errs by
///
/// ```text
/// ‖Δ^(−1/2) (Ṽ − V) x‖ ≤ accuracy · ‖Δ^(−1/2) V |x|‖
/// ```
///
/// on piecewise constants. That bound is an estimate from the convergence of interpolation, which the tests check on
/// random graded meshes; it is not proved. Products do not depend on the number of threads.
pub struct FastLayer {
    tree: Arc<Tree>,
    /// The terms of the kernel share their near field, and have a far field each.
    near: NearField,
    far: Vec<FarTerm>,
    far_pairs: u64,
}

struct FarTerm {
    up: Pass,
    down: Pass,
    fields: Vec<FarField>,
}

impl FastLayer {
    /// The test and the trial tree hold the elements of `layout` in its order.
    pub(crate) fn new(
        [tree, trial]: [&Arc<Tree>; 2],
        kernel: Kernel,
        layout: impl Fn() -> Layout + Sync,
        budget: u64,
    ) -> Result<Self, Error> {
        let partners = plan(tree, trial, Use::Repeated);
        let near_bytes = NearField::bytes(tree, &partners);
        let check = |far_bytes| check_memory(near_bytes + far_bytes, budget);
        check(0)?;
        let far_terms = || {
            let (mut terms, mut bytes) = (Vec::new(), 0);
            for term in kernel.terms() {
                let (up, down) = passes([tree, trial], term, &partners);
                let fields =
                    FarField::of_all([tree, trial], term, [&up, &down], &partners, |own| check(bytes + own))?;
                bytes += fields.iter().map(FarField::bytes).sum::<u64>();
                terms.push(FarTerm { up, down, fields });
            }
            Ok::<_, Error>(terms)
        };
        let (near, far) = rayon::join(|| NearField::new(&layout(), kernel, tree, &partners), far_terms);
        let size = |cell: &u32| tree.cells[*cell as usize].elements.len() as u64;
        let far_pairs =
            (0..).zip(&partners).map(|(cell, own)| size(&cell) * own.far.iter().map(size).sum::<u64>());
        Ok(Self { tree: tree.clone(), near, far: far?, far_pairs: far_pairs.sum() })
    }

    /// The number of rows, and of columns.
    #[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
    pub fn len(&self) -> usize {
        self.tree.order.len() * self.tree.basis.len()
    }

    /// The number of pairs of elements whose entries are interpolated rather than stored.
    pub fn far_pairs(&self) -> u64 {
        self.far_pairs
    }

    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each column.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(coefficients, self.len())?;
        Ok(self.out_of_order(&self.apply_in_order(&self.in_order(coefficients))))
    }

    /// A vector over the unknowns, with the elements in the order of the leaves, in which an iteration works.
    #[doc(hidden)]
    pub fn in_order(&self, values: &[f64]) -> Vec<f64> {
        let (n, mut result) = (self.tree.basis.len(), Vec::with_capacity(values.len()));
        self.tree.order.iter().for_each(|&i| result.extend(values[i as usize * n..][..n].iter().copied()));
        result
    }

    #[doc(hidden)]
    pub fn out_of_order(&self, values: &[f64]) -> Vec<f64> {
        let (n, mut result) = (self.tree.basis.len(), vec![0.0; values.len()]);
        for (&i, own) in self.tree.order.iter().zip(values.chunks_exact(n)) {
            result[i as usize * n..][..n].copy_from_slice(own);
        }
        result
    }

    #[doc(hidden)]
    pub fn apply_in_order(&self, density: &[f64]) -> Vec<f64> {
        let far = || self.far.par_iter().map(|term| term.locals(&self.tree, density)).collect::<Vec<_>>();
        let (mut product, locals) = rayon::join(|| self.near.apply(density), far);
        for (term, locals) in self.far.iter().zip(locals) {
            for (values, &cell) in product.chunks_exact_mut(self.tree.basis.len()).zip(&self.tree.leaves) {
                values.iter_mut().zip(&locals[term.down.place(cell)]).for_each(|(value, far)| *value += far);
            }
        }
        product
    }
}

impl FarTerm {
    /// The coefficients of the downward pass, once it has run.
    fn locals(&self, tree: &Tree, density: &[f64]) -> Vec<f64> {
        let mut moments = vec![0.0; self.up.len()];
        for (&cell, values) in tree.leaves.iter().zip(density.chunks_exact(tree.basis.len())) {
            moments[self.up.place(cell)].iter_mut().zip(values).for_each(|(moment, value)| *moment = *value);
        }
        self.up.run(&mut moments);
        let chunks = tree.regions.precision.lags.chunks;
        let parts: Vec<Vec<f64>> = self
            .fields
            .par_iter()
            .map_init(Vec::new, |scratch, far| far.apply(&moments, chunks, scratch))
            .collect();
        let mut locals = vec![0.0; self.down.len()];
        for (far, part) in self.fields.iter().zip(&parts) {
            far.scatter(part, &mut locals);
        }
        self.down.run(&mut locals);
        locals
    }
}

impl std::fmt::Debug for FastLayer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FastLayer")
            .field("len", &self.len())
            .field("digits", &self.tree.regions.precision.digits)
            .finish()
    }
}
