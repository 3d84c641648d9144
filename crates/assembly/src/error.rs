//! What can go wrong in assembling and solving.

use std::fmt;

use crate::problem::ContactFault;

/// A point in the plane or in space, as an error names it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    coordinates: [f64; 3],
    dimensions: usize,
}

impl Place {
    pub(crate) fn new<const N: usize>(point: [f64; N]) -> Self {
        Self::of(&point)
    }

    #[doc(hidden)]
    pub fn of(point: &[f64]) -> Self {
        Self {
            coordinates: std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)),
            dimensions: point.len().min(3),
        }
    }

    /// x and y, and z in space.
    pub fn coordinates(&self) -> &[f64] {
        &self.coordinates[..self.dimensions]
    }

    /// The point in space, where the plane is z = 0.
    pub(crate) fn in_space(self) -> [f64; 3] {
        self.coordinates
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = ["x", "y", "z"].iter().zip(self.coordinates());
        f.write_str(&named.map(|(axis, value)| format!("{axis} = {value}")).collect::<Vec<_>>().join(", "))
    }
}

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
    /// The initial data is not finite, or beyond 1e100, somewhere in the domain.
    #[error("the initial data is {value:e} at {x}; it must be finite and below 1e100")]
    #[non_exhaustive]
    InitialData {
        /// The place.
        x: Place,
        /// What the data is there.
        value: f64,
    },
    /// A given temperature, a flux, a heat transfer coefficient or an ambient temperature is not finite, or beyond 1e100.
    #[error("{what} is {value:e} on side {side} at t = {t}, {x}; it must be finite and below 1e100")]
    #[non_exhaustive]
    SideData {
        /// Which of them.
        what: &'static str,
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Place,
        /// What the data is there.
        value: f64,
    },
    /// A heat transfer coefficient is negative.
    #[error(
        "the heat transfer coefficient h is {value} on side {side} at t = {t}, {x}; it cannot be negative"
    )]
    #[non_exhaustive]
    NegativeTransfer {
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Place,
        /// What h is there.
        value: f64,
    },
    /// The surface reaches a temperature at which a [`TemperatureLaw`](crate::TemperatureLaw) is not finite, or is a
    /// negative h.
    #[error(
        "{what} is {} at the temperature u = {}, which side {side} reaches at t = {}, {x}; it {}",
        rounded(*value),
        rounded(*u),
        rounded(*t),
        if value.abs() <= 1e100 { "cannot be negative" } else { "must be finite and below 1e100" }
    )]
    #[non_exhaustive]
    LawValue {
        /// The flux or h.
        what: &'static str,
        /// The side.
        side: usize,
        /// The time.
        t: f64,
        /// The place.
        x: Place,
        /// The temperature there.
        u: f64,
        /// What the law is there.
        value: f64,
    },
    /// The surface reaches a temperature at which a [`TemperatureLaw`](crate::TemperatureLaw) jumps.
    #[error(
        "the flux or h of side {side} jumps at the temperature u = {}, which the side reaches. Let it change over a few degrees, as between two rows of a table",
        rounded(*u)
    )]
    #[non_exhaustive]
    LawJumps {
        /// The side.
        side: usize,
        /// The temperature of the jump.
        u: f64,
    },
    /// Some elements are so long that a [`TemperatureLaw`](crate::TemperatureLaw) has several solutions on them, and so no
    /// error can be estimated. A run to an accuracy splits them in time, and fails only if that comes to no end.
    #[error(
        "from about t = {} on, the temperature of side {side} changes faster under its law in u than the mesh follows. It may run away there",
        rounded(*t)
    )]
    #[non_exhaustive]
    UnresolvedLaw {
        /// The side of the earliest.
        side: usize,
        /// When that starts.
        t: f64,
        /// Their numbers in the mesh.
        elements: Vec<usize>,
        /// Whether a solution was found on them at all.
        has_converged: bool,
    },
    /// The rows of a [`TemperatureLaw`](crate::TemperatureLaw) are no table.
    #[error("{}a table in u {fault}", row.map_or(String::new(), |row| format!("row {row} of ")))]
    #[non_exhaustive]
    LawTable {
        /// The row at fault, counted from 0, unless that is their number.
        row: Option<usize>,
        /// What it should be.
        fault: &'static str,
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
    #[error(
        "radiation needs all temperatures in kelvin, or in °C with `celsius`, but {what} is {value:.6} K, below 0 K"
    )]
    #[non_exhaustive]
    BelowAbsoluteZero {
        /// Which temperature.
        what: &'static str,
        /// Its value in kelvin.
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
    /// A good conductor touches another, or a side with a given temperature, in one point only. The heat through that point
    /// then depends on scales below any mesh.
    #[error(
        "a good conductor touches another, or a given temperature, only in the point {x}, and the heat through such a junction cannot be resolved; let them share a stretch as long as the real contact, or leave a gap"
    )]
    #[non_exhaustive]
    PointContact {
        /// The point.
        x: Place,
    },
    /// Two regions cannot have the contact that they were given.
    #[error("the contact between {} and {}: {fault}", region_name(between[0]), region_name(between[1]))]
    #[non_exhaustive]
    Contact {
        /// The regions, counted from 0. `None` is what lies in no region.
        between: [Option<usize>; 2],
        /// What is wrong.
        fault: ContactFault,
    },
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
    /// Newton's method for radiation or a law in u stopped short of its tolerance.
    #[error(
        "the iteration for the nonlinear laws of the sides did not converge: its step {iterations} still changed a temperature by {change:.1e} K. The temperature may run away, or a law may jump in u"
    )]
    #[non_exhaustive]
    NewtonFailed {
        /// The steps taken.
        iterations: usize,
        /// The largest change in the last of them.
        change: f64,
    },
    /// A problem whose [`Start`](crate::Start) is not given was to be solved with elements in time.
    #[error("a steady or a periodic state is found only by a run to an accuracy, with shifts in time")]
    NeedsShifts,
    /// A problem in space with curved faces, regions or a source was to be solved with elements in time.
    #[error(
        "in three dimensions, a problem with {what} is solved only by a run to an accuracy, with shifts in time"
    )]
    #[non_exhaustive]
    OnlyByShifts {
        /// Which of these it has.
        what: &'static str,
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
    /// Some sides were given a condition, but not this one, and there is no default.
    #[error("side {side} has no condition, though others have: give it one, or set a default condition")]
    #[non_exhaustive]
    NoCondition {
        /// The first such side.
        side: usize,
    },
    /// A grid that holds a cell twice.
    #[error("the grid holds the same cell twice")]
    RepeatedCell,
    /// A point that is not in the domain or on its boundary.
    #[error("the point {x} is outside the domain")]
    #[non_exhaustive]
    OutsideDomain {
        /// The point.
        x: Place,
    },
    /// A point on a [`Contact`](crate::Contact), where the temperature has two values.
    #[error(
        "the point {x} lies on the contact between {} and {}, where the temperature has two values; move it a little into the one that is meant",
        region_name(between[0]),
        region_name(between[1])
    )]
    #[non_exhaustive]
    OnContact {
        /// The point.
        x: Place,
        /// The regions, counted from 0. `None` is what lies in no region.
        between: [Option<usize>; 2],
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
    /// The cause lies with an operator: a diffusivity, an accuracy or a degree that it does not take, a mesh of another
    /// frame, or a vector that has the wrong length or is not finite.
    #[error(transparent)]
    Operator(#[from] heatbem_operators::Error),
    /// The initial temperature of a body in space is not finite, or beyond 1e100.
    #[error("the initial temperature is {value:e}; it must be finite and below 1e100")]
    #[non_exhaustive]
    InitialValue {
        /// The value given.
        value: f64,
    },
}

impl Error {
    #[doc(hidden)]
    pub fn outside_time(t: f64, end_time: f64) -> Self {
        Self::OutsideTime { t, end_time }
    }

    #[doc(hidden)]
    pub fn out_of_memory(elements: usize, needed: u64, budget: u64) -> Self {
        Self::OutOfMemory { elements, needed, budget }
    }

    #[doc(hidden)]
    pub fn not_converged(iterations: usize, residual: f64, tolerance: f64) -> Self {
        Self::NotConverged { iterations, residual, tolerance }
    }

    #[doc(hidden)]
    pub fn newton_failed(iterations: usize, change: f64) -> Self {
        Self::NewtonFailed { iterations, change }
    }

    #[doc(hidden)]
    pub fn unresolved_law(side: usize, t: f64) -> Self {
        Self::UnresolvedLaw { side, t, elements: Vec::new(), has_converged: false }
    }

    /// Whether the problem or an argument is at fault, rather than the computation.
    pub fn is_bad_input(&self) -> bool {
        !matches!(
            self,
            Self::OutOfMemory { .. }
                | Self::NotConverged { .. }
                | Self::NewtonFailed { .. }
                | Self::UnresolvedLaw { .. }
                | Self::Operator(
                    heatbem_operators::Error::NotFinite { .. } | heatbem_operators::Error::OutOfMemory { .. }
                )
        )
    }
}

fn region_name(region: Option<usize>) -> String {
    region.map_or("what lies in no region".to_owned(), |region| format!("region {region}"))
}

/// To six digits.
fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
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
