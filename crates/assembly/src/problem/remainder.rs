//! The part of the law of a side that is not linear in the temperature.
//!
//! [`SideLaw::at`] gives G and h with each [`TemperatureLaw`] *frozen* at the baseline b, where it is data like any other.
//! The whole law is
//!
//! ```text
//! ∂u/∂n = (G − h w) / k + r(w),    k r(w) = Σ (term at u − frozen term) − εσ (u⁴ − b⁴),    u = b + w.
//! ```

use heatbem_mesh::solid::Point;

use super::condition::Term;
use super::features::interior;
use super::side_law::{Coefficients, SideLaw, radiated};
use super::temperature_law::TemperatureLaw;
use crate::error::{Error, Place};

/// The step of a central difference, over max(|u|, 1). It leaves 1e-10 of the slope to rounding, and blurs a kink over
/// less than the errors of any run.
const DIFFERENCE: f64 = 1e-6;
/// The shares of a reach at which secants end. They crowd near 0, since a hump that is close gives the steepest.
const SECANT_ENDS: [f64; 5] = [1.0, 0.6, 0.3, 0.1, 0.02];
/// A law jumps if it changes from one number to the next by more than this share of its size nearby.
const JUMP: f64 = 0.01;
/// That size is at least this share of G.
const CANCELLED: f64 = 1e-6;

/// A time and a place on a side, and the temperature u there.
#[derive(Clone, Copy, Debug)]
pub struct State {
    /// The time.
    pub t: f64,
    /// The place.
    pub x: Place,
    /// The temperature.
    pub u: f64,
}

impl SideLaw {
    /// Whether the flux is linear in the temperature.
    pub fn is_linear(&self) -> bool {
        self.emission() == 0.0 && !self.has_law_in_u()
    }

    /// Whether it has a [`TemperatureLaw`]. Unlike radiation, that need be neither monotone nor convex.
    pub fn has_law_in_u(&self) -> bool {
        self.condition.has_law_in_u()
    }

    /// Each law in u, with the least value that it may have.
    pub(crate) fn laws_in_u(&self) -> impl Iterator<Item = (&TemperatureLaw, f64)> {
        self.condition.terms.iter().filter_map(Term::law_in_u)
    }

    /// Whether a term with a law in u depends on time or place.
    pub(crate) fn has_varying_remainder(&self) -> bool {
        let terms = self.condition.terms.iter().filter(|term| term.law_in_u().is_some());
        terms.flat_map(Term::data).any(|datum| datum.constant().is_none())
    }

    /// The temperatures at which its tables have kinks, in no order.
    pub fn kinks_in_u(&self) -> impl Iterator<Item = f64> {
        self.laws_in_u().flat_map(|(law, _)| law.kinks())
    }

    /// r(w). Data that is not valid counts as zero, and is for [`at`](Self::at) to report.
    pub(crate) fn remainder(&self, t: f64, x: Place, w: f64) -> f64 {
        let u = self.baseline + w;
        let x = x.in_space();
        let of_term = |term: &Term| {
            let Some((law, least)) = term.law_in_u() else { return 0.0 };
            let value = law.continued(u, t, x, least);
            match term {
                Term::Flux { flux: frozen, .. } => value - frozen.at_point(t, x).unwrap_or(0.0),
                Term::Convection { h: frozen, ambient, .. } => {
                    (value - frozen.at_point(t, x).unwrap_or(0.0))
                        * (ambient.at_point(t, x).unwrap_or(0.0) - self.baseline - w)
                }
                Term::Temperature(_) | Term::Radiation { .. } => 0.0,
            }
        };
        let of_radiation = match self.emission() {
            0.0 => 0.0,
            emission => emission * radiated(self.baseline + self.to_kelvin, w),
        };
        self.condition.terms.iter().map(of_term).sum::<f64>() / self.conductivity - of_radiation
    }

    /// The least change of w over which a difference of the law is more than rounding.
    pub(crate) fn difference_step(&self, w: f64) -> f64 {
        DIFFERENCE * (self.baseline + w).abs().max(1.0)
    }

    /// −r′(w) if `reach` is 0. Otherwise the largest slope of the secants of −r from w to within that distance: a step
    /// with it that stays within the reach does not overshoot.
    pub(crate) fn slope(&self, t: f64, x: Place, w: f64, reach: f64) -> f64 {
        if !self.has_law_in_u() {
            return 4.0 * self.emission() * (self.baseline + self.to_kelvin + w).abs().powi(3);
        }
        let r = |w: f64| self.remainder(t, x, w);
        let step = self.difference_step(w);
        if reach <= step {
            return (r(w - step) - r(w + step)) / (2.0 * step);
        }
        let here = r(w);
        let distances = SECANT_ENDS.into_iter().flat_map(|share| [share * reach, -share * reach]);
        distances.map(|distance| (here - r(w + distance)) / distance).fold(f64::NEG_INFINITY, f64::max)
    }

