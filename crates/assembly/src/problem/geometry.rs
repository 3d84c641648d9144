//! The two kinds of domain, and the types that go with each.

use std::fmt::Debug;

use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::solid::vector::{add, scaled};
use heatbem_mesh::solid::{self, Surface};
use heatbem_mesh::{Boundary, ChoiceError, Frame, Location, Mesh, Partition, Point};
use heatbem_operators::Degree;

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

/// A subdomain, as far as it is alike in both dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Bulk {
    /// The innermost region that holds it.
    pub region: Option<usize>,
    /// In the plane its area. It is infinite if it is unbounded.
    pub volume: f64,
    /// The length or the area of its sides and interfaces.
    pub wall: f64,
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
    /// How regions cut the domain into subdomains.
    type Partition: Clone + Debug + Send + Sync;

    /// The names of the coordinates.
    const AXES: &'static [&'static str];
    #[doc(hidden)]
    const FOOTPRINT: Footprint;
    /// Whether elements in time serve regions and sources.
    #[doc(hidden)]
    const ELEMENTS_TAKE_REGIONS: bool;

    /// The number of sides.
    fn side_count(&self) -> usize;

    /// The length of a side, or its area.
    fn side_measure(&self, side: usize) -> f64;

    /// The diagonal of the bounding box.
    fn diameter(&self) -> f64;

    /// Whether the domain is unbounded.
    fn is_exterior(&self) -> bool;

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

    /// Whether it has faces that elements in time cannot follow.
    #[doc(hidden)]
    fn is_curved_solid(&self) -> bool {
        false
    }

    #[doc(hidden)]
    fn basis(degree: Degree) -> Basis;

    #[doc(hidden)]
    fn whole(&self) -> Self::Partition;

    #[doc(hidden)]
    fn cut_by(&self, regions: &[Self]) -> Result<Self::Partition, heatbem_mesh::Error>;

    #[doc(hidden)]
    fn bulks(partition: &Self::Partition) -> impl ExactSizeIterator<Item = Bulk>;

    #[doc(hidden)]
    fn region_of(partition: &Self::Partition, subdomain: usize) -> Option<usize>;

    /// The two subdomains at each piece of an interface.
    #[doc(hidden)]
    fn interfaces(partition: &Self::Partition) -> impl Iterator<Item = [usize; 2]>;

    /// Those of the pieces that come within `radius` of a point.
    #[doc(hidden)]
    fn interfaces_near(partition: &Self::Partition, point: Self::Point, radius: f64) -> Vec<[usize; 2]>;

    /// Whether a point lies in a subdomain or on its wall. On an interface in space, it does in only one of the two.
    #[doc(hidden)]
    fn holds(&self, partition: &Self::Partition, subdomain: usize, point: Self::Point) -> bool;

    /// The point at a `depth` under the wall of a subdomain. Its foot is the nearest to `point`, moved by the share `slide` of
    /// the way to the middle of its piece.
    #[doc(hidden)]
    fn under_wall(
        partition: &Self::Partition,
        subdomain: usize,
        point: Self::Point,
        slide: f64,
        depth: f64,
    ) -> Self::Point;

    /// The coarsest mesh whose slabs end at `times`.
    #[doc(hidden)]
    fn coarsest_mesh(
        &self,
        partition: &Self::Partition,
        times: &[f64],
    ) -> Result<Self::Mesh, heatbem_mesh::Error>;
}

impl Sealed for Boundary {}

impl Geometry for Boundary {
    type Point = Point;
    type Probe = [f64; 3];
    type Mesh = Mesh;
    type Frame = Frame;
    type Partition = Partition;

