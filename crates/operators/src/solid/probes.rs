//! The potentials at points of a domain in space.

use std::sync::Arc;

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::{Location, Point};

use super::points::Points;
use super::space::Space;
use super::workspace::{FINEST_ACCURACY, Workspace};
use crate::error::{Error, check_finite};
use crate::probes::{Position, check_probes};

/// Times and points inside the domain, at which the potentials of densities on the surface are wanted,
/// [as in the plane](crate::Probes). Each point costs a sum over all elements that it feels.
#[derive(Clone, Debug)]
pub struct Probes {
    workspace: Arc<Workspace>,
    points: Vec<(f64, Point)>,
    accuracy: f64,
}

impl Probes {
    /// Each `[t, x, y, z]`, with t not multiplied by κ. They serve all spaces of `workspace`.
    ///
    /// # Errors
    /// [`Error::OutsideTime`], [`Error::OutsideDomain`] and [`Error::OnBoundary`], for the first such probe;
    /// [`Error::CurvedSurface`].
    pub fn new(workspace: &Arc<Workspace>, probes: &[[f64; 4]]) -> Result<Self, Error> {
        let surface = &workspace.surface;
        if surface.is_curved() {
            return Err(Error::CurvedSurface);
        }
        let points: Vec<(f64, Point)> = probes.iter().map(|&[t, x, y, z]| (t, [x, y, z])).collect();
        // The sums take a point to lie on a triangle from a little further away than `locate` does.
        let is_clear = |x: Point| surface.nearest(x).distance > Points::rounding(surface);
        check_probes(probes, workspace.end_time, |k| match surface.locate(points[k].1) {
            Location::Inside if is_clear(points[k].1) => Position::Inside,
            Location::Inside | Location::On { .. } => Position::OnBoundary,
            _ => Position::Outside,
        })?;
        Ok(Self { workspace: workspace.clone(), points, accuracy: FINEST_ACCURACY })
    }

    /// Sets the accuracy of the sums, which is rounded to a power of ten from 1e-3 to 1e-7, the default.
    #[must_use]
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// Vφ at each probe, for the `coefficients` of φ in `space`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] for a space of another workspace; [`Error::Length`]; [`Error::NotFinite`];
    /// [`Error::Accuracy`].
    pub fn single_layer(&self, space: &Space, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.sum(space, [coefficients, &vec![0.0; space.len()]])
    }

    /// Kw at each probe, for the `coefficients` of w in `space`. Towards a face it tends to (K − ½) w.
    ///
    /// # Errors
    /// Those of [`single_layer`](Self::single_layer).
    pub fn double_layer(&self, space: &Space, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.sum(space, [&vec![0.0; space.len()], coefficients])
    }

    /// Vφ − Kw at each probe, for the `flux` φ and the `trace` w. Each is a space with coefficients.
    ///
    /// # Errors
    /// Those of [`single_layer`](Self::single_layer).
    pub fn temperatures(&self, flux: (&Space, &[f64]), trace: (&Space, &[f64])) -> Result<Vec<f64>, Error> {
        let mut values = self.single_layer(flux.0, flux.1)?;
        add_scaled(&mut values, -1.0, &self.double_layer(trace.0, trace.1)?);
        Ok(values)
    }

    /// V a + K b.
    fn sum(&self, space: &Space, densities: [&[f64]; 2]) -> Result<Vec<f64>, Error> {
        if !Arc::ptr_eq(&self.workspace, &space.workspace) {
            return Err(Error::ForeignMesh);
        }
        densities.iter().try_for_each(|density| check_finite(density, "the density"))?;
        let values =
            Points::new(space, &self.points, self.accuracy)?.potentials(&[densities])?.swap_remove(0);
        check_finite(&values, "the potential").map(|()| values)
    }
}
