//! Panels on the faces of a solid: flat or curved quadrilaterals, with products of Legendre polynomials.
//!
//! Each is the product of two [pieces](crate::piece), which are refined as in the plane, and each on its own. So the panels along
//! an edge are long and thin, and the error falls exponentially here too.

mod edges;
mod fitting;
mod grading;
mod hull;
mod lumps;
mod mesh;
mod model;
mod modes;
mod quadrature;
mod rough_data;
mod sight;
mod sketch;
