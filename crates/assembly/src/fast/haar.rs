//! A multilevel preconditioner for V.
//!
//! V has the symbol 1 / 2√(ξ² + iω). The cells of a tree split a function into Haar components, the
//! difference of the means over a cell and over its parent, whose frequencies are those of the cell's size.
//! Dividing each by the symbol's modulus there inverts V up to a factor that grows with the number of levels
//! squared, so GMRES needs a number of steps that grows like log N.

use super::cells::Tree;

/// The frequencies of a Haar function: ξ = this / width, and ω = that / duration.
const SPACE_FREQUENCY: f64 = 2.0;
const TIME_FREQUENCY: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The root is its own parent.
    parent: u32,
    inverse_area: f64,
    /// The cell's share of its parent's area.
    share: f64,
    inverse_symbol: f64,
}

/// A symmetric, positive definite approximation of the inverse of V, in the order of the leaves.
#[derive(Debug)]
pub(super) struct Haar<'a> {
    leaves: &'a [u32],
    nodes: Vec<Node>,
}

impl<'a> Haar<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let scale = tree.regions.precision.lags.scale;
        let extent = |index: usize| {
            let cell = &tree.cells[index];
            let region = &tree.regions.all[cell.region as usize];
            let length =
                region.segment.as_ref().map(|segment| segment.pieces.iter().map(|piece| piece.length).sum());
            (length.unwrap_or(region.size), scale * tree.windows[cell.window as usize].length)
        };
        let mut areas = vec![0.0; tree.cells.len()];
        for (index, cell) in tree.cells.iter().enumerate().rev() {
            if cell.is_leaf() {
                areas[index] = extent(index).0 * extent(index).1;
            }
            if let Some(parent) = cell.parent {
                areas[parent as usize] += areas[index];
            }
        }
        let node = |(index, cell): (usize, &super::cells::Cell)| {
            let (mut width, mut duration) = extent(index);
            // Elements of one height, or of one width, need not fill their cell.
            if cell.flat_in_time {
                width = width.min(areas[index] / duration);
            } else if cell.flat_in_space {
                duration = areas[index] / width;
            }
            let parent = cell.parent.unwrap_or(0);
            Node {
                parent,
                inverse_area: 1.0 / areas[index],
                share: areas[index] / areas[parent as usize],
                inverse_symbol: 2.0 * ((SPACE_FREQUENCY / width).powi(2) + TIME_FREQUENCY / duration).sqrt(),
            }
        };
        Self { leaves: &tree.leaves, nodes: tree.cells.iter().enumerate().map(node).collect() }
    }

    /// A density from the integrals of a residual over the elements.
    pub fn apply(&self, residual: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.nodes.len()];
        self.leaves.iter().zip(residual).for_each(|(&cell, &value)| sums[cell as usize] = value);
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            sums[node.parent as usize] += sums[index];
        }
        let mean = |index: usize| sums[index] * self.nodes[index].inverse_area;
        // Each component is added on its cell, and its mean taken off the parent.
        let mut values = vec![0.0; self.nodes.len()];
        values[0] = self.nodes[0].inverse_symbol * mean(0);
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            let component = node.inverse_symbol * (mean(index) - mean(node.parent as usize));
            values[index] += component;
            values[node.parent as usize] -= node.share * component;
        }
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            values[index] += values[node.parent as usize];
        }
        self.leaves.iter().map(|&cell| values[cell as usize]).collect()
    }
}
