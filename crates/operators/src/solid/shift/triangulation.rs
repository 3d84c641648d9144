//! The triangles on which all spaces and operators at a shift live.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Mesh, Point, Triangle};

use crate::error::{Error, check_finite};
use crate::solid::continuous::seams::Seams;
use crate::solid::measure::cache::{MeasureCache, Piece};

/// The least height of a triangle over the size of the surface. Measures round the coordinates to a tenth of that.
const THINNEST: f64 = 1e-9;

/// Flat triangles, with the integrals over their pairs that all shifts and all four operators share. Those take up to
/// 512 MB. Clones are cheap.
#[derive(Clone)]
pub struct Triangulation(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub pieces: Vec<Piece>,
    /// The numbers of each triangle's vertices, if the caller has given them.
    pub corners: Option<Vec<[usize; 3]>>,
    /// Or why there are no continuous functions.
    pub seams: Result<Seams, Error>,
    /// The diagonal of the bounding box, and the unit of the measures.
    pub size: f64,
    pub measures: MeasureCache,
}

impl Triangulation {
    /// Exactly these `triangles`, each by the numbers of three `vertices`. They run anticlockwise round the normal, which
    /// points out of the domain.
    ///
    /// Triangles may touch only in common vertices and edges. The surface has to be closed only for
    /// [continuous](super::Space::continuous) functions.
    ///
    /// # Errors
    /// [`Error::NoTriangles`]; [`Error::UnknownVertex`]; [`Error::NotFinite`] for a vertex that is not;
    /// [`Error::DegenerateTriangle`] for a height below 1e-9 of the size of the surface, or 1e-13 of its coordinates.
    pub fn new(vertices: &[Point], triangles: &[[usize; 3]]) -> Result<Self, Error> {
        if triangles.is_empty() {
            return Err(Error::NoTriangles);
        }
        check_finite(vertices.as_flattened(), "a vertex")?;
        let mut pieces = Vec::new();
        for (triangle, corners) in triangles.iter().enumerate() {
            if let Some(&vertex) = corners.iter().find(|&&vertex| vertex >= vertices.len()) {
                return Err(Error::UnknownVertex { triangle, vertex, count: vertices.len() });
            }
            pieces.push(Piece::new(Triangle(corners.map(|vertex| vertices[vertex])), 0));
        }
        let shared = Shared::new(pieces, Some(triangles.to_vec()), Seams::of_triangles(triangles));
        let is_degenerate = |Piece { triangle, area, .. }: &Piece| {
            heatbem_quadrature::Triangle::new(triangle.0).is_err()
                || 2.0 * area < THINNEST * shared.size * triangle.diameter()
        };
        match shared.pieces.iter().position(is_degenerate) {
            Some(triangle) => Err(Error::DegenerateTriangle { triangle }),
            None => Ok(Self(Arc::new(shared))),
        }
    }

    /// The flat triangles of the elements of a `mesh`, in their order. It may have hanging nodes. Its end time does not
    /// matter.
    ///
    /// # Errors
    /// [`Error::SplitInTime`] unless all elements last from the start to the end.
    pub fn of_mesh(mesh: &Mesh) -> Result<Self, Error> {
        if mesh.elements().iter().any(|own| own.time().root() > 0 || own.time().level() > 0) {
            return Err(Error::SplitInTime);
        }
        let pieces =
            mesh.elements().iter().map(|own| Piece::new(mesh.triangle(own.facet()), mesh.level(own.facet())));
        Ok(Self(Arc::new(Shared::new(pieces.collect(), None, Ok(Seams::of_mesh(mesh))))))
    }

    /// The triangles, in their order.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> {
        self.0.pieces.iter().map(|piece| piece.triangle)
    }
}

impl Shared {
    fn new(pieces: Vec<Piece>, corners: Option<Vec<[usize; 3]>>, seams: Result<Seams, Error>) -> Self {
        let size = Bounds::of(pieces.iter().flat_map(|piece| piece.triangle.0)).diagonal();
        Self { pieces, corners, seams, size, measures: MeasureCache::new(size) }
    }
}

impl fmt::Debug for Triangulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Triangulation").field("triangles", &self.0.pieces.len()).finish_non_exhaustive()
    }
}
