//! The data of the sides that exchange heat with their surroundings.
//!
//! With w = u − b the temperature over the baseline, all of flux, convection and radiation are
//!
//! ```text
//! k ∂u/∂n = G − h w − εσ (u⁴ − b⁴),    G = flux + h (ambient − b) + εσ (ambient⁴ − b⁴).
//! ```
//!
//! A mesh needs only the integrals of G and h against its polynomials. They are taken of the data itself, on cells
//! in which it is smooth: the tiles of its functions, cut at the rows of its series.

mod projection;
pub(crate) mod rule;

use std::sync::Arc;

use heatbem_mesh::{Frame, Point};

pub(crate) use self::projection::{Projection, Transfer};
use crate::data::{EMPTY_RANGE, Sampler, Tiling, jumps, widened};
use crate::error::Error;
use crate::problem::{Condition, Datum, Features, Problem, STEFAN_BOLTZMANN, Term};

/// What a datum stands for. Data of one role have the same units.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Flux,
    Transfer,
    Ambient,
    Surroundings,
}

impl Role {
    const ALL: [Self; 4] = [Self::Flux, Self::Transfer, Self::Ambient, Self::Surroundings];

    fn data(self, condition: &Condition) -> impl Iterator<Item = &Datum> {
        condition.terms.iter().filter_map(move |term| match (self, term) {
            (Self::Flux, Term::Flux(own))
            | (Self::Transfer, Term::Convection { h: own, .. })
            | (Self::Ambient, Term::Convection { ambient: own, .. })
            | (Self::Surroundings, Term::Radiation { ambient: own, .. }) => Some(own),
            _ => None,
        })
    }

    /// The checked value of a datum on a `side` of the boundary.
    fn value(self, datum: &Datum, side: usize, t: f64, x: Point) -> Result<f64, Error> {
        let what = match self {
            Self::Flux => "the heat flux",
            Self::Transfer => "the heat transfer coefficient h",
            Self::Ambient | Self::Surroundings => "the ambient temperature",
        };
        match datum.at(t, x).map_err(|value| Error::ConditionData { what, side, t, x, value })? {
            value if value < 0.0 && self == Self::Transfer => {
                Err(Error::NegativeTransfer { side, t, x, value })
            }
            value if value < 0.0 && self == Self::Surroundings => {
                Err(Error::BelowAbsoluteZero { what, value })
            }
            value => Ok(value),
        }
    }
}

/// A side of the skeleton that exchanges heat.
#[derive(Debug)]
struct Side {
    /// The side of the boundary that it lies on.
    outer: usize,
    condition: Condition,
    conductivity: f64,
    /// εσ.
    emission: f64,
    /// The times of the rows of its series, ascending.
    kinks: Arc<[f64]>,
}

#[derive(Debug)]
pub(crate) struct Exchange {
    frame: Frame,
    baseline: f64,
    sides: Vec<Option<Side>>,
    /// For each role that some function has, the tiles of the sum of those functions.
    tilings: Vec<(Role, Tiling)>,
    /// The least and the greatest ambient temperature.
    pub ambient: [f64; 2],
    /// The times at which the data jumps, in no order.
    pub time_jumps: Vec<f64>,
}

impl Exchange {
    /// Checks and tabulates the data on the skeleton's `frame`.
    pub fn new(problem: &Problem, frame: &Frame, baseline: f64) -> Result<Self, Error> {
        let side = |side: usize| {
            let outer = problem.partition().outer_side(side)?;
            let condition = Some(problem.condition_of(outer)).filter(|own| !own.is_dirichlet())?.clone();
            let emissivities = condition.terms.iter().map(|term| match term {
                Term::Radiation { emissivity, .. } => *emissivity,
                _ => 0.0,
            });
            let emission = STEFAN_BOLTZMANN * emissivities.sum::<f64>();
            let series = condition.terms.iter().flat_map(Term::data).filter(|own| !own.is_function());
            let kinks = series.fold(Default::default(), |mut all: Features, own| {
                all.include(&own.features);
                all
            });
            let conductivity = problem.conductivity_on(side);
            Some(Side { outer, kinks: kinks.named_times, condition, conductivity, emission })
        };
        let mut exchange = Self {
            frame: frame.clone(),
            baseline,
            sides: (0..frame.boundary().side_count()).map(side).collect(),
            tilings: Vec::new(),
            ambient: EMPTY_RANGE,
            time_jumps: Vec::new(),
        };
        for role in Role::ALL {
            exchange.check_numbers(role)?;
            exchange.tabulate(role)?;
        }
        Ok(exchange)
    }