    /// How high a feature of r(w) may be that samples of these times and this box miss, in the terms whose frozen laws are
    /// known to have none there.
    pub(crate) fn hidden_from_frozen(&self, w: f64, times: [f64; 2], corners: [Point; 2]) -> f64 {
        let u = self.baseline + w;
        let of_term = |term: &Term| {
            let (law, _) = term.law_in_u()?;
            if term.data()[0].features.height_in_space(times, corners) > 0.0 {
                return None;
            }
            let height = law.hidden(u, interior(times), corners);
            let factor = match term {
                Term::Convection { ambient, .. } => ambient.at_point(times[0], corners[0]).ok()? - u,
                _ => 1.0,
            };
            Some((height * factor).abs()).filter(|height| height.is_finite())
        };
        self.condition.terms.iter().filter_map(of_term).sum::<f64>() / self.conductivity
    }

    /// ∂u/∂n at the temperature b + `w`.
    pub fn influx(&self, t: f64, x: Place, w: f64) -> Result<f64, Error> {
        let Coefficients { gain, transfer } = self.at(t, x)?;
        Ok(gain - transfer * w + self.remainder(t, x, w))
    }

    /// The linear exchange that has the same flux at the temperature b + `w`, and the tangent's slope if `reach` is 0.
    /// Otherwise it has that of the steepest secant to a temperature within that distance.
    pub fn linearized(&self, t: f64, x: Place, w: f64, reach: f64) -> Result<Coefficients, Error> {
        let Coefficients { gain, transfer } = self.at(t, x)?;
        let slope = self.slope(t, x, w, reach);
        Ok(Coefficients { gain: gain + self.remainder(t, x, w) + slope * w, transfer: transfer + slope })
    }

    /// ∂u/∂n as a function of w. Data that is not valid counts as zero.
    pub(crate) fn gain_in_w(&self, t: f64, x: Place) -> impl Fn(f64) -> f64 {
        let Coefficients { gain, transfer } = self.at(t, x).unwrap_or_default();
        move |w| gain - transfer * w + self.remainder(t, x, w)
    }

    /// So many even `steps` through a range of w, and the kinks within it, ascending.
    pub fn scanned(&self, [least, most]: [f64; 2], steps: usize) -> Vec<f64> {
        let even = (0..=steps).map(|k| least + (most - least) * k as f64 / steps as f64);
        let kinks = self.kinks_in_u().map(|u| u - self.baseline).filter(|&w| least < w && w < most);
        let mut all: Vec<f64> = even.chain(kinks).collect();
        all.sort_by(f64::total_cmp);
        all
    }

    /// Refuses a law that jumps between two of the `scanned` values of w. No slope would tell an estimate how a jump
    /// magnifies errors.
    pub fn check_continuity(&self, t: f64, x: Place, scanned: &[f64]) -> Result<(), Error> {
        let gain = self.gain_in_w(t, x);
        let values: Vec<f64> = scanned.iter().map(|&w| gain(w)).collect();
        let step = |k: usize| (values[k] - values[k - 1]).abs();
        let Some(k) = (1..values.len()).max_by(|&a, &b| step(a).total_cmp(&step(b))) else { return Ok(()) };
        // Each halving of a continuous law about halves its step.
        let [mut low, mut high] = [scanned[k - 1], scanned[k]];
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            let is_below = (gain(middle) - gain(low)).abs() > (gain(high) - gain(middle)).abs();
            if is_below { high = middle } else { low = middle }
        }
        let jump = (gain(high) - gain(low)).abs();
        let near = self.difference_step(low);
        let around = (gain(high + near) - gain(low - near)).abs();
        // Where all terms cancel, rounding alone would be a jump.
        let size =
            values.iter().fold(CANCELLED * self.at(t, x)?.gain.abs(), |most, value| most.max(value.abs()));
        if jump > JUMP * size && jump > 0.5 * around {
            return Err(Error::LawJumps { side: self.side, u: self.baseline + high });
        }
        Ok(())
    }

    /// How far a temperature lies within those at which some law in u is not finite, or some h is negative; 0 outside them.
    pub fn trespass(&self, State { t, x, u }: State) -> f64 {
        let depth = |(law, least): (&TemperatureLaw, f64)| match law.at(u, t, x.in_space(), least) {
            Ok(_) => 0.0,
            Err(_) => {
                law.nearest_valid(u, t, x.in_space(), least).map_or(f64::INFINITY, |valid| (valid - u).abs())
            }
        };
        self.laws_in_u().map(depth).fold(0.0, f64::max)
    }

    /// Refuses a state whose [trespass](Self::trespass) is more than the `error` that its temperature may have.
    pub fn check_state(&self, state: State, error: f64) -> Result<(), Error> {
        let State { t, x, u } = state;
        let fault = |term: &Term| {
            let (law, least) = term.law_in_u()?;
            let value = law.at(u, t, x.in_space(), least).err()?;
            let what = match term {
                Term::Convection { .. } => "the heat transfer coefficient h",
                _ => "the heat flux",
            };
            Some(Error::LawValue { what, side: self.side, t, x, u, value })
        };
        let is_reached = self.trespass(state) > error;
        self.condition.terms.iter().find_map(fault).filter(|_| is_reached).map_or(Ok(()), Err)
    }
}
