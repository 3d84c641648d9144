//! Refinement with closure.

use std::sync::Arc;

use super::{Columns, Element, Mesh};
use crate::element::Axis;
use crate::error::check_range;
use crate::mesh::MAX_LEN;
use crate::mesh::marks::{Mark, merged, parabolic_split};
use crate::{Error, Lineage, MAX_LEVEL, Split};

impl Mesh {
    /// Whether element `index` exists and can be split so. In time the limit is [`MAX_LEVEL`]. In space it is
    /// level 30, or a width of 1e-10 of the triangle's coordinates.
    pub fn can_split(&self, index: usize, split: Split) -> bool {
        let has_room = |element: &Element| {
            split.axes().iter().all(|axis| match axis {
                Axis::Space => self.forest.can_split(element.facet),
                Axis::Time => element.time.level() < MAX_LEVEL,
            })
        };
        self.elements.get(index).is_some_and(has_room)
    }

    /// Splits the marked elements, and then as many others as [closure](Self#closure) needs.
    ///
    /// A split in space gives four elements, one in time two, and both give eight. Marks may repeat, and their
    /// order does not matter. A closed mesh stays closed. The cost is near-linear in the size of the mesh.
    ///
    /// # Errors
    /// [`UnknownElement`](Error::UnknownElement), [`TooDeep`](Error::TooDeep) unless
    /// [`can_split`](Self::can_split) holds for each mark, and [`TooManyElements`](Error::TooManyElements)
    /// beyond 2³¹. The mesh is then unchanged.
    pub fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
        let (mut marks, mut lineage) = (merged(marks.to_vec()), Lineage::unchanged(self.len()));
        // The indices from MAX_LEN to 2³² are left for the closure.
        self.check_marks(&marks, MAX_LEN, &lineage)?;
        while !marks.is_empty() {
            let children = self.split_all(&marks, &mut lineage);
            marks = merged(self.closure_marks(&children, Split::Both));
        }
        Ok(lineage)
    }

    /// The same without the closure.
    #[doc(hidden)]
    pub fn split_marked(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
        let (marks, mut lineage) = (merged(marks.to_vec()), Lineage::unchanged(self.len()));
        self.check_marks(&marks, MAX_LEN, &lineage)?;
        self.split_all(&marks, &mut lineage);
        Ok(lineage)
    }

    /// Splits every element in the same way. That keeps all differences of level, so there is no closure.
    ///
    /// # Errors
    /// [`TooDeep`](Error::TooDeep), and [`TooManyElements`](Error::TooManyElements) beyond 2³¹. The mesh is
    /// then unchanged.
    pub fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error> {
        self.split_marked(&(0..self.len()).map(|index| (index, split)).collect::<Vec<_>>())
    }

    /// Refines until h_x² / 2 ≤ κ h_t ≤ 2 h_x² on every element, with [closure](Self#closure) in space.
    ///
    /// Here κ is the `diffusivity`, h_x the longest edge and h_t the duration. The durations follow from the
    /// scaling: closure in time would contradict it between triangles of very unequal size.
    ///
    /// # Errors
    /// [`OutOfRange`](Error::OutOfRange) for the diffusivity, [`TooDeep`](Error::TooDeep), and
    /// [`TooManyElements`](Error::TooManyElements) rather than grow past `max_len`. The mesh is then unchanged.
    pub fn make_parabolic(&mut self, diffusivity: f64, max_len: usize) -> Result<Lineage, Error> {
        check_range("diffusivity", diffusivity)?;
        let (mut mesh, mut lineage) = (self.clone(), Lineage::unchanged(self.len()));
        let mut marks: Vec<_> = (0..mesh.len()).filter_map(|i| mesh.parabolic_mark(i, diffusivity)).collect();
        while !marks.is_empty() {
            mesh.check_marks(&marks, max_len.min(MAX_LEN), &lineage)?;
            let children = mesh.split_all(&marks, &mut lineage);
            marks = mesh.closure_marks(&children, Split::Space);
            marks.extend(children.iter().filter_map(|&child| mesh.parabolic_mark(child, diffusivity)));
            marks = merged(marks);
        }
        *self = mesh;
        Ok(lineage)
    }

    fn parabolic_mark(&self, index: usize, diffusivity: f64) -> Option<Mark> {
        let Element { facet, time } = self.elements[index];
        let ratio = diffusivity * self.slabs.duration(time) / self.triangle(facet).diameter().powi(2);
        parabolic_split(ratio).map(|split| (index, split))
    }

    /// Whether marks on distinct elements can be carried out, within `limit` elements.
    fn check_marks(&self, marks: &[Mark], limit: usize, lineage: &Lineage) -> Result<(), Error> {
        match marks.iter().find(|&&(index, split)| !self.can_split(index, split)) {
            Some(&(index, _)) if index < self.len() => {
                return Err(Error::TooDeep { element: lineage.parent(index) });
            }
            Some(&(element, _)) => return Err(Error::UnknownElement { element, len: self.len() }),
            None => {}
        }
        let len = marks.iter().fold(self.len(), |len, mark| len.saturating_add(mark.1.pieces(3) - 1));
        if len <= limit { Ok(()) } else { Err(Error::TooManyElements { limit }) }
    }

    /// Carries out marks on distinct elements, and returns all their children. The first child keeps the index.
    fn split_all(&mut self, marks: &[Mark], lineage: &mut Lineage) -> Vec<usize> {
        let old_len = self.len();
        for &(index, split) in marks {
            let Element { facet, time } = self.elements[index];
            let facets: &[u32] =
                if split == Split::Time { &[facet] } else { &Arc::make_mut(&mut self.forest).split(facet) };
            let times: &[_] = if split == Split::Space { &[time] } else { &time.halves() };
            self.elements[index] = Element { facet: facets[0], time: times[0] };
            for child in times
                .iter()
                .flat_map(|&time| facets.iter().map(move |&facet| Element { facet, time }))
                .skip(1)
            {
                self.elements.push(child);
                lineage.push(index);
            }
        }
        self.columns = Columns::new(self.forest.len(), &self.elements);
        marks.iter().map(|mark| mark.0).chain(old_len..self.len()).collect()
    }

    /// Marks the coarser element of each pair that includes one of `suspects` and breaks closure in one of the
    /// `directions`. All marks of a round are found before any is carried out, so the numbering does not matter.
    fn closure_marks(&self, suspects: &[usize], directions: Split) -> Vec<Mark> {
        let level = |index: usize, axis| match axis {
            Axis::Space => self.level(self.elements[index].facet),
            Axis::Time => self.elements[index].time.level(),
        };
        let mut marks = Vec::new();
        for &index in suspects {
            self.for_neighbours(index, |neighbour| {
                for &axis in directions.axes() {
                    let (own, other) = (level(index, axis), level(neighbour, axis));
                    let coarser = if own < other { index } else { neighbour };
                    if own.abs_diff(other) > 1 && self.can_split(coarser, axis.split()) {
                        marks.push((coarser, axis.split()));
                    }
                }
            });
        }
        marks
    }
}