    /// Checks the constants and series of a role, and notes their range and their jumps.
    fn check_numbers(&mut self, role: Role) -> Result<(), Error> {
        let (end_time, mut last) = (self.frame.end_time(), None);
        for (number, side) in self.sides.iter().enumerate().filter_map(|(k, side)| Some((k, side.as_ref()?)))
        {
            for datum in role.data(&side.condition).filter(|datum| !datum.is_function()) {
                // Many sides in a row share one long series.
                if !datum.rows().is_empty()
                    && last.replace(datum.rows().as_ptr()) == Some(datum.rows().as_ptr())
                {
                    continue;
                }
                let rows = datum.rows().iter().map(|row| row[0]).filter(|t| (0.0..end_time).contains(t));
                for t in rows.flat_map(|t| [t, t.next_up()]).chain([0.0, end_time]) {
                    let value = role.value(datum, side.outer, t, self.frame.boundary().point(number, 0.5))?;
                    if matches!(role, Role::Ambient | Role::Surroundings) {
                        self.ambient = widened(self.ambient, [value]);
                    }
                }
                self.time_jumps.extend(datum.jumps());
            }
        }
        Ok(())
    }

    /// The same for its functions, which get tiles.
    fn tabulate(&mut self, role: Role) -> Result<(), Error> {
        let functions = |side: usize| {
            self.sides[side]
                .iter()
                .flat_map(move |own| role.data(&own.condition))
                .filter(|own| own.is_function())
        };
        let features = |side: usize| {
            functions(side).next()?;
            Some(self.sides[side].as_ref()?.condition.features_of(functions(side)))
        };
        let at = |side: usize, t, x| {
            let outer = self.sides[side].as_ref().map_or(side, |own| own.outer);
            functions(side).map(|datum| role.value(datum, outer, t, x)).sum()
        };
        let data = Sampler { at: &at, features: (0..self.sides.len()).map(features).collect() };
        if data.features.iter().all(Option::is_none) {
            return Ok(());
        }
        let tiling = Tiling::fit(&data, &self.frame, 1.0)?;
        let [least, most] = tiling.range_on(|side| functions(side).count() == 1);
        if matches!(role, Role::Ambient | Role::Surroundings) {
            self.ambient = [self.ambient[0].min(least), self.ambient[1].max(most)];
        }
        self.time_jumps.extend(tiling.time_jumps(jumps::least(&tiling)));
        self.tilings.push((role, tiling));
        Ok(())
    }

    /// Whether some side radiates, which makes the problem nonlinear.
    pub fn radiates(&self) -> bool {
        self.sides.iter().flatten().any(|side| side.emission > 0.0)
    }

    /// Whether nothing radiates, and no data depends on time or place.
    pub fn is_constant(&self) -> bool {
        !self.radiates() && self.sides.iter().flatten().all(Side::is_constant)
    }

    /// The largest error of the tiles, over the span of their data.
    pub fn relative_error(&self) -> f64 {
        self.tilings.iter().map(|(_, tiling)| tiling.relative_error()).fold(0.0, f64::max)
    }
}

impl Side {
    fn is_constant(&self) -> bool {
        self.condition.terms.iter().flat_map(Term::data).all(|datum| datum.constant().is_some())
    }

    /// G / k and h / k.
    fn at(&self, baseline: f64, t: f64, x: Point) -> Result<[f64; 2], Error> {
        let value = |role: Role, datum| role.value(datum, self.outer, t, x);
        let (mut gain, mut transfer) = (0.0, 0.0);
        for term in &self.condition.terms {
            match term {
                Term::Flux(flux) => gain += value(Role::Flux, flux)?,
                Term::Convection { h, ambient } => {
                    let h = value(Role::Transfer, h)?;
                    gain += h * (value(Role::Ambient, ambient)? - baseline);
                    transfer += h;
                }
                Term::Radiation { emissivity, ambient } => {
                    let excess = value(Role::Surroundings, ambient)? - baseline;
                    gain += emissivity * STEFAN_BOLTZMANN * radiated(baseline, excess);
                }
                Term::Temperature(_) => {}
            }
        }
        Ok([gain, transfer].map(|value| value / self.conductivity))
    }
}

/// u⁴ − b⁴ for u = b + w, without cancellation. Below 0 K it goes on as an odd function, which keeps it monotone.
pub(crate) fn radiated(b: f64, w: f64) -> f64 {
    match b + w {
        u if u >= 0.0 && b >= 0.0 => w * (u + b) * (u * u + b * b),
        u => u * u.abs().powi(3) - b * b.abs().powi(3),
    }
}
