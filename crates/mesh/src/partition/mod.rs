//! A domain divided into subdomains by regions.
//!
//! The outlines of the domain and of the regions form a `Drawing`. Its `Nodes` cut the sides into the edges of a
//! plane `Graph`, in which a piece that several outlines share is one edge. The `Faces` of that graph which lie in
//! the domain are the subdomains.

mod crossings;
mod drawing;
mod faces;
mod graph;
mod nesting;
mod nodes;
mod origin;
mod subdomains;

use std::ops::Range;
use std::sync::Arc as Shared;

use crate::{Boundary, Error};
use crossings::EdgeIndex;
use drawing::Drawing;
use faces::Faces;
use graph::Graph;
use nodes::Nodes;
pub use origin::Origin;
use subdomains::Parts;

/// A domain cut by regions into connected subdomains, each with a boundary of its own. Cloning is cheap.
///
/// ```
/// use heatbem_mesh::{Boundary, Partition};
///
/// let wall = Boundary::polygon(&[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [0.0, 1.0]])?;
/// let layer = Boundary::polygon(&[[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0]])?;
/// let partition = Partition::new(&wall, &[layer])?;
/// let regions: Vec<_> = partition.subdomains().iter().map(|subdomain| subdomain.region()).collect();
/// assert_eq!(regions, [None, None, Some(0)]);
/// assert_eq!(partition.skeleton().side_count(), 12);
/// # Ok::<(), heatbem_mesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Partition(Shared<Data>);

#[derive(Debug)]
struct Data {
    skeleton: Boundary,
    subdomains: Vec<Subdomain>,
    /// For each side of the skeleton.
    origins: Vec<Origin>,
}

/// A connected part of a domain that lies in one region, or in none.
#[derive(Clone, Debug)]
pub struct Subdomain {
    boundary: Boundary,
    region: Option<usize>,
    sides: Range<usize>,
}

impl Partition {
    /// The most regions of a partition. Regions that are nested or meet in one point are compared in pairs, and this
    /// keeps that to seconds.
    pub const MAX_REGIONS: usize = 1000;

    /// The domain of `boundary` as one subdomain. Its skeleton is `boundary`.
    pub fn whole(boundary: &Boundary) -> Self {
        let sides = 0..boundary.side_count();
        let origins = sides.clone().map(|side| Origin::Side { side, s: [0.0, 1.0] }).collect();
        let subdomains = vec![Subdomain { boundary: boundary.clone(), region: None, sides }];
        Self(Shared::new(Data { skeleton: boundary.clone(), subdomains, origins }))
    }

    /// The domain of `boundary`, cut by the domains of `regions`.
    ///
    /// Regions may touch each other and the boundary, and may enclose holes of the domain. Where one lies inside
    /// another, the inner one holds. Subdomains in no region come first, and the others follow in order of their
    /// regions. Equal input gives equal skeletons.
    ///
    /// Outlines are joined where they come within 1e-9 of the domain's [diameter](Boundary::diameter), plus a few
    /// ulps of the coordinates. For an exterior domain that diameter includes the regions. The regions give way to
    /// the domain, and later regions to earlier ones. A side is cut only where three or more sides meet. Segments
    /// and circular arcs may be tangent anywhere, but a [curve](crate::Outline::curve) only at a vertex: elsewhere
    /// it counts as crossing.
    ///
    /// The cost is O(n log n) for n sides, unless the bounding boxes of many of them overlap.
    ///
    /// # Errors
    /// [`TooManyRegions`](Error::TooManyRegions), [`RegionUnbounded`](Error::RegionUnbounded),
    /// [`RegionOutside`](Error::RegionOutside), [`RegionsOverlap`](Error::RegionsOverlap),
    /// [`RegionsIdentical`](Error::RegionsIdentical), [`RegionCovered`](Error::RegionCovered),
    /// [`Pinch`](Error::Pinch) and [`RegionTooThin`](Error::RegionTooThin), which name the
    /// [regions](Error::regions), and [`AlreadyDivided`](Error::AlreadyDivided).
    pub fn new(boundary: &Boundary, regions: &[Boundary]) -> Result<Self, Error> {
        if regions.is_empty() {
            return Ok(Self::whole(boundary));
        }
        if regions.len() > Self::MAX_REGIONS {
            return Err(Error::TooManyRegions { count: regions.len(), limit: Self::MAX_REGIONS });
        }
        if let Some(region) = regions.iter().position(Boundary::is_exterior) {
            return Err(Error::RegionUnbounded { region });
        }
        if boundary.has_interfaces() || regions.iter().any(Boundary::has_interfaces) {
            return Err(Error::AlreadyDivided);
        }
        let drawing = Drawing::new(boundary, regions);
        let graph = Graph::new(&drawing, Nodes::new(&drawing))?;
        let index = EdgeIndex::new(&graph);
        index.check_apart(&drawing)?;
        let faces = Faces::new(&drawing, &graph, &index);
        let innermost = nesting::innermost_shapes(&drawing, &graph, &faces)?;
        Ok(Self::of(subdomains::parts(&drawing, &graph, &faces, &innermost)?))
    }

    fn of(Parts { subdomains: parts, origins }: Parts) -> Self {
        let twin = |origin: &Origin| if let Origin::Interface(twin) = *origin { Some(twin) } else { None };
        let boundaries: Vec<Boundary> = parts.iter().map(|part| part.0.clone()).collect();
        let skeleton = Boundary::joined(&boundaries, origins.iter().map(twin).collect());
        let mut sides = 0..0;
        let subdomain = |(boundary, region): (Boundary, _)| {
            sides = sides.end..sides.end + boundary.side_count();
            Subdomain { boundary, region, sides: sides.clone() }
        };
        Self(Shared::new(Data { skeleton, subdomains: parts.into_iter().map(subdomain).collect(), origins }))
    }

    /// The sides of all subdomains in turn, so that each interface is there twice. This is what is meshed.
    ///
    /// A normal points out of the side's own subdomain. [`Boundary::locate`] finds a point of an interface to be on it.
    pub fn skeleton(&self) -> &Boundary {
        &self.0.skeleton
    }

    /// The subdomains.
    pub fn subdomains(&self) -> &[Subdomain] {
        &self.0.subdomains
    }

    /// What a side of the skeleton is.
    ///
    /// # Panics
    /// If there is no such side.
    pub fn origin(&self, side: usize) -> Origin {
        self.0.origins[side]
    }

    /// The side of the domain's boundary that a side of the skeleton lies on; `None` for an interface.
    ///
    /// # Panics
    /// If there is no such side.
    pub fn outer_side(&self, side: usize) -> Option<usize> {
        if let Origin::Side { side, .. } = self.origin(side) { Some(side) } else { None }
    }

    /// The number of the subdomain that a side of the skeleton belongs to.
    pub fn subdomain_of(&self, side: usize) -> usize {
        self.0.subdomains.partition_point(|subdomain| subdomain.sides.end <= side)
    }
}

impl Subdomain {
    /// Its boundary.
    pub fn boundary(&self) -> &Boundary {
        &self.boundary
    }

    /// The innermost region that it lies in.
    pub fn region(&self) -> Option<usize> {
        self.region
    }

    /// The numbers of its sides in the skeleton.
    pub fn sides(&self) -> Range<usize> {
        self.sides.clone()
    }
}
