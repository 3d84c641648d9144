//! Eight lanes of `f64` on any instruction set, for the other heatbem crates. Not covered by semver.
//!
//! Code gets the instruction set only if it is inlined into [`WithSimd::with_simd`]: mark that method and
//! every function between it and [`F8`] `#[inline(always)]`, and keep `F8` arithmetic out of closures.
//!
//! ```
//! use heatbem_kernels::simd::{F8, Simd, WithSimd, dispatch};
//!
//! struct SumOfGaussians([f64; 8]);
//!
//! impl WithSimd for SumOfGaussians {
//!     type Output = f64;
//!
//!     #[inline(always)]
//!     fn with_simd<S: Simd>(self, simd: S) -> f64 {
//!         let x = F8::load(simd, &self.0);
//!         (-x * x).exp().sum()
//!     }
//! }
//!
//! assert!((dispatch(SumOfGaussians([1.0; 8])) - 8.0 / std::f64::consts::E).abs() < 1e-14);
//! ```

mod aligned;
mod complex;
mod dispatch;
mod elementary;
mod grouping;
mod lanes;
mod special;
mod vectorized;

pub use aligned::{Lanes, flat, flat_mut, load};
pub(crate) use complex::C8;
pub use dispatch::{InstructionSet, dispatch, prefetch};
pub(crate) use grouping::grouped;
pub use lanes::F8;
pub use pulp::{Simd, WithSimd};
