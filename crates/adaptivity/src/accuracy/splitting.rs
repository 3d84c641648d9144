//! How a run to an accuracy splits its elements. Its estimate needs no closure: it is η that does.

use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Lineage, Split};

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Splitting {
    /// Time is split for a whole slab at once, which keeps the diagonal blocks of a dense matrix small. There is no
    /// closure, which would carry the grading of one slab into all others.
    Slabs,
    /// Each element on its own, with closure, as the preconditioner in the plane needs.
    Closed,
    /// Each element on its own, and no other.
    Free,
}

impl Splitting {
    /// Carries out `marks`, unless the mesh would then have more than `limit` elements.
    pub(crate) fn refine<M: Refinable>(
        self,
        mesh: &mut M,
        marks: &[(usize, Split)],
        limit: usize,
    ) -> Result<Lineage, Error> {
        let added: usize = marks.iter().map(|(_, split)| split.pieces(M::DIMENSIONS) - 1).sum();
        if mesh.len() + added > limit {
            return Err(Error::TooManyElements { limit });
        }
        Ok(if self == Self::Closed { mesh.refine(marks)? } else { mesh.split_marked(marks)? })
    }

    /// Carries out the `marks` of each mesh in turn, until there are none.
    pub(crate) fn repeat<M: Refinable>(
        self,
        mesh: &mut M,
        limit: usize,
        marks: impl Fn(&M) -> Vec<(usize, Split)>,
    ) -> Result<(), Error> {
        loop {
            let marks = marks(mesh);
            if marks.is_empty() {
                return Ok(());
            }
            self.refine(mesh, &marks, limit)?;
        }
    }
}
