//! The elements around an element, found through the columns of the facets.

use super::{Element, Mesh};
use crate::Span;
use crate::span::{DEPTH, WHOLE};

impl Mesh {
    /// The elements that lie on exactly this facet, in order of time.
    #[doc(hidden)]
    #[inline]
    pub fn column(&self, facet: u32) -> &[u32] {
        self.columns.of(facet)
    }

    /// Those of them that overlap `time`.
    #[doc(hidden)]
    pub fn column_during(&self, facet: u32, time: Span) -> impl Iterator<Item = usize> + Clone {
        let (column, span) = (self.column(facet), |index: u32| self.elements[index as usize].time);
        let first = column.partition_point(|&index| span(index) < time && !span(index).overlaps(time));
        column[first..]
            .iter()
            .take_while(move |&&index| span(index).overlaps(time))
            .map(|&index| index as usize)
    }

    /// The elements that share more than a line with element `index`: a piece of an edge for some time, or some
    /// area at its start or end. They are found across the edges of the surface too, in no particular order.
    pub fn neighbours(&self, index: usize) -> Vec<usize> {
        let mut found = Vec::new();
        self.for_neighbours(index, |neighbour| found.push(neighbour));
        found
    }

    pub(super) fn for_neighbours(&self, index: usize, mut visit: impl FnMut(usize)) {
        let Element { facet, time } = self.elements[index];
        for edge in 0..3 {
            let (beyond, edge) = self.forest.across((facet, edge));
            self.cover(beyond, time, &[edge, (edge + 1) % 3], &mut visit);
        }
        let [start, end] = time.keys();
        for key in start.checked_sub(1).into_iter().chain([end]) {
            self.for_elements_at(facet, key, &mut visit);
        }
    }

    /// Visits the elements that share some area with element `index` when it ends, and start then.
    #[doc(hidden)]
    pub fn for_successors(&self, index: usize, mut visit: impl FnMut(usize)) {
        let Element { facet, time } = self.elements[index];
        self.for_elements_at(facet, time.keys()[1], &mut visit);
    }

    /// Visits the elements that overlap `facet` just after the time of a [key](Span::keys).
    fn for_elements_at(&self, facet: u32, key: u128, visit: &mut impl FnMut(usize)) {
        let slab = (key >> DEPTH) as usize;
        if slab < self.slabs.count() {
            self.cover(facet, Span::new(slab, DEPTH, key as u64 % WHOLE), &[0, 1, 2, 3], visit);
        }
    }

    /// Visits the elements during `time` on `facet`, on its ancestors, and on the descendants that are reached
    /// through the children with the numbers `through`.
    fn cover(&self, facet: u32, time: Span, through: &[usize], visit: &mut impl FnMut(usize)) {
        let [start, end] = time.positions();
        let mut left = end - start;
        for outer in self.forest.ancestry(facet) {
            left -= self.covered(outer, time, visit);
            if left == 0 {
                return;
            }
        }
        self.cover_below(facet, time, left, through, visit);
    }

    /// The search ends where no time is `left` uncovered, so its cost goes with what it finds.
    fn cover_below(
        &self,
        facet: u32,
        time: Span,
        left: u64,
        through: &[usize],
        visit: &mut impl FnMut(usize),
    ) {
        let Some(children) = self.forest.children(facet).filter(|_| left > 0) else { return };
        for child in through.iter().map(|&k| children[k]) {
            let left = left - self.covered(child, time, visit);
            self.cover_below(child, time, left, through, visit);
        }
    }

    /// Visits the elements on `facet` during `time`, and returns how much of it they cover.
    fn covered(&self, facet: u32, time: Span, visit: &mut impl FnMut(usize)) -> u64 {
        let share = |index: usize| {
            visit(index);
            let [start, end] = time.finer(self.elements[index].time).positions();
            end - start
        };
        self.column_during(facet, time).map(share).sum()
    }
}
