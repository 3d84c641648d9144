//! Gauss, logarithmic and Duffy quadrature rules for boundary element methods.

mod error;
mod gauss;
mod rule;

pub use error::Error;
pub use gauss::{gauss_inverse_sqrt, gauss_jacobi, gauss_legendre, gauss_linear, gauss_lobatto};
pub use rule::Rule;
