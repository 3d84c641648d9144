//! The two kinds of domain, and the types that go with each.

use std::fmt::Debug;

use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::solid::{self, Surface};
use heatbem_mesh::{Boundary, ChoiceError, Frame, Mesh, Point};
use heatbem_operators::Degree;

use super::interior::{Composite, Homogeneous, Interior};
use crate::engine::basis::{Basis, Shape};

/// The bytes that a step holds for each unknown.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// Apart from a dense matrix, and apart from a near and far field: meshes, trees, samples, Krylov vectors, and what
    /// the allocator keeps.
    pub(crate) dense: u64,
    pub(crate) fast: u64,
    /// The near and far field, on the meshes where they are smallest.
    pub(crate) field: u64,
}

pub trait Sealed {}

/// What bounds a domain: a [`Boundary`] in the plane, or a [`Surface`] in space. There are no others.
pub trait Geometry: Sealed + Clone + Debug + Send + Sync + 'static {
    /// `[x, y]` or `[x, y, z]`.
    type Point: Copy + Debug + Default + PartialEq + AsRef<[f64]> + AsMut<[f64]> + Send + Sync;
    /// A time and a point: `[t, x, y]` or `[t, x, y, z]`.
    type Probe: Copy + Debug + Default + PartialEq + AsRef<[f64]> + AsMut<[f64]> + Send + Sync;
    /// A mesh of the boundary in space and time.
    type Mesh: Refinable;
    /// What all meshes that refine one another share.
    type Frame;
    #[doc(hidden)]
    type Interior: Interior;

    /// The names of the coordinates.
    const AXES: &'static [&'static str];
    #[doc(hidden)]
    const FOOTPRINT: Footprint;

    /// The number of sides.
    fn side_count(&self) -> usize;

    /// The length of a side, or its area.
    fn side_measure(&self, side: usize) -> f64;

    /// The diagonal of the bounding box.
    fn diameter(&self) -> f64;

    /// The side on which a point lies, as [`Boundary::side_at`] and [`Surface::side_at`] find it.
    ///
    /// # Errors
    /// If there is none, or more than one.
    fn side_at(&self, point: Self::Point) -> Result<usize, ChoiceError>;

    /// The sides that lie wholly in the closed box with this lowest and this highest corner.
    ///
    /// # Errors
    /// If there are none, or the corners are not in order.
    fn sides_within(&self, corners: [Self::Point; 2]) -> Result<Vec<usize>, ChoiceError>;

    /// The frame of a mesh.
    fn frame(mesh: &Self::Mesh) -> &Self::Frame;

    /// The probe at the time `t` and the point `x`.
    fn probe(t: f64, x: Self::Point) -> Self::Probe {
        let mut probe = Self::Probe::default();
        probe.as_mut()[0] = t;
        probe.as_mut()[1..].copy_from_slice(x.as_ref());
        probe
    }

    /// The time of a probe.
    fn time_of(probe: Self::Probe) -> f64 {
        probe.as_ref()[0]
    }

    /// Its point.
    fn point_of(probe: Self::Probe) -> Self::Point {
        let mut point = Self::Point::default();
        point.as_mut().copy_from_slice(&probe.as_ref()[1..]);
        point
    }

    #[doc(hidden)]
    fn basis(degree: Degree) -> Basis;

    #[doc(hidden)]
    fn empty_interior(&self) -> Self::Interior;

    /// The coarsest mesh whose slabs end at `times`.
    #[doc(hidden)]
    fn coarsest_mesh(
        &self,
        interior: &Self::Interior,
        times: &[f64],
    ) -> Result<Self::Mesh, heatbem_mesh::Error>;
}

impl Sealed for Boundary {}

impl Geometry for Boundary {
    type Point = Point;
    type Probe = [f64; 3];
    type Mesh = Mesh;
    type Frame = Frame;
    type Interior = Composite;

    const AXES: &'static [&'static str] = &["x", "y"];
    const FOOTPRINT: Footprint = Footprint { dense: 2500, fast: 4000, field: 1500 };

    fn side_count(&self) -> usize {
        Boundary::side_count(self)
    }

    fn side_measure(&self, side: usize) -> f64 {
        self.side_length(side)
    }

    fn diameter(&self) -> f64 {
        Boundary::diameter(self)
    }

    fn side_at(&self, point: Self::Point) -> Result<usize, ChoiceError> {
        Boundary::side_at(self, point)
    }

    fn sides_within(&self, corners: [Self::Point; 2]) -> Result<Vec<usize>, ChoiceError> {
        Boundary::sides_within(self, corners)
    }

    fn frame(mesh: &Mesh) -> &Frame {
        mesh.frame()
    }

    fn basis(degree: Degree) -> Basis {
        Basis { shape: Shape::Segment, degree }
    }

    fn empty_interior(&self) -> Composite {
        Composite::new(self)
    }

    fn coarsest_mesh(&self, interior: &Composite, times: &[f64]) -> Result<Mesh, heatbem_mesh::Error> {
        Mesh::with_slabs(interior.partition.skeleton(), times)
    }
}

impl Sealed for Surface {}

impl Geometry for Surface {
    type Point = solid::Point;
    type Probe = [f64; 4];
    type Mesh = solid::Mesh;
    type Frame = Self;
    type Interior = Homogeneous;

    const AXES: &'static [&'static str] = &["x", "y", "z"];
    const FOOTPRINT: Footprint = Footprint { dense: 2500, fast: 2500, field: 1500 };

    fn side_count(&self) -> usize {
        Surface::side_count(self)
    }

    fn side_measure(&self, side: usize) -> f64 {
        self.side_area(side)
    }

    fn diameter(&self) -> f64 {
        Surface::diameter(self)
    }

    fn side_at(&self, point: Self::Point) -> Result<usize, ChoiceError> {
        Surface::side_at(self, point)
    }

    fn sides_within(&self, corners: [Self::Point; 2]) -> Result<Vec<usize>, ChoiceError> {
        Surface::sides_within(self, corners)
    }

    fn frame(mesh: &solid::Mesh) -> &Self {
        mesh.surface()
    }

    fn basis(degree: Degree) -> Basis {
        Basis { shape: Shape::Triangle, degree }
    }

    fn empty_interior(&self) -> Homogeneous {
        Homogeneous
    }

    fn coarsest_mesh(&self, _: &Homogeneous, times: &[f64]) -> Result<solid::Mesh, heatbem_mesh::Error> {
        solid::Mesh::with_slabs(self, times)
    }
}
