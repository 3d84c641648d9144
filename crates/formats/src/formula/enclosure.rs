//! Interval arithmetic that also bounds what a few samples of an interval can miss.
//!
//! An operation is gentle on an interval if that is not much wider than the scale on which the operation changes
//! its course. What is built of gentle operations has no narrow features. Any other, such as a comparison that
//! goes both ways or `exp` over many units, may hide a feature as high as its whole range.
//!
//! Ends are not rounded outwards: they are to enclose what `f64` computes, not the exact value.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The width of a gentle interval, in units of the operation's scale. `exp` changes 55-fold across it, which a
/// dozen samples follow; and its steepest slope is this many times the mean one.
const GENTLE: f64 = 4.0;

pub(super) type OfOne = fn(f64) -> f64;
pub(super) type OfTwo = fn(f64, f64) -> f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Enclosure {
    pub low: f64,
    pub high: f64,
    /// The height of the features that samples may miss; at most the width.
    pub hidden: f64,
}

impl Enclosure {
    /// Also what stands for an undefined value.
    const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, hidden: f64::INFINITY };

    /// The hull of `values`.
    pub fn new<const K: usize>(values: [f64; K], hidden: f64) -> Self {
        if hidden.is_nan() || values.iter().any(|value| value.is_nan()) {
            return Self::UNKNOWN;
        }
        let [low, high] = [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick));
        let hull = Self { low, high, hidden };
        Self { hidden: hidden.min(hull.width()), ..hull }
    }

    pub fn exactly(value: f64) -> Self {
        Self::new([value], 0.0)
    }

    fn rough<const K: usize>(values: [f64; K]) -> Self {
        Self::new(values, f64::INFINITY)
    }

    pub fn value(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    fn width(self) -> f64 {
        if self.low == self.high { 0.0 } else { self.high - self.low }
    }

    fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    fn least_size(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    fn most_size(self) -> f64 {
        self.high.max(-self.low)
    }

    fn truth(self) -> Option<bool> {
        if self.contains(0.0) { self.value().map(|_| false) } else { Some(true) }
    }

    fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::rough([0.0, 1.0]), |truth| Self::exactly(truth.into()))
    }

    /// The image, which is the hull of `values`, under an operation that changes its course on `scale`.
    fn image<const K: usize>(self, values: [f64; K], scale: f64) -> Self {
        let whole = Self::rough(values);
        if self.width() < GENTLE * scale && whole.width().is_finite() {
            let share = if self.hidden > 0.0 { GENTLE * self.hidden / self.width() } else { 0.0 };
            Self::new(values, share * whole.width())
        } else {
            whole
        }
    }

    /// The image under a function that rises or falls throughout.
    pub fn monotone(self, f: impl Fn(f64) -> f64, scale: f64) -> Self {
        self.image([f(self.low), f(self.high)], scale)
    }

    /// The same for one that is defined from `start` to `end`, and singular there.
    pub fn monotone_within(self, f: OfOne, [start, end]: [f64; 2]) -> Self {
        self.monotone(|a| f(a.max(start).min(end)), (self.low - start).min(end - self.high))
    }

    /// The same for one that is like a power of its argument beyond the size `core`.
    pub fn algebraic(self, f: OfOne, core: f64) -> Self {
        self.monotone(f, self.least_size().max(core))
    }

    /// The image under a function that is even, and rises from 0 on.
    pub fn even(self, f: OfOne, scale: f64) -> Self {
        self.image([f(self.least_size()), f(self.most_size())], scale)
    }

    pub fn abs(self) -> Self {
        let has_kink = self.low < 0.0 && self.high > 0.0;
        Self::new([self.least_size(), self.most_size()], if has_kink { f64::INFINITY } else { self.hidden })
    }

    pub fn square(self) -> Self {
        self.even(|a| a * a, f64::INFINITY)
    }

    /// The image under the sine or cosine, whose maximum is at `crest`.
    pub fn wave(self, f: OfOne, crest: f64) -> Self {
        let [high, low] = [(crest, 1.0), (crest + PI, -1.0)].map(|(phase, extreme)| {
            if self.gap_to_multiple(phase, TAU) > 0.0 { f(self.low) } else { extreme }
        });
        if self.width() < TAU {
            self.image([low, high, f(self.low), f(self.high)], 1.0)
        } else {
            Self::rough([-1.0, 1.0])
        }
    }

    pub fn tan(self, f: OfOne) -> Self {
        let gap = self.gap_to_multiple(FRAC_PI_2, PI);
        if gap > 0.0 { self.monotone(f, gap) } else { Self::UNKNOWN }
    }

    pub fn gamma(self, f: OfOne) -> Self {
        let gap = if self.low > 0.0 { self.low } else { self.gap_to_multiple(0.0, 1.0) };
        self.nearly_quadratic(f, gap).unwrap_or(Self::UNKNOWN)
    }

    /// The image under a Bessel function, which is below 1 in size from 1 past its `pole` on.
    pub fn bessel(self, f: OfOne, pole: f64) -> Self {
        let gap = self.low - pole;
        self.nearly_quadratic(f, gap).unwrap_or(if gap >= 1.0 {
            Self::rough([-1.0, 1.0])
        } else {
            Self::UNKNOWN
        })
    }

    /// The image, if the interval is short against 1 and against the `gap` to a pole. A parabola leaves the hull
    /// of three equidistant values by at most an eighth of their second difference; this allows for all of it.
    fn nearly_quadratic(self, f: OfOne, gap: f64) -> Option<Self> {
        (self.width() < 0.5 * gap.min(1.0)).then(|| {
            let [a, b, c] = [self.low, self.low.midpoint(self.high), self.high].map(f);
            let (hull, bend) = (Self::rough([a, b, c]), (a - 2.0 * b + c).abs());
            self.image([hull.low - bend, hull.high + bend], 1.0)
        })
    }

    /// The distance to the nearest `phase` + k · `period`; not positive if one is inside.
    fn gap_to_multiple(self, phase: f64, period: f64) -> f64 {
        let before = (self.low - phase).rem_euclid(period);
        before.min(period - before - self.width())
    }

    pub fn plus(self, other: Self) -> Self {
        Self::new([self.low + other.low, self.high + other.high], self.hidden + other.hidden)
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(Self { low: -other.high, high: -other.low, ..other })
    }

    pub fn times(self, other: Self) -> Self {
        // An infinite end is only approached.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let hidden = product(self.hidden, other.most_size()) + product(other.hidden, self.most_size());
        Self::new(self.at_corners(other, product), hidden)
    }

    pub fn over(self, other: Self) -> Self {
        if let Some(divisor) = other.value() {
            return Self::new([self.low / divisor, self.high / divisor], self.hidden / divisor.abs());
        }
        self.times(match other {
            Self { low: 0.0.., .. } => other.algebraic(|a| 1.0 / a.abs(), 0.0),
            Self { high: ..=0.0, .. } => other.algebraic(|a| -1.0 / a.abs(), 0.0),
            _ => Self::UNKNOWN,
        })
    }

    pub fn power(self, exponent: Self) -> Self {
        let logarithm = self.abs().monotone_within(f64::ln, [0.0, f64::INFINITY]);
        let size = exponent.times(logarithm).monotone(f64::exp, 1.0);
        match exponent.value().map(|exponent| exponent.rem_euclid(2.0)) {
            _ if self.low >= 0.0 => size,
            Some(0.0) => size,
            Some(1.0) if self.high <= 0.0 => size.times(Self::exactly(-1.0)),
            _ => Self::rough([-size.high, size.high]),
        }
    }

    pub fn hypot(self, other: Self) -> Self {
        self.square().plus(other.square()).monotone_within(f64::sqrt, [0.0, f64::INFINITY])
    }

    pub fn atan2(self, x: Self) -> Self {
        if self.contains(0.0) && (x.contains(0.0) || x.low < 0.0 && self.low < 0.0) {
            return Self::rough([-PI, PI]);
        }
        let (angles, radius) = (self.at_corners(x, f64::atan2), self.least_size().hypot(x.least_size()));
        let is_gentle = self.width().max(x.width()) < GENTLE * radius;
        Self::new(angles, if is_gentle { (self.hidden + x.hidden) / radius } else { f64::INFINITY })
    }

    pub fn modulo(self, period: Self) -> Self {
        match self.over(period).monotone(f64::floor, 0.0).value() {
            Some(count) => self.minus(period.times(Self::exactly(count))),
            None => Self::rough([0.0, period.low, period.high]),
        }
    }

    /// The image under `min` or `max`.
    pub fn extreme(self, other: Self, f: OfTwo) -> Self {
        let ends = [f(self.low, other.low), f(self.high, other.high)];
        let is_apart = self.high <= other.low || other.high <= self.low;
        match is_apart {
            true if ends == [self.low, self.high] => self,
            true => other,
            false => Self::rough(ends),
        }
    }

    /// The image under `<`, `<=`, `>` or `>=`.
    pub fn order(self, other: Self, f: OfTwo) -> Self {
        Self::rough([f(self.low, other.high), f(self.high, other.low)])
    }

    /// The image under `==` or `!=`.
    pub fn equality(self, other: Self, f: OfTwo) -> Self {
        let is_apart = self.high < other.low || other.high < self.low;
        if is_apart { Self::exactly(f(0.0, 1.0)) } else { Self::of_truth(None) }
    }

    pub fn not(self) -> Self {
        Self::of_truth(self.truth().map(|truth| !truth))
    }

    pub fn and(self, other: Self) -> Self {
        Self::of_truth(match (self.truth(), other.truth()) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (left, right) => left.and(right),
        })
    }

    pub fn or(self, other: Self) -> Self {
        self.not().and(other.not()).not()
    }

    pub fn select(self, then: Self, otherwise: Self) -> Self {
        match self.truth() {
            Some(true) => then,
            Some(false) => otherwise,
            None => Self::rough([then.low, then.high, otherwise.low, otherwise.high]),
        }
    }

    fn at_corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> [f64; 4] {
        [f(self.low, other.low), f(self.low, other.high), f(self.high, other.low), f(self.high, other.high)]
    }
}
