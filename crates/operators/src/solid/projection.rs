//! The L² projection on triangles. The functions of a broken space are orthogonal, so each coefficient is one integral.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_quadrature::cached::{gauss, triangle};
use rayon::prelude::*;

use super::continuous::ContinuousSpace;
use super::space::{Place, Space};
use crate::boundary_point::{BoundaryPoint, EXTRA_POINTS};
use crate::error::Error;
use crate::gram;
use crate::projection::joined;

impl Space {
    /// The coefficients of the L² projection of `function`, which is sampled [as in the plane](crate::Space::project).
    ///
    /// # Errors
    /// [`Error::FunctionNotFinite`]; [`Error::CurvedSurface`].
    pub fn project(&self, function: impl Fn(BoundaryPoint<3>) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        let (surface, layout, degree) = (&self.workspace.surface, &self.layout, self.degree());
        if surface.is_curved() {
            return Err(Error::CurvedSurface);
        }
        let ([time, _], dubiner) = (degree.polynomials(), Dubiner(degree.space()));
        let of_element = |place: &Place| {
            let facet = layout.columns[place.column as usize].piece.triangle;
            let root = surface.nearest(facet.centroid()).triangle;
            let (normal, side) = (surface.triangle(root).normal(), surface.side_of(root));
            let mut coefficients = vec![0.0; self.functions()];
            for (at, half_share) in triangle(degree.space() + EXTRA_POINTS).iter() {
                let (x, in_space) = (facet.point(at), dubiner.at(at));
                for (tau, weight) in gauss(degree.time() + EXTRA_POINTS).iter() {
                    let point = BoundaryPoint { t: layout.slabs.time(place.span, tau), x, normal, side };
                    let part = weight * 2.0 * half_share * point.sample(&function)?;
                    // The mean square of P_a D_i is 1/(2a + 1).
                    for (a, (row, in_time)) in
                        coefficients.chunks_mut(dubiner.len()).zip(time.at(tau)).enumerate()
                    {
                        add_scaled(row, (2 * a + 1) as f64 * part * in_time, &in_space);
                    }
                }
            }
            Ok(coefficients)
        };
        joined(layout.elements.par_iter().map(of_element).collect())
    }
}

impl ContinuousSpace {
    /// The coefficients of the L² projection of `function`.
    ///
    /// # Errors
    /// Those of [`Space::project`].
    pub fn project(&self, function: impl Fn(BoundaryPoint<3>) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        let masses = self.broken().masses();
        let load_of = |broken: Vec<f64>| {
            self.restrict(&broken.iter().zip(&masses).map(|(a, b)| a * b).collect::<Vec<_>>())
        };
        let load = load_of(self.broken().project(function)?)?;
        gram::solve(
            |coefficients| load_of(self.embed(coefficients)?),
            &gram::continuous_masses(self, &masses),
            &load,
        )
    }
}
