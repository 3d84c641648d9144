//! From triangles as CAD programs write them to a surface: weld → mend → orient → merge → check → nest → sides.

mod cells;
mod crossing;
mod edges;
mod face;
mod flat;
mod groups;
mod mend;
mod rims;
mod sides;
mod topology;
mod weld;

use std::collections::HashSet;

use super::bounds::Bounds;
use super::surface::{Shells, check_size};
use super::{Error, Location, Surface, Triangle, limits};
pub use groups::Group;
use groups::Groups;
use topology::Topology;

/// Lengths below this share of the diameter are taken for rounding: STL and OBJ files keep about seven digits.
const ROUNDING: f64 = 1e-6;
/// If that gives no sound surface, the part may have finer details, or else wider gaps.
const RETRIES: [f64; 2] = [1e-4, 30.0];

impl Surface {
    /// The most triangles that a surface is made from.
    pub const MAX_TRIANGLES: usize = limits::MAX_TRIANGLES;
    /// The most bodies and cavities of a surface.
    pub const MAX_SHELLS: usize = limits::MAX_SHELLS;

    /// The surface of the bodies that `triangles` enclose, in any order and orientation. A shell within a body is a
    /// cavity. For the space around the bodies, take the [`complement`](Self::complement).
    ///
    /// Vertices within about 1e-6 of the diameter are welded, triangles without area and repeated ones are dropped, and
    /// an edge that passes through a vertex is cut there. Flat faces are then triangulated anew, with few triangles and
    /// none much longer than a quarter of the diameter or a few times the width of its face.
    ///
    /// The sides are the patches between edges that bend by more than 33°, ordered by their centres' x, y and z.
    ///
    /// ```
    /// use heatbem_mesh::solid::{Surface, Triangle};
    ///
    /// let [o, x, y, z] = [[0.0; 3], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 1.0]];
    /// let corner = Surface::from_triangles([[o, x, y], [o, x, z], [o, y, z], [x, y, z]].map(Triangle))?;
    /// assert!((corner.volume() - 1.0).abs() < 1e-12);
    /// # Ok::<(), heatbem_mesh::solid::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Open`](Error::Open), [`BranchedEdge`](Error::BranchedEdge), [`PinchedVertex`](Error::PinchedVertex) and
    /// [`Crossing`](Error::Crossing) say where the surface is at fault. The others are for input beyond the limits.
    pub fn from_triangles(triangles: impl IntoIterator<Item = Triangle>) -> Result<Self, Error> {
        Self::from_named_triangles(triangles.into_iter().map(|triangle| (triangle, None)))
    }

    /// The same, where the triangles of each name form one side. These sides come first, in the order in which the
    /// names appear.
    ///
    /// # Errors
    /// As for [`from_triangles`](Self::from_triangles).
    pub fn from_named_triangles<'a>(
        triangles: impl IntoIterator<Item = (Triangle, Option<&'a str>)>,
    ) -> Result<Self, Error> {
        Self::from_grouped_triangles(triangles.into_iter().map(|(triangle, name)| (triangle, name.into())))
    }

    /// The same for groups that need not have a name.
    ///
    /// # Errors
    /// As for [`from_triangles`](Self::from_triangles).
    pub fn from_grouped_triangles<'a>(
        triangles: impl IntoIterator<Item = (Triangle, Group<'a>)>,
    ) -> Result<Self, Error> {
        let mut soup = Vec::new();
        let mut groups = Groups::default();
        for (index, (triangle, group)) in triangles.into_iter().enumerate() {
            if index == Self::MAX_TRIANGLES {
                return Err(Error::TooManyTriangles);
            }
            soup.push((triangle, groups.side(group)));
        }
        let tolerance = tolerance_for(&soup)?;
        let attempt = |factor: f64| repair(&soup, &groups.names, factor * tolerance);
        let shells = attempt(1.0).or_else(|error| match error {
            Error::TooIntricate | Error::TooManyShells => Err(error),
            _ => RETRIES.into_iter().find_map(|factor| attempt(factor).ok()).ok_or(error),
        })?;
        Ok(Self::assemble(shells, false))
    }

