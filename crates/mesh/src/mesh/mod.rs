//! The prismatic mesh.

mod initial;
mod interfaces;
mod lineage;
mod links;
pub(crate) mod marks;
mod refine;
pub(crate) mod tiling;

use std::fmt;

use crate::{Boundary, Edge, Element, Frame, Prism};
pub use lineage::Lineage;
use links::Links;

/// The most elements of a mesh: links between them are 32 bits wide.
pub(crate) const MAX_LEN: usize = 1 << 31;

/// A tiling of the surface (0, T) × Γ by [`Element`]s, which knows their neighbours and is refined in place.
///
/// Each outline has at least three elements at all times, so no element is its own neighbour, and two
/// elements share at most one edge. An element takes 64 bytes. Methods that take the index of an element
/// panic if it is not below [`len`](Self::len), unless they say otherwise.
///
/// # Closure
///
/// A mesh is *closed* if any two elements that share a piece of an edge differ by at most one in their time
/// level and by at most one in their space level. For this comparison the space level is raised by
/// ⌊log₂(longest panel of the outline / the element's panel)⌋, so that elements shrink gradually towards a
/// short side. Closure never bisects past [`MAX_LEVEL`](crate::MAX_LEVEL): an element of that level may stay
/// too coarse for a neighbour on a shorter panel.
///
/// On the [skeleton](crate::Partition::skeleton) of a domain with regions, the two faces of an interface always have
/// the same elements: see [`twins`](Self::twins).
#[derive(Clone)]
pub struct Mesh {
    frame: Frame,
    elements: Vec<Element>,
    links: Links,
}

impl Mesh {
    /// The initial tensor mesh to which the elements refer.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The boundary Γ.
    pub fn boundary(&self) -> &Boundary {
        self.frame.boundary()
    }

    /// The end time T.
    pub fn end_time(&self) -> f64 {
        self.frame.end_time()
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
        self.frame.prism(self.elements[index])
    }

    /// All elements in the user's terms, in order.
    pub fn prisms(&self) -> impl ExactSizeIterator<Item = Prism> + Clone {
        self.elements.iter().map(|&element| self.frame.prism(element))
    }

    /// The elements that share more than a point of the given edge, in order of rising time or s.
    ///
    /// They are found across corners and across the seam where an outline closes, at O(1) each. There are
    /// none before t = 0 or after T, and otherwise one or two in a closed mesh.
    #[inline]
    pub fn neighbours(&self, index: usize, edge: Edge) -> impl Iterator<Item = usize> + Clone {
        self.links.along(index, edge)
    }
}

/// Meshes are equal if they have equal frames and the same elements in the same order.
impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        self.frame == other.frame && self.elements == other.elements
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh").field("frame", &self.frame).field("len", &self.len()).finish_non_exhaustive()
    }
}
