//! The least and the greatest of temperatures that have errors.
//!
//! With samples uᵢ ± eᵢ, the true maximum lies between max(uᵢ − eᵢ) and max(uᵢ + eᵢ), and within the bounds of the maximum
//! principle. The largest sample itself is a poor figure for it: where a solution is not resolved it overshoots. So the
//! figure is the sample that is highest after a discount for its error, and its error reaches to both ends of that interval.

use heatbem::assembly::Bounds;

use crate::estimate::format_temperature;
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{exponent, from_to, resolved, significant};

/// The share of its error that a sample is discounted by. Estimates are on the safe side, mostly by more than this.
const DISCOUNT: f64 = 0.5;
/// Figures end at the leading digit of this share of the range, which is finer than a picture can show.
const RESOLUTION: f64 = 2e-3;

/// A temperature with its error, which is 0 if it has not been estimated.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    pub value: f64,
    pub error: f64,
}

impl Reading {
    /// A value that is taken as it is.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The `values`, within the bounds and with their `errors`.
    pub fn all<'a>(
        values: &'a [f64],
        errors: Option<&'a [f64]>,
        bounds: Bounds,
    ) -> impl Iterator<Item = Self> + 'a {
        values.iter().enumerate().map(move |(k, &value)| {
            let (value, error) = bounds.confine(value, errors.map_or(0.0, |errors| errors[k]));
            Self { value, error }
        })
    }

    /// The least and the greatest that the true temperature may be.
    pub fn interval(self, bounds: Bounds) -> [f64; 2] {
        let [least, greatest] =
            if bounds.is_certain() { bounds.range() } else { [f64::NEG_INFINITY, f64::INFINITY] };
        [(self.value - self.error).max(least), (self.value + self.error).min(greatest)]
    }
}

/// Moves `values` into the bounds, and adjusts their `errors`.
pub(crate) fn confine(values: &mut [f64], errors: Option<&mut [f64]>, bounds: Bounds) {
    let mut errors = errors.into_iter().flatten();
    for value in values {
        let mut none = 0.0;
        let error = errors.next().unwrap_or(&mut none);
        (*value, *error) = bounds.confine(*value, *error);
    }
}

/// Which extreme is meant.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    Least,
    Greatest,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Least, Self::Greatest];

    pub fn name(self) -> &'static str {
        match self {
            Self::Least => "least",
            Self::Greatest => "greatest",
        }
    }

    /// How good a candidate for this extreme a reading is.
    pub fn score(self, Reading { value, error }: Reading) -> f64 {
        match self {
            Self::Least => -value - DISCOUNT * error,
            Self::Greatest => value - DISCOUNT * error,
        }
    }
}

/// The extremes of the readings that it has been given.
#[derive(Debug, Clone, Copy)]
pub struct Extremes {
    bounds: Bounds,
    least: Reading,
    greatest: Reading,
    /// The range of the values, and that of their intervals.
    values: [f64; 2],
    intervals: [f64; 2],
}

impl Extremes {
    /// None without a finite reading.
    pub fn of(readings: impl Iterator<Item = Reading>, bounds: Bounds) -> Option<Self> {
        let alone = |reading: Reading| Self {
            bounds,
            least: reading,
            greatest: reading,
            values: [reading.value; 2],
            intervals: reading.interval(bounds),
        };
        readings.filter(|reading| reading.value.is_finite()).map(alone).reduce(Self::with)
    }

    /// Those of both.
    pub fn with(self, other: Self) -> Self {
        let better = |end: End, a: Reading, b: Reading| if end.score(b) > end.score(a) { b } else { a };
        let hull = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self {
            bounds: self.bounds,
            least: better(End::Least, self.least, other.least),
            greatest: better(End::Greatest, self.greatest, other.greatest),
            values: hull(self.values, other.values),
            intervals: hull(self.intervals, other.intervals),
        }
    }

    /// One extreme, with the error of that rather than of its sample.
    pub fn at(self, end: End) -> Reading {
        let (sample, furthest) = match end {
            End::Least => (self.least, self.intervals[0]),
            End::Greatest => (self.greatest, self.intervals[1]),
        };
        let distances = sample.interval(self.bounds).into_iter().chain([furthest]);
        let error = distances.map(|limit| (limit - sample.value).abs()).fold(0.0, f64::max);
        Reading { value: sample.value, error }
    }

    /// The range for a colour bar: from one extreme to the other, so that it shows no overshoot. If the errors are so large
    /// that this would leave out most of the picture, it is the range of all values.
    pub fn range(self) -> [f64; 2] {
        let [low, high] = range_of([self.least.value, self.greatest.value].into_iter());
        if 2.0 * (high - low) >= self.values[1] - self.values[0] { [low, high] } else { self.values }
    }

    /// One extreme in words, to the digits that suit the range `all`. It has its error, unless that is below the last digit.
    pub fn text_of(self, end: End, all: [f64; 2]) -> String {
        let Reading { value, error } = self.at(end);
        // A flat range has six digits.
        let resolution = if is_flat(all) { 1e-5 * magnitude(all) } else { RESOLUTION * (all[1] - all[0]) };
        let digit = if resolution > 0.0 { 10f64.powi(exponent(resolution)) } else { 0.0 };
        if error > 0.5 * digit {
            format_temperature(value, error, self.bounds)
        } else if is_flat(all) {
            significant(value, 6)
        } else {
            resolved(value, resolution, magnitude(all))
        }
    }

    /// Both in words: "20 to 884 ± 12".
    pub fn text(self, all: [f64; 2]) -> String {
        from_to(End::BOTH.map(|end| self.text_of(end, all)))
    }
}

#[cfg(test)]
mod tests {
    use heatbem::assembly::Equation;
    use heatbem::{Boundary, Condition, Material, Problem};

    use super::*;

    /// From 20 upwards.
    fn heated() -> Bounds {
        let problem = Problem::new(Boundary::circle([0.0; 2], 1.0).unwrap(), 1.0).unwrap();
        let problem = problem.material(Material::new(1.0, 1.0).unwrap()).initial_value(20.0);
        let problem = problem.default_condition(Condition::flux(1.0));
        Bounds::of(&Equation::new(&problem, problem.mesh().unwrap().frame()).unwrap())
    }

    fn text(values: &[f64], errors: &[f64]) -> String {
        let extremes = Extremes::of(Reading::all(values, Some(errors), heated()), heated()).unwrap();
        extremes.text(extremes.range())
    }

    #[test]
    fn an_overshoot_widens_the_error_and_is_not_the_figure() {
        assert_eq!(text(&[20.0, 884.2, -157.0], &[0.0, 0.3, 400.0]), "20 to 884");
        assert_eq!(text(&[20.0, 884.0, 1000.0], &[0.0, 5.0, 280.0]), "20 to 900 ± 400");
    }

    #[test]
    fn rounding_does_not_leave_the_bounds() {
        assert_eq!(text(&[-157.0], &[300.0]), "20 ± 300");
    }
}
