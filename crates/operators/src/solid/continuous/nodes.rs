//! The continuous functions of space, by their values at Lagrange's nodes.
//!
//! With n nodes on an element, node i of element e has the number e n + i. Each node on an edge takes its value from
//! the master of that edge. The nodes that this leaves free are the unknowns.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;

use super::constraints::Constraints;
use super::seams::Seams;
use crate::solid::basis::nodal;

/// The function that is 1 at one free node, and 0 at the others.
#[derive(Clone, Debug)]
pub(in crate::solid) struct NodalFunction {
    pub node: usize,
    /// The nodes at which it is not zero, in rising order, with its values.
    pub values: Vec<(usize, f64)>,
}

impl NodalFunction {
    /// The elements on which it is not zero, with its coefficients in Dubiner's polynomials of its `degree`.
    pub fn by_element(&self, degree: usize) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let n = Dubiner(degree).len();
        self.values.chunk_by(move |a, b| a.0 / n == b.0 / n).map(move |values| {
            let mut coefficients = vec![0.0; n];
            for &(node, value) in values {
                add_scaled(&mut coefficients, value, nodal(degree).row(node % n));
            }
            (values[0].0 / n, coefficients)
        })
    }
}

/// The functions of all free nodes of a positive `degree`, in the order of those.
pub(in crate::solid) fn nodal_functions(seams: &Seams, degree: usize) -> Vec<NodalFunction> {
    let n = Dubiner(degree).len();
    let node = |edge: usize, step: usize| edge / 3 * n + node_on_edge(degree, edge % 3, step);
    let mut constraints = Constraints::none(seams.elements() * n);
    // From coarse to fine, and with the finest node eliminated, chains of substitutes stay short.
    let mut edges: Vec<usize> = (0..3 * seams.elements()).collect();
    edges.sort_by_key(|edge| seams.rank(edge / 3));
    for edge in edges {
        let Some((master, [start, end])) = seams.on_master(edge) else { continue };
        for step in 0..=degree {
            // In steps of the master. The ends are dyadic, so that this is exact.
            let place = start * (degree - step) as f64 + end * step as f64;
            let interpolant = (0..=degree).map(|k| (node(master, k), lagrange(degree, k, place)));
            let difference = interpolant.chain([(node(edge, step), -1.0)]).collect();
            constraints.impose(difference, |node| seams.rank(node / n));
        }
    }

    let nodes = 0..seams.elements() * n;
    let free = nodes.clone().filter(|&node| constraints.is_free(node));
    let mut functions: Vec<_> = free.map(|node| NodalFunction { node, values: Vec::new() }).collect();
    for node in nodes {
        for (free, value) in constraints.in_free_variables(vec![(node, 1.0)]) {
            let function = functions.partition_point(|own| own.node < free);
            functions[function].values.push((node, value));
        }
    }
    functions
}

/// The node so many steps along an edge of an element.
pub(in crate::solid) fn node_on_edge(degree: usize, edge: usize, step: usize) -> usize {
    let [i, j] = [[step, 0], [degree - step, step], [0, degree - step]][edge];
    (i + j) * (i + j + 1) / 2 + j
}

/// At `x`, the polynomial that is 1 at `k` and 0 at the other whole numbers from 0 to `degree`.
fn lagrange(degree: usize, k: usize, x: f64) -> f64 {
    (0..=degree).filter(|&j| j != k).map(|j| (x - j as f64) / (k as f64 - j as f64)).product()
}
