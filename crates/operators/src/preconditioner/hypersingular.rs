//! An approximate inverse of the hypersingular operator, by the operator of the opposite order.

use super::storage::Storage;
use crate::continuous::ContinuousSpace;
use crate::error::{Error, check_finite, check_length};
use crate::fast::operator::FastLayer;
use crate::gram::Gram;
use crate::layer::Layer;
use crate::operator::LayerOperator;

/// The accuracy of V: the coarsest that saves anything.
const ACCURACY: f64 = 1e-4;

/// A preconditioner P for Cᵀ D C on a [`ContinuousSpace`], with which the steps of a Krylov method hardly depend on the mesh.
///
/// It is operator preconditioning by the Calderón identity V D = ¼ − K². With the mass matrix M and the single layer V
/// on the same continuous functions,
///
/// ```text
/// P = 4 M⁻¹ V M⁻¹ + Σ R (A ∂ₜ)⁻¹ Rᵀ.
/// ```
///
/// The sum is over the outlines, and matters once heat has crossed them. On the functions R u that are constant along an
/// outline round the area A, D then tends to A ∂ₜ, which is far smaller than V can make up for.
///
/// P is not symmetric, just as D is not. Use it in GMRES, GCR or BiCGStab; the eigenvalues of P D gather at 1. The steps
/// grow where two sides face each other across a small part of their length, as on a thin strip.
///
/// ```
/// use heatbem_mesh::{Boundary, Mesh, Split};
/// use heatbem_operators::{ContinuousSpace, Degree, HypersingularPreconditioner, Layer, LayerOperator, Workspace};
///
/// let mut mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 1.0)?, 0.1)?;
/// mesh.refine_uniformly(Split::Both)?;
/// let space = ContinuousSpace::new(&Workspace::new(mesh.frame(), 1.0)?, &mesh, Degree::new(2, 1)?)?;
/// let hypersingular = LayerOperator::new(Layer::Hypersingular, space.broken(), space.broken())?;
///
/// // P D u is not far from u.
/// let u = space.project(|at| at.t * at.x[0])?;
/// let load = space.restrict(&hypersingular.apply(&space.embed(&u)?)?)?;
/// let found = HypersingularPreconditioner::new(&space)?.apply(&load)?;
/// assert!(found.iter().zip(&u).all(|(a, b)| (a - b).abs() < 0.02));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct HypersingularPreconditioner {
    space: ContinuousSpace,
    gram: Gram,
    single: FastLayer,
    storage: Storage,
}

impl HypersingularPreconditioner {
    /// The preconditioner on `space`. It holds a fast V of low accuracy, which takes less memory than a fast D.
    ///
    /// # Errors
    /// Those of [`LayerOperator::fast`].
    pub fn new(space: &ContinuousSpace) -> Result<Self, Error> {
        let broken = space.broken();
        Ok(Self {
            space: space.clone(),
            gram: Gram::of_continuous(space)?,
            single: LayerOperator::new(Layer::Single, broken, broken)?.accuracy(ACCURACY).fast()?,
            storage: Storage::new(broken)?,
        })
    }

    /// P `residual`: coefficients in the continuous space, from the integrals of a residual against its functions.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each unknown; [`Error::NotFinite`].
    pub fn apply(&self, residual: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(residual, self.space.len())?;
        check_finite(residual, "the residual")?;
        let Self { space, gram, single, storage } = self;
        let flux = space.embed(&gram.solve(residual)?)?;
        // R u is continuous, so Rᵀ and R may be taken in the broken space, between the two solves with M.
        let mut load = gram.mass.apply(&storage.rise(&gram.mass.apply(&flux)?))?;
        load.iter_mut().zip(single.apply(&flux)?).for_each(|(sum, value)| *sum += 4.0 * value);
        gram.solve(&space.restrict(&load)?)
    }
}
