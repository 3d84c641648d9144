//! Why an integral cannot be set up.

/// Why an integral cannot be set up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An interval is reversed, or its length is not finite.
    #[error("the {name} must be finite and must not end before it starts, but is [{start}, {end}]")]
    #[non_exhaustive]
    Interval {
        /// What the interval stands for.
        name: &'static str,
        /// Its start.
        start: f64,
        /// Its end.
        end: f64,
    },
    /// A number is infinite or NaN.
    #[error("the {name} must be finite, but is {value}")]
    #[non_exhaustive]
    NotFinite {
        /// What the number stands for.
        name: &'static str,
        /// The number.
        value: f64,
    },
    /// A shift lies in the left half of the complex plane.
    #[error("the real part of a shift must not be negative, but is {real}")]
    #[non_exhaustive]
    NegativeShift {
        /// Its real part.
        real: f64,
    },
}

pub(crate) fn check_interval(name: &'static str, [start, end]: [f64; 2]) -> Result<(), Error> {
    if start <= end && (end - start).is_finite() { Ok(()) } else { Err(Error::Interval { name, start, end }) }
}

pub(crate) fn check_finite(name: &'static str, value: f64) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::NotFinite { name, value }) }
}
