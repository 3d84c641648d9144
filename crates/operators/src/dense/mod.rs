//! An operator with all its entries. In the order of time it is block lower triangular, with a block for each slab.

mod factorization;
mod lu;
mod matrix;
mod restriction;
mod slab;
mod storage;

pub use factorization::Factorization;
pub use matrix::DenseLayer;
pub use slab::slab_sizes;
