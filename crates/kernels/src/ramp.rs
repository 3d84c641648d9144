//! Integrals of f(x − y) over one or two intervals, as single integrals against a piecewise linear weight.
//!
//! The weight is not negative, so its pieces add up without cancellation, in time as in space.

use std::sync::LazyLock;

use heatbem_quadrature::{Rule, gauss_legendre};

use crate::error::{Error, check_finite, check_interval};

/// The rule for short ramps. It is exact to rounding if the integrand's singularity is at least one width
/// away, and its exponent changes by at most [`EXPONENT_STEP`].
pub(crate) static GAUSS: LazyLock<Rule> =
    LazyLock::new(|| gauss_legendre(GAUSS_POINTS).expect("the count is in range"));
pub(crate) const GAUSS_POINTS: usize = 12;
pub(crate) const EXPONENT_STEP: f64 = 4.0;

/// A linear weight on [start, start + width], with start ≥ 0 and width > 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ramp {
    pub start: f64,
    /// Kept in place of the end, whose rounding could be as large as the width.
    pub width: f64,
    /// The weight at both ends.
    pub heights: [f64; 2],
}

impl Ramp {
    /// The weight of the differences x − y > 0, for y in [c, d].
    pub fn window(x: f64, [c, d]: [f64; 2]) -> Option<Self> {
        Self::positive_part([x - d, x - c], d - c, [1.0; 2])
    }

    /// The weight of the differences x − y > 0, for x in [a, b] and y in [c, d]: a trapezoid.
    pub fn trapezoid([a, b]: [f64; 2], [c, d]: [f64; 2]) -> impl Iterator<Item = Self> {
        let (short, long) = ((b - a).min(d - c), (b - a).max(d - c));
        let top = [(a - c).min(b - d), (a - c).max(b - d)];
        let rise = Self::positive_part([a - d, top[0]], short, [0.0, short]);
        let fall = Self::positive_part([top[1], b - c], short, [short, 0.0]);
        [rise, Self::positive_part(top, long - short, [short; 2]), fall].into_iter().flatten()
    }

    /// The [`window`](Self::window) of a time and an interval of time, which are checked.
    pub fn of_one_interval(t: f64, source: [f64; 2]) -> Result<impl Iterator<Item = Self>, Error> {
        check_finite("time", t)?;
        check_interval("source interval", source)?;
        check_finite("lag", t - source[0])?;
        Ok(Self::window(t, source).into_iter())
    }

    /// The [`trapezoid`](Self::trapezoid) of two intervals of time, which are checked.
    pub fn of_two_intervals(target: [f64; 2], source: [f64; 2]) -> Result<impl Iterator<Item = Self>, Error> {
        check_interval("target interval", target)?;
        check_interval("source interval", source)?;
        check_finite("lag", target[1] - source[0])?;
        Ok(Self::trapezoid(target, source))
    }

    fn positive_part([start, end]: [f64; 2], width: f64, heights: [f64; 2]) -> Option<Self> {
        if width <= 0.0 || end <= 0.0 {
            None
        } else if start >= 0.0 {
            Some(Self { start, width, heights })
        } else {
            let at_zero = heights[0] * (end / width) - heights[1] * (start / width);
            Some(Self { start: 0.0, width: end, heights: [at_zero, heights[1]] })
        }
    }

    pub fn end(self) -> f64 {
        self.start + self.width
    }

    /// The weight at a fraction of the width.
    pub fn height(self, fraction: f64) -> f64 {
        self.heights[0] * (1.0 - fraction) + self.heights[1] * fraction
    }

    pub fn slope(self) -> f64 {
        (self.heights[1] - self.heights[0]) / self.width
    }
}
