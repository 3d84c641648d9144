//! Figures with an estimate of their error, to the digits that the estimate supports.

use heatbem::assembly::Bounds;
use heatbem::{Geometry, Problem};

use crate::text::{exact, is_moderate, rounded, significant};

/// The decimal digits that survive a trip through an `f64`.
const DIGITS: usize = f64::DIGITS as usize;

/// "value ± error", with no digit that the estimate does not support.
///
/// The error is rounded up as in [`format_error`], and the value to the nearest unit of the error's last digit.
/// The error's sign is ignored, and unless it is zero it counts as at least 10⁻¹⁴ of the value.
///
/// ```
/// use heatbem_report::format_estimate;
///
/// assert_eq!(format_estimate(368.01537, 0.00042), "368.0154 ± 0.0005");
/// assert_eq!(format_estimate(83.38127, 26.3), "83 ± 27");
/// assert_eq!(format_estimate(1.23456e-9, 3e-12), "(1.235 ± 0.003)e-9");
/// assert_eq!(format_estimate(297.0, 0.0), "297 ± 0");
/// assert_eq!(format_estimate(83.38127, f64::NAN), "83.4 (error unknown)");
/// assert_eq!(format_estimate(83.38127, f64::INFINITY), "undetermined");
/// assert_eq!(format_estimate(f64::NAN, 1.0), "no value");
/// ```
pub fn format_estimate(value: f64, error: f64) -> String {
    if !value.is_finite() {
        return "no value".to_owned();
    } else if error.is_nan() {
        return format!("{} (error unknown)", significant(value, 3));
    } else if error.is_infinite() {
        return "undetermined".to_owned();
    } else if error == 0.0 {
        return format!("{} ± 0", exact(rounded(value, DIGITS) + 0.0));
    }
    let size = value.abs().max(error.abs());
    let error = Decimal::above(error.abs().max(1e-14 * size));
    let value = Decimal::nearest(value, error.place);
    if value.units == 0 && !is_moderate(size) {
        format!("0 ± {}", error.scientific())
    } else if is_moderate(size) {
        format!("{} ± {}", value.over(0), error.over(0))
    } else {
        let exponent = value.exponent().max(error.exponent());
        format!("({} ± {})e{exponent}", value.over(exponent), error.over(exponent))
    }
}

/// [`format_estimate`] for a temperature, which keeps more digits if rounding would take it out of its `bounds`: 20 ± 300
/// is not shown as 0 ± 300.
pub fn format_temperature(value: f64, error: f64, bounds: Bounds) -> String {
    let [least, greatest] = bounds.range();
    let is_allowed = |shown: f64| least.min(value) <= shown && shown <= greatest.max(value);
    if !(value.is_finite() && error.is_finite() && error > 1e-14 * value.abs()) {
        return format_estimate(value, error);
    }
    let Decimal { units, place } = Decimal::nearest(value, Decimal::above(error).place);
    if format!("{units}e{place}").parse().is_ok_and(is_allowed) {
        return format_estimate(value, error);
    }
    let shown = (1..DIGITS)
        .map(|digits| rounded(value, digits))
        .find(|&shown| is_allowed(shown) && (shown - value).abs() <= 0.1 * error);
    format!("{} ± {}", exact(shown.unwrap_or(value) + 0.0), format_error(error))
}

/// An estimate of an error, rounded up: to two digits if it starts with 1 or 2, and else to one.
///
/// ```
/// use heatbem_report::format_error;
///
/// assert_eq!([0.0123, 0.041, 9.7e-7, 0.0].map(format_error), ["0.013", "0.05", "1e-6", "0"]);
/// assert_eq!([f64::NAN, f64::INFINITY].map(format_error), ["unknown", "unbounded"]);
/// ```
pub fn format_error(error: f64) -> String {
    match error.abs() {
        0.0 => "0".to_owned(),
        f64::INFINITY => "unbounded".to_owned(),
        size if size.is_nan() => "unknown".to_owned(),
        size if is_moderate(size) => Decimal::above(size).over(0),
        size => Decimal::above(size).scientific(),
    }
}

/// The number `units` · 10^`place`. It is made from printed digits, since powers of ten overflow at both ends
/// of the range of `f64`.
#[derive(Clone, Copy)]
struct Decimal {
    units: i64,
    place: i32,
}

impl Decimal {
    /// A finite number to 15 digits, which drops what its binary form adds to 0.001.
    fn of(value: f64) -> Self {
        let text = format!("{value:.*e}", DIGITS - 1).replace('.', "");
        let parts = text.split_once('e').and_then(|(a, b)| Some((a.parse().ok()?, b.parse::<i32>().ok()?)));
        let (units, exponent) = parts.expect("a finite number prints as digits and an exponent");
        Decimal { units, place: exponent + 1 - DIGITS as i32 }
    }

