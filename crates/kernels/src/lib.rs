//! The heat kernel, its time and segment integrals, and Ei, scalar and on SIMD.

#[allow(dead_code)]
mod coefficients;
#[doc(hidden)]
pub mod simd;
