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
    /// A flux, a heat transfer coefficient or an ambient temperature is not finite, or beyond 1e100.
    #[error("{what} is {value:e} on side {side} at t = {t}, x = {}, y = {}; it must be finite and below 1e100", x[0], x[1])]
    #[non_exhaustive]
    ConditionData {
        /// Which of them.
        what: &'static str,
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Point,
        /// What the data is there.
        value: f64,
    },
    /// A heat transfer coefficient is negative.
    #[error("the heat transfer coefficient h is {value} on side {side} at t = {t}, x = {}, y = {}; it cannot be negative", x[0], x[1])]
    #[non_exhaustive]
    NegativeTransfer {
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Point,
        /// What h is there.
        value: f64,
    },
    /// An emissivity is not between 0 and 1.
    #[error("the emissivity of side {side} must lie between 0 and 1, not {value}")]
    #[non_exhaustive]
    Emissivity {
        /// The side.
        side: usize,
        /// The emissivity given.
        value: f64,
    },
    /// A problem with radiation has a temperature below 0 K.
    #[error("radiation needs all temperatures in kelvin, but {what} is {value:.6}, below 0 K")]
    #[non_exhaustive]
    BelowAbsoluteZero {
        /// Which temperature.
        what: &'static str,
        /// Its value.
        value: f64,
    },
    /// A given temperature was added to another condition.
    #[error("side {side} has a given temperature, and so can have no flux, convection or radiation")]
    #[non_exhaustive]
    MixedCondition {
        /// The side.
        side: usize,
    },
    /// A conductivity or a heat capacity is not positive and finite.
    #[error("the {what} must be positive and finite, not {value}")]
    #[non_exhaustive]
    Material {
        /// Which of the two.
        what: &'static str,
        /// The value given.
        value: f64,
    },
    /// Only a diffusivity was given where the conductivity matters.
    #[error("{what} needs the conductivity and the heat capacity, not only the diffusivity")]
    #[non_exhaustive]
    NeedsConductivity {
        /// What needs them.
        what: &'static str,
    },
    /// A source is not finite, or beyond 1e100.
    #[error("the source is {value:e} at t = {t}; it must be finite and below 1e100")]
    #[non_exhaustive]
    SourceData {
        /// The time.
        t: f64,
        /// What the source is then.
        value: f64,
    },
    /// A source was given to all of an unbounded domain.
    #[error("on an exterior domain only regions can have a source")]
    ExteriorSource,
    /// The indirect method was chosen for a problem that it does not serve.
    #[error("the indirect method needs a given temperature on all sides, and no regions or sources")]
    IndirectMethod,
    /// A time series has too few or too many rows.
    #[error("a table needs from 2 to {most} rows")]
    #[non_exhaustive]
    SeriesLength {
        /// The most rows.
        most: usize,
    },
    /// A time series holds a number that is not finite, or beyond 1e100.
    #[error("a time or a value of the table is not finite")]
    #[non_exhaustive]
    SeriesNotFinite {
        /// The row, from 0.
        row: usize,
    },
    /// The times of a series fall.
    #[error("the table runs backwards: the time {time} follows {before}")]
    #[non_exhaustive]
    SeriesBackwards {
        /// The row, from 0.
        row: usize,
        /// Its time.
        time: f64,
        /// The time of the row before.
        before: f64,
    },
    /// A time series does not cover the run.
    #[error("the table covers the times from {first} to {last}, but the run lasts from 0 to {end_time}")]
    #[non_exhaustive]
    SeriesRange {
        /// The time of its first row.
        first: f64,
        /// The time of its last row.
        last: f64,
        /// The end time.
        end_time: f64,
    },
    /// The regions or the end time give no mesh.
    #[error(transparent)]
    Mesh(#[from] heatbem_mesh::Error),
    /// Newton's method for the radiation stopped short of its tolerance.
    #[error(
        "the iteration for the radiation did not converge: its step {iterations} still changed a temperature by {change:.1e} K"
    )]
    #[non_exhaustive]
    NewtonFailed {
        /// The steps taken.
        iterations: usize,
        /// The largest change in the last of them.
        change: f64,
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
    /// The same in three dimensions.
    #[error("the point x = {}, y = {}, z = {} is outside the domain", x[0], x[1], x[2])]
    #[non_exhaustive]
    OutsideSolid {
        /// The point.
        x: [f64; 3],
    },
    /// The data of a side in three dimensions has a value that it cannot have.
    #[error("{what} is {value:e} on side {side} at t = {t}, x = {}, y = {}, z = {}; {demand}", x[0], x[1], x[2])]
    #[non_exhaustive]
    SurfaceData {
        /// Which quantity.
        what: &'static str,
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: [f64; 3],
        /// What the data is there.
        value: f64,
        /// What it has to be.
        demand: &'static str,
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
    /// The initial temperature of a body in space is not finite, or beyond 1e100.
    #[error("the initial temperature is {value:e}; it must be finite and below 1e100")]
    #[non_exhaustive]
    InitialValue {
        /// The value given.
        value: f64,
    },
}

impl Error {
    /// Whether the problem or an argument is at fault, rather than the computation.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::OutOfMemory { .. }
                | Self::NotConverged { .. }
                | Self::NewtonFailed { .. }
                | Self::NotFinite { .. }
        )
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
