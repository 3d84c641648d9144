//! A problem, as far as it is alike on all meshes.

use std::sync::Arc;

use heatbem_assembly::internal::SideLaw;
use heatbem_assembly::{Error, Place};

use crate::shape::Shape;
use crate::space::Space;
use crate::time::loads::Loads;

/// A subdomain, which has one material.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub conductivity: f64,
    pub diffusivity: f64,
    pub is_exterior: bool,
    /// u₀ over the baseline, if the start is given.
    pub initial: f64,
    /// For each load, its source q.
    pub sources: Vec<f64>,
    /// Each body with which it has a contact, and 1/c of that.
    pub contacts: Vec<(usize, f64)>,
    /// About how deep its middle lies.
    pub depth: f64,
}

impl Body {
    /// Whether s u − κ Δu has a right-hand side in it.
    pub fn is_driven(&self) -> bool {
        self.initial != 0.0 || self.sources.iter().any(|&source| source != 0.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub space: Space,
    pub diameter: f64,
    pub bodies: Vec<Body>,
    /// For each side of the problem, in units of power.
    pub laws: Vec<SideLaw>,
    pub loads: Arc<Loads>,
    /// The temperature that all others count from, and the least and the greatest of the data.
    pub baseline: f64,
    pub range: [f64; 2],
    /// How many times larger than an error of the sums its effect may be. The error acts like a leak of heat, which adds up if no
    /// given temperature holds the domain, and its sides give off little.
    pub leakiness: f64,
    pub shape: Shape,
}

impl Model {
    /// About how far the steady part of a source lifts the middle of its body: q ℓ² / 2k.
    pub fn steady_rise(&self) -> f64 {
        let of_body = |body: &Body| {
            let source: f64 =
                body.sources.iter().zip(&self.loads.all).map(|(source, load)| source * load.level).sum();
            0.5 * source.abs() * body.depth.powi(2) / body.conductivity
        };
        self.bodies.iter().filter(|body| body.is_driven()).map(of_body).fold(0.0, f64::max)
    }

    /// 1/c between two bodies, and 0 if their interface is perfect.
    pub fn resistance(&self, [body, other]: [usize; 2]) -> f64 {
        let contact = self.bodies[body].contacts.iter().find(|&&(beyond, _)| beyond == other);
        contact.map_or(0.0, |&(_, resistance)| resistance)
    }

    /// With further `loads` after its own, which have no sources.
    pub fn with_loads(&self, loads: &Arc<Loads>) -> Self {
        let mut model = Self { loads: loads.clone(), ..self.clone() };
        model.bodies.iter_mut().for_each(|body| body.sources.resize(loads.count(), 0.0));
        model
    }

    pub fn is_nonlinear(&self) -> bool {
        self.laws.iter().any(|law| !law.is_linear())
    }
}

/// What drives a side: its temperature over the baseline, or else the gain G of its law.
pub(crate) fn drive(law: &SideLaw, t: f64, place: Place) -> Result<f64, Error> {
    match law.given(t, place) {
        Some(given) => Ok(given? - law.baseline),
        None => Ok(law.at(t, place)?.gain),
    }
}
