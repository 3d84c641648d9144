//! What holds on a side of the boundary.

use super::datum::Datum;
use super::temperature_law::TemperatureLaw;
use crate::error::Error;

/// A law that varies in time or place is frozen this share of max(|b|, 1) above the baseline b. At b itself it often
/// vanishes, as (t < 1)·(20 − u) does, and would hide its jumps.
const FROZEN_ABOVE: f64 = 1e-3;

/// What holds on a side of the boundary: a given temperature, or a sum of heat fluxes into the domain,
///
/// ```text
/// k ∂u/∂n = flux + h (ambient − u) + emissivity · σ · (ambient⁴ − u⁴).
/// ```
///
/// The flux and h may [depend on u](TemperatureLaw) themselves.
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

/// With a `law`, the flux or h beside it is that law [frozen](Condition::frozen_at) at one temperature.
#[derive(Clone, Debug)]
pub(crate) enum Term {
    Temperature(Datum),
    Flux { flux: Datum, law: Option<TemperatureLaw> },
    Convection { h: Datum, law: Option<TemperatureLaw>, ambient: Datum },
    Radiation { emissivity: f64, ambient: Datum },
}

impl Term {
    pub fn data(&self) -> Vec<&Datum> {
        match self {
            Self::Temperature(own) | Self::Flux { flux: own, .. } | Self::Radiation { ambient: own, .. } => {
                vec![own]
            }
            Self::Convection { h, ambient, .. } => vec![h, ambient],
        }
    }

    /// Its law in u, with the least value that that may have.
    pub fn law_in_u(&self) -> Option<(&TemperatureLaw, f64)> {
        match self {
            Self::Flux { law, .. } => Some((law.as_ref()?, f64::NEG_INFINITY)),
            Self::Convection { law, .. } => Some((law.as_ref()?, 0.0)),
            Self::Temperature(_) | Self::Radiation { .. } => None,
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
            flux => Self::of(Term::Flux { flux, law: None }),
        }
    }

    /// The power that enters through a unit area depends on the temperature of the surface.
    pub fn flux_in_u(flux: TemperatureLaw) -> Self {
        Self::of(Term::Flux { flux: 0.0.into(), law: Some(flux) })
    }

    /// Newton's law of cooling, with a heat transfer coefficient `h` that is not negative.
    pub fn convection(h: impl Into<Datum>, ambient: impl Into<Datum>) -> Self {
        Self::of(Term::Convection { h: h.into(), law: None, ambient: ambient.into() })
    }

    /// The same with an `h` that depends on the temperature of the surface, as in boiling or in natural convection.
    pub fn convection_in_u(h: TemperatureLaw, ambient: impl Into<Datum>) -> Self {
        Self::of(Term::Convection { h: 0.0.into(), law: Some(h), ambient: ambient.into() })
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

    /// Whether its flux or its h is a [`TemperatureLaw`].
    pub fn has_law_in_u(&self) -> bool {
        self.terms.iter().any(|term| term.law_in_u().is_some())
    }

    /// The same condition, in which the data of each law in u is what that law is at about the temperature `baseline`.
    pub(crate) fn frozen_at(&self, baseline: f64) -> Self {
        let mut condition = self.clone();
        for term in &mut condition.terms {
            let Some((law, least)) = term.law_in_u() else { continue };
            let frozen = law.frozen(frozen_temperature(law, baseline), least);
            if let Term::Flux { flux: datum, .. } | Term::Convection { h: datum, .. } = term {
                *datum = frozen;
            }
        }
        condition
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
        self.terms.iter().all(|term| matches!(term, Term::Flux { law: None, .. }))
    }
}

fn frozen_temperature(law: &TemperatureLaw, baseline: f64) -> f64 {
    if law.varies() { baseline + FROZEN_ABOVE * baseline.abs().max(1.0) } else { baseline }
}
