//! Bisection with closure.

use super::marks::{Mark, merged, parabolic_split};
use super::{Lineage, MAX_LEN, Mesh};
use crate::element::Axis;
use crate::error::check_range;
use crate::{Edge, Element, Error, MAX_LEVEL, Split};

impl Mesh {
    /// Whether element `index` exists and can be split so without passing [`MAX_LEVEL`].
    pub fn can_split(&self, index: usize, split: Split) -> bool {
        let has_room = |&element| split.axes().iter().all(|axis| axis.span(element).level() < MAX_LEVEL);
        self.elements.get(index).is_some_and(has_room)
    }

    /// Splits the marked elements, and then as many others as [closure](Self#closure) needs.
    ///
    /// Marks may repeat, and their order does not matter; one in space and one in time add up to
    /// [`Split::Both`]. A closed mesh stays closed. Any other mesh is closed only round the elements that are
    /// split. The cost is O(m log m) for m new elements, whatever the size of the mesh.
    ///
    /// # Errors
    /// [`UnknownElement`](Error::UnknownElement), [`TooDeep`](Error::TooDeep) unless
    /// [`can_split`](Self::can_split) holds for each mark, and [`TooManyElements`](Error::TooManyElements)
    /// beyond 2³¹. The mesh is then unchanged.
    pub fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
        marks.iter().try_for_each(|&(index, split)| self.check_mark(index, split))?;
        let mut marks = self.merged(marks.to_vec());
        // The indices from MAX_LEN to 2³² are left for the closure.
        self.len_after(marks.iter().map(|mark| mark.1), MAX_LEN)?;
        let mut lineage = Lineage::unchanged(self.len());
        while !marks.is_empty() {
            let children = self.split_all(&marks, &mut lineage);
            marks = self.merged(self.closure_marks(&children));
        }
        Ok(lineage)
    }

    /// The same without the closure.
    #[doc(hidden)]
    pub fn split_marked(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
        marks.iter().try_for_each(|&(index, split)| self.check_mark(index, split))?;
        let (marks, mut lineage) = (self.merged(marks.to_vec()), Lineage::unchanged(self.len()));
        self.len_after(marks.iter().map(|mark| mark.1), MAX_LEN)?;
        self.split_all(&marks, &mut lineage);
        Ok(lineage)
    }

    /// Splits every element in the same way. That keeps all differences of level, so there is no closure.
    ///
    /// # Errors
    /// [`TooDeep`](Error::TooDeep), and [`TooManyElements`](Error::TooManyElements) beyond 2³¹. The mesh is
    /// then unchanged.
    pub fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error> {
        (0..self.len()).try_for_each(|index| self.check_mark(index, split))?;
        let len = self.len_after(std::iter::repeat_n(split, self.len()), MAX_LEN)?;
        self.links.reserve(&mut self.elements, len);
        let mut lineage = Lineage::unchanged(self.len());
        (0..self.len()).for_each(|index| self.split(index, split, &mut lineage));
        Ok(lineage)
    }

    /// Bisects, with [closure](Self#closure), until h_x² / 2 ≤ κ h_t ≤ 2 h_x² on every element.
    ///
    /// Here κ is the `diffusivity`, h_x the arc length and h_t the duration. Both bounds have a slack of 1e-6
    /// for rounding. The cost is linear in the size of the mesh.
    ///
    /// # Errors
    /// [`OutOfRange`](Error::OutOfRange) for the diffusivity, [`TooDeep`](Error::TooDeep), and
    /// [`TooManyElements`](Error::TooManyElements) rather than grow past `max_len`. The mesh is then
    /// unchanged. The last also ends the attempt where scaling and closure contradict each other, as between
    /// adjacent slabs of very unequal duration.
    pub fn make_parabolic(&mut self, diffusivity: f64, max_len: usize) -> Result<Lineage, Error> {
        check_range("diffusivity", diffusivity)?;
        let mut mesh = self.clone();
        let mut lineage = Lineage::unchanged(mesh.len());
        let mut marks =
            mesh.merged((0..mesh.len()).filter_map(|i| mesh.parabolic_mark(i, diffusivity)).collect());
        while !marks.is_empty() {
            if let Some(&(index, _)) = marks.iter().find(|&&(index, split)| !mesh.can_split(index, split)) {
                return Err(Error::TooDeep { element: lineage.parent(index) });
            }
            mesh.len_after(marks.iter().map(|mark| mark.1), max_len.min(MAX_LEN))?;
            let children = mesh.split_all(&marks, &mut lineage);
            marks = mesh.closure_marks(&children);
            marks.extend(children.iter().filter_map(|&child| mesh.parabolic_mark(child, diffusivity)));
            marks = mesh.merged(marks);
        }
        *self = mesh;
        Ok(lineage)
    }

    fn parabolic_mark(&self, index: usize, diffusivity: f64) -> Option<Mark> {
        let element = self.elements[index];
        let ratio =
            diffusivity * self.frame.duration(element.time()) / self.frame.length(element.space()).powi(2);
        parabolic_split(ratio).map(|split| (index, split))
    }

    fn check_mark(&self, element: usize, split: Split) -> Result<(), Error> {
        if self.can_split(element, split) {
            Ok(())
        } else if element < self.len() {
            Err(Error::TooDeep { element })
        } else {
            Err(Error::UnknownElement { element, len: self.len() })
        }
    }

    fn len_after(&self, splits: impl Iterator<Item = Split>, limit: usize) -> Result<usize, Error> {
        let len = splits.fold(self.len(), |len, split| len.saturating_add(split.pieces(2) - 1));
        if len <= limit { Ok(len) } else { Err(Error::TooManyElements { limit }) }
    }

    fn split(&mut self, index: usize, split: Split, lineage: &mut Lineage) {
        let sibling = self.len();
        self.links.bisect(&mut self.elements, index, split.axes()[0]);
        if split == Split::Both {
            self.links.bisect(&mut self.elements, index, Axis::Time);
            self.links.bisect(&mut self.elements, sibling, Axis::Time);
        }
        (sibling..self.len()).for_each(|_| lineage.push(index));
    }

    /// Carries out marks on distinct elements, and returns all their children.
    fn split_all(&mut self, marks: &[Mark], lineage: &mut Lineage) -> Vec<usize> {
        let old_len = self.len();
        marks.iter().for_each(|&(index, split)| self.split(index, split, lineage));
        marks.iter().map(|mark| mark.0).chain(old_len..self.len()).collect()
    }

    /// Marks the coarser element of each pair that breaks closure and includes one of `suspects`.
    ///
    /// All marks of a round are found before any is carried out. So the result does not depend on the
    /// numbering, and an element that is too coarse in both directions is split into four.
    pub(super) fn closure_marks(&self, suspects: &[usize]) -> Vec<Mark> {
        let levels = |element: Element| [self.frame.graded_level(element.space()), element.time().level()];
        let mut marks = Vec::new();
        for &index in suspects {
            let own = levels(self.elements[index]);
            for neighbour in Edge::ALL.into_iter().flat_map(|edge| self.neighbours(index, edge)) {
                let other = levels(self.elements[neighbour]);
                for (k, axis) in [Axis::Space, Axis::Time].into_iter().enumerate() {
                    let coarser = if own[k] < other[k] { index } else { neighbour };
                    if own[k].abs_diff(other[k]) > 1 && self.can_split(coarser, axis.split()) {
                        marks.push((coarser, axis.split()));
                    }
                }
            }
        }
        marks
    }

    /// The marks and those of their twins in order of their elements, with one for each.
    fn merged(&self, mut marks: Vec<Mark>) -> Vec<Mark> {
        if self.boundary().has_interfaces() && !marks.is_empty() {
            let twins = self.twins();
            marks.extend(marks.clone().iter().filter_map(|&(index, split)| Some((twins[index]?, split))));
        }
        merged(marks)
    }
}
