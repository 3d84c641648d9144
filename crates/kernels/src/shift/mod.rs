//! The kernels at a shift s: the fundamental solutions of s u − Δu = 0, in the plane and in space.
//!
//! They are the Laplace transforms ∫₀^∞ e⁻ˢᵗ G(t, x − y) dt of the heat kernels. With r = |x − y| and z = r√s:
//!
//! | | value | slope |
//! |---|---|---|
//! | [`PlaneKernel`] | K₀(z) / 2π | z K₁(z) / 2πr² |
//! | [`SolidKernel`] | e⁻ᶻ / 4πr | (1 + z) e⁻ᶻ / 4πr³ |
//!
//! The value is the kernel of the single layer. That of the double layer, its derivative by y along a unit vector n,
//! is the slope times (x − y) · n. For a diffusivity κ, pass s/κ.
//!
//! A shift has Re s ≥ 0. The shift 0 gives Laplace's equation, with the value −ln r / 2π in the plane.
//! The error is below 2e-14 + 4e-16 |z| of the modulus, of which the second term comes from rounding z.
//!
//! ```
//! use heatbem_kernels::shift::{Complex64, PlaneKernel};
//!
//! // At the shift i, the real and imaginary parts of K₀ are Kelvin's functions ker and kei.
//! let kernel = PlaneKernel::new(Complex64::I)?;
//! let mut results = Vec::new();
//! kernel.at_each(&[0.25, 1.0, 4.0], &mut results);
//! let kelvin = results[1].value * std::f64::consts::TAU;
//! assert!((kelvin - Complex64::new(0.286706208728, -0.494994636519)).norm() < 1e-12);
//! # Ok::<(), heatbem_kernels::Error>(())
//! ```

mod bessel;
mod plane;
mod root;
mod solid;
mod values;

pub use num_complex::Complex64;
pub use plane::PlaneKernel;
pub use solid::SolidKernel;
pub use values::Values;
