//! The heat kernel, its time and segment integrals, and Ei, scalar and on SIMD.
//!
//! ```
//! use heatbem_kernels::{TimeIntegral, batch, first_antiderivative};
//!
//! // The temperature at t = 1 of a point source that was on from 0 to 1/2, at three distances.
//! let source = TimeIntegral::one_interval(1.0, [0.0, 0.5])?;
//! let mut values = [0.5, 1.0, 2.0].map(|r| r * r);
//! batch::time_integral(&source, &mut values);
//!
//! let expected = first_antiderivative(0.5, 1.0) - first_antiderivative(1.0, 1.0);
//! assert!((values[1] - expected).abs() < 1e-15);
//! # Ok::<(), heatbem_kernels::Error>(())
//! ```
//!
//! | quantity | function |
//! |---|---|
//! | Ei, E₁, Owen's T | [`ei`], [`e1`], [`owens_t`] |
//! | G(t, x), 𝔤ₜ(x), 𝔊ₜ(x) | [`heat_kernel`], [`first_antiderivative`], [`second_antiderivative`] |
//! | G over one or two time intervals | [`TimeIntegral`] |
//! | 𝔤ₜ and 𝔊ₜ over straight segments, G over a triangle | [`line`](mod@line) |
//! | many arguments at once | [`batch`] |
//! | G, ∂ₙG and their time integrals in three dimensions | [`solid`] |
//! | the Laplace transform of G at a complex shift, in both dimensions | [`shift`] |
//!
//! Elsewhere space has two dimensions. The diffusivity is 1: for another one, pass κt as the time. The
//! notation is that of Gantner and van Venetië, *Adaptive space-time BEM for the heat equation*, arXiv:2108.03055.
//!
//! Functions of plain numbers behave like those of `f64`: a NaN gives a NaN. Whatever takes an interval
//! checks it, and returns an [`Error`]. The kernels decay like e⁻ᶻ with z = |x|²/4t, so rounding z adds a
//! relative error of about 2e-16 z to the stated ones.

pub mod batch;
mod coefficients;
mod error;
mod exponential_integral;
mod heat;
pub mod line;
mod owen;
#[doc(hidden)]
pub mod polynomial;
mod ramp;
pub mod shift;
#[doc(hidden)]
pub mod simd;
#[doc(hidden)]
pub mod small_matrix;
pub mod solid;
mod time_integral;

pub use error::Error;
pub use exponential_integral::{e1, ei};
pub use heat::{first_antiderivative, heat_kernel, second_antiderivative};
pub use owen::owens_t;
pub use time_integral::TimeIntegral;
