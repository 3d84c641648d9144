//! The layer operators of the heat equation, between spaces of piecewise polynomials on a space-time mesh.
//!
//! With the heat kernel G, and n pointing out of the domain, the single layer is
//!
//! ```text
//! (V φ)(t, x) = ∫₀ᵗ ∫_Γ G(t − s, x − y) φ(s, y) dy ds.
//! ```
//!
//! The double layer K has the kernel ∂G/∂n(y), its adjoint K′ has ∂G/∂n(x), and the hypersingular operator D has
//! −∂²G/∂n(x)∂n(y). The traces u and φ = ∂u/∂n of a solution that starts at zero satisfy
//!
//! ```text
//! V φ = (½ + K) u,    D u = (½ − K′) φ.
//! ```
//!
//! A [`LayerOperator`] is one of the four between a test and a trial [`Space`]. It is applied once, or held as a
//! [`DenseLayer`] or a [`FastLayer`]. [`Mass`] gives the ½, and [`ContinuousSpace`] the functions that D needs. Lengths
//! are the caller's, and time enters all operators as κt.
//!
//! [`Space::project`] turns data into coefficients, [`HypersingularPreconditioner`] serves an iteration with D, and
//! [`Probes`] give the temperature Vφ − Ku inside.
//!
//! ```
//! use heatbem_mesh::{Boundary, Mesh};
//! use heatbem_operators::{Degree, Layer, LayerOperator, Space, Workspace};
//!
//! let mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?;
//! let space = Space::new(&Workspace::new(mesh.frame(), 1.0)?, &mesh, Degree::new(2, 1)?)?;
//! let single = LayerOperator::new(Layer::Single, &space, &space)?;
//!
//! let density: Vec<f64> = (0..space.len()).map(|i| i as f64).collect();
//! let load = single.apply(&density)?;
//! let found = single.dense()?.factorize().solve(&load)?;
//! assert!(found.iter().zip(&density).all(|(a, b)| (a - b).abs() < 1e-4));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The module [`solid`] has the same operators in three space dimensions, in time and at a shift.
//!
//! This crate knows no problem and no data. All work runs on rayon's current pool and on the machine's SIMD
//! instructions, and no result depends on the number of threads.

mod basis;
mod blocks;
mod boundary_point;
mod continuous;
mod correlation;
mod degree;
mod dense;
mod entries;
mod error;
mod fast;
mod gram;
mod interpolative;
mod layer;
mod layout;
mod lazy;
mod mass;
mod operator;
mod plane;
mod precision;
mod preconditioner;
mod probes;
mod projection;
mod scratch;
pub mod solid;
mod space;
mod time;
mod workspace;

pub use boundary_point::BoundaryPoint;
pub use continuous::{Continuous, ContinuousSpace};
pub use degree::Degree;
pub use dense::{DenseLayer, Factorization};
pub use error::Error;
pub use fast::operator::FastLayer;
pub use layer::Layer;
pub use mass::Mass;
pub use operator::LayerOperator;
pub use preconditioner::HypersingularPreconditioner;
pub use probes::Probes;
pub use space::Space;
pub use workspace::Workspace;

/// For the other heatbem crates; not covered by semver.
#[doc(hidden)]
pub mod internal {
    pub use crate::blocks::{Blocks, by_rows};
    pub use crate::dense::slab_sizes;
    pub use crate::error::{check_finite, check_length};
    pub use crate::interpolative::spanning_rows;
    pub use crate::lazy::{Lazy, get_or_build};
    pub use crate::plane::support::finest_detail;
    pub use crate::precision::check_accuracy;
    pub use crate::preconditioner::Preconditioner;
    pub use crate::scratch::locked;
    pub use crate::space::{Places, prolong};
    pub use crate::time::bands::{band_of, band_top, gauss_points, place_in_band};
    pub use crate::time::window::Window;
    pub use crate::workspace::time_scale;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/operators.md")]
struct Guide;
