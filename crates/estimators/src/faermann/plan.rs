//! What the estimator knows of a mesh before it sees a residual.

use heatbem_assembly::Degree;
use heatbem_mesh::{Mesh, Span};

use super::cells::Sampling;
use super::forms::Store;
use super::shape::Shapes;
use crate::error::Error;

#[derive(Debug)]
pub struct Plan<'a> {
    pub mesh: &'a Mesh,
    diffusivity: f64,
    pub shapes: Shapes,
    pub sampling: Sampling,
    pub curved_forms: Store,
}

impl<'a> Plan<'a> {
    pub fn new(mesh: &'a Mesh, diffusivity: f64, degree: Degree) -> Result<Self, Error> {
        let mut durations =
            mesh.elements().iter().map(|element| diffusivity * mesh.frame().duration(element.time()));
        if !durations.all(|duration| duration.is_normal() && duration > 0.0) {
            return Err(Error::Diffusivity(diffusivity));
        }
        let shapes = Shapes::new(mesh);
        let sampling = Sampling::new(mesh, &shapes, diffusivity, degree)?;
        Ok(Self { mesh, diffusivity, shapes, sampling, curved_forms: Store::default() })
    }

    /// The length of a time span in κt.
    pub fn duration(&self, time: Span) -> f64 {
        self.diffusivity * self.mesh.frame().duration(time)
    }
}
