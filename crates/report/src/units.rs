//! The units in which times and lengths are shown.

use crate::text::{exact, rounded};

/// What is known of the units of a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Units {
    /// Nothing, so times and lengths are shown as they are.
    #[default]
    Unstated,
    /// Times are in seconds and lengths in metres. They are shown in what reads best, such as days and millimetres.
    Si,
}

/// A unit to show numbers in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unit {
    /// In the units of the problem.
    pub size: f64,
    /// Empty if those are not known.
    name: &'static str,
}

pub(crate) const MINUTE: f64 = 60.0;
pub(crate) const HOUR: f64 = 3600.0;
pub(crate) const DAY: f64 = 86_400.0;
/// The Julian year.
pub(crate) const YEAR: f64 = 365.25 * DAY;

/// Each unit, after the least value that it is used for.
const TIMES: [(f64, Unit); 8] = [
    (1000.0 * DAY, Unit { size: YEAR, name: "yr" }),
    (2.0 * DAY, Unit { size: DAY, name: "d" }),
    (2.0 * HOUR, Unit { size: HOUR, name: "h" }),
    (10.0 * MINUTE, Unit { size: MINUTE, name: "min" }),
    (0.1, Unit { size: 1.0, name: "s" }),
    (1e-4, Unit { size: 1e-3, name: "ms" }),
    (1e-7, Unit { size: 1e-6, name: "µs" }),
    (f64::MIN_POSITIVE, Unit { size: 1e-9, name: "ns" }),
];
const LENGTHS: [(f64, Unit); 4] = [
    (1.0, Unit { size: 1.0, name: "m" }),
    (1e-3, Unit { size: 1e-3, name: "mm" }),
    (1e-6, Unit { size: 1e-6, name: "µm" }),
    (f64::MIN_POSITIVE, Unit { size: 1e-9, name: "nm" }),
];

impl Units {
    /// The unit for times up to `largest`.
    pub(crate) fn of_time(self, largest: f64) -> Unit {
        self.choose(&TIMES, largest, "s")
    }

    /// The unit for lengths or coordinates up to `largest`.
    pub(crate) fn of_length(self, largest: f64) -> Unit {
        self.choose(&LENGTHS, largest, "m")
    }

    /// The unit for all of some coordinates.
    pub(crate) fn of_coordinates(self, coordinates: &[f64]) -> Unit {
        self.of_length(coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest)))
    }

    fn choose(self, units: &[(f64, Unit)], largest: f64, of_zero: &'static str) -> Unit {
        match self {
            Self::Unstated => Unit::PLAIN,
            Self::Si => {
                let found = units.iter().find(|(least, _)| largest.abs() >= *least);
                found.map_or(Unit { size: 1.0, name: of_zero }, |&(_, unit)| unit)
            }
        }
    }

    /// A time in its own unit.
    pub(crate) fn time(self, t: f64) -> String {
        self.of_time(t).text(t)
    }
}

impl Unit {
    pub const PLAIN: Self = Self { size: 1.0, name: "" };

    /// The name of a quantity with this unit, for an axis or a column: "time t (d)".
    pub fn title(self, quantity: &str) -> String {
        if self.name.is_empty() { quantity.to_owned() } else { format!("{quantity} ({})", self.name) }
    }

    /// A value in this unit. Division makes endless fractions of round numbers, which are cut: minutes, hours and days
    /// after four digits, and the others where rounding begins.
    pub fn number(self, value: f64) -> String {
        match self.size {
            1.0 => exact(value),
            ..1.0 => exact(rounded(value / self.size, 12)),
            _ => exact(rounded(value / self.size, 4)),
        }
    }

    /// The same with the name of the unit.
    pub fn text(self, value: f64) -> String {
        self.after(self.number(value))
    }

    /// Sets the name of the unit after some `figures` in it.
    pub fn after(self, figures: String) -> String {
        if self.name.is_empty() { figures } else { format!("{figures} {}", self.name) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn si_values_get_the_unit_that_reads_best() {
        let times = [0.0, 2.5e-5, 0.056, 90.0, 3600.0, 17_000.0, 604_800.0, 1e9].map(|t| Units::Si.time(t));
        assert_eq!(times, ["0 s", "25 µs", "56 ms", "90 s", "60 min", "4.722 h", "7 d", "31.69 yr"]);
        assert_eq!(Units::Si.of_coordinates(&[-0.04, 0.01]).text(0.0035), "3.5 mm");
        assert_eq!(Units::Unstated.time(604_800.0), "604800");
    }
}
