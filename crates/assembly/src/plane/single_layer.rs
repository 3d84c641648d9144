//! V on piecewise constants, straight from a mesh, for a code that needs no other space or operator.

use faer::dyn_stack::{MemStack, StackReq};
use faer::matrix_free::LinOp;
use faer::{MatMut, MatRef, Par};
use heatbem_mesh::Mesh;
use heatbem_operators::internal::check_accuracy;
use heatbem_operators::{Degree, DenseLayer, FastLayer, Layer, LayerOperator, Space, Workspace};

use super::budget::Budget;
use crate::error::Error;
use crate::solver::Solver;

fn constants(mesh: &Mesh, diffusivity: f64) -> Result<Space, Error> {
    Ok(Space::new(&Workspace::new(mesh.frame(), diffusivity)?, mesh, Degree::CONSTANT)?)
}

/// The matrix ⟨V 1_trial, 1_test⟩ of the single-layer operator for piecewise constants, time being κt.
///
/// An entry is within 1e-8 of its value plus 1e-12 of √(V_ii V_jj), on elements of any size and shape. The
/// matrix is not symmetric. In the order of time it is block lower triangular, and only that part is stored.
///
/// ```
/// use heatbem_assembly::{DenseMatrix, Solver};
/// use heatbem_mesh::{Boundary, Mesh};
///
/// // On a side much longer than √T, the diagonal is close to that of a whole line: h · 2T^(3/2) / 3√π.
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let matrix = DenseMatrix::assemble(&Mesh::new(&square, 1e-8)?, 1.0, &Solver::new())?;
/// let line = 2e-12 / (3.0 * std::f64::consts::PI.sqrt());
/// assert!((matrix.get(0, 0) / line - 1.0).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DenseMatrix(DenseLayer);

impl DenseMatrix {
    /// Computes the matrix on `mesh`, within the memory budget of `solver`.
    ///
    /// # Errors
    /// [`Error::Operator`] for a bad diffusivity; [`Error::OutOfMemory`], before the matrix is allocated.
    pub fn assemble(mesh: &Mesh, diffusivity: f64, solver: &Solver) -> Result<Self, Error> {
        let (space, solver) = (constants(mesh, diffusivity)?, solver.clone().degree(Degree::CONSTANT));
        let operator = LayerOperator::new(Layer::Single, &space, &space)?;
        Budget::new(&solver, mesh.len()).dense(|bytes| operator.memory(bytes).dense()).map(Self)
    }

    /// The number of rows, and of columns.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no rows, which no mesh allows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entry of two elements, by their indices in the mesh.
    ///
    /// # Panics
    /// If an index is not below [`len`](Self::len), as indexing a slice does.
    pub fn get(&self, test: usize, trial: usize) -> f64 {
        self.0.get(test, trial)
    }

    /// The product with `density`.
    ///
    /// # Errors
    /// [`Error::Operator`] unless there is one value for each element.
    pub fn apply(&self, density: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.0.apply(density)?)
    }

    /// The density whose product is `load`. The diagonal blocks are factorized in place, so this takes the matrix.
    ///
    /// # Errors
    /// [`Error::Operator`] for a wrong length, or if the result is not finite.
    pub fn solve(self, load: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.0.factorize().solve(load)?)
    }
}

/// The Galerkin matrix of V for piecewise constants, as a matrix-free operator of near-linear cost.
///
/// It is the matrix of [`DenseMatrix`], with rows and columns in the order of the mesh's
/// elements, and implements faer's [`LinOp`]. [`FastLayer`] says what its accuracy means.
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
#[derive(Debug)]
pub struct FastOperator(FastLayer);

impl FastOperator {
    /// Compresses the matrix on `mesh`. `accuracy` is rounded down to a power of ten; above 1e-4 it costs the same.
    ///
    /// # Errors
    /// [`Error::Operator`] unless 1e-11 ≤ `accuracy` < 1 and the diffusivity is positive; [`Error::OutOfMemory`].
    pub fn new(mesh: &Mesh, diffusivity: f64, accuracy: f64) -> Result<Self, Error> {
        check_accuracy(accuracy)?;
        let space = constants(mesh, diffusivity)?;
        let operator = LayerOperator::new(Layer::Single, &space, &space)?.accuracy(accuracy);
        Budget::new(&Solver::new(), mesh.len()).fast(|bytes| operator.memory(bytes).fast()).map(Self)
    }

    /// The number of rows, and of columns.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no rows, which no mesh allows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of entries that are interpolated rather than stored.
    pub fn far_pairs(&self) -> u64 {
        self.0.far_pairs()
    }

    /// The product with `density`.
    ///
    /// # Errors
    /// [`Error::Operator`] unless there is one value for each element.
    pub fn apply(&self, density: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.0.apply(density)?)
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
            let density = self.0.in_order(&rhs.col(j).iter().copied().collect::<Vec<_>>());
            for (i, value) in self.0.out_of_order(&self.0.apply_in_order(&density)).into_iter().enumerate() {
                out[(i, j)] = value;
            }
        }
    }

    fn conj_apply(&self, out: MatMut<'_, f64>, rhs: MatRef<'_, f64>, par: Par, stack: &mut MemStack) {
        LinOp::apply(self, out, rhs, par, stack);
    }
}
