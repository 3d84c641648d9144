//! The heat that flows through a side of a surface.

use heatbem_kernels::polynomial::Dubiner;

use super::Solution;
use crate::error::Error;
use crate::heat_flow::{HeatFlow, Share, check_side};

impl Solution {
    /// The integral of ∂u/∂n over `side`, as a function of time. Times the conductivity it is the heat that enters the
    /// domain through the side in unit time.
    ///
    /// # Errors
    /// [`Error::NeedsDirectMethod`]; [`Error::UnknownSide`].
    pub fn heat_flow(&self, side: usize) -> Result<HeatFlow, Error> {
        check_side(self.problem().formulation(), side, self.problem().surface().side_count())?;
        Ok(self.flow(|own| own == side, 1.0))
    }

    /// The heat that enters the domain through `side` in unit time, ∫ k ∂u/∂n, as a function of time.
    ///
    /// # Errors
    /// Those of [`heat_flow`](Self::heat_flow); [`Error::NeedsConductivity`].
    pub fn power(&self, side: usize) -> Result<HeatFlow, Error> {
        check_side(self.problem().formulation(), side, self.problem().surface().side_count())?;
        let conductivity =
            self.problem().conductivity().ok_or(Error::NeedsConductivity { what: "a power" })?;
        Ok(self.flow(|own| own == side, conductivity))
    }

    /// The power through the chosen sides, or without a conductivity the heat flow.
    #[doc(hidden)]
    pub fn power_over(&self, is_chosen: impl Fn(usize) -> bool) -> HeatFlow {
        self.flow(is_chosen, self.problem().conductivity().unwrap_or(1.0))
    }

    fn flow(&self, is_chosen: impl Fn(usize) -> bool, factor: f64) -> HeatFlow {
        let (mesh, degree, mut shares) = (self.mesh(), self.degree(), Vec::new());
        let (flux, in_space) = (self.coefficients(), Dubiner(degree.space()).len());
        for (&element, own) in mesh.elements().iter().zip(flux.chunks(in_space * (degree.time() + 1))) {
            if is_chosen(mesh.side(element.facet())) {
                // The first polynomial on a triangle is 1, and the others have the mean zero.
                let weight = factor * mesh.triangle(element.facet()).area();
                let coefficients = own.iter().step_by(in_space).map(|mean| weight * mean).collect();
                shares.push(Share { ends: mesh.times(element), coefficients });
            }
        }
        HeatFlow::of(shares, degree, mesh.end_time())
    }
}
