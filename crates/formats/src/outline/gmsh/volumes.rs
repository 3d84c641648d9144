//! The volumes of a mesh in space, as the shapes of a domain and of its regions.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use heatbem::mesh::solid::{CurvedCell, Group, Location};
use heatbem::solid::{Point, Surface, Triangle};

use super::mesh::Mesh;
use super::skin::Face;
use crate::Error;
use crate::text::{Text, is_garbled};

/// A mesh whose volumes can be asked for, with all lengths times `scale`.
pub(crate) struct Volumes {
    /// It names the file.
    pub text: Text,
    pub mesh: Mesh,
    pub scale: f64,
}

impl fmt::Debug for Volumes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the volumes of {}", self.text.file().display())
    }
}

impl Volumes {
    /// The names of the physical volumes that have cells. One without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let name =
            |group: &u64| self.mesh.volume_names.get(group).cloned().unwrap_or_else(|| group.to_string());
        self.mesh.volume_cells.keys().map(name)
    }

    /// The physical volume of that name, if there is one.
    pub fn named(&self, name: &str) -> Result<Option<Surface>, Error> {
        let groups = self.names().zip(self.mesh.volume_cells.values());
        let cells: Vec<usize> = groups
            .filter(|(own, _)| own == name && !is_garbled(name))
            .flat_map(|(_, cells)| cells)
            .copied()
            .collect();
        (!cells.is_empty()).then(|| self.of_cells(&cells)).transpose()
    }

    /// The volumes of the geometry that hold a point, within them or on their surface.
    pub fn at(&self, point: Point) -> Result<Vec<Surface>, Error> {
        let mut by_entity = BTreeMap::<i64, Vec<usize>>::new();
        for (index, volume) in self.mesh.volumes.iter().enumerate() {
            by_entity.entry(volume.entity).or_default().push(index);
        }
        let may_hold = |entity: &i64| {
            self.mesh.bodies.get(entity).is_none_or(|body| {
                let [low, high] = body.bounds.map(|corner| corner.map(|x| x * self.scale));
                // The box of a curved volume may be that of its nodes.
                (0..3).all(|k| (point[k] - low[k].midpoint(high[k])).abs() <= 0.6 * (high[k] - low[k]).abs())
                    || low == high
            })
        };
        let all: Result<Vec<Surface>, Error> = if by_entity.is_empty() {
            let bodies = self.mesh.bodies.iter().filter(|(entity, _)| may_hold(entity));
            bodies.map(|(_, body)| self.of_faces(&body.surfaces.iter().copied().collect(), true)).collect()
        } else {
            by_entity
                .iter()
                .filter(|(entity, _)| may_hold(entity))
                .map(|(_, cells)| self.of_cells(cells))
                .collect()
        };
        Ok(all?.into_iter().filter(|surface| surface.locate(point) != Location::Outside).collect())
    }

    fn of_cells(&self, cells: &[usize]) -> Result<Surface, Error> {
        let faces = self.mesh.free_faces(&self.text, cells.iter().map(|&cell| &self.mesh.volumes[cell]))?;
        self.surface(faces.into_values().map(|face| (face, 0)), true)
    }

    /// The surface of all solids of a CAD model together, or of its faces if it has none. Each face is a side. Unless the cells
    /// `have_to_stay`, a part without curved faces gets as few triangles as one from an STL file.
    pub fn of_model(&self, have_to_stay: bool) -> Result<Surface, Error> {
        let mut faces = BTreeSet::new();
        for &face in self.mesh.bodies.values().flat_map(|body| &body.surfaces) {
            // A face between two solids lies within the domain.
            _ = faces.remove(&face) || faces.insert(face);
        }
        if self.mesh.bodies.is_empty() {
            faces.extend(self.mesh.surfaces.keys());
        }
        self.of_faces(&faces, have_to_stay)
    }

    pub fn has_solids(&self) -> bool {
        !self.mesh.bodies.is_empty() || !self.mesh.volumes.is_empty()
    }

    /// The number of a face of the geometry that has no cells, if there is one.
    pub fn face_without_cells(&self) -> Option<i64> {
        super::unsaved::surface_without_cells(&self.mesh, |_| true)
    }

    fn of_faces(&self, faces: &BTreeSet<i64>, have_to_stay: bool) -> Result<Surface, Error> {
        let mut cells: Vec<_> = self
            .mesh
            .cells
            .iter()
            .filter(|cell| cell.shape.has_area() && faces.contains(&cell.entity))
            .collect();
        cells.sort_by_key(|cell| cell.entity);
        self.surface(
            cells.into_iter().map(|cell| (self.mesh.face_of_cell(cell), cell.entity.unsigned_abs())),
            have_to_stay,
        )
    }

    /// Of `faces`, each with the number of its side.
    fn surface<'a>(
        &self,
        faces: impl Iterator<Item = (Face<'a>, u64)>,
        have_to_stay: bool,
    ) -> Result<Surface, Error> {
        let mut cells: Vec<(CurvedCell, Group)> = Vec::new();
        for (face, side) in faces {
            let of_face = self.mesh.cells_of(&self.text, &face, self.scale)?;
            cells.extend(of_face.into_iter().map(|cell| (cell, Group::Numbered(side))));
        }
        let surface =
            if have_to_stay || cells.iter().any(|(cell, _)| cell.is_curved() || cell.corners().len() > 3) {
                Surface::from_cells(cells.iter().map(|(cell, group)| (cell, *group)))
            } else {
                let triangle = |cell: &CurvedCell| Triangle([0, 1, 2].map(|corner| cell.corners()[corner]));
                Surface::from_grouped_triangles(cells.iter().map(|(cell, group)| (triangle(cell), *group)))
            };
        surface.map_err(|error| self.text.surface_error(None, error))
    }
}
