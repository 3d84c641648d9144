//! The L² projection in the plane: the Πf of a space with ⟨Πf, v⟩ = ⟨f, v⟩ for all its functions v.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Element;
use heatbem_mesh::geometry::Segment;
use heatbem_quadrature::cached::gauss;
use rayon::prelude::*;

use crate::boundary_point::{BoundaryPoint, EXTRA_POINTS};
use crate::continuous::ContinuousSpace;
use crate::error::Error;
use crate::gram::Gram;
use crate::space::Space;

impl Space {
    /// The coefficients of the L² projection of `function`.
    ///
    /// It is sampled at Gauss points, four more than the degree each way, so it should be smooth on each element. It may
    /// jump from one to the next.
    ///
    /// ```
    /// use heatbem_mesh::{Boundary, Mesh};
    /// use heatbem_operators::{Degree, Space, Workspace};
    ///
    /// let mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 2.0)?, 1.0)?;
    /// let space = Space::new(&Workspace::new(mesh.frame(), 1.0)?, &mesh, Degree::CONSTANT)?;
    /// // ∂u/∂n for u = t (x² + y²).
    /// let means = space.project(|at| 2.0 * at.t * (at.x[0] * at.normal[0] + at.x[1] * at.normal[1]))?;
    /// assert!(means.iter().all(|mean| (mean - 2.0).abs() < 1e-9));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::FunctionNotFinite`]; [`Error::NoPolynomials`] for the values on a grid.
    pub fn project(&self, function: impl Fn(BoundaryPoint<2>) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        Gram::of_broken(self)?.solve(&load(self, &function)?)
    }
}

impl ContinuousSpace {
    /// The coefficients of the L² projection of `function`, which is sampled as for [`Space::project`].
    ///
    /// # Errors
    /// [`Error::FunctionNotFinite`].
    pub fn project(&self, function: impl Fn(BoundaryPoint<2>) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        Gram::of_continuous(self)?.solve(&self.restrict(&load(self.broken(), &function)?)?)
    }
}

/// ⟨`function`, v⟩ for each function v of `space`.
fn load(space: &Space, function: &(impl Fn(BoundaryPoint<2>) -> f64 + Sync)) -> Result<Vec<f64>, Error> {
    let [time, along] = space.polynomials().ok_or(Error::NoPolynomials)?;
    let (workspace, frame) = (space.workspace(), space.workspace().frame());
    let of_element = |&element: &Element| {
        let prism = frame.prism(element);
        let duration = workspace.time_scale() * frame.duration(element.time()) / frame.end_time();
        let segment = Segment::new(frame, element.space());
        let mut integrals = vec![0.0; time.len() * along.len()];
        for (sigma, length) in segment.rule([0.0, 1.0], along.len() - 1 + EXTRA_POINTS) {
            let x = segment.at(sigma).rounded();
            let normal = frame.boundary().normal(prism.side, prism.s0 + sigma * (prism.s1 - prism.s0));
            let in_space = along.at(sigma);
            for (tau, weight) in gauss(time.len() - 1 + EXTRA_POINTS).iter() {
                let point = BoundaryPoint { t: frame.time(element.time(), tau), x, normal, side: prism.side };
                let part = weight * duration * length * point.sample(function)?;
                for (row, in_time) in integrals.chunks_mut(along.len()).zip(time.at(tau)) {
                    add_scaled(row, part * in_time, &in_space);
                }
            }
        }
        Ok(integrals)
    };
    joined(space.elements().par_iter().map(of_element).collect())
}

/// The values of all elements in turn, or the error of the first that has one, for any number of threads.
pub(crate) fn joined(elements: Vec<Result<Vec<f64>, Error>>) -> Result<Vec<f64>, Error> {
    Ok(elements.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
}
