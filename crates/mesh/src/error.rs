//! What can go wrong with a boundary or a mesh.

use crate::{MAX_LEVEL, Point};

/// Why an outline, a boundary, a partition, a mesh or a grid was refused.
///
/// Vertices, sides, holes, regions, rows and elements count from 0. A row is an index into the prisms given to
/// [`Mesh::from_prisms`](crate::Mesh::from_prisms).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Regions in space do not fit their domain.
    #[error(transparent)]
    Solid(#[from] crate::solid::Error),
    /// An outline needs three vertices, or two if a side is an arc.
    #[error("an outline needs at least three vertices (two if a side is an arc), but has {count}")]
    #[non_exhaustive]
    TooFewVertices {
        /// How many were given.
        count: usize,
    },
    /// A vertex has a coordinate that is infinite or NaN.
    #[error("vertex {vertex} is not finite")]
    #[non_exhaustive]
    VertexNotFinite {
        /// Its index.
        vertex: usize,
    },
    /// Two consecutive vertices coincide.
    #[error("vertices {first} and {second} are the same point, so side {first} has no length")]
    #[non_exhaustive]
    RepeatedVertex {
        /// The vertex at which the side starts.
        first: usize,
        /// The vertex at which it ends.
        second: usize,
    },
    /// The outline lies on a line, to the rounding of its coordinates.
    #[error("the outline is flat: it lies on one line and encloses no area")]
    Flat,
    /// A straight side runs back along the one before it.
    #[error("side {side} doubles back on side {previous}: sides must not cross or overlap")]
    #[non_exhaustive]
    DoublesBack {
        /// The side that turns back.
        side: usize,
        /// The side before it.
        previous: usize,
    },
    /// Two sides cross or touch, or a curved side crosses or touches itself.
    #[error("{} near ({:?}, {:?})", crossing(*.first, *.second), .near[0], .near[1])]
    #[non_exhaustive]
    Crossing {
        /// The side with the lower number.
        first: usize,
        /// The other side, which may be the same.
        second: usize,
        /// A point at or close to the contact.
        near: Point,
    },
    /// The number of angles is not the number of sides.
    #[error("an outline with {vertices} vertices needs as many angles, but has {angles}")]
    #[non_exhaustive]
    AngleCount {
        /// The number of vertices.
        vertices: usize,
        /// The number of angles.
        angles: usize,
    },
    /// An arc's angle is not strictly between −2π and 2π.
    #[error("the angle of side {side} must lie strictly between -2 pi and 2 pi, but is {angle:?}")]
    #[non_exhaustive]
    BadAngle {
        /// The side.
        side: usize,
        /// Its angle in radians.
        angle: f64,
    },
    /// A size, a time or a coefficient is not a number of a usable magnitude.
    #[error("the {quantity} must be positive and finite (from 1e-60 to 1e60), but is {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// What was measured, in words.
        quantity: &'static str,
        /// Its value.
        value: f64,
    },
    /// A circle's centre has a coordinate that is infinite or NaN.
    #[error("the circle's center is not finite")]
    CenterNotFinite,
    /// A curved outline is so far from the origin that rounding hides its shape.
    #[error("an outline of size {size:e} is lost in the rounding of coordinates as large as {offset:e}")]
    #[non_exhaustive]
    LostInRounding {
        /// The diagonal of its bounding box.
        size: f64,
        /// Its largest coordinate.
        offset: f64,
    },
    /// A curve gave a point that is infinite or NaN.
    #[error("the curve is not finite at s = {s:?}")]
    #[non_exhaustive]
    CurveNotFinite {
        /// The parameter.
        s: f64,
    },
    /// A curve does not end where it starts.
    #[error("the curve is not closed: its points at s = 0 and s = 1 are {gap:e} apart")]
    #[non_exhaustive]
    CurveNotClosed {
        /// The distance between its ends.
        gap: f64,
    },
    /// A curve is not continuous.
    #[error("the curve is not continuous: it jumps by {gap:e} at s = {s:?}")]
    #[non_exhaustive]
    CurveJumps {
        /// The parameter.
        s: f64,
        /// The length of the jump.
        gap: f64,
    },
    /// A curve stays at one point over a range of its parameter.
    #[error("the curve stands still near s = {s:?}, or is not computed in double precision")]
    #[non_exhaustive]
    CurveStandsStill {
        /// The parameter.
        s: f64,
    },
    /// A curve cannot be resolved with a reasonable number of polynomial pieces.
    #[error("the curve is too rough or noisy: {limit} polynomial pieces only reach s = {s:?}")]
    #[non_exhaustive]
    CurveTooRough {
        /// The most pieces allowed.
        limit: usize,
        /// How far they reached.
        s: f64,
    },
    /// An exterior domain was given no obstacle.
    #[error("an exterior domain needs at least one obstacle")]
    NoObstacle,
    /// A hole is not inside the outer outline.
    #[error("hole {hole} lies outside the outer outline")]
    #[non_exhaustive]
    HoleOutside {
        /// Its index among the holes.
        hole: usize,
    },
    /// One hole or obstacle is inside another.
    #[error("hole or obstacle {inner} lies inside hole or obstacle {outer}")]
    #[non_exhaustive]
    Nested {
        /// The index of the enclosed one among the holes or obstacles.
        inner: usize,
        /// The index of the one that encloses it.
        outer: usize,
    },
    /// There are more regions than [`Partition::MAX_REGIONS`](crate::Partition::MAX_REGIONS).
    #[error("there are {count} regions, but at most {limit} are allowed")]
    #[non_exhaustive]
    TooManyRegions {
        /// How many were given.
        count: usize,
        /// The most allowed.
        limit: usize,
    },
    /// A [skeleton](crate::Partition::skeleton) with interfaces was given as a domain to divide, or as a region.
    #[error("a skeleton with interfaces can neither be divided again nor serve as a region")]
    AlreadyDivided,
    /// A region is an exterior domain.
    #[error("region {region} is the exterior of its outline, but a region must be bounded")]
    #[non_exhaustive]
    RegionUnbounded {
        /// Its index.
        region: usize,
    },
    /// A region reaches outside the domain, or lies in a hole or an obstacle.
    #[error("region {region} reaches outside the domain, or into a hole, near {}", place(*.near))]
    #[non_exhaustive]
    RegionOutside {
        /// Its index.
        region: usize,
        /// A point of its outline that is not inside the domain.
        near: Point,
    },
    /// Two regions have a part in common, and neither holds the other.
    #[error("regions {first} and {second} overlap near {}, and neither lies wholly inside the other", place(*.near))]
    #[non_exhaustive]
    RegionsOverlap {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
        /// A point on the edge of the common part.
        near: Point,
    },
    /// Two regions cover the same part of the domain.
    #[error("regions {first} and {second} are identical: they overlap completely")]
    #[non_exhaustive]
    RegionsIdentical {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
    },
    /// The regions inside a region leave nothing of it.
    #[error("region {region} is entirely covered by the regions inside it")]
    #[non_exhaustive]
    RegionCovered {
        /// Its index.
        region: usize,
    },
    /// A subdomain touches itself in a point, as that round two regions which share only a corner.
    #[error(
        "region {region} touches an outline in the single point {}, where a subdomain would touch itself: leave a gap, or let them share a side",
        place(*.near)
    )]
    #[non_exhaustive]
    Pinch {
        /// The last of the regions that meet there.
        region: usize,
        /// The point.
        near: Point,
    },
    /// A part of a region, or a gap next to one, is too thin to tell whether its outlines touch.
    #[error("region {region}, or a gap next to it, is too thin near {}: points within {tolerance:.1e} count as one", place(*.near))]
    #[non_exhaustive]
    RegionTooThin {
        /// Its index.
        region: usize,
        /// A point at or close to that part.
        near: Point,
        /// The distance within which outlines are joined.
        tolerance: f64,
    },
    /// A cut of a tensor mesh is not on the boundary.
    #[error("cannot cut side {side} at s = {s:?}: there are {sides} sides, and s runs from 0 to 1")]
    #[non_exhaustive]
    BadCut {
        /// The side asked for.
        side: usize,
        /// The parameter asked for.
        s: f64,
        /// The number of sides.
        sides: usize,
    },
    /// The times of a tensor mesh do not rise from 0.
    #[error("the times must rise strictly from 0, but time {index} is {time:?}")]
    #[non_exhaustive]
    BadTime {
        /// Its index.
        index: usize,
        /// Its value.
        time: f64,
    },
    /// A prism names a side that the boundary lacks.
    #[error("row {row} names side {side}, but the boundary has only {sides} sides, counted from 0")]
    #[non_exhaustive]
    UnknownSide {
        /// The row.
        row: usize,
        /// The side it names.
        side: usize,
        /// The number of sides.
        sides: usize,
    },
    /// A prism's interval does not come from bisecting its side, or the whole time interval.
    #[error(
        "row {row}: {variable} from {:?} to {:?} is not a dyadic piece of [0, {whole:?}] (at most {MAX_LEVEL} bisections)",
        .interval[0], .interval[1]
    )]
    #[non_exhaustive]
    NotDyadic {
        /// The row.
        row: usize,
        /// `'s'` or `'t'`.
        variable: char,
        /// The interval given.
        interval: [f64; 2],
        /// The end of the interval that it should be a piece of.
        whole: f64,
    },
    /// Two prisms overlap.
    #[error("row {row} overlaps row {other}")]
    #[non_exhaustive]
    Overlap {
        /// The later row of the two.
        row: usize,
        /// The earlier one.
        other: usize,
    },
    /// The prisms leave a part of the surface uncovered.
    #[error("the mesh has a gap on side {side} from s = {s:?} and t = {t:?}{}", next_to(*.row))]
    #[non_exhaustive]
    Gap {
        /// The side.
        side: usize,
        /// The parameter at which the gap starts.
        s: f64,
        /// The time at which it starts.
        t: f64,
        /// A row that borders the gap, if the outline has any at that time.
        row: Option<usize>,
    },
    /// A prism meets itself, or one neighbour at both ends, round an outline.
    #[error("row {row} meets {} round an outline, which needs three elements at all times", both_ends(*.row, *.other))]
    #[non_exhaustive]
    ShortLoop {
        /// The row.
        row: usize,
        /// The row at both of its ends, which may be the same.
        other: usize,
    },
    /// A cut on an interface between regions.
    #[error("side {side} is an interface, which cannot be cut into panels")]
    #[non_exhaustive]
    CutInterface {
        /// The side of the skeleton.
        side: usize,
    },
    /// A prism on an interface that the other face lacks.
    #[error("row {row} lies on an interface, whose other face has no such element")]
    #[non_exhaustive]
    NoTwin {
        /// The row.
        row: usize,
    },
    /// A prism's triangle does not come from splitting a triangle of its side.
    #[error("row {row}: the triangle is neither one of side {side} nor comes from halving the edges of one")]
    #[non_exhaustive]
    NoFacet {
        /// The row.
        row: usize,
        /// The side it names.
        side: usize,
    },
    /// The prisms leave a part of a surface in space uncovered for some time.
    #[error("the mesh has a gap on side {side}, in the triangle round ({:?}, {:?}, {:?})", .near[0], .near[1], .near[2])]
    #[non_exhaustive]
    Uncovered {
        /// The side.
        side: usize,
        /// The centroid of the surface's triangle that has the gap.
        near: [f64; 3],
    },
    /// A mark names an element that the mesh lacks.
    #[error("there is no element {element} in a mesh of {len}")]
    #[non_exhaustive]
    UnknownElement {
        /// The index asked for.
        element: usize,
        /// The number of elements.
        len: usize,
    },
    /// A bisection would pass [`MAX_LEVEL`].
    #[error("element {element} cannot be refined past level {MAX_LEVEL}")]
    #[non_exhaustive]
    TooDeep {
        /// The element, in the mesh before the call.
        element: usize,
    },
    /// The mesh would be larger than allowed.
    #[error("the mesh would need more than {limit} elements")]
    #[non_exhaustive]
    TooManyElements {
        /// The most that were allowed.
        limit: usize,
    },
    /// The nodes of a grid are missing, out of order or out of range.
    #[error("a grid needs at least one {direction} node, and they must rise strictly within [0, 1]")]
    #[non_exhaustive]
    BadNodes {
        /// `"time"` or `"space"`.
        direction: &'static str,
    },
    /// Two cells of a grid overlap.
    #[error("cells {first} and {second} of the grid overlap")]
    #[non_exhaustive]
    CellsOverlap {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
    },
}

