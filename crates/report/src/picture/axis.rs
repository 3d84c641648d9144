//! Ranges with round, labelled ticks.

use super::canvas::text_width;
use crate::range::{is_flat, magnitude};
use crate::text::{power_of_ten, resolved, significant};
use crate::units::{DAY, HOUR, MINUTE, Unit, Units, YEAR};

/// More intervals than this crowd an axis of a few hundred pixels.
const MAX_INTERVALS: usize = 8;

/// A range of a coordinate, which on a logarithmic axis is log₁₀ of the quantity.
#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub title: String,
    pub range: [f64; 2],
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis with at most `intervals + 1` ticks. A range of one value is widened round it.
    pub fn linear(title: &str, range: [f64; 2], intervals: usize) -> Self {
        let [low, high] = range;
        if is_flat(range) {
            let room = low.abs().max(1.0);
            let ticks = vec![(low, significant(low, 6))];
            return Axis { title: title.to_owned(), range: [low - room, low + room], ticks };
        }
        let step = round_step((high - low) / intervals as f64);
        // A round value that the range misses by a hair still gets its tick.
        let first = (low / step - 0.01).ceil();
        let count = ((high / step + 0.01).floor() - first + 1.0) as usize;
        let values = (0..count).map(|k| (first + k as f64) * step);
        let ticks = values.map(|x| (x, resolved(x, step, magnitude(range)))).collect();
        Axis { title: title.to_owned(), range, ticks }
    }

    /// A linear axis with as many ticks as have room for their labels side by side in `pixels`.
    pub fn horizontal(title: &str, range: [f64; 2], pixels: f64) -> Self {
        let widest = Self::linear(title, range, MAX_INTERVALS).label_width();
        // Two letters of space keep neighbouring labels apart.
        Self::linear(title, range, ((pixels / (widest + 16.0)) as usize).clamp(2, MAX_INTERVALS))
    }

    /// An axis over a range of exponents, with ticks at powers of ten, and at their doubles and halves too if
    /// it is short.
    pub fn logarithmic(title: &str, range: [f64; 2]) -> Self {
        let [low, high] = range;
        let stride = ((high - low) / MAX_INTERVALS as f64).ceil().max(1.0) as i32;
        let mut ticks = Vec::new();
        for exponent in (low.floor() as i32..=high.ceil() as i32).filter(|exponent| exponent % stride == 0) {
            if high - low < 2.0 {
                let values = [1.0, 2.0, 5.0].map(|factor| factor * 10f64.powi(exponent));
                ticks.extend(values.map(|value| (value.log10(), significant(value, 1))));
            } else {
                ticks.push((f64::from(exponent), power_of_ten(exponent)));
            }
        }
        ticks.retain(|(x, _)| (low - 1e-9..=high + 1e-9).contains(x));
        Axis { title: title.to_owned(), range, ticks }
    }

    /// The axis that `make` gives for a title and a range, with its labels in `unit`.
    pub fn in_unit(unit: Unit, title: &str, range: [f64; 2], make: impl Fn(&str, [f64; 2]) -> Self) -> Self {
        let mut axis = make(&unit.title(title), range.map(|end| end / unit.size));
        axis.range = axis.range.map(|end| end * unit.size);
        axis.ticks.iter_mut().for_each(|(x, _)| *x *= unit.size);
        axis
    }

    /// A horizontal axis of the time from 0 to `end`.
    pub fn time(units: Units, end: f64, pixels: f64) -> Self {
        Self::in_unit(units.of_time(end), "time t", [0.0, end], |title, range| {
            Self::horizontal(title, range, pixels)
        })
    }

    /// A logarithmic axis of time over a range of exponents. In SI, each tick has its own unit.
    pub fn logarithmic_time(units: Units, range: [f64; 2]) -> Self {
        /// With its unit, a label is about twice as wide as a power of ten.
        const MOST_TICKS: usize = 6;
        let mut axis = Self::logarithmic("time t, logarithmic", range);
        if units == Units::Unstated {
            return axis;
        }
        let decades =
            |unit: f64, exponents: std::ops::Range<i32>| exponents.map(move |k| unit * 10f64.powi(k));
        let clock = [MINUTE, 10.0 * MINUTE, HOUR, 6.0 * HOUR];
        let times = decades(1.0, -12..2).chain(clock).chain(decades(DAY, 0..3)).chain(decades(YEAR, 1..10));
        let times: Vec<f64> =
            times.filter(|t| (range[0] - 1e-9..=range[1] + 1e-9).contains(&t.log10())).collect();
        let label = |t: f64| match t {
            MINUTE => "1 min".to_owned(),
            HOUR => "1 h".to_owned(),
            DAY => "1 d".to_owned(),
            _ => units.time(t),
        };
        let stride = times.len().div_ceil(MOST_TICKS).max(1);
        axis.ticks = times.into_iter().rev().step_by(stride).map(|t| (t.log10(), label(t))).collect();
        axis
    }

    /// Where a coordinate is, from 0 at the low end to 1 at the high end.
    pub fn fraction(&self, x: f64) -> f64 {
        (x - self.range[0]) / (self.range[1] - self.range[0])
    }

    /// The coordinate at a [`fraction`](Self::fraction).
    pub fn at(&self, fraction: f64) -> f64 {
        self.range[0] + fraction * (self.range[1] - self.range[0])
    }

    /// The room that the longest label takes.
    pub fn label_width(&self) -> f64 {
        self.ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is no less than `step`.
fn round_step(step: f64) -> f64 {
    let power = 10f64.powf(step.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= step * (1.0 - 1e-9)).unwrap_or(10.0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn labels(axis: &Axis) -> Vec<&str> {
        axis.ticks.iter().map(|(_, label)| label.as_str()).collect()
    }

    #[test]
    fn a_millikelvin_on_297_kelvin_is_told_apart() {
        assert_eq!(labels(&Axis::linear("", [297.0, 297.001], 2)), ["297.0000", "297.0005", "297.0010"]);
    }

    #[test]
    fn logarithmic_ticks_thin_out_with_the_range() {
        assert_eq!(labels(&Axis::logarithmic("", [0.5, 1.5])), ["5", "10", "20"]);
        assert_eq!(labels(&Axis::logarithmic("", [-2.5, 0.0])), ["10⁻²", "10⁻¹", "1"]);
        assert_eq!(Axis::logarithmic("", [-15.0, 0.0]).ticks.len(), 8);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn labels_read_back_as_their_ticks(mantissa in -9.0..9.0f64, size in -30..30, span in -11.0..2.0f64) {
            let low = mantissa * 10f64.powi(size);
            let length = 10f64.powf(f64::from(size) + span);
            let axis = Axis::linear("", [low, low + length], 6);
            prop_assert!((2..=7).contains(&axis.ticks.len()));
            for (x, label) in &axis.ticks {
                prop_assert!((label.parse::<f64>().unwrap() - x).abs() < 1e-3 * length, "{x} as {label}");
                prop_assert!((-0.005..1.005).contains(&axis.fraction(*x)));
            }
        }
    }
}
