//! What holds on a side of the boundary.

use super::datum::Datum;
use crate::error::Error;

/// What holds on a side of the boundary: a given temperature, or a sum of heat fluxes into the domain,
///
/// ```text
/// k ∂u/∂n = flux + h (ambient − u) + emissivity · σ · (ambient⁴ − u⁴).
/// ```
///
/// ```
/// # use heatbem_assembly::{Condition, Datum};
/// let air = Datum::function(|t, _| 288.0 + 5.0 * (t / 13_751.0).sin());
/// let roof = Condition::flux(600.0).and(Condition::convection(10.0, air)).and(Condition::radiation(0.9, 260.0));
/// ```
#[derive(Clone, Debug)]
pub struct Condition {
    /// None for an insulated side.
    pub(crate) terms: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Temperature(Datum),
    Flux(Datum),
    Convection { h: Datum, ambient: Datum },
    Radiation { emissivity: f64, ambient: Datum },
}

impl Term {
    pub fn data(&self) -> Vec<&Datum> {
        match self {
            Self::Temperature(own) | Self::Flux(own) | Self::Radiation { ambient: own, .. } => vec![own],
            Self::Convection { h, ambient } => vec![h, ambient],
        }
    }
}

impl Condition {
    fn of(term: Term) -> Self {
        Self { terms: vec![term] }
    }

    /// The temperature is given. It may jump in time and along the boundary.
    pub fn temperature(data: impl Into<Datum>) -> Self {
        Self::of(Term::Temperature(data.into()))
    }

    /// No heat passes.
    pub fn insulated() -> Self {
        Self { terms: Vec::new() }
    }

    /// This power enters the domain through a unit area.
    pub fn flux(data: impl Into<Datum>) -> Self {
        match data.into() {
            data if data.constant() == Some(0.0) => Self::insulated(),
            data => Self::of(Term::Flux(data)),
        }
    }

    /// Newton's law of cooling, with a heat transfer coefficient `h` that is not negative.
    pub fn convection(h: impl Into<Datum>, ambient: impl Into<Datum>) -> Self {
        Self::of(Term::Convection { h: h.into(), ambient: ambient.into() })
    }

    /// Grey radiation to surroundings at `ambient`, with an `emissivity` from 0 to 1. Sides do not see each other.
    /// It fixes the units of the problem to SI, and to kelvin unless that is in [°C](crate::Problem::celsius).
    pub fn radiation(emissivity: f64, ambient: impl Into<Datum>) -> Self {
        Self::of(Term::Radiation { emissivity, ambient: ambient.into() })
    }

    /// The sum of the heat fluxes of both. A given temperature cannot be added to.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);

        self
    }

    /// Whether the temperature is given.
    pub fn is_dirichlet(&self) -> bool {
        self.given_temperature().is_some()
    }

    /// Whether no heat passes.
    pub fn is_insulated(&self) -> bool {
        self.terms.is_empty()
    }

    pub(crate) fn given_temperature(&self) -> Option<&Datum> {
        if let [Term::Temperature(data)] = &self.terms[..] { Some(data) } else { None }
    }

    /// Checks what needs no samples.
    pub(super) fn check(&self, side: usize, end_time: f64) -> Result<(), Error> {
        for term in &self.terms {
            term.data().into_iter().try_for_each(|datum| datum.check_covers(end_time))?;
            match *term {
                Term::Temperature(_) if self.terms.len() > 1 => return Err(Error::MixedCondition { side }),
                Term::Radiation { emissivity: value, .. } if !(0.0..=1.0).contains(&value) => {
                    return Err(Error::Emissivity { side, value });
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether the flux is known without the temperature.
    pub(crate) fn gives_flux(&self) -> bool {
        self.terms.iter().all(|term| matches!(term, Term::Flux(_)))
    }
}
