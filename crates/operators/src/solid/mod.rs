//! The four layer operators in three space dimensions, on meshes of triangles times intervals.
//!
//! The functions of an element are P_a(2τ − 1) D_i(u, v), with the number a (p_x + 1)(p_x + 2)/2 + i. P_a are Legendre's
//! polynomials, and D_i Dubiner's on the triangle: orthogonal, with the mean square 1, and ordered by degree. So the
//! first coefficient is the mean.
//!
//! ```
//! use heatbem_mesh::solid::{Mesh, Surface};
//! use heatbem_operators::solid::{LayerOperator, Space, Workspace};
//! use heatbem_operators::{Degree, Layer};
//!
//! let cube = Surface::cuboid([0.0; 3], [1.0; 3])?;
//! let space = Space::new(&Workspace::new(&cube, 1.0, 1.0)?, &Mesh::new(&cube, 1.0)?, Degree::new(1, 1)?)?;
//! let single = LayerOperator::new(Layer::Single, &space, &space)?;
//!
//! let density: Vec<f64> = (0..space.len()).map(|i| i as f64).collect();
//! let load = single.apply(&density)?;
//! let found = single.dense()?.factorize().solve(&load)?;
//! assert!(found.iter().zip(&density).all(|(a, b)| (a - b).abs() < 1e-2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Once time is integrated out, the kernel depends on the distance r alone. So an entry is ∫ k(r) dμ(r), where the
//! *radial kernel* k belongs to the two intervals, and the *distance measure* μ to the two triangles. Both are held at
//! eight nodes in each octave of r, and a mesh has far fewer of either than it has pairs of elements. At lags over which
//! the kernel is smooth on two triangles, sums go through proxies in the boxes of an octree instead.
//!
//! D needs the functions of a [`ContinuousSpace`], and [`Mass`] gives the ½ of ½ ± K. The module [`shift`] has the
//! operators of s u − Δu = 0.

mod basis;
mod blocks;
mod continuous;
mod dense;
mod fast;
mod layer;
mod layers;
mod mass;
mod measure;
mod points;
mod probes;
mod projection;
mod radial;
pub mod shift;
mod space;
mod traces;
mod weak_form;
mod workspace;

pub use continuous::ContinuousSpace;
pub use layer::{FastLayer, LayerOperator};
pub use mass::Mass;
pub use probes::Probes;
pub use space::Space;
pub use workspace::Workspace;

/// For the other heatbem crates; not covered by semver.
#[doc(hidden)]
pub mod internal {
    pub use super::basis::{restriction, sizes};
    pub use super::fast::Held;
    pub use super::layers::{Kinds, Layers, Options};
    pub use super::points::Points;
    pub use super::workspace::FINEST_ACCURACY;
}
