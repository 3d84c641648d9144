//! Fast summation on meshes that are refined locally in space and in time.
//!
//! The elements form a tree of [`cells`], each a window of time by a region of the boundary. In each of the
//! two directions a cell is either *flat*, when all its elements span it, or carries an interpolation basis:
//! Chebyshev nodes in time, a [skeleton](crate::plane::skeleton) in space. A [`plan`] pairs cells wherever the kernel is smooth in
//! their interpolated directions. Parabolic boxes, rows of tall elements (a Laplace-like problem in space)
//! and columns of wide ones (a convolution in time) are thus three cases of one rule, and no element is cut.
//!
//! The upward and the downward [pass](passes) move coefficients through a tree.
//! The pairs themselves are evaluated through the tables
//! and weights of [`crate::time`], so geometry costs work for each pair of regions, not each pair of cells.

pub(crate) mod cells;
mod compiler;
mod contraction;
mod far;
mod near;
pub(crate) mod operator;
mod passes;
mod plan;
pub(crate) mod regions;
pub(crate) mod summation;
