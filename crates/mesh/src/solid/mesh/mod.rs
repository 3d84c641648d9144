//! The mesh of triangles times intervals.

mod columns;
mod element;
mod forest;
mod neighbours;
mod refine;
mod tiling;

use std::fmt;
use std::sync::Arc;

use super::{Surface, Triangle};
use crate::error::check_range;
use crate::mesh::MAX_LEN;
use crate::{Error, Slabs, Span};
use columns::Columns;
pub use element::{Element, Prism};
use forest::Forest;

/// A tiling of (0, T) × Γ, for a [`Surface`] Γ, by triangles times intervals. It is refined in place.
///
/// Methods that take the index of an element, or a facet, panic if the mesh has no such one, unless they say
/// otherwise.
///
/// ```
/// use heatbem_mesh::Split;
/// use heatbem_mesh::solid::{Mesh, Surface};
///
/// let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], [1.0; 3])?, 1.0)?;
/// mesh.refine(&[(0, Split::Space), (1, Split::Time)])?;
/// assert_eq!(mesh.len(), 12 + 3 + 1);
/// assert_eq!((mesh.prism(0).triangle.area(), mesh.prism(1).t1), (0.125, 0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Facets
///
/// A *facet* is a triangle of the surface, or one of the four [children](Triangle::children) of a facet. So
/// refinement keeps every angle. Facets have numbers, which start with those of the surface's triangles and keep
/// their meaning when the mesh is refined.
///
/// # Closure
///
/// A mesh is *closed* if any two [neighbours](Self::neighbours) differ by at most one in their level in time and
/// in space. An edge then has at most one hanging node. This bounds the constants of Section 2.4 of the paper by
/// those of the surface's triangles.
#[derive(Clone)]
pub struct Mesh {
    surface: Surface,
    slabs: Slabs,
    forest: Arc<Forest>,
    elements: Vec<Element>,
    columns: Columns,
}

impl Mesh {
    /// One element on each triangle of the surface, from time 0 to `end_time`.
    ///
    /// # Errors
    /// [`OutOfRange`](Error::OutOfRange) unless the end time lies between 1e-60 and 1e60.
    pub fn new(surface: &Surface, end_time: f64) -> Result<Self, Error> {
        check_range("end time", end_time)?;
        Self::with_slabs(surface, &[end_time])
    }

    /// The same in each of the slabs that end at `times`, which rise to the end time. Elements are ordered by slab.
    ///
    /// # Errors
    /// [`BadTime`](Error::BadTime), [`OutOfRange`](Error::OutOfRange) for a slab without extent, and
    /// [`TooManyElements`](Error::TooManyElements) beyond 2³¹.
    pub fn with_slabs(surface: &Surface, times: &[f64]) -> Result<Self, Error> {
        let slabs = Slabs::new(times)?;
        if surface.len().saturating_mul(slabs.count()) > MAX_LEN {
            return Err(Error::TooManyElements { limit: MAX_LEN });
        }
        let slab =
            |root| (0..surface.len() as u32).map(move |facet| Element { facet, time: Span::whole(root) });
        let elements = (0..slabs.count()).flat_map(slab).collect();
        Ok(Self::from_parts(surface, slabs, Forest::new(surface), elements))
    }

    fn from_parts(surface: &Surface, slabs: Slabs, forest: Forest, elements: Vec<Element>) -> Self {
        let columns = Columns::new(forest.len(), &elements);
        Self { surface: surface.clone(), slabs, forest: Arc::new(forest), elements, columns }
    }

    /// The surface Γ.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The roots of the spans of time.
    #[doc(hidden)]
    pub fn slabs(&self) -> &Slabs {
        &self.slabs
    }

    /// The end time T.
    pub fn end_time(&self) -> f64 {
        self.slabs.end_time()
    }

    /// The number of elements.
    #[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// The elements. Their positions in this list are their indices.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// An element in the user's terms.
    pub fn prism(&self, index: usize) -> Prism {
        let element = self.elements[index];
        Prism::new(self.side(element.facet), self.triangle(element.facet), self.times(element))
    }

    /// All elements in the user's terms, in order.
    pub fn prisms(&self) -> impl ExactSizeIterator<Item = Prism> + Clone {
        (0..self.len()).map(|index| self.prism(index))
    }

    /// When an element starts and ends.
    pub fn times(&self, element: Element) -> [f64; 2] {
        [0.0, 1.0].map(|fraction| self.slabs.time(element.time, fraction))
    }

    /// Where a facet lies. Its normal points out of the domain.
    #[inline]
    pub fn triangle(&self, facet: u32) -> Triangle {
        self.forest[facet].triangle
    }

    /// The point of the surface that a point of an element's flat triangle stands for.
    #[doc(hidden)]
    pub fn lifted(&self, element: usize, flat: super::Point) -> super::Point {
        self.surface.lifted(self.root(self.elements()[element].facet()), flat)
    }

    /// The number of splits that lead to a facet from its root.
    #[inline]
    pub fn level(&self, facet: u32) -> u32 {
        self.forest[facet].level
    }

    /// The triangle of the surface in which a facet lies.
    #[inline]
    pub fn root(&self, facet: u32) -> usize {
        self.forest[facet].root as usize
    }

    /// The side on which a facet lies.
    #[inline]
    pub fn side(&self, facet: u32) -> usize {
        self.surface.side_of(self.root(facet))
    }

    /// The facet of which this one is a quarter, and its number among that one's [children](Triangle::children).
    #[inline]
    pub fn parent(&self, facet: u32) -> Option<(u32, usize)> {
        self.forest[facet].parent.map(|(parent, number)| (parent, number.into()))
    }

    /// The quarters of a facet, if it has been split at any time.
    #[doc(hidden)]
    #[inline]
    pub fn children(&self, facet: u32) -> Option<[u32; 4]> {
        self.forest.children(facet)
    }

    /// The number of facets, with those that bear no element. Parents come before their children.
    #[doc(hidden)]
    pub fn facet_count(&self) -> usize {
        self.forest.len()
    }

    /// The facet of the same level beyond the edge from corner `edge` to the next, or else the finest that there is.
    #[doc(hidden)]
    pub fn across(&self, facet: u32, edge: usize) -> u32 {
        self.forest.across((facet, edge)).0
    }

    /// The facets of the same or a lower level that touch this one, if only in a point, and do not contain it.
    #[doc(hidden)]
    pub fn touching(&self, facet: u32) -> Vec<u32> {
        self.forest.touching(facet)
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh")
            .field("triangles", &self.surface.len())
            .field("end_time", &self.end_time())
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
