//! The outlines of a domain and of its regions, laid over each other.

use crate::bounds::Bounds;
use crate::outline::contact::cusp_reach;
use crate::outline::curve_resolution;
use crate::{Boundary, Error, Point};

/// The distance within which outlines are joined, over the diameter. It forgives coordinates of ten digits, and is
/// far above the 1e-12 within which [`Boundary::locate`] cannot tell two sides apart.
const TOLERANCE: f64 = 1e-9;
/// The same in ulps, for a domain far from the origin: a point and the side that it lies on are each rounded, perhaps
/// to sixteen digits.
const TOLERANCE_ULPS: f64 = 8.0;

/// The shape that is the domain. Region k is shape k + 1.
pub(super) const DOMAIN: usize = 0;

/// The region that a shape is; `None` for the domain.
pub(super) fn region_of(shape: usize) -> Option<usize> {
    shape.checked_sub(1)
}

pub(super) struct Drawing {
    /// The domain, and then the regions.
    pub shapes: Vec<Boundary>,
    /// The sides of all shapes in turn. Those of the domain keep their numbers.
    pub sides: Boundary,
    /// The first side of each shape.
    first_sides: Vec<usize>,
    /// The distance within which outlines are joined.
    pub tolerance: f64,
    /// The rounding error of a point of a curve.
    pub resolution: f64,
}

impl Drawing {
    pub fn new(domain: &Boundary, regions: &[Boundary]) -> Self {
        let shapes: Vec<Boundary> = std::iter::once(domain).chain(regions).cloned().collect();
        let sides = Boundary::joined(&shapes, Vec::new());
        let first_side =
            |next: &mut usize, shape: &Boundary| Some(std::mem::replace(next, *next + shape.side_count()));
        let first_sides = shapes.iter().scan(0, first_side).collect();
        let bounds = Bounds::of(if domain.is_exterior() { &sides } else { domain }.bounding_box());
        let tolerance = TOLERANCE * bounds.diagonal() + TOLERANCE_ULPS * bounds.ulp();
        Self { shapes, sides, first_sides, tolerance, resolution: curve_resolution(&bounds) }
    }

    pub fn shape_of(&self, side: usize) -> usize {
        self.first_sides.partition_point(|&first| first <= side) - 1
    }

    /// The parameter of the point of `side` that is nearest to `point`, if it is within `radius`.
    pub fn project(&self, point: Point, side: usize, radius: f64) -> Option<f64> {
        let shape = self.shape_of(side);
        let near = self.shapes[shape].sides_near(point, radius);
        near.iter().find(|near| self.first_sides[shape] + near.side == side).map(|near| near.s)
    }

    /// The distance from a node beyond which an edge of `shape` has parted from a tangent edge.
    pub fn cusp_reach(&self, shape: usize) -> f64 {
        cusp_reach(self.resolution, self.shapes[shape].diameter())
    }

    /// The error for a part of `shape` that the tolerance does not resolve. For the domain it names the region that
    /// is nearest.
    pub fn too_thin(&self, shape: usize, near: Point) -> Error {
        let region = region_of(shape).unwrap_or_else(|| {
            let distances = self.shapes[1..].iter().map(|region| region.nearest(near).distance).enumerate();
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(region, _)| region)
        });
        Error::RegionTooThin { region, near, tolerance: self.tolerance }
    }

    /// The error for two shapes whose outlines cross, or of which neither holds the other.
    pub fn conflict(&self, [a, b]: [usize; 2], near: Point) -> Error {
        match [a.min(b), a.max(b)].map(region_of) {
            [None, Some(region)] => Error::RegionOutside { region, near },
            [Some(first), Some(second)] if first != second => Error::RegionsOverlap { first, second, near },
            _ => self.too_thin(a, near),
        }
    }
}
