//! What can go wrong with a surface.

use super::Point;
use super::limits::{MAX_BOXES, MAX_CELLS, MAX_RECTANGLES, MAX_SHELLS, MAX_TRIANGLES, MOST_SLENDER};

/// Why a surface or its regions were refused. Regions count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The corners of a box are not finite, or not in order.
    #[error("a box goes from its lowest corner to its highest, each finite, but got {low:?} and {high:?}")]
    #[non_exhaustive]
    BadBox {
        /// The first corner.
        low: Point,
        /// The second corner.
        high: Point,
    },
    /// The radius of a sphere or a cylinder is not positive, or one of its numbers is not finite.
    #[error(
        "a sphere or a cylinder needs finite coordinates and a positive radius, but has the radius {radius}"
    )]
    #[non_exhaustive]
    BadRadius {
        /// As it was given.
        radius: f64,
    },
    /// A cylinder is too short or too long for its radius.
    #[error(
        "the cylinder is {length:e} long and has the radius {radius:e}: neither may be more than {MOST_SLENDER:e} times the other"
    )]
    #[non_exhaustive]
    BadAxis {
        /// The distance of its ends.
        length: f64,
        /// Its radius.
        radius: f64,
    },
    /// A box of a union is so thin that its opposite faces are welded.
    #[error("the box from {} to {} is thinner than a millionth of all boxes together", shown(*low), shown(*high))]
    #[non_exhaustive]
    ThinBox {
        /// Its lowest corner.
        low: Point,
        /// Its highest corner.
        high: Point,
    },
    /// Boxes touch only along an edge or in a corner.
    #[error(
        "boxes touch only along an edge or in a corner, at {}, where no heat would pass; let them share a face, or leave a gap",
        shown(*at)
    )]
    #[non_exhaustive]
    BoxesTouch {
        /// That corner, or a point of that edge.
        at: Point,
    },
    /// There are no boxes to unite, or too many.
    #[error(
        "a union takes from 1 to {MAX_BOXES} boxes, whose planes cut space into at most {MAX_CELLS} cells"
    )]
    BoxCount,
    /// The surface is too large, too small, or too far from the origin for its size.
    #[error(
        "the surface measures {size:e} and lies {offset:e} from the origin: its size must be between 1e-30 \
         and 1e30, and at least 1e-9 of that distance"
    )]
    #[non_exhaustive]
    BadSize {
        /// The length that is out of range.
        size: f64,
        /// The largest absolute value of a coordinate.
        offset: f64,
    },
    /// A triangle has a coordinate that is infinite or NaN.
    #[error("triangle {triangle}, counted from 0, has a coordinate that is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// Its index.
        triangle: usize,
    },
    /// There are no triangles, or none with an area.
    #[error("there is no triangle that has an area")]
    Empty,
    /// There are more triangles than [`Surface::MAX_TRIANGLES`](super::Surface::MAX_TRIANGLES).
    #[error("there are more triangles than the limit of {MAX_TRIANGLES}")]
    TooManyTriangles,
    /// There are more bodies and cavities than [`Surface::MAX_SHELLS`](super::Surface::MAX_SHELLS).
    #[error("there are more bodies and cavities than the limit of {MAX_SHELLS}")]
    TooManyShells,
    /// So many triangles are long and close together that they cannot be checked in reasonable time.
    #[error(
        "the surface has too many long, thin triangles to be checked; export it with a coarser tolerance"
    )]
    TooIntricate,
    /// The surface has a rim.
    #[error("the surface is open: {count} edges have a triangle on one side only, such as that from {} to {}", shown(edge[0]), shown(edge[1]))]
    #[non_exhaustive]
    Open {
        /// The number of edges on the rim.
        count: usize,
        /// The ends of one of them.
        edge: [Point; 2],
    },
    /// More than two triangles share an edge.
    #[error("the surface is not a manifold: {count} triangles meet in the edge from {} to {}; unite bodies that touch, and \
         remove inner walls", shown(edge[0]), shown(edge[1]))]
    #[non_exhaustive]
    BranchedEdge {
        /// The number of triangles.
        count: usize,
        /// The ends of the edge.
        edge: [Point; 2],
    },
    /// Two sheets of the surface touch in a vertex.
    #[error("the surface is not a manifold: it touches itself in the point {}", shown(*vertex))]
    #[non_exhaustive]
    PinchedVertex {
        /// The vertex.
        vertex: Point,
    },
    /// Two triangles cross, touch or lie on each other.
    #[error("the surface crosses or touches itself near {}; unite bodies that overlap", shown(*near))]
    #[non_exhaustive]
    Crossing {
        /// A point at or close to the contact.
        near: Point,
    },
    /// A curved cell is turned over in a part of it.
    #[error("a curved cell is folded near {}; mesh the part more finely there, or with a lower order", shown(*near))]
    #[non_exhaustive]
    Folded {
        /// A point of that part.
        near: Point,
    },
    /// A hole does not lie in the domain, or surrounds a part of its surface.
    #[error("a hole must lie within the domain, and surround no other surface; this fails near {}", shown(*near))]
    #[non_exhaustive]
    MisplacedHole {
        /// A vertex of the surface that is on the wrong side of another.
        near: Point,
    },
    /// Two regions have a part in common, and neither holds the other.
    #[error("regions {first} and {second} overlap near {}, and neither lies wholly inside the other", shown(*near))]
    #[non_exhaustive]
    RegionsOverlap {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
        /// A point on the edge of the common part.
        near: Point,
    },
    /// Two regions meet, and one of them does not consist of boxes there.
    #[error("regions {first} and {second} touch or overlap near {}; {ONLY_BOXES}", shown(*near))]
    #[non_exhaustive]
    RegionsMeet {
        /// The lower index.
        first: usize,
        /// The higher index.
        second: usize,
        /// A point at or close to the contact.
        near: Point,
    },
    /// A region meets the surface of the domain, and one of them does not consist of boxes there.
    #[error("region {region} touches or crosses the surface of the domain near {}; {ONLY_BOXES}", shown(*near))]
    #[non_exhaustive]
    RegionMeetsSurface {
        /// Its index.
        region: usize,
        /// A point at or close to the contact.
        near: Point,
    },
    /// A region reaches outside the domain, or into a hole.
    #[error("region {region} reaches outside the domain near {}", shown(*near))]
    #[non_exhaustive]
    RegionOutside {
        /// Its index.
        region: usize,
        /// A point of its surface.
        near: Point,
    },
    /// Other regions leave nothing of one, or it is so thin that its faces are joined.
    #[error(
        "nothing is left of region {region}: others cover it, or it is thinner than a millionth of the domain"
    )]
    #[non_exhaustive]
    RegionCovered {
        /// Its index.
        region: usize,
    },
    /// The faces of the regions cut each other into too many parts.
    #[error("the faces of the regions cut each other into more than {MAX_RECTANGLES} rectangles")]
    TooManyRectangles,
}

const ONLY_BOXES: &str = "only the solids of one file may touch, and bodies whose faces all lie across the axes, as those of boxes do";

impl Error {
    /// As [`crate::Error::regions`].
    pub(crate) fn regions(&self) -> Vec<usize> {
        match *self {
            Self::RegionMeetsSurface { region, .. }
            | Self::RegionOutside { region, .. }
            | Self::RegionCovered { region } => {
                vec![region]
            }
            Self::RegionsOverlap { first, second, .. } | Self::RegionsMeet { first, second, .. } => {
                vec![first, second]
            }
            _ => Vec::new(),
        }
    }
}

/// A point with the seven digits that CAD files have.
fn shown(point: Point) -> String {
    let [x, y, z] = point.map(|x| format!("{x:.6e}").parse().unwrap_or(x));
    format!("({x:?}, {y:?}, {z:?})")
}
