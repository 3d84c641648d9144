//! The boundary integral equations at all shifts, on one mesh. It knows no dimension.
//!
//! In each body the transform of the temperature meets (s/κ) u − Δu = f, with f = q/k + (s/κ) u₀. With w its value on the
//! boundary, and ψ = k ∂u/∂n, at any point of the body or its boundary
//!
//! ```text
//! θ u = V ψ/k − K w + f N + c,      N = ∫ G dy,      θ = (s/κ) N − K 1.
//! ```
//!
//! θ is the angle of the body at the point, over the full one. It is summed by the same rule as K, so that a uniform
//! temperature is exact, and no error of the rule acts as a leak of heat. N is an integral over the boundary too. c is the
//! temperature far away, which is an unknown only for a steady state outside a body in the plane.
//!
//! The equation is collocated at Gauss points of each panel, and projected from there onto its Legendre polynomials. The [laws]
//! leave one unknown for each of those. So the system of a lower degree is a part of it, so that one [elimination] gives both solutions.
//! Large ones are sparse, and solved by iteration in [fast].

pub(crate) mod elimination;
mod fast;
mod integrals;
pub(crate) mod laws;
pub(crate) mod layout;
pub(crate) mod operator;
mod radial;
pub(crate) mod rows;
pub(crate) mod systems;
pub(crate) mod workspace;
