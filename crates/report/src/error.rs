use heatbem::Point;

use crate::solid::Plane;

/// Why a field, a picture or a table could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of vertices, of times or of values in all is zero or beyond its limit.
    #[error("the field needs between 1 and {limit} {what}, not {count}")]
    #[non_exhaustive]
    Count {
        /// What was counted.
        what: &'static str,
        /// The number that was asked for.
        count: usize,
        /// The largest number allowed.
        limit: usize,
    },

    /// A time of the field is not in [0, T].
    #[error("the field's time {time} is not between 0 and the end time {end_time}")]
    #[non_exhaustive]
    Time {
        /// The time that was asked for.
        time: f64,
        /// The end time T of the problem.
        end_time: f64,
    },

    /// The window shows nothing of the domain, or is not finite, or is huge or tiny against it.
    #[error(
        "the window from {:?} to {:?} must show a part of the domain, whose boundary reaches from {:?} to {:?}, \
         and be between 1e-7 and a million times that size",
        window[0], window[1], obstacles[0], obstacles[1]
    )]
    #[non_exhaustive]
    Window {
        /// The lowest and the highest corner of the window.
        window: [Vec<f64>; 2],
        /// The same corners of the box round the boundary.
        obstacles: [Vec<f64>; 2],
    },

    /// Two parts of the boundary stay too close for straight edges to keep them apart.
    #[error("cannot triangulate the domain: the boundary all but touches itself near {near:?}")]
    #[non_exhaustive]
    Triangulation {
        /// A point of the boundary at the narrow place.
        near: Point,
    },

    /// The values that colour a mesh are not one for each element.
    #[error("{values} values cannot colour a mesh of {elements} elements")]
    #[non_exhaustive]
    ValueCount {
        /// The number of values.
        values: usize,
        /// The number of elements.
        elements: usize,
    },

    /// A value that colours a mesh is infinite or not a number.
    #[error("the value of element {element} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The index of the element.
        element: usize,
    },

    /// The estimates of the error are not one for each probe, or for each side.
    #[error("there are {estimates} estimates of the error for {count} {what}")]
    #[non_exhaustive]
    EstimateCount {
        /// The number of estimates.
        estimates: usize,
        /// The number that there must be.
        count: usize,
        /// What they are for.
        what: &'static str,
    },

    /// The boundary has no such side.
    #[error("there is no side {side}: the boundary has {count}, numbered from 0")]
    #[non_exhaustive]
    Side {
        /// The side that was asked for.
        side: usize,
        /// The number of sides.
        count: usize,
    },

    /// The solution could not be evaluated.
    #[error(transparent)]
    Temperature(#[from] heatbem::assembly::Error),

    /// The errors of the solution could not be estimated.
    #[error("the errors of the solution could not be estimated: {0}")]
    Estimate(#[source] heatbem::adaptivity::Error),

    /// The plane of a slice does not pass through the domain.
    #[error("the slice {plane} misses the domain, which is sampled from {} to {} along that axis", extent[0], extent[1])]
    #[non_exhaustive]
    EmptySlice {
        /// The plane.
        plane: Plane,
        /// The least and the greatest coordinate across it of the domain, or of its window.
        extent: [f64; 2],
    },

    /// The outline of a slice is too narrow somewhere to be triangulated.
    #[error("cannot draw the slice {plane}, so move it a little: {source}")]
    #[non_exhaustive]
    Slice {
        /// The plane.
        plane: Plane,
        /// What is wrong with its outline.
        source: heatbem::mesh::Error,
    },
}

impl From<heatbem::adaptivity::Error> for Error {
    fn from(error: heatbem::adaptivity::Error) -> Self {
        match error {
            heatbem::adaptivity::Error::Assembly(error) => Error::Temperature(error),
            other => Error::Estimate(other),
        }
    }
}

impl Error {
    pub(crate) fn window<const N: usize>(window: [[f64; N]; 2], extent: [[f64; N]; 2]) -> Self {
        Error::Window { window: window.map(Vec::from), obstacles: extent.map(Vec::from) }
    }

    pub(crate) fn check_estimates(estimates: usize, count: usize, what: &'static str) -> Result<(), Self> {
        if estimates == count { Ok(()) } else { Err(Error::EstimateCount { estimates, count, what }) }
    }

    /// Whether the caller's arguments or data are at fault, rather than the computation.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Error::Triangulation { .. } | Error::Estimate(_) => false,
            Error::Temperature(error) => error.is_bad_input(),
            _ => true,
        }
    }
}
