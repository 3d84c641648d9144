//! The Galerkin matrix of V, compressed once and applied many times.

use std::sync::Arc;

use faer::dyn_stack::{MemStack, StackReq};
use faer::matrix_free::LinOp;
use faer::{MatMut, MatRef, Par};
use heatbem_mesh::Mesh;
use rayon::prelude::*;

use super::cells::{Basis, Tree};
use super::far::FarField;
use super::ladder::Ladder;
use super::near::NearField;
use super::plan::{Use, plan};
use super::regions::Regions;
use super::summation::ladders;
use super::{DIGITS, Precision};
use crate::atlas::Atlas;
use crate::error::{Error, check_length};
use crate::problem::time_scale;
use crate::solver::Solver;

/// The Galerkin matrix of V for piecewise constants, as a matrix-free operator of near-linear cost.
///
/// It is the matrix of [`DenseMatrix`](crate::DenseMatrix), with rows and columns in the order of the mesh's
/// elements, and implements faer's [`LinOp`]. With D the diagonal, the product Ṽx errs by
///
/// ```text
/// ‖D^(−1/2) (Ṽ − V) x‖ ≤ accuracy · ‖D^(−1/2) V |x|‖.
/// ```
///
/// That bound is an estimate from the convergence of interpolation, which the tests check on random graded
/// meshes; it is not proved. Products do not depend on the number of threads.
///
/// ```
/// use heatbem_assembly::{DenseMatrix, FastOperator, Solver};
/// use heatbem_mesh::{Boundary, Mesh, Split};
///
/// let mut mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?;
/// for _ in 0..4 {
///     mesh.refine_uniformly(Split::Both)?;
/// }
/// let ones = vec![1.0; mesh.len()];
/// let fast = FastOperator::new(&mesh, 1.0, 1e-6)?.apply(&ones)?;
/// let dense = DenseMatrix::assemble(&mesh, 1.0, &Solver::new())?.apply(&ones)?;
/// assert!(fast.iter().zip(&dense).all(|(a, b)| (a / b - 1.0).abs() < 1e-5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct FastOperator {
    tree: Arc<Tree>,
    up: Ladder,
    down: Ladder,
    near: NearField,
    far: Vec<FarField>,
}

impl FastOperator {
    /// Compresses the matrix on `mesh`. `accuracy` is rounded down to a power of ten; above 1e-4 it costs the same.
    ///
    /// # Errors
    /// [`Error::Accuracy`] unless 1e-11 ≤ `accuracy` < 1; [`Error::Diffusivity`]; [`Error::OutOfMemory`].
    pub fn new(mesh: &Mesh, diffusivity: f64, accuracy: f64) -> Result<Self, Error> {
        check_accuracy(accuracy)?;
        let precision = Precision::new(time_scale(diffusivity, mesh.frame())?, accuracy);
        let spans = mesh.elements().iter().map(|element| element.space());
        let regions = Regions::new(&Arc::new(Atlas::new(mesh.frame())), precision, false, spans);
        Self::on_tree(
            mesh,
            &Arc::new(Tree::new(&Arc::new(regions), mesh.elements(), Basis::CONSTANT)),
            &Solver::new(),
        )
    }

    pub(crate) fn on_tree(mesh: &Mesh, tree: &Arc<Tree>, solver: &Solver) -> Result<Self, Error> {
        let partners = plan(tree, tree, Use::Repeated);
        let near_bytes = NearField::bytes(tree, &partners);
        let check = |far_bytes| solver.check_fast_size(mesh.len(), near_bytes + far_bytes);
        check(0)?;
        let (near, (up, down, far)) = rayon::join(
            || NearField::new(mesh, tree, &partners),
            || {
                let (up, down) = ladders(tree, tree, &partners);
                let far = FarField::of_all(tree, [&up, &down], &partners, check);
                (up, down, far)
            },
        );
        Ok(Self { tree: tree.clone(), up, down, near, far: far? })
    }

    /// The number of rows, and of columns.
    pub fn len(&self) -> usize {
        self.tree.order.len()
    }

    /// Whether there are no rows, which no mesh allows.
    pub fn is_empty(&self) -> bool {
        self.tree.order.is_empty()
    }

    /// The product with `density`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each element.
    pub fn apply(&self, density: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(density, self.len())?;
        Ok(self.out_of_order(&self.apply_in_order(&self.in_order(density))))
    }

    /// A vector over the elements, in the order of the leaves.
    pub(super) fn in_order(&self, values: &[f64]) -> Vec<f64> {
        self.tree.order.iter().map(|&i| values[i as usize]).collect()
    }

    pub(super) fn out_of_order(&self, values: &[f64]) -> Vec<f64> {
        let mut result = vec![0.0; values.len()];
        self.tree.order.iter().zip(values).for_each(|(&i, &value)| result[i as usize] = value);
        result
    }

    pub(super) fn apply_in_order(&self, density: &[f64]) -> Vec<f64> {
        let (mut product, locals) = rayon::join(|| self.near.apply(density), || self.far_field(density));
        product
            .iter_mut()
            .zip(&self.tree.leaves)
            .for_each(|(value, &cell)| *value += locals[self.down.place(cell).start]);
        product
    }

    fn far_field(&self, density: &[f64]) -> Vec<f64> {
        let mut moments = vec![0.0; self.up.len()];
        self.tree
            .leaves
            .iter()
            .zip(density)
            .for_each(|(&cell, &value)| moments[self.up.place(cell).start] = value);
        self.up.pass(&mut moments);
        let chunks = self.tree.regions.precision.lags.chunks;
        let parts: Vec<Vec<f64>> = self
            .far
            .par_iter()
            .map_init(Vec::new, |scratch, far| far.apply(&moments, chunks, scratch))
            .collect();
        let mut locals = vec![0.0; self.down.len()];
        for (far, part) in self.far.iter().zip(&parts) {
            far.scatter(part, &mut locals);
        }
        self.down.pass(&mut locals);
        locals
    }
}

pub(crate) fn check_accuracy(accuracy: f64) -> Result<(), Error> {
    let least = 0.99 * 0.1f64.powi(*DIGITS.end() as i32);
    if (least..1.0).contains(&accuracy) { Ok(()) } else { Err(Error::Accuracy { value: accuracy }) }
}

impl std::fmt::Debug for FastOperator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FastOperator")
            .field("len", &self.len())
            .field("digits", &self.tree.regions.precision.digits)
            .finish()
    }
}

/// Runs on rayon's current pool whatever `par` says, and panics on a wrong shape as faer's own operators do.
impl LinOp<f64> for FastOperator {
    fn apply_scratch(&self, _rhs_ncols: usize, _par: Par) -> StackReq {
        StackReq::EMPTY
    }

    fn nrows(&self) -> usize {
        self.len()
    }

    fn ncols(&self) -> usize {
        self.len()
    }

    fn apply(&self, mut out: MatMut<'_, f64>, rhs: MatRef<'_, f64>, _par: Par, _stack: &mut MemStack) {
        assert!(
            rhs.nrows() == self.len() && out.shape() == rhs.shape(),
            "the shapes must match the operator"
        );
        for j in 0..rhs.ncols() {
            let density: Vec<f64> = self.tree.order.iter().map(|&i| rhs[(i as usize, j)]).collect();
            for (&i, value) in self.tree.order.iter().zip(self.apply_in_order(&density)) {
                out[(i as usize, j)] = value;
            }
        }
    }

    fn conj_apply(&self, out: MatMut<'_, f64>, rhs: MatRef<'_, f64>, par: Par, stack: &mut MemStack) {
        LinOp::apply(self, out, rhs, par, stack);
    }
}
