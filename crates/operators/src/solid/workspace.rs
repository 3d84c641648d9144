//! What all spaces and operators on one surface share.

use std::sync::Arc;

use heatbem_mesh::solid::Surface;

use super::measure::cache::MeasureCache;
use crate::error::Error;
use crate::precision::check_accuracy;
use crate::time::bands::Lags;
use crate::time::cache::WeightCache;
use crate::workspace::checked_scale;

/// What eight nodes in an octave of distances, and in a band of lags, can give.
pub const FINEST_ACCURACY: f64 = 1e-7;
/// Coarser integrals would save little.
const COARSEST_ACCURACY: f64 = 1e-3;

/// A surface, an end time and a diffusivity, with all that operators on them need not compute twice. Keep it from one
/// mesh to the next.
#[derive(Debug)]
pub struct Workspace {
    pub(super) surface: Surface,
    pub(super) end_time: f64,
    scale: f64,
    pub(super) weights: WeightCache,
    pub(super) measures: MeasureCache,
}

impl Workspace {
    /// The workspace of u_t = κ Δu on the meshes of `surface` up to `end_time`, with κ = `diffusivity`.
    ///
    /// # Errors
    /// [`Error::Diffusivity`]; [`Error::Scale`].
    pub fn new(surface: &Surface, end_time: f64, diffusivity: f64) -> Result<Arc<Self>, Error> {
        let scale = checked_scale(diffusivity, end_time, surface.diameter())?;
        let (weights, measures) = (WeightCache::default(), MeasureCache::new(scale.sqrt()));
        Ok(Arc::new(Self { surface: surface.clone(), end_time, scale, weights, measures }))
    }

    /// κT, the square of the distance that heat covers.
    pub fn time_scale(&self) -> f64 {
        self.scale
    }

    /// The [`digits`] of `accuracy`, and the tolerances that go with them.
    pub(super) fn lags(&self, accuracy: f64) -> Result<(u8, Lags), Error> {
        let digits = digits(accuracy)?;
        Ok((digits, Lags::new(self.scale, 0.1f64.powf(digits.into()).max(FINEST_ACCURACY))))
    }
}

/// The digits of `accuracy`, as far as they are offered.
pub(super) fn digits(accuracy: f64) -> Result<u8, Error> {
    check_accuracy(accuracy)?;
    Ok((-accuracy.clamp(FINEST_ACCURACY, COARSEST_ACCURACY).log10() - 1e-9).ceil() as u8)
}
