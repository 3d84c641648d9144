//! What can go wrong in assembling and solving.

use heatbem_mesh::Point;

/// An error in the problem, in an argument, or in the computation.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The end time is not positive and finite.
    #[error("the end time must be positive and finite, not {value}")]
    #[non_exhaustive]
    EndTime {
        /// The end time given.
        value: f64,
    },
    /// The diffusivity is not positive and finite.
    #[error("the diffusivity must be positive and finite, not {value}")]
    #[non_exhaustive]
    Diffusivity {
        /// The diffusivity given.
        value: f64,
    },
    /// The diffusion length √(κT) is out of all proportion to the domain.
    #[error(
        "heat spreads over √(diffusivity · end time) = {spread:e}, which must be within a factor 1e12 of the domain's size, {size:e}"
    )]
    #[non_exhaustive]
    Scale {
        /// √(κT).
        spread: f64,
        /// The diagonal of the boundary's bounding box.
        size: f64,
    },
    /// The Dirichlet data is not finite, or beyond 1e100, somewhere on the boundary.
    #[error("the dirichlet data is {value:e} on side {side} at t = {t}, x = {}, y = {}; it must be finite and below 1e100", x[0], x[1])]
    #[non_exhaustive]
    DirichletData {
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Point,
        /// What the data is there.
        value: f64,
    },
    /// The initial data is not finite, or beyond 1e100, somewhere in the domain.
    #[error("the initial data is {value:e} at x = {}, y = {}; it must be finite and below 1e100", x[0], x[1])]
    #[non_exhaustive]
    InitialData {
        /// The place.
        x: Point,
        /// What the data is there.
        value: f64,
    },
    /// An exterior domain was given initial data that is a function.
    #[error("on an exterior domain the initial data must be a constant")]
    ExteriorInitialData,
    /// The baseline is not finite, or is not the initial value of an exterior domain.
    #[error("the baseline must be finite, and on an exterior domain the initial value; it is {value}")]
    #[non_exhaustive]
    Baseline {
        /// The baseline given.
        value: f64,
    },
    /// A side that the boundary does not have.
    #[error("there is no side {side}: the boundary has {count}, numbered from 0")]
    #[non_exhaustive]
    UnknownSide {
        /// The side asked for.
        side: usize,
        /// The number of sides.
        count: usize,
    },
    /// A mesh or grid of another boundary, end time or initial mesh.
    #[error("the mesh belongs to another boundary, end time or initial mesh than the equation")]
    ForeignMesh,
    /// A grid that holds a cell twice.
    #[error("the grid holds the same cell twice")]
    RepeatedCell,
    /// A vector that does not have one value for each element.
    #[error("expected a value for each of {expected} elements, found {found}")]
    #[non_exhaustive]
    Length {
        /// The number of elements.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// An accuracy that the fast operator cannot be asked for.
    #[error("the accuracy must be at least 1e-11 and below 1, not {value}")]
    #[non_exhaustive]
    Accuracy {
        /// The accuracy given.
        value: f64,
    },
    /// A point that is not in the domain or on its boundary.
    #[error("the point x = {}, y = {} is outside the domain", x[0], x[1])]
    #[non_exhaustive]
    OutsideDomain {
        /// The point.
        x: Point,
    },
    /// A time that is not between zero and the end time.
    #[error("the time {t} is outside the interval from 0 to {end_time}")]
    #[non_exhaustive]
    OutsideTime {
        /// The time asked for.
        t: f64,
        /// The end time.
        end_time: f64,
    },
    /// A heat flow was asked of the indirect method.
    #[error("heat flows need the direct method: the density of the indirect one is not the flux")]
    NeedsDirectMethod,
    /// The system does not fit in the memory budget.
    #[error("{elements} elements need more memory than the budget of {}{}", size(*budget), at_least(*needed, *budget))]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the mesh.
        elements: usize,
        /// The estimated bytes, as far as they had been counted.
        needed: u64,
        /// The bytes allowed.
        budget: u64,
    },
    /// GMRES stopped short of its tolerance.
    #[error(
        "the solver did not converge: after {iterations} iterations the relative residual is {residual:.1e}, not {tolerance:.1e}"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The iterations taken.
        iterations: usize,
        /// The residual reached, over the right-hand side.
        residual: f64,
        /// The residual aimed at.
        tolerance: f64,
    },
    /// A vector with a value that is infinite or not a number.
    #[error("{what} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// Which vector.
        what: &'static str,
    },
    /// An operator failed for a reason of its own, such as a degree that is too high.
    #[error(transparent)]
    Operator(heatbem_operators::Error),
}

impl Error {
    /// Whether the problem or an argument is at fault, rather than the computation.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::OutOfMemory { .. } | Self::NotConverged { .. } | Self::NotFinite { .. })
    }
}

fn size(bytes: u64) -> String {
    match bytes as f64 {
        ..1e6 => format!("{:.0} kB", bytes as f64 / 1e3),
        ..1e9 => format!("{:.0} MB", bytes as f64 / 1e6),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}

fn at_least(needed: u64, budget: u64) -> String {
    if size(needed) == size(budget) { String::new() } else { format!(": at least {}", size(needed)) }
}

/// A cause has one variant, whichever layer met it.
impl From<heatbem_operators::Error> for Error {
    fn from(error: heatbem_operators::Error) -> Self {
        use heatbem_operators::Error as Lower;
        match error {
            Lower::Diffusivity { value } => Self::Diffusivity { value },
            Lower::Scale { spread, size } => Self::Scale { spread, size },
            Lower::Accuracy { value } => Self::Accuracy { value },
            Lower::NotFinite { what } => Self::NotFinite { what },
            Lower::ForeignMesh => Self::ForeignMesh,
            Lower::Length { expected, found } => Self::Length { expected, found },
            error => Self::Operator(error),
        }
    }
}
