//! Which extreme is asked for, and what is found.

use heatbem_assembly::Problem;

use super::walls::Walled;
use crate::Error;

/// Whether the greatest or the least temperature is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    /// The greatest.
    Max,
    /// The least.
    Min,
}

impl Sense {
    /// What turns a temperature into a height.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Max => 1.0,
            Self::Min => -1.0,
        }
    }
}

/// The points among which an extreme is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scope {
    Domain,
    /// Ascending, like the regions.
    Sides(Vec<usize>),
    Regions(Vec<usize>),
}

/// A probe whose time and place a run is to find: where the temperature is greatest, or least. Unless it is narrowed down,
/// that is in the closed domain and at all times from 0 to T. [`Adaptive::extremes`](crate::Adaptive::extremes) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Extreme {
    sense: Sense,
    pub(crate) scope: Scope,
    first_time: Option<f64>,
}

impl Extreme {
    /// The most that a run takes. Each has a search of its own in every step.
    pub const MOST: usize = 100;

    /// The hottest point.
    pub fn max() -> Self {
        Self { sense: Sense::Max, scope: Scope::Domain, first_time: None }
    }

    /// The coldest point.
    pub fn min() -> Self {
        Self { sense: Sense::Min, ..Self::max() }
    }

    /// Looks only on these sides of the boundary, with their rims. This takes the place of any regions.
    #[must_use]
    pub fn on_sides(self, sides: impl IntoIterator<Item = usize>) -> Self {
        Self { scope: Scope::Sides(ascending(sides)), ..self }
    }

    /// Looks only in these regions, by their places in the problem's list from 0, and on their outlines. A region that lies
    /// within one of them is no part of it. This takes the place of any sides.
    #[must_use]
    pub fn in_regions(self, regions: impl IntoIterator<Item = usize>) -> Self {
        Self { scope: Scope::Regions(ascending(regions)), ..self }
    }

    /// Looks only at the times from `t` to the end.
    #[must_use]
    pub fn from_time(self, t: f64) -> Self {
        Self { first_time: Some(t), ..self }
    }

    /// Whether it is the greatest or the least temperature.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The first time that is looked at. A steady state has only its end time.
    pub(crate) fn start<D: Walled>(&self, problem: &Problem<D>) -> f64 {
        if problem.is_steady() { problem.end_time() } else { self.first_time.unwrap_or(0.0) }
    }

    pub(crate) fn check<D: Walled>(&self, problem: &Problem<D>) -> Result<(), Error> {
        let end_time = problem.end_time();
        match self.first_time {
            Some(_) if problem.is_steady() => return Err(Error::SteadyExtreme),
            Some(t) if !(0.0..=end_time).contains(&t) => return Err(Error::ExtremeTime { t, end_time }),
            _ => {}
        }
        let (what, chosen, count) = match &self.scope {
            Scope::Domain => return Ok(()),
            Scope::Sides(sides) => ("side", sides, problem.geometry().side_count()),
            Scope::Regions(regions) => {
                let last = D::bodies(problem).iter().filter_map(|body| body.region).max();
                ("region", regions, last.map_or(0, |last| last + 1))
            }
        };
        match chosen.last() {
            None => Err(Error::EmptyExtreme(what)),
            Some(&number) if number >= count => Err(Error::ExtremePlace { what, number, count }),
            Some(_) => Ok(()),
        }
    }
}

fn ascending(numbers: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<usize> = numbers.into_iter().collect();
    numbers.sort_unstable();
    numbers
}

/// An [`Extreme`] as it has been found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak<Probe = [f64; 3]> {
    /// A time and a point at which it is reached: `[t, x, y]` or `[t, x, y, z]`. Others may come within its error, and on a
    /// flat top they may lie far away.
    pub probe: Probe,
    /// The extreme temperature.
    pub temperature: f64,
    /// An estimate of the error of that, which includes the search. It is infinite if none has been made.
    pub error: f64,
}
