//! The layer operators at a shift s, on flat triangles: those of s u − Δu = 0, with the kernel exp(−r√s) / 4πr.
//!
//! They are the Laplace transforms in κt of the operators in time, and have their signs. The traces u and φ = ∂u/∂n of
//! a solution satisfy
//!
//! ```text
//! V φ = (½ + K) u,    D u = (½ − K′) φ,    ⟨Du, v⟩ = ⟨V (n × ∇u), n × ∇v⟩ + s ⟨V (u n), v n⟩.
//! ```
//!
//! The shift 0 gives Laplace's equation. The form ⟨u, v⟩ = ∫ u v conjugates nothing, so V and D are complex symmetric,
//! and K′ is the transpose of K.
//!
//! A [`Triangulation`] carries [`Space`]s, and a [`LayerOperator`] or [`mass`] gives the matrix between two of them, as
//! one of faer's.
//!
//! ```
//! use heatbem_operators::Layer;
//! use heatbem_operators::solid::shift::{Complex64, LayerOperator, Space, Triangulation, mass};
//!
//! let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let tetrahedron = Triangulation::new(&vertices, &[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]])?;
//! let (constants, hats) = (Space::new(&tetrahedron, 0)?, Space::continuous(&tetrahedron, 1)?);
//!
//! // u = 1 solves Laplace's equation and has no flux, so that (½ + K) 1 = 0.
//! let double = LayerOperator::new(Layer::Double, Complex64::ZERO, &constants, &hats)?.dense()?;
//! let mass = mass(&constants, &hats)?;
//! let sum: Complex64 = (0..hats.len()).map(|j| 0.5 * mass[(3, j)] + double[(3, j)]).sum();
//! assert!(sum.norm() < 1e-7);
//! # Ok::<(), heatbem_operators::Error>(())
//! ```
//!
//! An entry is ∫ k(r) dμ(r), with the distance measure μ of the operators in time. It does not depend on the shift, and
//! the triangulation keeps it from one matrix to the next.

mod kernel;
mod matrix;
mod operator;
mod space;
mod triangulation;

pub use heatbem_kernels::shift::Complex64;
pub use matrix::mass;
pub use operator::LayerOperator;
pub use space::Space;
pub use triangulation::Triangulation;
