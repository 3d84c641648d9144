//! The law of a side, point by point. Only this file and [`remainder`](super::remainder) know the terms of a condition.
//!
//! With w = u − b the temperature over the baseline, all of flux, convection and radiation are
//!
//! ```text
//! k ∂u/∂n = G − h w − εσ (u⁴ − b⁴),    G = flux + h (ambient − b) + εσ (ambient⁴ − b⁴).
//! ```
//!
//! The fourth powers are those of temperatures in kelvin. A flux or an h that depends on u is frozen at b here.

use super::condition::{Condition, Term};
use super::datum::Datum;
use crate::error::{Error, Place};

/// The Stefan–Boltzmann constant in W/(m² K⁴), which the SI fixes.
const STEFAN_BOLTZMANN: f64 = 5.670_374_419_184_429e-8;

/// What a datum stands for. Data of one role have the same units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Flux,
    Transfer,
    Ambient,
    Surroundings,
    Temperature,
}

impl Role {
    /// Those of a heat exchange.
    pub const OF_EXCHANGE: [Self; 4] = [Self::Flux, Self::Transfer, Self::Ambient, Self::Surroundings];

    pub fn data(self, condition: &Condition) -> impl Iterator<Item = &Datum> {
        condition.terms.iter().filter_map(move |term| match (self, term) {
            (Self::Temperature, Term::Temperature(datum))
            | (Self::Flux, Term::Flux { flux: datum, .. })
            | (Self::Transfer, Term::Convection { h: datum, .. })
            | (Self::Ambient, Term::Convection { ambient: datum, .. })
            | (Self::Surroundings, Term::Radiation { ambient: datum, .. }) => Some(datum),
            _ => None,
        })
    }

    /// The checked value of a datum on a `side` of the boundary.
    #[inline]
    pub fn value(self, datum: &Datum, side: usize, t: f64, x: Place) -> Result<f64, Error> {
        let what = match self {
            Self::Temperature => "the dirichlet data",
            Self::Flux => "the heat flux",
            Self::Transfer => "the heat transfer coefficient h",
            Self::Ambient | Self::Surroundings => "the ambient temperature",
        };
        let value =
            datum.at_point(t, x.in_space()).map_err(|value| Error::SideData { what, side, t, x, value })?;
        match self {
            Self::Transfer if value < 0.0 => Err(Error::NegativeTransfer { side, t, x, value }),
            _ => Ok(value),
        }
    }
}

/// The heat exchange at one time and place, over the conductivity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Coefficients {
    /// G / k.
    pub gain: f64,
    /// h / k.
    pub transfer: f64,
}

/// The condition of one side, with the material behind it.
#[derive(Clone, Debug)]
pub struct SideLaw {
    /// The side of the problem's boundary.
    pub side: usize,
    /// What holds on it, frozen at the baseline.
    pub condition: Condition,
    /// k.
    pub conductivity: f64,
    /// b.
    pub baseline: f64,
    /// What turns a temperature into kelvin when it is added.
    pub to_kelvin: f64,
}

impl SideLaw {
    pub(crate) fn data(&self) -> impl Iterator<Item = &Datum> {
        self.condition.terms.iter().flat_map(Term::data)
    }

    /// Whether no datum depends on time or place.
    pub fn is_constant(&self) -> bool {
        self.data().all(|datum| datum.constant().is_some())
    }

    /// Whether some datum is a function, and so may depend on the place.
    pub fn has_function(&self) -> bool {
        self.data().any(Datum::is_function)
    }

    /// Whether h is constant.
    pub fn has_constant_transfer(&self) -> bool {
        Role::Transfer.data(&self.condition).all(|h| h.constant().is_some())
    }

    /// Whether the flux is known without the temperature.
    pub fn gives_flux(&self) -> bool {
        self.condition.gives_flux()
    }

    /// Whether it is, and depends on time or place.
    pub fn gives_varying_flux(&self) -> bool {
        self.gives_flux() && !self.is_constant()
    }

    /// εσ / k.
    pub fn emission(&self) -> f64 {
        let emissivity =
            |term: &Term| if let Term::Radiation { emissivity, .. } = term { *emissivity } else { 0.0 };
        STEFAN_BOLTZMANN * self.condition.terms.iter().map(emissivity).sum::<f64>() / self.conductivity
    }

    /// The given temperature, if there is one.
    pub fn given(&self, t: f64, x: Place) -> Option<Result<f64, Error>> {
        Some(Role::Temperature.value(self.condition.given_temperature()?, self.side, t, x))
    }

    /// The exchange at a time and a place, but for its remainder: what the side itself radiates, and how its laws in u differ
    /// from their values at the baseline.
    pub fn at(&self, t: f64, x: Place) -> Result<Coefficients, Error> {
        let value = |role: Role, datum| role.value(datum, self.side, t, x);
        let mut gain = 0.0;
        let mut transfer = 0.0;
        for term in &self.condition.terms {
            match term {
                Term::Flux { flux, .. } => gain += value(Role::Flux, flux)?,
                Term::Convection { h, ambient, .. } => {
                    let h = value(Role::Transfer, h)?;
                    gain += h * (value(Role::Ambient, ambient)? - self.baseline);
                    transfer += h;
                }
                Term::Radiation { emissivity, ambient } => {
                    let ambient = value(Role::Surroundings, ambient)?;
                    if ambient + self.to_kelvin < 0.0 {
                        let what = "the ambient temperature";
                        return Err(Error::BelowAbsoluteZero { what, value: ambient + self.to_kelvin });
                    }
                    let excess = ambient - self.baseline;
                    gain += emissivity * STEFAN_BOLTZMANN * radiated(self.baseline + self.to_kelvin, excess);
                }
                Term::Temperature(_) => {}
            }
        }
        Ok(Coefficients { gain: gain / self.conductivity, transfer: transfer / self.conductivity })
    }

    /// How much G / k may change if each datum changes by its `height` from its `value`.
    pub fn change_of_gain(&self, height: impl Fn(&Datum) -> f64, value: impl Fn(&Datum) -> f64) -> f64 {
        // Without a height, the other factor is not even sampled.
        let times =
            |height: f64, factor: &dyn Fn() -> f64| if height > 0.0 { height * factor() } else { 0.0 };
        let of_term = |term: &Term| match term {
            Term::Temperature(_) => 0.0,
            Term::Flux { flux, .. } => height(flux),
            Term::Convection { h, ambient, .. } => {
                let of_ambient = height(ambient);
                times(height(h), &|| (value(ambient) - self.baseline).abs() + of_ambient)
                    + times(of_ambient, &|| value(h).abs())
            }
            Term::Radiation { emissivity, ambient } => {
                let change = height(ambient);
                times(change, &|| {
                    let kelvin = value(ambient) + self.to_kelvin;
                    4.0 * emissivity * STEFAN_BOLTZMANN * (kelvin.abs() + change).powi(3)
                })
            }
        };
        self.condition.terms.iter().map(of_term).sum::<f64>() / self.conductivity
    }
}

/// u⁴ − b⁴ for u = b + w, without cancellation. Below 0 K it goes on as an odd function, which keeps it monotone.
pub(super) fn radiated(b: f64, w: f64) -> f64 {
    match b + w {
        u if u >= 0.0 && b >= 0.0 => w * (u + b) * (u * u + b * b),
        u => u * u.abs().powi(3) - b * b.abs().powi(3),
    }
}
