//! Ranges of values, as their lowest and their highest.

use heatbem::Point;

/// The least and the greatest of the finite values; zeros if there is none.
pub(crate) fn range_of(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let ranges = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0; 2])
}

/// The ranges of the first and of the second coordinate.
pub(crate) fn extent_of(points: impl Iterator<Item = Point> + Clone) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| range_of(points.clone().map(|point| point[axis])))
}

/// The largest absolute value in a range.
pub(crate) fn magnitude([low, high]: [f64; 2]) -> f64 {
    low.abs().max(high.abs())
}

/// Whether a range is a single value, up to rounding errors.
pub(crate) fn is_flat(range: [f64; 2]) -> bool {
    // Sums lose some hundred units in the last place, and a fraction of less than 1e-290 may underflow.
    range[1] - range[0] <= (1e-13 * magnitude(range)).max(1e-290)
}

/// The range with a fraction of its length added at each end.
pub(crate) fn padded([low, high]: [f64; 2], fraction: f64) -> [f64; 2] {
    [low - fraction * (high - low), high + fraction * (high - low)]
}

/// An interval in equal parts, whose outer ends are exactly its own.
pub(crate) fn divided([from, to]: [f64; 2], parts: usize) -> impl Iterator<Item = [f64; 2]> {
    let at = move |k: usize| if k == parts { to } else { from + (to - from) * (k as f64 / parts as f64) };
    (0..parts).map(move |k| [at(k), at(k + 1)])
}
