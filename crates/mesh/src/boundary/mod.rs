//! The boundary of a plane domain.

mod choice;
pub(crate) mod locate;
pub(crate) mod nearest;

use std::fmt;
use std::ops::Range;
use std::sync::Arc as Shared;

use crate::bounds::Bounds;
use crate::outline::Side;
use crate::outline::pieces::ArcIndex;
use crate::vector::{norm, scaled};
use crate::{Error, Outline, Point};

/// The boundary Γ of a connected plane domain: an outline with holes, or the obstacles in an exterior domain.
///
/// Sides are numbered through the outlines in order, the outer one first. Cloning is cheap. Methods that take
/// a `side` panic if it is not below [`side_count`](Self::side_count).
///
/// ```
/// use heatbem_mesh::{Boundary, Location, Outline};
///
/// let plate = Outline::polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]])?;
/// let boundary = Boundary::interior(plate, vec![Outline::circle([1.0, 0.5], 0.25)?])?;
/// assert_eq!(boundary.side_count(), 5);
/// assert_eq!(boundary.locate([0.5, 0.5]), Location::Inside);
/// assert_eq!(boundary.locate([1.0, 0.5]), Location::Outside);
/// // Normals point out of the domain, and so into the hole.
/// assert!((boundary.normal(4, 0.0)[0] + 1.0).abs() < 1e-14);
/// # Ok::<(), heatbem_mesh::Error>(())
/// ```
#[derive(Clone)]
pub struct Boundary(Shared<Data>);

struct Data {
    outlines: Vec<Outline>,
    /// The sides of each outline.
    ranges: Vec<Range<usize>>,
    /// The outline of each side.
    owners: Vec<usize>,
    pieces: ArcIndex,
    bounds: Bounds,
    exterior: bool,
    /// For each outline, whether its domain lies inside it.
    encloses: Vec<bool>,
    /// For each side; empty unless this is a skeleton with interfaces.
    twins: Vec<Option<Twin>>,
}

/// The other face of an interface, in the [skeleton](crate::Partition::skeleton) of a domain with regions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Twin {
    /// The side.
    pub side: usize,
    /// Whether its parameter runs the other way, as 1 − s.
    pub reversed: bool,
}

impl Boundary {
    /// The boundary of the inside of a polygon.
    ///
    /// # Errors
    /// Those of [`Outline::polygon`].
    pub fn polygon(vertices: &[Point]) -> Result<Self, Error> {
        Self::interior(Outline::polygon(vertices)?, Vec::new())
    }

    /// The boundary of a disk.
    ///
    /// # Errors
    /// Those of [`Outline::circle`].
    pub fn circle(center: Point, radius: f64) -> Result<Self, Error> {
        Self::interior(Outline::circle(center, radius)?, Vec::new())
    }

    /// The boundary of what is inside `outer` and outside the `holes`.
    ///
    /// # Errors
    /// [`Crossing`](Error::Crossing) if two outlines cross or touch, [`HoleOutside`](Error::HoleOutside) and
    /// [`Nested`](Error::Nested).
    pub fn interior(outer: Outline, mut holes: Vec<Outline>) -> Result<Self, Error> {
        holes.insert(0, outer);
        Self::new(holes, false)
    }

    /// The boundary of the unbounded domain outside the `obstacles`.
    ///
    /// # Errors
    /// [`NoObstacle`](Error::NoObstacle), [`Crossing`](Error::Crossing) if two outlines cross or touch, and
    /// [`Nested`](Error::Nested).
    pub fn exterior(obstacles: Vec<Outline>) -> Result<Self, Error> {
        if obstacles.is_empty() { Err(Error::NoObstacle) } else { Self::new(obstacles, true) }
    }

    pub(crate) fn new(outlines: Vec<Outline>, exterior: bool) -> Result<Self, Error> {
        let encloses = (0..outlines.len()).map(|outline| outline == 0 && !exterior).collect();
        let boundary = Self::unchecked(outlines, encloses, exterior, Vec::new());
        if boundary.0.outlines.len() > 1 {
            boundary.0.pieces.check_apart(&boundary.0.outlines)?;
            boundary.check_nesting()?;
        }
        Ok(boundary)
    }

    /// The sides of all `parts` in turn, which touch along `twins`.
    pub(crate) fn joined(parts: &[Self], twins: Vec<Option<Twin>>) -> Self {
        let twins = if twins.iter().any(Option::is_some) { twins } else { Vec::new() };
        let outlines = parts.iter().flat_map(|part| part.0.outlines.clone()).collect();
        let encloses = parts.iter().flat_map(|part| part.0.encloses.clone()).collect();
        Self::unchecked(outlines, encloses, parts.iter().any(Self::is_exterior), twins)
    }

    fn unchecked(
        outlines: Vec<Outline>,
        encloses: Vec<bool>,
        exterior: bool,
        twins: Vec<Option<Twin>>,
    ) -> Self {
        let (mut ranges, mut owners, mut bounds) = (Vec::new(), Vec::new(), Bounds::EMPTY);
        for (index, outline) in outlines.iter().enumerate() {
            ranges.push(owners.len()..owners.len() + outline.sides.len());
            owners.resize(ranges[index].end, index);
            bounds = bounds.union(outline.bounds);
        }
        let pieces = ArcIndex::new(&outlines);
        Self(Shared::new(Data { outlines, ranges, owners, pieces, bounds, exterior, encloses, twins }))
    }

