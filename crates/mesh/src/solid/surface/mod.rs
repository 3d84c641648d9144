//! The closed surface of a domain in space.

mod choice;
mod cuboid;
mod curved;
mod facets;
mod locate;
mod pieces;
mod round;

use std::sync::Arc;

pub use facets::Faceting;
pub use locate::{Location, Nearest};

use super::bounds::{Bounds, BoxTree};
use super::chart::Chart;
use super::lift::Lift;
use super::vector::{between, cross, distance, dot, sub};
use super::{Error, Point, Triangle};

/// The boundary of a domain in space: closed shells of triangles, which are grouped into *sides*.
///
/// Triangles meet edge to edge, and their normals point out of the domain. On a [sphere](Self::sphere), a
/// [cylinder](Self::cylinder) or [curved cells](Self::from_cells) they only stand for the curved faces, to which all
/// [points](Self::point), distances, areas and volumes refer. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Surface(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    shells: Shells,
    sides: Vec<Side>,
    exterior: bool,
    bounds: Bounds,
    /// How far a triangle is from its face, at most.
    sag: f64,
    tree: BoxTree,
}

/// Oriented triangles, each with its side, and for each side its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shells {
    pub vertices: Vec<Point>,
    pub corners: Vec<[u32; 3]>,
    pub sides: Vec<u32>,
    pub names: Vec<Option<String>>,
    /// The curved faces, and for each triangle the part of one that it stands for. Both are empty if there are none.
    pub charts: Vec<Chart>,
    pub lifts: Vec<Option<Lift>>,
}

impl Shells {
    pub fn triangle(&self, index: usize) -> Triangle {
        Triangle(self.corners[index].map(|vertex| self.point(vertex)))
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        (0..self.corners.len()).map(|index| self.triangle(index))
    }

    pub fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize]
    }

    pub fn tree(&self) -> BoxTree {
        BoxTree::new(&(0..self.corners.len()).map(|index| self.bounds_of(index)).collect::<Vec<_>>())
    }

    /// With all normals the other way.
    pub fn turned(mut self) -> Self {
        self.corners.iter_mut().for_each(|corners| corners.swap(1, 2));
        self.lifts.iter_mut().flatten().for_each(|lift| lift.corners.swap(1, 2));
        self
    }

    /// Adds the triangles of `other`, with its sides after these.
    pub fn append(&mut self, other: &Self) {
        if !other.charts.is_empty() {
            let renumbered = |lift: Lift| Lift { chart: self.charts.len() + lift.chart, ..lift };
            self.lifts.resize(self.corners.len(), None);
            self.lifts.extend(other.lifts.iter().map(|lift| lift.map(renumbered)));
            self.charts.extend_from_slice(&other.charts);
        }
        let vertices = self.vertices.len() as u32;
        self.corners.extend(other.corners.iter().map(|corners| corners.map(|vertex| vertices + vertex)));
        self.sides.extend(other.sides.iter().map(|side| self.names.len() as u32 + side));
        self.vertices.extend(&other.vertices);
        self.names.extend(other.names.iter().cloned());
    }

    /// The triangles that stand for no curved face.
    pub fn flat_ones(&self) -> impl Iterator<Item = usize> {
        (0..self.corners.len()).filter(|&triangle| self.lift(triangle).is_none())
    }
}

#[derive(Clone, Copy, Debug)]
struct Side {
    area: f64,
    point: Point,
}

/// Refuses a `size` whose eighth power may overflow, or that has few digits left within these bounds.
pub(super) fn check_size(size: f64, bounds: &Bounds) -> Result<(), Error> {
    let offset = bounds.magnitude();
    if (1e-30..=1e30).contains(&size) && size >= 1e-9 * offset {
        Ok(())
    } else {
        Err(Error::BadSize { size, offset })
    }
}

impl Surface {
    /// From sound shells whose normals point out of the domain.
    pub(super) fn assemble(shells: Shells, exterior: bool) -> Self {
        let of_vertices = Bounds::of(shells.vertices.iter().copied());
        Self(Arc::new(Shared {
            sides: measure_sides(&shells),
            bounds: shells.charts.iter().map(Chart::bounds).fold(of_vertices, Bounds::union),
            sag: (0..shells.lifts.len()).map(|triangle| shells.sag(triangle)).fold(0.0, f64::max),
            tree: shells.tree(),
            shells,
            exterior,
        }))
    }

    pub(super) fn shells(&self) -> &Shells {
        &self.0.shells
    }

