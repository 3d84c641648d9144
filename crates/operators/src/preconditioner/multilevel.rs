//! A multilevel preconditioner for V on piecewise constants.
//!
//! The inverse of V has the symbol 2√(ξ² + iω), whose modulus is close to 2|ξ| + 2√|ω|. Both terms are sums
//! over the means of a function on the cells of the tree:
//!
//! - √|ω| is the norm of H^(1/4) in time, in which Haar components are stable: the difference of the means of a
//!   cell and of its parent, weighted by 1/√duration.
//! - |ξ| is the norm of H^(1/2) in space, in which they are not. It is the sum, over all scales, of the squared
//!   differences of the means of cells that are neighbours in space, whether or not they are siblings.
//!
//! So the number of GMRES steps hardly depends on the size or the grading of the mesh. It grows where two sides
//! face each other across less than an element's width.

use heatbem_mesh::{Edge, Mesh};
use rustc_hash::FxHashMap;

use crate::fast::cells::{Cell, Tree};

/// The frequencies of a Haar component are ξ = this / width and ω = that / duration, and a jump has this weight
/// for each octave of widths. All three are tuned on the paper's problems.
const SPACE_FREQUENCY: f64 = 0.6;
const TIME_FREQUENCY: f64 = 2.5;
const JUMP_WEIGHT: f64 = 0.22;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The root is its own parent.
    parent: u32,
    inverse_area: f64,
    /// The weight of the cell's Haar component, times its area.
    weight: f64,
}

/// The weight of the squared difference between the mean on the first cell and the average of the other two.
#[derive(Clone, Copy, Debug)]
struct Jump {
    cells: [u32; 3],
    weight: f64,
}

/// A symmetric, positive definite approximation of the inverse of V, in the order of the leaves.
#[derive(Debug)]
pub(crate) struct Multilevel {
    leaves: Vec<u32>,
    nodes: Vec<Node>,
    jumps: Vec<Jump>,
}

impl Multilevel {
    pub fn new(mesh: &Mesh, tree: &Tree) -> Self {
        let sizes = sizes(tree);
        let node = |(cell, size): (&Cell, &Size)| {
            let parent = cell.parent.unwrap_or(0);
            // A row of tall elements has no neighbours of its size in its parent. Its mean fades over all the
            // octaves up to the distance that heat covers, which costs that much less.
            let octaves = (size.duration.sqrt() / size.width).log2().max(0.0);
            let fading = if tree.cells[parent as usize].flat_in_time { 1.0 } else { 1.0 + 0.5 * octaves };
            let frequencies =
                (SPACE_FREQUENCY / (fading * size.width)).powi(2) + TIME_FREQUENCY / size.duration;
            Node { parent, inverse_area: 1.0 / size.area, weight: 2.0 * frequencies.sqrt() * size.area }
        };
        Self {
            leaves: tree.leaves.clone(),
            nodes: tree.cells.iter().zip(&sizes).map(node).collect(),
            jumps: jumps(mesh, tree, &sizes),
        }
    }

    /// A density from the integrals of a residual over the elements.
    pub fn apply(&self, residual: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; self.nodes.len()];
        self.leaves.iter().zip(residual).for_each(|(&cell, &value)| means[cell as usize] = value);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let sum = means[index];
            means[node.parent as usize] += sum;
            means[index] = sum * node.inverse_area;
        }
        // The derivatives of the quadratic form by the means, and then by the integrals.
        let mut values = vec![0.0; self.nodes.len()];
        values[0] = self.nodes[0].weight * means[0];
        for (index, node) in self.nodes.iter().enumerate() {
            let difference = node.weight * (means[index] - means[node.parent as usize]);
            values[index] += difference;
            values[node.parent as usize] -= difference;
        }
        for Jump { cells, weight } in &self.jumps {
            let [a, b, c] = cells.map(|cell| cell as usize);
            let difference = weight * (means[a] - 0.5 * (means[b] + means[c]));
            values[a] += difference;
            values[b] -= 0.5 * difference;
            values[c] -= 0.5 * difference;
        }
        for (index, node) in self.nodes.iter().enumerate() {
            values[index] = values[index] * node.inverse_area
                + if index > 0 { values[node.parent as usize] } else { 0.0 };
        }
        self.leaves.iter().map(|&cell| values[cell as usize]).collect()
    }
}

