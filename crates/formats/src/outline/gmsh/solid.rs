//! The surface of a mesh in space: the faces that only one volume has, or without volumes all cells with an area.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::mesh::Mesh;
use crate::surface::Soup;
use crate::text::Text;
use crate::{Error, Remark};

/// A mesh that is thinner than this share of its length was meant to lie in a plane.
const FLAT: f64 = 1e-6;

/// The corners of a face in ascending order, filled up with the largest tag.
fn key(corners: &[usize]) -> [usize; 4] {
    let mut key = [usize::MAX; 4];
    key[..corners.len()].copy_from_slice(corners);
    key.sort_unstable();
    key
}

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

    /// Its surface. Faces that are in the same physical surfaces form a group; `text` names the file.
    pub fn soup(&self, text: &Text) -> Result<Soup, Error> {
        let corners = |cell: usize| &self.nodes_of(&self.cells[cell])[..self.cells[cell].shape.corners];
        // Version 2.2 repeats a cell for each of its groups.
        let mut groups: HashMap<_, BTreeSet<u64>> = HashMap::new();
        for (&group, cells) in &self.surface_cells {
            for &cell in cells {
                groups.entry(key(corners(cell))).or_default().insert(group);
            }
        }
        let mut faces = BTreeMap::new();
        if self.volumes.is_empty() {
            for cell in (0..self.cells.len()).filter(|&cell| self.cells[cell].shape.has_area()) {
                faces.insert(key(corners(cell)), (corners(cell).to_vec(), self.cells[cell].line));
            }
        }
        let mut seen = BTreeSet::new();
        for volume in &self.volumes {
            let nodes = &self.cell_nodes[volume.first_node..][..volume.shape.corners];
            for face in if seen.insert(nodes) { volume.shape.faces() } else { &[] } {
                let face: Vec<usize> = face.iter().map(|&corner| nodes[corner]).collect();
                if faces.remove(&key(&face)).is_none() {
                    faces.insert(key(&face), (face, volume.line));
                }
            }
        }

        let mut soup = Soup::default();
        let mut faces: Vec<_> = faces.into_iter().map(|(key, face)| (groups.get(&key), face)).collect();
        faces.sort_by_key(|(groups, _)| *groups);
        for alike in faces.chunk_by(|a, b| a.0 == b.0) {
            let name =
                |group: &u64| self.surface_names.get(group).cloned().unwrap_or_else(|| group.to_string());
            soup.start_group(alike[0].0.into_iter().flatten().map(name).collect());
            for (_, (nodes, line)) in alike {
                let undefined = |node| text.error(*line, format!("node {node} is not defined"));
                let points =
                    nodes.iter().map(|node| self.nodes.get(node).copied().ok_or_else(|| undefined(node)));
                soup.add(&points.collect::<Result<Vec<_>, _>>()?)
                    .map_err(|cause| text.error(*line, cause))?;
            }
        }
        let is_curved = self.cells.iter().any(|cell| cell.shape.order > 1)
            || self.volumes.iter().any(|volume| volume.shape.nodes > volume.shape.corners);
        soup.remarks.extend(is_curved.then_some(Remark::CurvedElements));
        soup.open_hint = (self.volumes.is_empty() && !self.surface_cells.is_empty()).then_some(
            "Gmsh saves only what is in a physical group, so put every surface or the volume into one",
        );
        Ok(soup)
    }
}
