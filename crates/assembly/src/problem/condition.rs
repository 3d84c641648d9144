//! What holds on a side of the boundary.

use heatbem_mesh::Point;

use super::datum::Datum;
use super::features::Features;
use crate::error::Error;

/// The Stefan–Boltzmann constant in W/(m² K⁴), which the SI fixes.
pub(crate) const STEFAN_BOLTZMANN: f64 = 5.670_374_419_184_429e-8;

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
///
/// # Pulses and patches
/// A function can only be sampled, here at over a thousand times and places on each side. Whatever one sample
/// touches is followed to its edges, but a narrower pulse or patch may slip through. Name it by
/// [`sample_at_times`](Self::sample_at_times) and [`sample_at_points`](Self::sample_at_points), or let it be
/// found by [`search`](Self::search). Nothing narrower than 1e-12 of the end time or of a side is resolved.
///
/// ```
/// use heatbem_assembly::{Condition, Equation, Method, Problem};
/// use heatbem_mesh::{Boundary, Mesh};
///
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let flash = Condition::dirichlet(|t, _| f64::from(37.3 < t && t < 37.301)).sample_at_times([37.3, 37.301]);
/// let problem = Problem::new(square.clone(), 100.0)?.method(Method::Indirect).condition([0], flash);
/// // The indirect method's load is the integral of the data.
/// let mesh = Mesh::new(&square, 100.0)?;
/// assert!((Equation::new(&problem, mesh.frame())?.load(&mesh)?[0] - 0.001).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Condition {
    /// None for an insulated side.
    pub(crate) terms: Vec<Term>,
    features: Features,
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
        Self { terms: vec![term], features: Features::default() }
    }

    /// The temperature is `data(t, x)`. It may jump in time and along the boundary.
    pub fn dirichlet(data: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        Self::temperature(data)
    }

    /// The temperature is constant.
    pub fn dirichlet_value(value: f64) -> Self {
        Self::temperature(value)
    }

    /// The temperature is given, in any form.
    pub fn temperature(data: impl Into<Datum>) -> Self {
        Self::of(Term::Temperature(data.into()))
    }

    /// No heat passes.
    pub fn insulated() -> Self {
        Self { terms: Vec::new(), features: Features::default() }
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
    /// It fixes the units of the problem to SI and kelvin.
    pub fn radiation(emissivity: f64, ambient: impl Into<Datum>) -> Self {
        Self::of(Term::Radiation { emissivity, ambient: ambient.into() })
    }

    /// The sum of the heat fluxes of both. A given temperature cannot be added to.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.terms.extend(other.terms);
        self.features.include(&other.features);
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

    /// The features of some of its `data`, with those that were named for all.
    pub(crate) fn features_of<'a>(&self, data: impl IntoIterator<Item = &'a Datum>) -> Features {
        let mut all = self.features.clone();
        data.into_iter().for_each(|datum| all.include(&datum.features));
        all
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

    /// Also samples the data at these times, and halfway between each and the next. Name the peak of a pulse,
    /// or its start and end, or the rows of a table. The order is free, and times outside the run do no harm.
    #[must_use]
    pub fn sample_at_times(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.features.add_times(times);
        self
    }

    /// Also samples the data at and around these points of the boundary. Name the middle of each patch, and if
    /// it lasts for less than a tenth of the run, its [times](Self::sample_at_times) as well.
    #[must_use]
    pub fn sample_at_points(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.features.add_points(points.into_iter().collect());
        self
    }

    /// Searches for pulses and patches, also moving ones, wherever `height` says that there may be any.
    ///
    /// `height([start, end], [lower_left, upper_right])` bounds the features that a dozen samples of those times
    /// and that rectangle could miss: it is 0 where the data is smooth on their scale. Times and rectangle may
    /// have no extent. Where it is not negligible they are halved and sampled in turn. A search that comes to no
    /// end shows in [`Equation::data_error`](crate::Equation::data_error).
    ///
    /// ```
    /// # use heatbem_assembly::Condition;
    /// // A torch of half width w moves along x = t.
    /// let w = 1e-3;
    /// let torch = Condition::dirichlet(move |t, [x, _]| 900.0 * (-((x - t) / w).powi(2)).exp()).search(
    ///     move |[start, end], [low, high]| {
    ///         let is_far = low[0] - end > 6.0 * w || start - high[0] > 6.0 * w;
    ///         let is_small = end - start < w && high[0] - low[0] < w;
    ///         if is_far || is_small { 0.0 } else { 900.0 }
    ///     },
    /// );
    /// ```
    #[must_use]
    pub fn search(mut self, height: impl Fn([f64; 2], [Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.features.add_bound(height);
        self
    }
}