    /// Outlines do not cross, so one point of each tells which others enclose it.
    fn check_nesting(&self) -> Result<(), Error> {
        let first_hole = usize::from(!self.0.exterior);
        for index in first_hole..self.0.outlines.len() {
            let mut crossed = Vec::new();
            let point = self.point(self.0.ranges[index].start, 0.0);
            self.cast_ray(point, Some(index), |outline| crossed.push(outline));
            crossed.sort_unstable();
            let mut enclosing = crossed.chunk_by(|a, b| a == b).filter(|c| c.len() % 2 == 1).map(|c| c[0]);
            if !self.0.exterior && enclosing.next() != Some(0) {
                return Err(Error::HoleOutside { hole: index - first_hole });
            }
            if let Some(outer) = enclosing.next() {
                return Err(Error::Nested { inner: index - first_hole, outer: outer - first_hole });
            }
        }
        Ok(())
    }

    pub(crate) fn side(&self, side: usize) -> &Side {
        let outline = self.0.owners[side];
        &self.0.outlines[outline].sides[side - self.0.ranges[outline].start]
    }

    /// The sides of the outline to which `side` belongs.
    pub(crate) fn outline_of(&self, side: usize) -> Range<usize> {
        self.0.ranges[self.0.owners[side]].clone()
    }

    /// The number of sides of all outlines together.
    pub fn side_count(&self) -> usize {
        self.0.owners.len()
    }

    /// The sides of each outline.
    pub fn outlines(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        self.0.ranges.iter().cloned()
    }

    /// The side that starts where `side` ends, at s = 1. On an outline of one side that is `side` itself.
    pub fn next_side(&self, side: usize) -> usize {
        let outline = self.outline_of(side);
        if side + 1 == outline.end { outline.start } else { side + 1 }
    }

    /// The side that ends where `side` starts, at s = 0.
    pub fn previous_side(&self, side: usize) -> usize {
        let outline = self.outline_of(side);
        if side == outline.start { outline.end - 1 } else { side - 1 }
    }

    /// The other face of `side`, if it is an interface in a [skeleton](crate::Partition::skeleton).
    pub fn twin(&self, side: usize) -> Option<Twin> {
        self.0.twins.get(side).copied().flatten()
    }

    pub(crate) fn has_interfaces(&self) -> bool {
        !self.0.twins.is_empty()
    }

    /// Whether the domain is unbounded.
    pub fn is_exterior(&self) -> bool {
        self.0.exterior
    }

    /// The area of the domain; infinite if it is unbounded.
    pub fn area(&self) -> f64 {
        let areas = self.0.outlines.iter().zip(&self.0.encloses);
        let signed =
            areas.map(|(outline, &encloses)| if encloses { outline.area() } else { -outline.area() });
        if self.is_exterior() { f64::INFINITY } else { signed.sum() }
    }

    /// The arc length of a side.
    pub fn side_length(&self, side: usize) -> f64 {
        self.side(side).chain.length()
    }

    /// Whether a side is a straight segment between two vertices.
    pub fn is_straight(&self, side: usize) -> bool {
        self.side(side).is_straight()
    }

    /// The point of a side at the parameter `s`, which is clamped to [0, 1].
    pub fn point(&self, side: usize, s: f64) -> Point {
        self.side(side).chain.at(s.clamp(0.0, 1.0)).rounded()
    }

    /// The unit normal of a side at `s`, which is clamped to [0, 1]. It points out of the domain.
    pub fn normal(&self, side: usize, s: f64) -> [f64; 2] {
        let [x, y] = self.side(side).chain.tangent(s.clamp(0.0, 1.0));
        let length = norm([x, y]);
        scaled([y / length, -x / length], self.orientation(side))
    }

    /// +1 if the domain lies to the left of a side as s grows, else −1.
    ///
    /// With the velocity v = dγ/ds, the normal is `orientation` · (v_y, −v_x) / |v|.
    pub fn orientation(&self, side: usize) -> f64 {
        let outline = self.0.owners[side];
        if self.0.outlines[outline].counter_clockwise == self.0.encloses[outline] { 1.0 } else { -1.0 }
    }

    /// The lower left and upper right corners of the smallest box along the axes that holds all outlines.
    pub fn bounding_box(&self) -> [Point; 2] {
        [self.0.bounds.low, self.0.bounds.high]
    }

    /// The diagonal of the [bounding box](Self::bounding_box): at most √2 times the true diameter.
    pub fn diameter(&self) -> f64 {
        self.0.bounds.diagonal()
    }
}

/// Boundaries are equal if they were built from the same numbers.
impl PartialEq for Boundary {
    fn eq(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.0, &other.0)
            || (self.0.exterior == other.0.exterior && self.0.outlines == other.0.outlines)
    }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary")
            .field("outlines", &self.0.outlines)
            .field("exterior", &self.0.exterior)
            .finish()
    }
}