    /// A positive error, rounded up. One digit would make 1.1 into 2, and from 3 on it adds a third at most.
    fn above(error: f64) -> Self {
        let Decimal { units, place } = Self::of(error);
        let dropped = DIGITS as u32 - if units < 3 * 10i64.pow(DIGITS as u32 - 1) { 2 } else { 1 };
        let (units, place) = ((units - 1) / 10i64.pow(dropped) + 1, place + dropped as i32);
        if units % 10 == 0 {
            Decimal { units: units / 10, place: place + 1 }
        } else {
            Decimal { units, place }
        }
    }

    fn nearest(value: f64, place: i32) -> Self {
        let own = Self::of(value);
        let units = own.units as f64 / 10f64.powi((place - own.place).clamp(-1, 20));
        Decimal { units: units.round() as i64, place }
    }

    /// The power of ten of the leading digit.
    fn exponent(self) -> i32 {
        self.place + self.units.unsigned_abs().checked_ilog10().unwrap_or(0) as i32
    }

    /// The digits of the number over 10^`exponent`.
    fn over(self, exponent: i32) -> String {
        let Ok(decimals @ 1..) = usize::try_from(exponent - self.place) else {
            return (self.units * 10i64.pow((self.place - exponent) as u32)).to_string();
        };
        let mut digits = format!("{:01$}", self.units.abs(), decimals + 1);
        digits.insert(digits.len() - decimals, '.');
        if self.units < 0 { format!("-{digits}") } else { digits }
    }

    fn scientific(self) -> String {
        format!("{}e{}", self.over(self.exponent()), self.exponent())
    }
}

/// A time and a point that a search has found in a problem, without the digits that are noise: the time to seven digits, and
/// the coordinates to a millionth of the diameter.
#[doc(hidden)]
pub fn round_found<D: Geometry>(problem: &Problem<D>, probe: &[f64]) -> Vec<f64> {
    let last = problem.geometry().diameter().log10().floor() - 6.0;
    let coordinate = |&x: &f64| match x.abs().log10().floor() - last + 1.0 {
        digits if digits >= 1.0 => rounded(x, digits.min(17.0) as usize),
        _ => 0.0,
    };
    probe.iter().take(1).map(|&t| rounded(t, 7)).chain(probe.iter().skip(1).map(coordinate)).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn awkward_figures_read_well() {
        for (value, error, text) in [
            (0.99996, 0.001, "1.000 ± 0.001"),
            (293.12345, 0.00098, "293.123 ± 0.001"),
            (-0.004, -0.3, "0.0 ± 0.3"),
            (-57.449, 0.111, "-57.45 ± 0.12"),
            (12_345_678.0, 31_000.0, "12350000 ± 40000"),
            (83.38, 2500.0, "100 ± 2500"),
            (0.0, 3e-9, "0 ± 3e-9"),
            (-0.0, 0.0, "0 ± 0"),
            (0.1 + 0.2, 0.0, "0.3 ± 0"),
            (1.0, 1e-300, "1.00000000000000 ± 0.00000000000001"),
            (1.0, 1e300, "0 ± 1e300"),
            (f64::MAX, f64::MAX, "(1.8 ± 1.8)e308"),
            (5e-324, 5e-324, "(5 ± 5)e-324"),
            (f64::NEG_INFINITY, 0.0, "no value"),
        ] {
            assert_eq!(format_estimate(value, error), text);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn the_text_reads_back_within_the_error(mantissa in -9.9..9.9f64, size in -20..20, ratio in -12.0..3.0f64) {
            let (value, error) = (mantissa * 10f64.powi(size), 10f64.powf(f64::from(size) + ratio));
            let text = format_estimate(value, error);
            let (pair, power) = text.strip_prefix('(').and_then(|rest| rest.split_once(')')).unwrap_or((&text, ""));
            let (shown, bound) = pair.split_once(" ± ").unwrap();
            let decimals = |text: &str| text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            prop_assert!(shown == "0" || decimals(shown) == decimals(bound), "{text}");
            let [shown, bound] = [shown, bound].map(|part| format!("{part}{power}").parse::<f64>().unwrap());
            prop_assert!((1.0 - 1e-13..1.34).contains(&(bound / error)) && rounded(bound, 2) == bound, "{text}");
            prop_assert!((shown - value).abs() <= 0.51 * bound, "{text}");
        }
    }
}
