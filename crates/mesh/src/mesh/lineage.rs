//! Which old element each new one came from.

/// The parents of a mesh's elements after a refinement.
///
/// The first child of an element, the one at its start in space and time, keeps its index. The others are
/// appended to the mesh, and only their parents are stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lineage {
    old_len: usize,
    parents: Vec<u32>,
}

impl Lineage {
    pub(crate) fn unchanged(len: usize) -> Self {
        Self { old_len: len, parents: Vec::new() }
    }

    /// Records that a part of element `index`, old or new, was appended.
    pub(crate) fn push(&mut self, index: usize) {
        self.parents.push(self.parent(index) as u32);
    }

    /// The number of elements before the refinement.
    pub fn old_len(&self) -> usize {
        self.old_len
    }

    /// The number of elements after it.
    pub fn new_len(&self) -> usize {
        self.old_len + self.parents.len()
    }

    /// The index of the old element that contains the new element `index`.
    ///
    /// # Panics
    /// If `index` is not below [`new_len`](Self::new_len).
    #[inline]
    pub fn parent(&self, index: usize) -> usize {
        index.checked_sub(self.old_len).map_or(index, |added| self.parents[added] as usize)
    }

    /// The lineage of this refinement followed by a `later` one.
    ///
    /// # Panics
    /// If `later` does not start from as many elements as this one ends with.
    #[must_use]
    pub fn then(&self, later: &Self) -> Self {
        assert_eq!(self.new_len(), later.old_len, "the later refinement must start from this one's mesh");
        let mut both = self.clone();
        later.parents.iter().for_each(|&parent| both.push(parent as usize));
        both
    }

    /// A piecewise constant function on the new mesh, from its `values` on the old one.
    ///
    /// # Panics
    /// If there is not one value for each old element.
    pub fn prolong(&self, values: &[f64]) -> Vec<f64> {
        assert_eq!(values.len(), self.old_len, "there must be one value for each old element");
        values.iter().copied().chain(self.parents.iter().map(|&parent| values[parent as usize])).collect()
    }
}
