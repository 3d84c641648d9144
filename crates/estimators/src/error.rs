use heatbem_mesh::Point;

/// Why an estimator could not be computed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The diffusivity is not a positive number, or it makes an element's duration zero or infinite.
    #[error("the diffusivity must be positive and keep diffusivity × time finite and nonzero, but it is {0}")]
    Diffusivity(f64),
    /// The residual is infinite or not a number at a sample point.
    #[error("the residual is {value} at t = {time}, x = {point:?}, on element {element}")]
    #[non_exhaustive]
    ResidualNotFinite {
        /// The index of the element in the mesh.
        element: usize,
        /// The time of the sample.
        time: f64,
        /// The place of the sample.
        point: Point,
        /// What the residual returned.
        value: f64,
    },
    /// The residual in three dimensions is infinite or not a number somewhere on an element.
    #[error("the residual is not finite on element {element}")]
    #[non_exhaustive]
    ResidualUnbounded {
        /// The index of the element in the mesh.
        element: usize,
    },
    /// The degree of a residual on triangles is too high.
    #[error("the degree of the residual in space must be at most {most}, but it is {value}")]
    #[non_exhaustive]
    Degree {
        /// The degree given.
        value: usize,
        /// The highest that is allowed.
        most: usize,
    },
    /// A vector does not have the length that the grid or the other vectors call for.
    #[error("{what} has {found} values, but {expected} are needed")]
    #[non_exhaustive]
    Length {
        /// Which vector it is.
        what: &'static str,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// An indicator or a weight is negative, infinite or not a number.
    #[error("{what} is {value} on element {element}, but must be finite and not negative")]
    #[non_exhaustive]
    InvalidValue {
        /// Which vector holds the value.
        what: &'static str,
        /// The index of the element in the mesh.
        element: usize,
        /// The value.
        value: f64,
    },
    /// The caller's residual returned this error; `downcast` gives it back.
    #[error("the residual could not be evaluated: {0}")]
    Residual(Box<dyn std::error::Error + Send + Sync>),
    /// A grid or a refined mesh could not be built.
    #[error(transparent)]
    Mesh(#[from] heatbem_mesh::Error),
    /// The solve on the refined mesh, or the residual of a solution, failed.
    #[error(transparent)]
    Assembly(#[from] heatbem_assembly::Error),
}

impl Error {
    /// Whether the cause lies in the arguments or the data, and not in the computation.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Residual(_) | Self::Mesh(_) => false,
            Self::Assembly(error) => error.is_bad_input(),
            _ => true,
        }
    }
}
