//! What can go wrong in building and applying an operator.

/// An error in an argument, or in the computation.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The diffusivity is not positive and finite.
    #[error("the diffusivity must be positive and finite, not {value}")]
    Diffusivity {
        /// The diffusivity given.
        value: f64,
    },
    /// The diffusion length √(κT) is out of all proportion to the domain.
    #[error(
        "heat spreads over √(diffusivity · end time) = {spread:e}, which must be within a factor 1e12 of the domain's size, {size:e}"
    )]
    Scale {
        /// √(κT).
        spread: f64,
        /// The diagonal of the boundary's bounding box.
        size: f64,
    },
    /// An accuracy that the fast operator cannot be asked for.
    #[error("the accuracy must be at least 1e-11 and below 1, not {value}")]
    Accuracy {
        /// The accuracy given.
        value: f64,
    },
    /// A vector with a value that is infinite or not a number.
    #[error("{what} is not finite")]
    NotFinite {
        /// Which vector.
        what: &'static str,
    },
    /// A polynomial degree that is not offered.
    #[error("the degree must be at most {most}, not {value}")]
    Degree {
        /// The degree given.
        value: usize,
        /// The highest degree.
        most: usize,
    },
    /// A mesh or grid of another frame, or two spaces that do not share their workspace.
    #[error("the mesh belongs to another boundary, end time or initial mesh than the workspace")]
    ForeignMesh,
    /// An operator between two spaces was asked to be held as a square matrix.
    #[error("only an operator from a space of polynomials to itself can be held dense or fast")]
    NotSquare,
    /// An operator that differentiates along the normal at the test point was given a test space of values.
    #[error("this operator needs the normals of its test space, and a space of values at points has none")]
    NoNormals,
    /// Continuous functions, or the hypersingular operator, were asked for with the degree 0 in space.
    #[error("continuous functions and the hypersingular operator need a degree of at least 1 in space")]
    ConstantInSpace,
    /// A mass matrix was asked for between two meshes, or with a grid.
    #[error("the mass matrix needs two spaces of polynomials on the same elements")]
    DifferentElements,
    /// The hypersingular operator at a shift was asked for on functions that jump.
    #[error("the hypersingular operator needs continuous test and trial functions")]
    NotContinuous,
    /// A shift that is not finite, lies in the left half-plane, or is out of all proportion to the surface.
    #[error("a shift needs a real part of at least 0 and a modulus of at most {most:e}, but is {value:e}")]
    #[non_exhaustive]
    Shift {
        /// The shift given.
        value: heatbem_kernels::shift::Complex64,
        /// The largest modulus on this surface.
        most: f64,
    },
    /// A triangulation was asked of a mesh with more than one interval of time.
    #[error("a triangulation needs a mesh that is refined in space alone, but this one is split in time")]
    SplitInTime,
    /// Two spaces at a shift that were not made from one triangulation, or from clones of it.
    #[error("the test and the trial space must be made from the same triangulation")]
    DifferentTriangulations,
    /// A triangulation without triangles.
    #[error("a triangulation needs at least one triangle")]
    NoTriangles,
    /// A triangle names a vertex that there is not.
    #[error(
        "triangle {triangle} has the vertex {vertex}, but there are only {count} vertices, numbered from 0"
    )]
    #[non_exhaustive]
    UnknownVertex {
        /// The number of the triangle.
        triangle: usize,
        /// The number that it gives.
        vertex: usize,
        /// The number of vertices.
        count: usize,
    },
    /// A triangle whose corners lie on a line, or nearly so.
    #[error(
        "triangle {triangle} is degenerate: its height is lost beside the size or the coordinates of the surface"
    )]
    #[non_exhaustive]
    DegenerateTriangle {
        /// Its number.
        triangle: usize,
    },
    /// Continuous functions were asked for on triangles that leave a gap, branch, or are not oriented alike.
    #[error(
        "continuous functions need a closed, oriented surface, but the edge between the vertices {} and {} is not run through once each way", ends[0], ends[1]
    )]
    #[non_exhaustive]
    NotClosed {
        /// The vertices of an edge at fault.
        ends: [usize; 2],
    },
    /// Two parts of a surface face each other over thousands of times their distance, or touch without a common vertex.
    #[error(
        "near x = {:.6}, y = {:.6}, z = {:.6} two parts of the surface are too close for the size of their triangles", x[0], x[1], x[2]
    )]
    #[non_exhaustive]
    TooClose {
        /// A point of one of them.
        x: [f64; 3],
    },
    /// A vector that does not have one value for each unknown.
    #[error("expected {expected} values, found {found}")]
    Length {
        /// The number of unknowns.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// The operator does not fit in the memory that it was given.
    #[error("the operator needs at least {needed} bytes, but may take {budget}")]
    OutOfMemory {
        /// The estimated bytes, as far as they had been counted.
        needed: u64,
        /// The bytes allowed.
        budget: u64,
    },
    /// A function was to be held by the values on a grid.
    #[error("this needs a space of polynomials, and not one of values at points")]
    NoPolynomials,
    /// A function that is projected is infinite or not a number.
    #[error("the function is not finite at t = {t}, x = {x:?}")]
    #[non_exhaustive]
    FunctionNotFinite {
        /// The time.
        t: f64,
        /// The point.
        x: Vec<f64>,
    },
    /// The iteration for the inverse of a mass matrix has failed.
    #[error("the solve with the mass matrix has not converged")]
    MassNotInverted,
    /// The time of a probe is not between 0 and the end time.
    #[error("probe {probe} has the time {t}, which is outside the time interval [0, {end_time}]")]
    #[non_exhaustive]
    OutsideTime {
        /// Its place among the probes, from 0.
        probe: usize,
        /// Its time.
        t: f64,
        /// The end time.
        end_time: f64,
    },
    /// A probe lies on the wrong side of the boundary, or its point is not finite.
    #[error("probe {probe}, at {x:?}, is outside the domain")]
    #[non_exhaustive]
    OutsideDomain {
        /// Its place among the probes, from 0.
        probe: usize,
        /// Its point.
        x: Vec<f64>,
    },
    /// A probe lies on the boundary, within about 1e-12 of its diameter.
    #[error(
        "probe {probe}, at {x:?}, is on the boundary, where the double layer jumps: move it into the domain"
    )]
    #[non_exhaustive]
    OnBoundary {
        /// Its place among the probes, from 0.
        probe: usize,
        /// Its point.
        x: Vec<f64>,
    },
    /// Points were to be placed on or within a surface with curved faces.
    #[error("the surface has curved faces, which the flat triangles of a space do not follow")]
    CurvedSurface,
}

pub(crate) fn check_memory(needed: u64, budget: u64) -> Result<(), Error> {
    if needed <= budget { Ok(()) } else { Err(Error::OutOfMemory { needed, budget }) }
}

/// Whether there are as many values as expected.
pub fn check_length(values: &[f64], expected: usize) -> Result<(), Error> {
    if values.len() == expected { Ok(()) } else { Err(Error::Length { expected, found: values.len() }) }
}

/// Whether all values of the vector `what` are finite.
pub fn check_finite(values: &[f64], what: &'static str) -> Result<(), Error> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::NotFinite { what }) }
}