impl Error {
    /// The row that an error of [`Mesh::from_prisms`](crate::Mesh::from_prisms) is about, so that a reader
    /// of files can name the line.
    pub fn row(&self) -> Option<usize> {
        match *self {
            Self::UnknownSide { row, .. }
            | Self::NotDyadic { row, .. }
            | Self::Overlap { row, .. }
            | Self::NoTwin { row }
            | Self::NoFacet { row, .. }
            | Self::ShortLoop { row, .. } => Some(row),
            Self::Gap { row, .. } => row,
            _ => None,
        }
    }

    /// The regions that an error of [`Partition::new`](crate::Partition::new) is about, so that a reader of files
    /// can name their lines: none, one, or two in rising order. Of too many regions it is the first beyond the limit.
    pub fn regions(&self) -> Vec<usize> {
        match *self {
            Self::Solid(ref error) => error.regions(),
            Self::TooManyRegions { limit: region, .. }
            | Self::RegionUnbounded { region }
            | Self::RegionOutside { region, .. }
            | Self::RegionCovered { region }
            | Self::Pinch { region, .. }
            | Self::RegionTooThin { region, .. } => vec![region],
            Self::RegionsOverlap { first, second, .. } | Self::RegionsIdentical { first, second } => {
                vec![first, second]
            }
            _ => Vec::new(),
        }
    }
}

/// A computed point, to the ten digits within which outlines are joined.
fn place(point: Point) -> String {
    let [x, y] = point.map(|x| format!("{x:.9e}").parse().unwrap_or(x));
    format!("({x:?}, {y:?})")
}

fn crossing(first: usize, second: usize) -> String {
    if first == second {
        format!("side {first} crosses or touches itself")
    } else {
        format!("sides {first} and {second} cross or touch")
    }
}

fn next_to(row: Option<usize>) -> String {
    row.map_or_else(String::new, |row| format!(", next to row {row}"))
}

fn both_ends(row: usize, other: usize) -> String {
    if row == other { "itself".into() } else { format!("row {other} at both ends") }
}

/// Accepts magnitudes whose fourth powers are still far from overflow and underflow.
pub(crate) fn check_range(quantity: &'static str, value: f64) -> Result<(), Error> {
    if (1e-60..=1e60).contains(&value) { Ok(()) } else { Err(Error::OutOfRange { quantity, value }) }
}
