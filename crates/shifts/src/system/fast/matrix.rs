//! The matrix of four shifts: the entries of near panels, and those of skeletons with their interpolation.

use std::sync::Arc;

use heatbem_kernels::simd::{Lanes, flat_mut};

use super::bands::{Class, Matrix, Vectors};
use super::skeletons::Interpolation;

#[derive(Debug)]
pub(super) struct Compressed {
    /// The blocks of the unknowns, and then those of the skeletons.
    pub entries: Matrix,
    pub interpolation: Arc<Interpolation>,
}

impl Compressed {
    /// The product with vectors that are zero beyond a `class`.
    pub fn times(&self, vectors: &Vectors, class: Class) -> Vectors {
        let mut product = self.entries.times(vectors, class);
        self.interpolation.spread(flat_mut(&mut product.values), 8 * vectors.count);
        product.values.truncate(vectors.values.len());
        product.values.shrink_to_fit();
        product
    }

    /// The entries up to a `class` of the product of its transpose.
    pub fn transposed_times(&self, vectors: &Vectors, class: Class) -> Vectors {
        let mut extended = vectors.clone();
        extended.values.resize(self.entries.rows() * vectors.count, Lanes::ZERO);
        self.interpolation.collect(flat_mut(&mut extended.values), 8 * vectors.count);
        let mut product = self.entries.transposed_times(&extended, class);
        product.values.truncate(vectors.values.len());
        product.values.shrink_to_fit();
        product
    }
}
