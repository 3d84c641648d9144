//! An approximate inverse of the single layer. That of D is in [`hypersingular`].
//!
//! For constants it is [`multilevel`]. For polynomials, each element is cut into about as many parts as it has
//! functions each way. With Q the L² projection from the constants on those parts, Q P Qᵀ is as good for the
//! polynomials as P is for the constants (Nepomnyaschikh's fictitious space lemma), whatever the shape of the elements.

mod hypersingular;
mod multilevel;
mod storage;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::{Mesh, Span, Split};
use heatbem_quadrature::cached::gauss;
use rustc_hash::FxHashMap;

pub use self::hypersingular::HypersingularPreconditioner;
use self::multilevel::Multilevel;
use crate::degree::Degree;
use crate::error::Error;
use crate::precision::Precision;
use crate::space::Space;

/// A symmetric, positive definite approximation of the inverse of V, in the order of the leaves of its fast operator.
#[derive(Debug)]
pub struct Preconditioner {
    constants: Multilevel,
    functions: usize,
    /// For each part, in the order of its own leaves: the leaf that it lies in, and its column of Q. None for
    /// constants.
    parts: Vec<(u32, u32)>,
    columns: Vec<Vec<f64>>,
}

impl Preconditioner {
    /// For `space`, which holds the polynomials of `degree` on `mesh`, and the fast operator of that `accuracy`.
    pub fn new(space: &Space, mesh: &Mesh, degree: Degree, accuracy: f64) -> Result<Self, Error> {
        let precision = Precision::new(space.workspace().time_scale(), accuracy);
        let (tree, functions) = (space.tree(&precision, false), degree.functions());
        if functions == 1 {
            let constants = Multilevel::new(mesh, &tree);
            return Ok(Self { constants, functions, parts: Vec::new(), columns: Vec::new() });
        }
        let (fine, parents) = cut(mesh, degree);
        let fine_tree = Space::new(space.workspace(), &fine, Degree::CONSTANT)?.tree(&precision, false);
        let mut leaves = vec![0; mesh.len()];
        (0..).zip(&tree.order).for_each(|(leaf, &element)| leaves[element as usize] = leaf);
        let ([time, space], mut known, mut columns) =
            (degree.polynomials(), FxHashMap::default(), Vec::new());
        let part = |&i: &u32| {
            let (own, parent) = (fine.elements()[i as usize], parents[i as usize]);
            let whole = mesh.elements()[parent];
            let spans = [[own.time(), whole.time()], [own.space(), whole.space()]];
            let key = spans.map(|[part, whole]| part.range_within(whole).map(|end| (8.0 * end) as u8));
            let column = *known.entry(key).or_insert_with(|| {
                let (rows, row) = (projection(time, spans[0]), projection(space, spans[1]));
                columns.push(rows.iter().flat_map(|a| row.iter().map(move |b| a * b)).collect());
                columns.len() as u32 - 1
            });
            (leaves[parent], column)
        };
        let parts = fine_tree.order.iter().map(part).collect();
        Ok(Self { constants: Multilevel::new(&fine, &fine_tree), functions, parts, columns })
    }

    /// Coefficients from the integrals of a residual against the functions.
    pub fn apply(&self, residual: &[f64]) -> Vec<f64> {
        if self.parts.is_empty() {
            return self.constants.apply(residual);
        }
        let own = |leaf: u32| leaf as usize * self.functions..(leaf as usize + 1) * self.functions;
        let restricted =
            |&(leaf, column): &(u32, u32)| dot(&self.columns[column as usize], &residual[own(leaf)]);
        let means = self.constants.apply(&self.parts.iter().map(restricted).collect::<Vec<_>>());
        let mut coefficients = vec![0.0; residual.len()];
        for (&(leaf, column), mean) in self.parts.iter().zip(means) {
            add_scaled(&mut coefficients[own(leaf)], mean, &self.columns[column as usize]);
        }
        coefficients
    }
}

/// The mesh with each element halved until it has a part for each function, as far as the deepest level allows, and
/// the element that each part lies in.
fn cut(mesh: &Mesh, degree: Degree) -> (Mesh, Vec<usize>) {
    let (mut fine, mut parents): (_, Vec<usize>) = (mesh.clone(), (0..mesh.len()).collect());
    for (split, degree) in [(Split::Space, degree.space()), (Split::Time, degree.time())] {
        for _ in 0..(degree + 1).next_power_of_two().ilog2() {
            if let Ok(lineage) = fine.refine_uniformly(split) {
                parents = (0..fine.len()).map(|i| parents[lineage.parent(i)]).collect();
            }
        }
    }
    (fine, parents)
}

/// The Legendre coefficients on a span of the function that is 1 on a part of it.
fn projection(basis: Polynomials, [part, whole]: [Span; 2]) -> Vec<f64> {
    let ([a, b], rule) = (part.range_within(whole), gauss(basis.len()));
    (0..basis.len())
        .map(|k| (2 * k + 1) as f64 * (b - a) * rule.integrate(|x| basis.at(a + x * (b - a))[k]))
        .collect()
}
