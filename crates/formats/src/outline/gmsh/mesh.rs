//! What the boundary and the regions need of a mesh. Nodes, physical groups and entities go by the file's tags.

use std::collections::{BTreeMap, HashMap};

use heatbem::Point;

use super::shape::{Shape, VolumeShape};
use crate::Error;
use crate::text::Text;

/// A line, triangle or quadrangle.
pub(super) struct Cell {
    pub shape: Shape,
    /// Where it stands in an ASCII file.
    pub line: Option<usize>,
    /// The curve or surface of the geometry that it is a part of.
    pub entity: i64,
    pub first_node: usize,
}

/// A tetrahedron, pyramid, prism or hexahedron.
pub(super) struct Volume {
    pub shape: VolumeShape,
    pub line: Option<usize>,
    /// The volume of the geometry that it is a part of.
    pub entity: i64,
    /// Where its nodes start among the `cell_nodes`.
    pub first_node: usize,
}

/// A volume of the geometry.
pub(super) struct Body {
    /// The lowest and the highest corner of a box round it.
    pub bounds: [[f64; 3]; 2],
    pub surfaces: Vec<i64>,
}

#[derive(Default)]
pub(crate) struct Mesh {
    /// Version 4.1 lists nodes and elements in blocks, one for each entity of the geometry.
    pub has_blocks: bool,
    pub nodes: HashMap<usize, [f64; 3]>,
    pub(super) cells: Vec<Cell>,
    pub(super) volumes: Vec<Volume>,
    pub cell_nodes: Vec<usize>,
    /// The physical groups of each line element, by its ends in ascending order; sorted.
    pub groups: HashMap<[usize; 2], Vec<u64>>,
    /// The names of the physical curves.
    pub names: HashMap<u64, String>,
    /// The names of the physical surfaces.
    pub surface_names: HashMap<u64, String>,
    /// The indices of the cells of each physical surface.
    pub surface_cells: BTreeMap<u64, Vec<usize>>,
    /// The names of the physical volumes, and the indices of their cells.
    pub volume_names: HashMap<u64, String>,
    pub volume_cells: BTreeMap<u64, Vec<usize>>,
    /// The surfaces of the geometry with the curves that bound them, saved or not. Version 2.2 does not list them.
    pub surfaces: BTreeMap<i64, Vec<i64>>,
    /// The same for its volumes.
    pub(super) bodies: BTreeMap<i64, Body>,
}

impl Mesh {
    /// With all nodes multiplied by `scale`.
    pub fn scaled(mut self, scale: f64) -> Self {
        self.nodes.values_mut().flatten().for_each(|coordinate| *coordinate *= scale);
        self
    }

    /// Refuses cells that have a volume.
    pub fn check_plane(&self, text: &Text) -> Result<(), Error> {
        let cause = "this element is no line, triangle or quadrangle; the mesh must be two-dimensional";
        self.volumes.first().map_or(Ok(()), |volume| Err(text.error(volume.line, cause)))
    }

    /// Whether there are triangles or quadrangles.
    pub fn has_area(&self) -> bool {
        self.cells.iter().any(|cell| cell.shape.has_area())
    }

    pub(super) fn nodes_of(&self, cell: &Cell) -> &[usize] {
        &self.cell_nodes[cell.first_node..][..cell.shape.rim_nodes()]
    }

    /// With the inner ones.
    pub(super) fn all_nodes_of(&self, cell: &Cell) -> &[usize] {
        &self.cell_nodes[cell.first_node..][..cell.shape.rim_nodes() + cell.shape.inner_nodes]
    }

    pub(super) fn corners_of(&self, cell: usize) -> &[usize] {
        &self.nodes_of(&self.cells[cell])[..self.cells[cell].shape.corners]
    }

    pub(super) fn corners_of_volume(&self, volume: &Volume) -> &[usize] {
        &self.cell_nodes[volume.first_node..][..volume.shape.corners]
    }

    pub fn groups_of(&self, a: usize, b: usize) -> &[u64] {
        self.groups.get(&[a.min(b), a.max(b)]).map_or(&[], Vec::as_slice)
    }

    pub fn name(&self, group: u64) -> String {
        self.names.get(&group).cloned().unwrap_or_else(|| group.to_string())
    }

    pub fn surface_name(&self, group: u64) -> String {
        self.surface_names.get(&group).cloned().unwrap_or_else(|| group.to_string())
    }

    /// NaN for a node that is not defined, which is a fault only on the boundary.
    pub fn point(&self, node: usize) -> Point {
        self.nodes.get(&node).map_or([f64::NAN; 2], |&[x, y, _]| [x, y])
    }

    /// The mean of a cell's corners.
    pub(super) fn center(&self, cell: &Cell) -> Point {
        let corners = &self.nodes_of(cell)[..cell.shape.corners];
        [0, 1].map(|k| corners.iter().map(|&node| self.point(node)[k]).sum::<f64>() / corners.len() as f64)
    }
}