    /// The domain less the bodies that `holes` enclose: cavities, or in an exterior domain further obstacles. Their sides
    /// are numbered after its own, in order.
    ///
    /// # Errors
    /// [`Crossing`](Error::Crossing) if two of the surfaces meet, [`MisplacedHole`](Error::MisplacedHole), and those of
    /// the limits.
    pub fn with_holes(&self, holes: &[Self]) -> Result<Self, Error> {
        if holes.iter().map(Self::len).sum::<usize>() + self.len() > Self::MAX_TRIANGLES {
            return Err(Error::TooManyTriangles);
        }
        let mut all = self.shells().clone();
        for hole in holes {
            all.append(&if hole.is_exterior() {
                hole.shells().clone()
            } else {
                hole.shells().clone().turned()
            });
        }
        let bounds = Bounds::of(all.vertices.iter().copied());
        holes.iter().chain([self]).try_for_each(|own| check_size(own.diameter(), &bounds))?;
        let topology = Topology::orient(&mut all)?;
        crossing::check(&all)?;
        let parts: Vec<&Self> = holes.iter().chain([self]).collect();
        for (index, part) in parts.iter().enumerate() {
            parts[..index]
                .iter()
                .try_for_each(|other| part.check_bulges(other).and(other.check_bulges(part)))?;
        }
        let wrong = topology.inverted_shells(&all, self.is_exterior());
        match (0..all.corners.len()).find(|&triangle| wrong[topology.shell[triangle] as usize]) {
            Some(triangle) => Err(Error::MisplacedHole { near: all.triangle(triangle).0[0] }),
            None => Ok(Self::assemble(all, self.is_exterior())),
        }
    }

    /// For each triangle, the number of its shell.
    pub(super) fn shell_numbers(&self) -> Result<Vec<u32>, Error> {
        Ok(Topology::orient(&mut self.shells().clone())?.shell)
    }

    /// Fails if those of its triangles that are `chosen` meet the `other` surface, but in triangles, edges and vertices of both.
    pub(super) fn check_apart(&self, chosen: &[usize], other: &Self) -> Result<(), Error> {
        let triangles = chosen.iter().map(|&index| self.triangle(index)).chain(other.shells().triangles());
        let mut seen = HashSet::new();
        let soup: Vec<_> =
            triangles.filter(|triangle| seen.insert(triangle.key())).map(|own| (own, 0)).collect();
        crossing::check(&weld::weld(&soup, 0.0))?;
        self.check_bulges(other).and(other.check_bulges(self))
    }

    /// Fails if a curved face reaches through the `other` surface, though its triangles may not.
    fn check_bulges(&self, other: &Self) -> Result<(), Error> {
        let [own, others] = [self, other].map(|surface| Bounds::of(surface.bounding_box()));
        if !own.meets(&others) {
            return Ok(());
        }
        for (triangle, point) in self.shells().bulges() {
            let places = [point, self.triangle(triangle).0[0]].map(|point| other.locate(point));
            if places.contains(&Location::Inside) && places.contains(&Location::Outside) {
                return Err(Error::Crossing { near: point });
            }
        }
        Ok(())
    }
}

/// The length that is taken for rounding. Refuses triangles that have no sound size.
fn tolerance_for(soup: &[(Triangle, u32)]) -> Result<f64, Error> {
    if let Some(triangle) = soup.iter().position(|own| !own.0.0.as_flattened().iter().all(|x| x.is_finite()))
    {
        return Err(Error::NotFinite { triangle });
    } else if soup.is_empty() {
        return Err(Error::Empty);
    }
    let bounds = Bounds::of(soup.iter().flat_map(|own| own.0.0));
    let size = bounds.diagonal();
    check_size(size, &bounds)?;
    // A part that lies far from the origin has fewer digits left, unless its file keeps all sixteen.
    Ok(ROUNDING * size.max(0.5 * bounds.magnitude()).min(10.0 * size))
}

fn repair(soup: &[(Triangle, u32)], names: &[Option<String>], tolerance: f64) -> Result<Shells, Error> {
    let mut shells = Shells { names: names.to_vec(), ..weld::weld(soup, tolerance) };
    mend::mend(&mut shells, tolerance);
    let topology = Topology::orient(&mut shells)?;
    // Faces that are thin against the tolerance may not bear merging; then the triangles stay as they are.
    let merged = flat::merge(&shells, &topology, tolerance).and_then(|mut merged| {
        let topology = Topology::orient(&mut merged).ok()?;
        crossing::check(&merged).ok().map(|()| (merged, topology))
    });
    let (mut shells, topology) = match merged {
        Some(merged) => merged,
        None => crossing::check(&shells).map(|()| (shells, topology))?,
    };
    topology.turn_outwards(&mut shells);
    Ok(sides::number(shells, &topology))
}
