//! Double-double numbers and points.

use crate::Point;
use crate::span::WHOLE;

/// The unevaluated sum of two `f64`, the first being the rounded value: about 106 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Exact {
    high: f64,
    low: f64,
}

/// a + b without error (Knuth).
#[inline]
fn sum(a: f64, b: f64) -> Exact {
    let high = a + b;
    let part_of_b = high - a;
    Exact { high, low: (a - (high - part_of_b)) + (b - part_of_b) }
}

/// a + b without error, for |a| ≥ |b| or a = 0.
#[inline]
fn ordered_sum(a: f64, b: f64) -> Exact {
    let high = a + b;
    Exact { high, low: b - (high - a) }
}

/// a b without error (Dekker), which needs no fused multiply-add.
#[inline]
fn product(a: f64, b: f64) -> Exact {
    let halves = |x: f64| {
        let spread = x * f64::from((1 << 27) + 1);
        let upper = spread - (spread - x);
        (upper, x - upper)
    };
    let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
    let high = a * b;
    Exact { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
}

impl From<f64> for Exact {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Exact {
    /// `self − other`, with a relative error of 2e-16, down to differences of 1e-16 of the two.
    #[inline]
    pub fn minus(self, other: Self) -> f64 {
        // The leading parts subtract exactly whenever they cancel.
        (self.high - other.high) + (self.low - other.low)
    }

    /// `self + x`.
    #[inline]
    pub fn plus(self, x: f64) -> Self {
        let leading = sum(self.high, x);
        ordered_sum(leading.high, leading.low + self.low)
    }

    /// `−self`.
    #[inline]
    pub fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }

    /// The mean of the two.
    #[inline]
    pub fn midpoint(self, other: Self) -> Self {
        let total = self.total(other);
        Self { high: 0.5 * total.high, low: 0.5 * total.low }
    }

    /// The nearest `f64`.
    #[inline]
    pub fn rounded(self) -> f64 {
        self.high
    }

    #[inline]
    fn total(self, other: Self) -> Self {
        let (highs, lows) = (sum(self.high, other.high), sum(self.low, other.low));
        let leading = ordered_sum(highs.high, highs.low + lows.high);
        ordered_sum(leading.high, leading.low + lows.low)
    }

    #[inline]
    fn difference(self, other: Self) -> Self {
        self.total(Self { high: -other.high, low: -other.low })
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        let leading = product(self.high, other.high);
        ordered_sum(leading.high, leading.low + (self.high * other.low + self.low * other.high))
    }

    /// a / b.
    pub(crate) fn ratio(a: f64, b: f64) -> Self {
        let high = a / b;
        ordered_sum(high, Self::from(a).minus(product(high, b)) / b)
    }

    /// A span's position as a fraction of its root, without error.
    #[inline]
    pub(crate) fn fraction(position: u64) -> Self {
        let high = position as i64 as f64;
        let low = (position as i64 - high as i64) as f64;
        Self { high: high / WHOLE as f64, low: low / WHOLE as f64 }
    }

    /// `self + fraction (end − self)`, which is bit for bit `self` at 0 and `end` at 1.
    #[inline]
    pub(crate) fn towards(self, end: Self, fraction: Self) -> Self {
        if fraction == Self::from(1.0) {
            end
        } else if fraction.high == 0.0 || self == end {
            self
        } else {
            self.total(end.difference(self).times(fraction))
        }
    }
}

/// A point with [`Exact`] coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Anchor([Exact; 2]);

impl From<Point> for Anchor {
    #[inline]
    fn from([x, y]: Point) -> Self {
        Self([x.into(), y.into()])
    }
}

impl Anchor {
    /// The vector from `other` to `self`, each component with a relative error of 1e-16.
    #[inline]
    pub fn minus(self, other: Self) -> [f64; 2] {
        [self.0[0].minus(other.0[0]), self.0[1].minus(other.0[1])]
    }

    /// The point moved by `offset`.
    #[inline]
    pub fn shifted(self, offset: [f64; 2]) -> Self {
        Self([self.0[0].plus(offset[0]), self.0[1].plus(offset[1])])
    }

    /// The point halfway between the two.
    #[inline]
    pub fn midpoint(self, other: Self) -> Self {
        Self([self.0[0].midpoint(other.0[0]), self.0[1].midpoint(other.0[1])])
    }

    /// The nearest point with `f64` coordinates.
    #[inline]
    pub fn rounded(self) -> Point {
        [self.0[0].high, self.0[1].high]
    }

    /// Its x and y.
    #[inline]
    pub fn coordinates(self) -> [Exact; 2] {
        self.0
    }

    #[inline]
    pub(crate) fn towards(self, end: Self, fraction: Exact) -> Self {
        Self([self.0[0].towards(end.0[0], fraction), self.0[1].towards(end.0[1], fraction)])
    }
}
