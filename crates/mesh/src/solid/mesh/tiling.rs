//! A mesh from a list of prisms.

use super::forest::{DEPTH, Forest};
use super::{Element, Mesh, Prism};
use crate::error::check_range;
use crate::mesh::MAX_LEN;
use crate::mesh::tiling::time_span;
use crate::solid::vector::distance;
use crate::solid::{Surface, Triangle};
use crate::{Error, MAX_LEVEL, Slabs};

/// A corner may be off by this share of the triangle's diameter. Coordinates of 15 digits always pass.
const SLACK: f64 = 1e-3;

impl Mesh {
    /// The mesh with exactly these elements, in this order.
    ///
    /// Any tiling by [facets](Self#facets) times dyadic pieces of [0, `end_time`] will do, [closed](Self#closure) or
    /// not, such as the [`prisms`](Self::prisms) of a mesh from [`Mesh::new`]. Corners may come in any order.
    ///
    /// # Errors
    /// [`UnknownSide`](Error::UnknownSide), [`NoFacet`](Error::NoFacet), [`NotDyadic`](Error::NotDyadic) and
    /// [`Overlap`](Error::Overlap), which name the [row](Error::row), [`Uncovered`](Error::Uncovered), and
    /// [`OutOfRange`](Error::OutOfRange) for the end time.
    pub fn from_prisms(surface: &Surface, end_time: f64, prisms: &[Prism]) -> Result<Self, Error> {
        check_range("end time", end_time)?;
        Self::from_prisms_on(surface, &[end_time], prisms)
    }

    /// The same with dyadic pieces of the slabs that end at `times`.
    #[doc(hidden)]
    pub fn from_prisms_on(surface: &Surface, times: &[f64], prisms: &[Prism]) -> Result<Self, Error> {
        if prisms.len() > MAX_LEN {
            return Err(Error::TooManyElements { limit: MAX_LEN });
        }
        let (slabs, mut forest) = (Slabs::new(times)?, Forest::new(surface));
        let element = |(row, prism): (usize, &Prism)| {
            let (side, sides) = (prism.side, surface.side_count());
            if side >= sides {
                return Err(Error::UnknownSide { row, side, sides });
            }
            let facet = recognise(surface, &mut forest, prism).ok_or(Error::NoFacet { row, side })?;
            Ok(Element { facet, time: time_span(&slabs, row, [prism.t0, prism.t1])? })
        };
        let elements = prisms.iter().enumerate().map(element).collect::<Result<_, _>>()?;
        let mesh = Self::from_parts(surface, slabs, forest, elements);
        mesh.check_overlaps()?;
        mesh.check_cover()?;
        Ok(mesh)
    }

    fn check_overlaps(&self) -> Result<(), Error> {
        let overlap = |a: usize, b: usize| Err(Error::Overlap { row: a.max(b), other: a.min(b) });
        // Spans are nested or disjoint, so in the order of their midpoints an overlap shows between two in a row.
        for pair in (0..self.forest.len() as u32).flat_map(|facet| self.column(facet).windows(2)) {
            let [a, b] = [pair[0] as usize, pair[1] as usize];
            if self.elements[a].time.overlaps(self.elements[b].time) {
                return overlap(a, b);
            }
        }
        for (row, &Element { facet, time }) in self.elements.iter().enumerate() {
            let mut above =
                self.forest.ancestry(facet).skip(1).flat_map(|outer| self.column_during(outer, time));
            if let Some(other) = above.next() {
                return overlap(row, other);
            }
        }
        Ok(())
    }

    /// Without overlaps there is no gap if the elements add up to the whole, which integers tell exactly.
    fn check_cover(&self) -> Result<(), Error> {
        let share = |level: u32, time_level: u32| 1u128 << (2 * (DEPTH - level) + MAX_LEVEL - time_level);
        // By triangle: whole slabs, and the rest.
        let mut covered = vec![(0, 0); self.surface.len()];
        for &Element { facet, time } in &self.elements {
            let (slabs, rest) = &mut covered[self.root(facet)];
            *rest += share(self.level(facet), time.level());
            (*slabs, *rest) = (*slabs + (*rest / share(0, 0)) as usize, *rest % share(0, 0));
        }
        covered.iter().position(|&(slabs, _)| slabs < self.slabs.count()).map_or(Ok(()), |root| {
            Err(Error::Uncovered {
                side: self.surface.side_of(root),
                near: self.surface.triangle(root).centroid(),
            })
        })
    }
}

/// The facet that has the prism's side and corners. It is added to the forest if need be.
fn recognise(surface: &Surface, forest: &mut Forest, prism: &Prism) -> Option<u32> {
    let (given, centroid) = (prism.triangle, prism.triangle.centroid());
    if !centroid.iter().all(|x| x.is_finite()) {
        return None;
    }
    let root = surface.nearest(centroid).triangle;
    let mut facet = root as u32;
    // Each level halves the diameter.
    while forest[facet].triangle.diameter() > 1.5 * given.diameter() && forest.can_split(facet) {
        let [u, v] = forest[facet].triangle.nearest(centroid);
        let corner = [1.0 - u - v, u, v].iter().position(|&weight| weight > 0.5);
        facet = forest.split(facet)[corner.unwrap_or(3)];
    }
    let found = forest[facet].triangle;
    let within = |a: Triangle, b: Triangle| {
        a.0.iter().all(|&own| b.0.iter().any(|&other| distance(own, other) <= SLACK * found.diameter()))
    };
    (surface.side_of(root) == prism.side && within(found, given) && within(given, found)).then_some(facet)
}
