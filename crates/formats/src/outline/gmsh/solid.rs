//! The surface of a mesh in space: the faces that only one volume has, or without volumes all cells with an area.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::mesh::Mesh;
use super::skin::{Face, FaceKey, key};
use super::unsaved;
use crate::surface::Soup;
use crate::text::Text;
use crate::{Error, Remark};

/// A mesh that is thinner than this share of its length was meant to lie in a plane.
const FLAT: f64 = 1e-6;

impl Mesh {
    /// Whether it has volumes, or areas that extend along all three axes.
    pub fn is_solid(&self) -> bool {
        let mut ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 3];
        // The nodes alone are quicker to go through, and settle it for nearly all meshes of the plane.
        let first = self.nodes.values().next().map(|point| point[2]);
        if self.nodes.values().any(|point| Some(point[2]) != first) {
            let nodes =
                self.cells.iter().filter(|cell| cell.shape.has_area()).flat_map(|cell| self.nodes_of(cell));
            for point in nodes.filter_map(|node| self.nodes.get(node)) {
                ranges = [0, 1, 2]
                    .map(|axis| [ranges[axis][0].min(point[axis]), ranges[axis][1].max(point[axis])]);
            }
        }
        let extents = ranges.map(|[low, high]| high - low);
        let length = extents.into_iter().fold(0.0, f64::max);
        !self.volumes.is_empty() || extents.iter().all(|&extent| extent > FLAT * length)
    }

    /// Its surface. Faces that are in the same physical surfaces form a group; `text` names the file. With a
    /// `scale_of_cells`, the soup also has the faces as they are, times that.
    pub fn soup(&self, text: &Text, scale_of_cells: Option<f64>) -> Result<Soup, Error> {
        // Version 2.2 repeats a cell for each of its groups.
        let mut groups: HashMap<FaceKey, BTreeSet<u64>> = HashMap::new();
        for (&group, cells) in &self.surface_cells {
            for &cell in cells {
                groups.entry(key(self.corners_of(cell))).or_default().insert(group);
            }
        }
        let faces = if self.volumes.is_empty() {
            self.area_cells()
        } else {
            self.free_faces(text, self.volumes.iter())?
        };

        let mut soup = Soup::default();
        let inner = groups.iter().filter(|(key, _)| !faces.contains_key(*key)).flat_map(|(_, groups)| groups);
        soup.hints.inner_names = inner.map(|&group| self.surface_name(group)).collect();
        soup.hints.unsaved = unsaved::in_space(self);

        let mut faces: Vec<_> = faces.into_iter().map(|(key, face)| (groups.get(&key), face)).collect();
        faces.sort_by_key(|(groups, _)| *groups);
        for alike in faces.chunk_by(|a, b| a.0 == b.0) {
            soup.start_group(
                alike[0].0.into_iter().flatten().map(|&group| self.surface_name(group)).collect(),
            );
            for (_, face) in alike {
                let points = |nodes: &[usize]| self.points(text, face.line, nodes);
                soup.add(&points(&face.corners)?).map_err(|cause| text.error(face.line, cause))?;
                if let Some(scale) = scale_of_cells {
                    soup.add_cells(self.cells_of(text, face, scale)?);
                }
                if let Some(volume) = face.volume {
                    let corners = points(self.corners_of_volume(volume))?;
                    let mean = |axis: usize| {
                        corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64
                    };
                    soup.inner_points.push([0, 1, 2].map(mean));
                }
            }
        }

        if self.volumes.is_empty() && !self.surface_cells.is_empty() {
            soup.remarks.extend((!self.has_blocks).then_some(Remark::OnlySurfaces));
            soup.open_hint = Some(
                "Gmsh saves only what is in physical groups, so put every surface in a Physical Surface, or the volume \
                 in a Physical Volume",
            );
        }
        Ok(soup)
    }

    fn area_cells(&self) -> BTreeMap<FaceKey, Face<'_>> {
        let faces =
            self.cells.iter().filter(|cell| cell.shape.has_area()).map(|cell| self.face_of_cell(cell));
        faces.map(|face| (key(&face.corners), face)).collect()
    }

    /// Whether some of its cells are of a higher order than the first.
    pub fn has_higher_order(&self) -> bool {
        self.cells.iter().any(|cell| cell.shape.order > 1)
            || self.volumes.iter().any(|volume| volume.shape.order > 1)
    }
}
