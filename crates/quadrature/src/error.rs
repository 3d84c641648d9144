//! Why a rule cannot be built.

/// Why a rule cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The family has no rule with this many points.
    #[error("a {family} rule has {min} to {max} points, but {requested} were asked for")]
    #[non_exhaustive]
    PointCount {
        /// The name of the family of rules.
        family: &'static str,
        /// The number of points asked for.
        requested: usize,
        /// The fewest points of a rule in this family.
        min: usize,
        /// The most points of a rule in this family.
        max: usize,
    },
    /// An exponent of a Jacobi weight is out of range, or not a number.
    #[error("the exponent {name} of a Jacobi weight must lie in (-1, {max}], but is {value}")]
    #[non_exhaustive]
    Exponent {
        /// `alpha` or `beta`.
        name: &'static str,
        /// The exponent given.
        value: f64,
        /// The largest exponent supported.
        max: f64,
    },
}

pub(crate) fn check_count(family: &'static str, n: usize, min: usize, max: usize) -> Result<(), Error> {
    if (min..=max).contains(&n) { Ok(()) } else { Err(Error::PointCount { family, requested: n, min, max }) }
}
