//! The faces that bound a mesh in space, or a part of it.

use std::collections::{BTreeMap, HashSet};

use heatbem::mesh::solid::CurvedCell;
use heatbem::mesh::solid::vector::scaled;
use heatbem::solid::Point;

use super::mesh::{Cell, Mesh, Volume};
use crate::Error;
use crate::text::Text;

pub(crate) const OVERLAP: &str = "the volumes overlap, or touch without being joined. In Gmsh, cut a cavity with \
    BooleanDifference, or join the volumes with BooleanFragments";

/// The corners of a face or a volume in ascending order, filled up with the largest tag.
pub(super) fn key<const N: usize>(corners: &[usize]) -> [usize; N] {
    let mut key = [usize::MAX; N];
    key[..corners.len()].copy_from_slice(corners);
    key.sort_unstable();
    key
}

pub(super) type FaceKey = [usize; 4];

/// A face of the surface.
pub(super) struct Face<'a> {
    pub corners: Vec<usize>,
    /// All its nodes, as a cell of this order lists them.
    order: usize,
    nodes: Vec<usize>,
    pub line: Option<usize>,
    /// The cell behind it.
    pub volume: Option<&'a Volume>,
}

impl Mesh {
    pub(super) fn face_of_cell(&self, cell: &Cell) -> Face<'_> {
        let nodes = self.all_nodes_of(cell).to_vec();
        let corners = nodes[..cell.shape.corners].to_vec();
        Face { corners, order: cell.shape.order, nodes, line: cell.line, volume: None }
    }

    /// The faces of just one of the `volumes`.
    pub(super) fn free_faces<'a>(
        &'a self,
        text: &Text,
        volumes: impl Iterator<Item = &'a Volume>,
    ) -> Result<BTreeMap<FaceKey, Face<'a>>, Error> {
        // A cell that is repeated for a group with a minus sign has its nodes in another order.
        let mut seen = HashSet::new();
        let mut all: Vec<(FaceKey, &[usize], &Volume)> = Vec::new();
        let nodes = |volume: &Volume, places: &[usize]| -> Vec<usize> {
            places.iter().map(|&place| self.cell_nodes[volume.first_node + place]).collect()
        };
        for volume in volumes.filter(|volume| seen.insert(key::<8>(self.corners_of_volume(volume)))) {
            all.extend(volume.shape.faces().iter().map(|&face| (key(&nodes(volume, face)), face, volume)));
        }
        all.sort_unstable_by_key(|&(key, _, volume)| (key, volume.first_node));

        let mut free = BTreeMap::new();
        for sharing in all.chunk_by(|a, b| a.0 == b.0) {
            match *sharing {
                [(key, face, volume)] => {
                    let face = Face {
                        corners: nodes(volume, face),
                        order: volume.shape.order,
                        nodes: nodes(volume, &volume.shape.face_nodes(face)),
                        line: volume.line,
                        volume: Some(volume),
                    };
                    free.insert(key, face);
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

    /// The points of some `nodes` of a cell that stands in this `line`.
    pub(super) fn points(
        &self,
        text: &Text,
        line: Option<usize>,
        nodes: &[usize],
    ) -> Result<Vec<Point>, Error> {
        let point = |node: &usize| {
            self.nodes
                .get(node)
                .copied()
                .ok_or_else(|| text.error(line, format!("node {node} is not defined")))
        };
        nodes.iter().map(point).collect()
    }

    /// A face with its curved shape, times `scale`. One of first order is cut into flat triangles.
    pub(super) fn cells_of(&self, text: &Text, face: &Face, scale: f64) -> Result<Vec<CurvedCell>, Error> {
        let mut points = self.points(text, face.line, &face.nodes)?;
        points.iter_mut().for_each(|point| *point = scaled(*point, scale));
        if face.order > 1 {
            let cell = CurvedCell::new(face.corners.len(), face.order, &points);
            return Ok(vec![
                cell.ok_or_else(|| text.error(face.line, "a coordinate is too large for this `scale`"))?,
            ]);
        }
        // Two volumes list their common face in different ways, and have to cut it alike.
        let first = (0..points.len()).min_by_key(|&corner| face.nodes[corner]).unwrap_or(0);
        points.rotate_left(first);
        let fan =
            points[1..].windows(2).map(|two| heatbem::solid::Triangle([points[0], two[0], two[1]]).into());
        Ok(fan.collect())
    }
}
