//! Why the appendix's quadrature cannot be used.

/// Why an [`Integrator`](super::Integrator) cannot give a value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The boundary is not polygonal.
    #[error("the appendix's quadrature needs straight sides, but side {side} is curved")]
    #[non_exhaustive]
    CurvedSide {
        /// The first curved side.
        side: usize,
    },
    /// An integral over the domain was asked for, and the domain is not the inside of one polygon.
    #[error("the appendix's initial potential needs the inside of one polygon, without holes")]
    NotSimplePolygon,
    /// The diffusivity is not a positive, finite number.
    #[error("the diffusivity must be positive and finite, but is {0}")]
    Diffusivity(f64),
    /// The element refers to a panel or a slab that the mesh does not have.
    #[error("the element belongs to another mesh")]
    ForeignElement,
    /// The time or the point of an evaluation is not finite, or the initial potential is asked for at t ≤ 0.
    #[error(
        "cannot evaluate at t = {t}, x = {x:?}: both must be finite, and t > 0 for the initial potential"
    )]
    #[non_exhaustive]
    Argument {
        /// The time.
        t: f64,
        /// The point.
        x: [f64; 2],
    },
    /// The data is infinite or NaN at a quadrature point.
    #[error("the data is {value} at t = {t}, x = {x:?}")]
    #[non_exhaustive]
    Data {
        /// The time; 0 for the initial data.
        t: f64,
        /// The point.
        x: [f64; 2],
        /// What the data gave.
        value: f64,
    },
    /// There is no rule with the number of points asked for.
    #[error(transparent)]
    Rule(#[from] heatbem_quadrature::Error),
    /// A time interval or a lag is out of range.
    #[error(transparent)]
    Kernel(#[from] heatbem_kernels::Error),
}

/// The `value` of the data at (t, x), if it is finite.
pub(super) fn check_data(t: f64, x: [f64; 2], value: f64) -> Result<f64, Error> {
    if value.is_finite() { Ok(value) } else { Err(Error::Data { t, x, value }) }
}
