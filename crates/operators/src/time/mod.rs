//! Integrals of the heat kernel, separated into a factor of time and a factor of space.
//!
//! Every integral that the method needs has the form
//!
//! ```text
//! ∫ w(τ) p(τ) dτ/τ,    p(τ) = τ ∫∫ G(τ, x − y) (test function of x) (trial function of y) dy dx,
//! ```
//!
//! where τ = t − s is the lag and w the integral of the test times the trial function of time at that lag. For
//! constants w ≥ 0 and nothing in this form cancels; for polynomials, rounding stays below that of the constants.
//! The *profile* p is analytic in log τ, in a strip that does not depend on the geometry, so
//! a fixed number of nodes interpolates it on each *band* 4⁻ᵏ⁻¹ ≤ τ/κT ≤ 4⁻ᵏ. An integral is then a short
//! dot product of [`weights`] that depend only on the two time intervals with a table that depends only
//! on the two pieces of boundary, and a mesh has far fewer pairs of either than pairs of elements.
//!
//! Where the lags reach down to zero, w is a polynomial near zero, and the bands below are summed once into
//! the moments of p, the *head*.
//!
//! This module is the factor of time. It knows no geometry, and so holds in any dimension.

pub(crate) mod bands;
pub(crate) mod cache;
pub(crate) mod overlap;
mod rate;
pub(crate) mod weights;
pub(crate) mod window;
