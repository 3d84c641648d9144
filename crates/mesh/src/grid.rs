//! Sample points on the space-time surface.

use crate::sweep::Sweep;
use crate::{Element, Error};

/// The same tensor product of nodes on each of a list of cells.
///
/// The cells need not be the elements of a mesh, nor cover the surface, but they do not overlap. Values on a
/// grid are laid out as `[cell][time node][space node]`. At a cell's edge they are limits from inside it.
///
/// ```
/// use heatbem_mesh::{Boundary, Grid, Mesh};
///
/// let mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 1.0)?, 2.0)?;
/// let grid = Grid::new(mesh.elements().to_vec(), vec![0.5, 1.0], vec![0.0, 0.5, 1.0])?;
/// assert_eq!(grid.len(), 4 * 2 * 3);
/// let (cell, frame) = (grid.cells()[1], mesh.frame());
/// assert_eq!(frame.time(cell.time(), grid.time_nodes()[0]), 1.0);
/// assert_eq!(frame.point(cell.space(), grid.space_nodes()[0]), [0.0, 1.0]);
/// # Ok::<(), heatbem_mesh::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    cells: Vec<Element>,
    time_nodes: Vec<f64>,
    space_nodes: Vec<f64>,
}

impl Grid {
    /// The grid with the given nodes, as fractions of a cell's time interval and parameter interval.
    ///
    /// # Errors
    /// [`BadNodes`](Error::BadNodes) unless each list has a node and rises strictly within [0, 1], and
    /// [`CellsOverlap`](Error::CellsOverlap).
    pub fn new(cells: Vec<Element>, time_nodes: Vec<f64>, space_nodes: Vec<f64>) -> Result<Self, Error> {
        for (direction, nodes) in [("time", &time_nodes), ("space", &space_nodes)] {
            let in_range = nodes.iter().all(|node| (0.0..=1.0).contains(node));
            if nodes.is_empty() || !in_range || !nodes.is_sorted_by(|a, b| a < b) {
                return Err(Error::BadNodes { direction });
            }
        }
        Sweep::new(&cells)
            .pass(u128::MAX)
            .map_err(|[first, second]| Error::CellsOverlap { first, second })?;
        Ok(Self { cells, time_nodes, space_nodes })
    }

    /// The cells, in the order given.
    pub fn cells(&self) -> &[Element] {
        &self.cells
    }

    /// The nodes in time, ascending in [0, 1].
    pub fn time_nodes(&self) -> &[f64] {
        &self.time_nodes
    }

    /// The nodes in space, ascending in [0, 1].
    pub fn space_nodes(&self) -> &[f64] {
        &self.space_nodes
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.cells.len() * self.time_nodes.len() * self.space_nodes.len()
    }

    /// Whether there are no cells, and so no points.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }
}
