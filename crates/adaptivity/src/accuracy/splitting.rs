//! How a run to an accuracy bisects its elements.

use heatbem_mesh::{Lineage, Mesh, Split};

use crate::Error;

/// From so many elements round the boundary on, a slab is too large for its dense block to be the faster way.
const MANY: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Splitting {
    /// Time is split for a whole slab at once, which keeps the diagonal blocks of the dense matrix small. There is no
    /// closure: it is η that needs one, and it would carry the grading of one slab into all others.
    Slabs,
    /// Each element on its own, with closure, as suits the fast operator and its preconditioner.
    Local,
}

impl Splitting {
    /// For a run that starts from `mesh`.
    pub fn of(mesh: &Mesh) -> Self {
        let first = mesh
            .elements()
            .iter()
            .filter(|element| element.time().root() == 0 && element.time().index() == 0);
        let coarsest = mesh.frame().panel_count() + 3 * mesh.boundary().outlines().len();
        if coarsest.max(first.count() / 2) < MANY { Self::Slabs } else { Self::Local }
    }

    /// Carries out `marks`, unless the mesh would then have more than `limit` elements.
    pub fn refine(self, mesh: &mut Mesh, marks: &[(usize, Split)], limit: usize) -> Result<Lineage, Error> {
        if mesh.len() + marks.len() > limit {
            return Err(Error::TooManyElements { limit });
        }
        Ok(if self == Self::Slabs { mesh.split_marked(marks)? } else { mesh.refine(marks)? })
    }
}