#[derive(Clone, Copy)]
struct Size {
    width: f64,
    duration: f64,
    area: f64,
}

fn sizes(tree: &Tree) -> Vec<Size> {
    let scale = tree.regions.precision.lags.scale;
    let mut sizes = vec![Size { width: 0.0, duration: 0.0, area: 0.0 }; tree.cells.len()];
    for (index, cell) in tree.cells.iter().enumerate().rev() {
        let region = &tree.regions.all[cell.region as usize];
        let length =
            region.segment.as_ref().map(|segment| segment.pieces.iter().map(|piece| piece.length).sum());
        let (width, duration) =
            (length.unwrap_or(region.size), scale * tree.windows[cell.window as usize].length);
        let area = if cell.is_leaf() { width * duration } else { sizes[index].area };
        // Elements of one height, or of one width, need not fill their cell.
        sizes[index] = match (cell.flat_in_time, cell.flat_in_space) {
            (true, _) => Size { width: area / duration, duration, area },
            (_, true) => Size { width, duration: area / width, area },
            _ => Size { width, duration, area },
        };
        if let Some(parent) = cell.parent {
            sizes[parent as usize].area += area;
        }
    }
    sizes
}

/// Each edge between elements lies between their ancestors too, until those meet. At each width it counts for the
/// ancestors that have reached it, with the edge's duration.
fn jumps(mesh: &Mesh, tree: &Tree, sizes: &[Size]) -> Vec<Jump> {
    let mut leaves = vec![0; mesh.len()];
    tree.order.iter().zip(&tree.leaves).for_each(|(&element, &cell)| leaves[element as usize] = cell);
    let octaves: Vec<f64> = sizes.iter().map(|size| size.width.log2()).collect();
    let above = |cell: u32| tree.cells[cell as usize].parent.unwrap_or(0);
    let (mut jumps, mut known) = (Vec::<Jump>::new(), FxHashMap::default());
    for &element in &tree.order {
        for_each_edge(mesh, element as usize, |elements| {
            let mut cells = elements.map(|element| leaves[element]);
            let [a, b, c] = cells.map(|cell| cell as usize);
            let duration = sizes[b].duration + if c == b { 0.0 } else { sizes[c].duration };
            let mut reached = 0.5 * octaves[a] + 0.25 * (octaves[b] + octaves[c]) - 1.0;
            while cells != [cells[0]; 3] && !cells.contains(&0) {
                let next = cells.map(|cell| octaves[above(cell) as usize]);
                let first = (1..3).fold(0, |first, k| if next[k] < next[first] { k } else { first });
                // A hundredth of an octave is rounding, and beyond two the cells between are missing.
                if next[first] > reached + 0.01 {
                    let index = *known.entry(cells).or_insert_with(|| {
                        jumps.push(Jump { cells, weight: 0.0 });
                        jumps.len() - 1
                    });
                    jumps[index].weight += JUMP_WEIGHT * duration * (next[first] - reached).min(2.0);
                    reached = next[first];
                }
                cells = cells.map(|cell| if cell == cells[first] { above(cell) } else { cell });
            }
        });
    }
    jumps
}

/// Visits the edges in space on which `element` is the taller, as itself and the one or two elements across.
///
/// A tall element has no say in how a function differs between its two halves in time. So two neighbours count
/// only by their average; one by one, they would overrate a function that alternates in time next to a corner.
fn for_each_edge(mesh: &Mesh, element: usize, mut visit: impl FnMut([usize; 3])) {
    let level = |element: usize| mesh.elements()[element].time().level();
    for edge in [Edge::Forward, Edge::Backward] {
        let least = level(element) + u32::from(edge == Edge::Backward);
        let across = || mesh.neighbours(element, edge).filter(|&other| level(other) >= least);
        let mut others = across();
        match [others.next(), others.next(), others.next()] {
            [Some(first), Some(second), None] => visit([element, first, second]),
            _ => across().for_each(|other| visit([element, other, other])),
        }
    }
}
