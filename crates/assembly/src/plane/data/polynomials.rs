//! The polynomials of a mesh as tiles, which gives their values and limits on any grid.

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::{Element, Mesh};
use heatbem_operators::Degree;

use super::tiling::{NODES, Node, Tile, Tiling, halves, roots};

impl Tiling {
    /// The function with these `coefficients` of `degree` on `mesh`. Its range is not found.
    pub fn of_polynomials(mesh: &Mesh, degree: Degree, coefficients: &[f64]) -> Self {
        let (frame, elements, nodes) = (mesh.frame(), mesh.elements(), Lagrange::chebyshev(NODES).nodes());
        let [times, places] = degree.polynomials().map(|basis| basis.at_all(nodes.iter().copied()));
        let places = places.transposed();
        let tile = |(&element, own): (&Element, &[f64])| {
            let own = SmallMatrix { rows: times.columns, columns: places.rows, values: own.to_vec() };
            let product = times.times(&own).times(&places).values;
            let values = std::array::from_fn(|k| product[k]);
            Tile {
                element,
                values,
                is_constant: own.values.len() == 1,
                resolved: [true; 2],
                misfit: 0.0,
                misfit_of_moments: None,
            }
        };
        let mut tiling = Self::constant(frame, 0.0);
        tiling.tiles = elements.iter().zip(coefficients.chunks(degree.functions())).map(tile).collect();

        let mut open: Vec<_> =
            roots(frame).enumerate().map(|(node, root)| (node, root, Vec::new())).collect();
        for (i, element) in elements.iter().enumerate() {
            open[element.time().root() * frame.panel_count() + element.space().root()].2.push(i);
        }
        while let Some((node, cell, within)) = open.pop() {
            if let [only] = within[..] {
                tiling.nodes[node] = Node::Tile(only);
                continue;
            }
            // An element that lasts as long as the cell, and another as wide, would overlap.
            let in_time = within.iter().all(|&i| elements[i].time() != cell.time());
            let (first, [early, late]) = (tiling.nodes.len(), halves(cell, in_time));
            tiling.nodes[node] = Node::Halved { in_time, first };
            tiling.nodes.extend([Node::Tile(0); 2]);
            let (a, b) = within.into_iter().partition(|&i| {
                early.time().contains(elements[i].time()) && early.space().contains(elements[i].space())
            });
            open.extend([(first, early, a), (first + 1, late, b)]);
        }
        tiling
    }
}
