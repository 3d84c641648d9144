//! Why a rule cannot be built.

/// The most points of a product, or of a rule that a user gives.
pub(crate) const MAX_POINTS: usize = 1 << 24;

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
    /// An argument is out of range, or not a number.
    #[error("the {what} must lie between {min:e} and {max:e}, but is {value:e}")]
    #[non_exhaustive]
    Range {
        /// The name of the argument.
        what: &'static str,
        /// The value given.
        value: f64,
        /// The least value.
        min: f64,
        /// The greatest value.
        max: f64,
    },
    /// A coordinate, a node or a weight is infinite or not a number.
    #[error("a {what} must be finite, but is {value}")]
    #[non_exhaustive]
    NotFinite {
        /// `coordinate`, `node` or `weight`.
        what: &'static str,
        /// The value given.
        value: f64,
    },
    /// There is not one weight for each node.
    #[error("a rule needs a weight for each node, but {nodes} nodes come with {weights} weights")]
    #[non_exhaustive]
    Lengths {
        /// The number of nodes.
        nodes: usize,
        /// The number of weights.
        weights: usize,
    },
    /// The corners of a triangle lie on a line, within rounding.
    #[error("the triangle with the corners {corners:?} has no area")]
    #[non_exhaustive]
    DegenerateTriangle {
        /// The corners given.
        corners: [[f64; 3]; 3],
    },
}

/// Of a rule that a user gives: so many `nodes`, with these `coordinates` in all.
pub(crate) fn check_points(nodes: usize, coordinates: &[f64], weights: &[f64]) -> Result<(), Error> {
    if nodes != weights.len() {
        return Err(Error::Lengths { nodes, weights: weights.len() });
    }
    check_count("given", nodes, 1, MAX_POINTS)?;
    for (what, values) in [("node", coordinates), ("weight", weights)] {
        if let Some(&value) = values.iter().find(|value| !value.is_finite()) {
            return Err(Error::NotFinite { what, value });
        }
    }
    Ok(())
}

pub(crate) fn check_count(family: &'static str, n: usize, min: usize, max: usize) -> Result<(), Error> {
    if (min..=max).contains(&n) { Ok(()) } else { Err(Error::PointCount { family, requested: n, min, max }) }
}