    const AXES: &'static [&'static str] = &["x", "y"];
    const FOOTPRINT: Footprint = Footprint { dense: 2500, fast: 4000, field: 1500 };
    const ELEMENTS_TAKE_REGIONS: bool = true;

    fn side_count(&self) -> usize {
        Boundary::side_count(self)
    }

    fn side_measure(&self, side: usize) -> f64 {
        self.side_length(side)
    }

    fn diameter(&self) -> f64 {
        Boundary::diameter(self)
    }

    fn is_exterior(&self) -> bool {
        Boundary::is_exterior(self)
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

    fn whole(&self) -> Partition {
        Partition::whole(self)
    }

    fn cut_by(&self, regions: &[Self]) -> Result<Partition, heatbem_mesh::Error> {
        Partition::new(self, regions)
    }

    fn bulks(partition: &Partition) -> impl ExactSizeIterator<Item = Bulk> {
        partition.subdomains().iter().map(|subdomain| {
            let boundary = subdomain.boundary();
            let wall = (0..boundary.side_count()).map(|side| boundary.side_length(side)).sum();
            Bulk { region: subdomain.region(), volume: boundary.area(), wall }
        })
    }

    fn region_of(partition: &Partition, subdomain: usize) -> Option<usize> {
        partition.subdomains()[subdomain].region()
    }

    fn interfaces(partition: &Partition) -> impl Iterator<Item = [usize; 2]> {
        let skeleton = partition.skeleton();
        (0..skeleton.side_count()).filter_map(|side| {
            Some([side, skeleton.twin(side)?.side].map(|face| partition.subdomain_of(face)))
        })
    }

    fn interfaces_near(partition: &Partition, point: Point, radius: f64) -> Vec<[usize; 2]> {
        let skeleton = partition.skeleton();
        let mut interfaces = Vec::new();
        if skeleton.nearest(point).distance > radius {
            return interfaces;
        }
        for (index, subdomain) in partition.subdomains().iter().enumerate() {
            let nearest = subdomain.boundary().nearest(point);
            let side = subdomain.sides().start + nearest.side;
            let distance_of = |s: f64| {
                let [x, y] = skeleton.point(side, s);
                (x - point[0]).hypot(y - point[1])
            };
            let sides = [
                (side, nearest.distance),
                (skeleton.previous_side(side), distance_of(0.0)),
                (skeleton.next_side(side), distance_of(1.0)),
            ];
            let twins = sides
                .into_iter()
                .filter(|&(_, distance)| distance <= radius)
                .filter_map(|(side, _)| skeleton.twin(side));
            interfaces.extend(twins.map(|twin| [index, partition.subdomain_of(twin.side)]));
        }
        interfaces
    }

    fn holds(&self, partition: &Partition, subdomain: usize, point: Point) -> bool {
        partition.subdomains()[subdomain].boundary().locate(point) != Location::Outside
    }

    fn under_wall(partition: &Partition, subdomain: usize, point: Point, slide: f64, depth: f64) -> Point {
        let boundary = partition.subdomains()[subdomain].boundary();
        let nearest = boundary.nearest(point);
        let s = nearest.s + slide * (0.5 - nearest.s);
        let (foot, normal) = (boundary.point(nearest.side, s), boundary.normal(nearest.side, s));
        [0, 1].map(|axis| foot[axis] - depth * normal[axis])
    }

    fn coarsest_mesh(&self, partition: &Partition, times: &[f64]) -> Result<Mesh, heatbem_mesh::Error> {
        Mesh::with_slabs(partition.skeleton(), times)
    }
}

impl Sealed for Surface {}

impl Geometry for Surface {
    type Point = solid::Point;
    type Probe = [f64; 4];
    type Mesh = solid::Mesh;
    type Frame = Self;
    type Partition = solid::Partition;

    const AXES: &'static [&'static str] = &["x", "y", "z"];
    const FOOTPRINT: Footprint = Footprint { dense: 2500, fast: 2500, field: 1500 };
    const ELEMENTS_TAKE_REGIONS: bool = false;

    fn side_count(&self) -> usize {
        Surface::side_count(self)
    }

    fn side_measure(&self, side: usize) -> f64 {
        self.side_area(side)
    }

    fn diameter(&self) -> f64 {
        Surface::diameter(self)
    }

    fn is_exterior(&self) -> bool {
        Surface::is_exterior(self)
    }

    fn is_curved_solid(&self) -> bool {
        self.is_curved()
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

    fn whole(&self) -> solid::Partition {
        solid::Partition::whole(self)
    }

    fn cut_by(&self, regions: &[Self]) -> Result<solid::Partition, heatbem_mesh::Error> {
        solid::Partition::new(self, regions)
    }

    fn bulks(partition: &solid::Partition) -> impl ExactSizeIterator<Item = Bulk> {
        let bulk = |subdomain: &solid::Subdomain| Bulk {
            region: subdomain.region(),
            volume: subdomain.volume(),
            wall: subdomain.area(),
        };
        partition.subdomains().iter().map(bulk)
    }

    fn region_of(partition: &solid::Partition, subdomain: usize) -> Option<usize> {
        partition.subdomains()[subdomain].region()
    }

    fn interfaces(partition: &solid::Partition) -> impl Iterator<Item = [usize; 2]> {
        partition.patches().iter().filter_map(subdomains_at)
    }

    fn interfaces_near(partition: &solid::Partition, point: solid::Point, radius: f64) -> Vec<[usize; 2]> {
        let places = partition.near(point, radius);
        places.iter().filter_map(|place| subdomains_at(&partition.patches()[place.patch])).collect()
    }

    fn holds(&self, partition: &solid::Partition, subdomain: usize, point: solid::Point) -> bool {
        self.locate(point) != solid::Location::Outside && partition.subdomain_at(point) == subdomain
    }

    fn under_wall(
        partition: &solid::Partition,
        subdomain: usize,
        point: solid::Point,
        slide: f64,
        depth: f64,
    ) -> solid::Point {
        let orientation = |patch: usize| partition.patches()[patch].orientation(subdomain);
        let Some(nearest) = partition.nearest(point, &|patch| orientation(patch).is_some()) else {
            return point;
        };
        let chart = &partition.patches()[nearest.patch].chart;
        let at = nearest.at.map(|x| x + slide * (0.5 - x));
        add(chart.point(at), scaled(chart.normal(at), -depth * orientation(nearest.patch).unwrap_or(0.0)))
    }

    /// It leaves out the interfaces.
    fn coarsest_mesh(&self, _: &solid::Partition, times: &[f64]) -> Result<solid::Mesh, heatbem_mesh::Error> {
        solid::Mesh::with_slabs(self, times)
    }
}

/// Those on either side of a patch, if it is an interface.
fn subdomains_at(patch: &solid::Patch) -> Option<[usize; 2]> {
    match patch.beyond {
        solid::Beyond::Subdomain(beyond) => Some([patch.subdomain, beyond]),
        solid::Beyond::Side(_) => None,
    }
}
