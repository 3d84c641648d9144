//! What an error estimate has to know of the data: where it is rough, and how well it is tabulated.

use heatbem_mesh::Element;
use heatbem_mesh::geometry::{Capsule, rounding};
use heatbem_operators::Degree;

use crate::data::Tiling;
use crate::equation::{Equation, Terms};
use crate::error::Error;

/// A tile errs by its next two coefficients, about a hundredth of its last two; this leaves a margin.
const TAIL_SHARE: f64 = 0.03;

/// A view of the data of an equation.
#[derive(Clone, Copy, Debug)]
pub struct Roughness<'a>(&'a Terms);

impl<'a> Roughness<'a> {
    /// Of the data of `equation`.
    pub fn of(equation: &'a Equation) -> Self {
        Self(&equation.0)
    }

    fn dirichlet(self) -> Option<&'a Tiling> {
        self.0.plain.as_ref().or(self.0.double_layer.as_ref().map(|layer| &layer.data))
    }

    /// Whether u_D jumps along the boundary within `bound`, up to the sliver in which a jump is placed.
    pub fn jumps_near(self, bound: &Capsule) -> bool {
        let boundary = self.0.problem.boundary();
        let margin = 4e-12 * boundary.diameter() + 4.0 * rounding(boundary);
        self.0.jumps.iter().any(|&jump| bound.is_within(margin, jump))
    }

    /// The times after 0 at which u_D jumps, ascending.
    pub fn time_jumps(self) -> &'a [f64] {
        &self.0.time_jumps
    }

    /// The root mean square of what the polynomials of `degree` on `element` miss of u_D, in space and in time.
    pub fn oscillation(self, element: Element, degree: Degree) -> [f64; 2] {
        self.dirichlet().map_or([0.0; 2], |data| data.oscillation(element, degree))
    }

    /// The height of the jumps and pulses of u_D that are far shorter than `element`.
    pub fn sudden_change(self, element: Element) -> f64 {
        self.dirichlet().map_or(0.0, |data| data.sudden_change(element))
    }

    /// The mean error on `element` of the tabulated u_D, where that is not within its tolerance.
    pub fn misfit(self, element: Element) -> f64 {
        self.dirichlet().map_or(0.0, |data| data.misfit(element))
    }

    /// The error of a temperature at the time `t` that comes from the tables of the data, apart from the
    /// [misfit](Self::misfit), and from rounding. By the maximum principle it is at most that of the data.
    pub fn table_error(self, t: f64) -> Result<f64, Error> {
        let initial = self
            .0
            .initial
            .as_ref()
            .map_or(Ok(0.0), |trace| trace.volume.error(self.0.problem.kappa() * t))?;
        let rounding = 4.0 * f64::EPSILON * self.0.offset.abs();
        Ok(TAIL_SHARE * self.dirichlet().map_or(0.0, |data| data.tail) + initial + rounding)
    }
}
