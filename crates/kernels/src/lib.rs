//! The heat kernel, its time and segment integrals, and Ei, scalar and on SIMD.
