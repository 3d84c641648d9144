//! The initial potential (M₀u₀)(t, x) = ∫_Ω G(t, x − y) u₀(y) dy of a u₀ that is known only by its values.
//!
//! [`squares`] covers the domain with a quadtree and reduces u₀ on each square to [`moments`], with [`strips`] as
//! the quadrature of squares that the boundary cuts. A point value is then a sum over a few dozen squares of a
//! size near √t. On the boundary it does not depend on the mesh, so [`trace`] tabulates it.

mod moments;
mod spots;
pub(crate) mod squares;
mod strips;
pub(crate) mod trace;
