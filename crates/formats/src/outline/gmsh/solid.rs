//! The surface of a mesh in space: the faces that only one volume has, or without volumes all cells with an area.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::mesh::{Mesh, Volume};
use super::unsaved;
use crate::surface::{OVERLAP, Soup};
use crate::text::Text;
use crate::{Error, Remark};

/// A mesh that is thinner than this share of its length was meant to lie in a plane.
const FLAT: f64 = 1e-6;

/// The corners of a face or a volume in ascending order, filled up with the largest tag.
fn key<const N: usize>(corners: &[usize]) -> [usize; N] {
    let mut key = [usize::MAX; N];
    key[..corners.len()].copy_from_slice(corners);
    key.sort_unstable();
    key
}

type FaceKey = [usize; 4];

/// A face of the surface.
struct Face<'a> {
    nodes: Vec<usize>,
    line: Option<usize>,
    /// The cell behind it.
    volume: Option<&'a Volume>,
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
        // Version 2.2 repeats a cell for each of its groups.
        let mut groups: HashMap<FaceKey, BTreeSet<u64>> = HashMap::new();
        for (&group, cells) in &self.surface_cells {
            for &cell in cells {
                groups.entry(key(self.corners_of(cell))).or_default().insert(group);
            }
        }
        let faces = if self.volumes.is_empty() { self.area_cells() } else { self.free_faces(text)? };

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
            for (_, Face { nodes, line, volume }) in alike {
                let point = |node: &usize| {
                    self.nodes
                        .get(node)
                        .copied()
                        .ok_or_else(|| text.error(*line, format!("node {node} is not defined")))
                };
                let points = |nodes: &[usize]| nodes.iter().map(point).collect::<Result<Vec<_>, _>>();
                soup.add(&points(nodes)?).map_err(|cause| text.error(*line, cause))?;
                if let Some(volume) = volume {
                    let corners = points(self.corners_of_volume(volume))?;
                    let mean = |axis: usize| {
                        corners.iter().map(|corner| corner[axis]).sum::<f64>() / corners.len() as f64
                    };
                    soup.inner_points.push([0, 1, 2].map(mean));
                }
            }
        }

        let is_curved = self.cells.iter().any(|cell| cell.shape.order > 1)
            || self.volumes.iter().any(|volume| volume.shape.nodes > volume.shape.corners);
        soup.remarks.extend(is_curved.then_some(Remark::CurvedElements));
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
        let cells = (0..self.cells.len()).filter(|&cell| self.cells[cell].shape.has_area());
        let face = |cell: usize| Face {
            nodes: self.corners_of(cell).to_vec(),
            line: self.cells[cell].line,
            volume: None,
        };
        cells.map(|cell| (key(self.corners_of(cell)), face(cell))).collect()
    }

    /// The faces of just one volume.
    fn free_faces(&self, text: &Text) -> Result<BTreeMap<FaceKey, Face<'_>>, Error> {
        // A cell that is repeated for a group with a minus sign has its nodes in another order.
        let mut seen = HashSet::new();
        let mut all: Vec<(FaceKey, &[usize], &Volume)> = Vec::new();
        let nodes = |volume: &Volume, face: &[usize]| -> Vec<usize> {
            face.iter().map(|&corner| self.corners_of_volume(volume)[corner]).collect()
        };
        for volume in
            self.volumes.iter().filter(|volume| seen.insert(key::<8>(self.corners_of_volume(volume))))
        {
            all.extend(volume.shape.faces().iter().map(|&face| (key(&nodes(volume, face)), face, volume)));
        }
        all.sort_unstable_by_key(|&(key, _, volume)| (key, volume.first_node));

        let mut free = BTreeMap::new();
        for sharing in all.chunk_by(|a, b| a.0 == b.0) {
            match *sharing {
                [(key, face, volume)] => {
                    free.insert(
                        key,
                        Face { nodes: nodes(volume, face), line: volume.line, volume: Some(volume) },
                    );
                }
                // A cell that stands for one with fewer corners has faces without area, which any number may share.
                [_, _, (key, _, volume), ..] if key.windows(2).all(|two| two[0] != two[1]) => {
                    return Err(
                        text.error(volume.line, format!("more than two cells share a face, so {OVERLAP}"))
                    );
                }
                _ => {}
            }
        }
        Ok(free)
    }
}
