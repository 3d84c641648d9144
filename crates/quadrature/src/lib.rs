//! Gauss, logarithmic and Duffy quadrature rules for boundary element methods.
//!
//! ```
//! use heatbem_quadrature::{Cubature, duffy, gauss_legendre, smith_log};
//!
//! // A smooth integrand.
//! let sine = gauss_legendre(8)?.integrate(f64::sin);
//! assert!((sine - (1.0 - 1.0_f64.cos())).abs() < 1e-15);
//!
//! // A panel with itself: ∫₀¹∫₀¹ xy ln|x − y| dy dx = −7/16.
//! let log = smith_log(4)?;
//! let rule = duffy::identical(&Cubature::tensor([&log, &log])?);
//! assert!((rule.integrate(|[x, y]| x * y * (x - y).abs().ln()) + 7.0 / 16.0).abs() < 1e-14);
//! # Ok::<(), heatbem_quadrature::Error>(())
//! ```
//!
//! Every [`Rule`] is on [0, 1]. With n points:
//!
//! | rule | integral | exact for |
//! |---|---|---|
//! | [`gauss_legendre`] | ∫ f | degree 2n − 1 |
//! | [`gauss_lobatto`] | ∫ f, with nodes at 0 and 1 | degree 2n − 3 |
//! | [`gauss_inverse_sqrt`] | ∫ x^(−1/2) f | degree 2n − 1 |
//! | [`gauss_linear`] | ∫ x f | degree 2n − 1 |
//! | [`gauss_jacobi`] | ∫ (1 − x)^α x^β f | degree 2n − 1 |
//! | [`smith_log`] | ∫ f | p + q ln x, degree n − 1 |
//!
//! [`Cubature::tensor`] multiplies rules, and [`duffy`] maps the products to pairs of panels that meet.
//! [`gauss_triangle`] is a rule on a triangle, and [`sauter_schwab`] has those for two fair triangles that touch.
//! [`TriangleRules`] fits a rule to any two triangles, or to one and a point, and holds a stated accuracy on slender and on nearly touching ones.

#[doc(hidden)]
pub mod cached;
mod close;
mod cubature;
pub mod duffy;
mod error;
mod flat;
mod gauss;
mod rule;
pub mod sauter_schwab;
mod smith;
mod triangle;

pub use close::TriangleRules;
pub use cubature::Cubature;
pub use error::Error;
pub use flat::Triangle;
pub use gauss::{gauss_inverse_sqrt, gauss_jacobi, gauss_legendre, gauss_linear, gauss_lobatto};
pub use rule::Rule;
pub use smith::smith_log;
pub use triangle::gauss_triangle;