    /// The same surface as the boundary of everything else: of the space around a body, or the other way round.
    #[must_use]
    pub fn complement(&self) -> Self {
        Self::assemble(self.0.shells.clone().turned(), !self.0.exterior)
    }

    /// Whether the domain is unbounded.
    pub fn is_exterior(&self) -> bool {
        self.0.exterior
    }

    /// The vertices.
    pub fn vertices(&self) -> &[Point] {
        &self.0.shells.vertices
    }

    /// For each triangle the numbers of its vertices.
    pub fn corners(&self) -> &[[u32; 3]] {
        &self.0.shells.corners
    }

    /// The number of triangles.
    #[allow(clippy::len_without_is_empty, reason = "a surface is never empty")]
    pub fn len(&self) -> usize {
        self.corners().len()
    }

    /// A triangle. Panics if there is none of that number.
    pub fn triangle(&self, index: usize) -> Triangle {
        self.0.shells.triangle(index)
    }

    /// The side that a triangle is part of. Panics if there is no such triangle.
    pub fn side_of(&self, triangle: usize) -> usize {
        self.0.shells.sides[triangle] as usize
    }

    /// The number of sides.
    pub fn side_count(&self) -> usize {
        self.0.sides.len()
    }

    /// The area of a side. Panics if there is no such side.
    pub fn side_area(&self, side: usize) -> f64 {
        self.0.sides[side].area
    }

    /// A point on a side, near its middle. Panics if there is no such side.
    pub fn side_point(&self, side: usize) -> Point {
        self.0.sides[side].point
    }

    /// The name of a side, if it has one. Panics if there is no such side.
    pub fn side_name(&self, side: usize) -> Option<&str> {
        self.0.shells.names[side].as_deref()
    }

    /// The area of all sides.
    pub fn area(&self) -> f64 {
        self.0.sides.iter().map(|side| side.area).sum()
    }

    /// The volume of the domain; infinite if it is unbounded.
    pub fn volume(&self) -> f64 {
        let origin = self.vertices()[0];
        let flat = self.shells().flat_ones().map(|index| cone_volume(origin, &self.triangle(index)));
        let curved = self.shells().oriented_charts().into_iter().map(|(chart, _)| chart.cone_volume(origin));
        if self.is_exterior() { f64::INFINITY } else { flat.chain(curved).sum() }
    }

    /// The diagonal of the bounding box.
    pub fn diameter(&self) -> f64 {
        self.0.bounds.diagonal()
    }

    /// The lowest and the highest corner of the smallest box around the surface.
    pub fn bounding_box(&self) -> [Point; 2] {
        [self.0.bounds.low, self.0.bounds.high]
    }
}

/// Surfaces are equal if their triangles, sides and domains are.
impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.shells == other.0.shells
    }
}

/// The volume between `apex` and a triangle, positive if the normal points away from the apex.
pub(super) fn cone_volume(apex: Point, triangle: &Triangle) -> f64 {
    let [a, b, c] = triangle.0;
    dot(sub(a, apex), cross(sub(b, a), sub(c, a))) / 6.0
}

/// The point of a side is its centre of gravity if that lies on it, and else the nearest centre of a triangle.
fn measure_sides(shells: &Shells) -> Vec<Side> {
    let triangles =
        || shells.sides.iter().enumerate().map(|(index, &side)| (side as usize, shells.triangle(index)));
    let mut sides = vec![Side { area: 0.0, point: [0.0; 3] }; shells.names.len()];
    for (side, triangle) in triangles() {
        let (side, area) = (&mut sides[side], triangle.area());
        side.area += area;
        side.point = between(side.point, triangle.centroid(), area / side.area);
    }
    let mut best = vec![(f64::INFINITY, [0.0; 3]); sides.len()];
    for (index, (side, triangle)) in triangles().enumerate() {
        let centre = sides[side].point;
        let is_on = shells.nearest_on(index, centre).1 <= 1e-9 * triangle.diameter();
        let point = if is_on { centre } else { shells.point_on(index, [1.0 / 3.0; 2]) };
        if distance(point, centre) < best[side].0 {
            best[side] = (distance(point, centre), point);
        }
    }
    sides.iter_mut().for_each(|side| side.area = 0.0);
    for index in shells.flat_ones() {
        sides[shells.sides[index] as usize].area += shells.triangle(index).area();
    }
    shells.oriented_charts().iter().for_each(|(chart, side)| sides[*side].area += chart.area());
    sides.iter().zip(best).map(|(side, (_, point))| Side { point, ..*side }).collect()
}
