//! Panels on the sides and the interfaces of a plane domain, with Legendre polynomials of a degree of their own.
//!
//! They are graded geometrically towards the corners, and their degree rises where the solution is smooth: the hp version,
//! whose error falls exponentially.

mod curve;
mod grading;
mod mesh;
mod model;
mod quadrature;
mod shape;
mod sketch;
