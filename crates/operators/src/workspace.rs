//! What all spaces and operators on one frame share.

use std::sync::Arc;

use heatbem_mesh::Frame;
use heatbem_mesh::geometry::BoundaryTree;

use crate::error::Error;
use crate::plane::cache::ProfileCache;
use crate::plane::skeleton::{Skeleton, Skeletons, of_node};
use crate::precision::Precision;
use crate::time::cache::WeightCache;

/// A frame and a diffusivity, with all that operators on them need not compute twice. Keep it from one mesh to the
/// next.
#[derive(Debug)]
pub struct Workspace {
    #[doc(hidden)]
    pub tree: BoundaryTree,
    scale: f64,
    /// For each node of the tree.
    skeletons: Vec<Skeletons>,
    pub(crate) weights: WeightCache,
    pub(crate) profiles: Arc<ProfileCache>,
}

impl Workspace {
    /// The workspace of u_t = κ Δu on the meshes of `frame`, with κ = `diffusivity`.
    ///
    /// # Errors
    /// [`Error::Diffusivity`]; [`Error::Scale`].
    pub fn new(frame: &Frame, diffusivity: f64) -> Result<Arc<Self>, Error> {
        let (scale, tree) = (time_scale(diffusivity, frame)?, BoundaryTree::new(frame));
        let skeletons = tree.nodes.iter().map(|_| Skeletons::default()).collect();
        Ok(Arc::new(Self {
            tree,
            scale,
            skeletons,
            weights: WeightCache::default(),
            profiles: Arc::default(),
        }))
    }

    /// The frame.
    pub fn frame(&self) -> &Frame {
        &self.tree.frame
    }

    /// κT, the square of the distance that heat covers.
    pub fn time_scale(&self) -> f64 {
        self.scale
    }

    pub(crate) fn skeleton(&self, node: usize, precision: &Precision, dipole: bool) -> &Skeleton {
        of_node(&self.tree, &self.skeletons, node, precision, dipole)
    }
}

/// κT, the square of the distance that heat covers.
pub fn time_scale(diffusivity: f64, frame: &Frame) -> Result<f64, Error> {
    checked_scale(diffusivity, frame.end_time(), frame.boundary().diameter())
}

/// The same for a domain of this `size`, in either dimension.
pub(crate) fn checked_scale(diffusivity: f64, end_time: f64, size: f64) -> Result<f64, Error> {
    if !(diffusivity > 0.0 && diffusivity.is_finite()) {
        return Err(Error::Diffusivity { value: diffusivity });
    }
    let scale = diffusivity * end_time;
    // Beyond this, the deepest level of a mesh does not reach from one of the two lengths to the other.
    if (1e-12..=1e12).contains(&(scale.sqrt() / size)) {
        Ok(scale)
    } else {
        Err(Error::Scale { spread: scale.sqrt(), size })
    }
}
