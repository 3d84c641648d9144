//! The accuracy that a run is asked for: in kelvin, relative to the changes, or by default a share of the range of its temperatures.

use heatbem_assembly::Solution;

use crate::{Domain, Error};

/// Where all is at one temperature, the default is this share of it: ten thousand roundings.
const ROUNDING: f64 = 2e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Request {
    Kelvin(f64),
    /// This `share` of the largest change at each time, or the `least` accuracy if that is looser.
    Relative {
        share: f64,
        least: f64,
    },
    Default,
}

impl Request {
    /// The accuracy for the tables of the data. One that the run finds asks no more of them than any other.
    pub fn of_tables(self) -> f64 {
        if let Self::Kelvin(accuracy) = self { accuracy } else { f64::MAX }
    }
}

/// The range of the temperatures that `solution` takes at the `probes` and on more than a speck.
pub(crate) fn broad_range<D: Domain>(solution: &Solution<D>, probes: &[D::Probe]) -> Result<[f64; 2], Error> {
    let all = solution
        .broad_range()
        .into_iter()
        .filter(|end| end.is_finite())
        .chain(solution.temperatures_at(probes)?);
    Ok(all.fold(solution.equation().survey().broad_initial, |[least, most], u| [least.min(u), most.max(u)]))
}

/// The default accuracy for that range, of a problem whose data and solution have this `span` in all. It is rounded down
/// to two digits.
pub(crate) fn default_accuracy<D: Domain>([least, most]: [f64; 2], span: f64) -> f64 {
    let range = (most - least).max(D::TUNING.least_range * span);
    let accuracy = (D::TUNING.default_share * range).max(ROUNDING * most.max(-least)).max(1e-290);
    // The margin keeps a round figure from being rounded down.
    let exponent = (accuracy * 1.000_001).log10().floor() as i32 - 1;
    let digits = (accuracy * 1.000_001 / 10f64.powi(exponent)).floor();
    if exponent < 0 { digits / 10f64.powi(-exponent) } else { digits * 10f64.powi(exponent) }
}
