//! The quadrature of Appendix A in Gantner and van Venetië, *Adaptive space-time BEM for the heat equation*,
//! arXiv:2108.03055: exact in time, with Duffy's maps and Smith's rules in space.
//!
//! The solver takes a faster route, which is tested against this one. Use this module to
//! check single values, or as a model for another kernel. As everywhere in this crate, time is measured as κt.
//!
//! ```
//! use heatbem_assembly::appendix::Integrator;
//! use heatbem_mesh::{Boundary, Mesh};
//!
//! let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let mesh = Mesh::new(&square, 1.0)?;
//! let integrator = Integrator::new(&mesh, 1.0, 12)?;
//!
//! let element = mesh.elements()[0];
//! let exact = -heatbem_kernels::line::segment_segment(1.0, [0.0, 1.0], [0.0, 1.0])?;
//! assert!((integrator.entry(element, element)? - exact).abs() < 1e-13);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Departures from the paper
//!
//! - For identical segments the map is (x, x(1 − y)). With (x, xy) the diagonal lies at y = 1, where Smith's
//!   rule has no singularity.
//! - The point value of V has the segment's length as a factor, and that of M₀u₀ is an integral over triangles.
//! - The differences of 𝔤 and 𝔊 are taken in the form that does not cancel, before the integral in space.
//! - Pieces of unequal size, or closer than their size, are bisected before a rule is applied.
//! - The triangles come from bisecting a triangulation, not from squares, so any simple polygon will do.
//!   For a point value they are graded towards the point.
//!
//! # Where the rules lose accuracy
//!
//! The rules are fixed, but the kernel lives within a few √(κτ) of the singularity, τ being the lag. They
//! miss that layer on an element much wider than it. These are the relative errors for the first time
//! interval on a whole side of a square, with 12 points (and with 20):
//!
//! | h_x / √(κ h_t) | entry with itself | V at the middle | load of M₀1 |
//! |---|---|---|---|
//! | 4 | 5e-14 (1e-15) | 4e-16 (2e-16) | 1e-10 (3e-13) |
//! | 16 | 2e-7 (3e-12) | 4e-9 (2e-15) | 1e-6 (4e-11) |
//! | 64 | 8e-5 (3e-8) | 2e-4 (9e-8) | 9e-4 (4e-6) |
//! | 1024 | 2e-3 (8e-4) | 4e-2 (4e-3) | 7e-2 (4e-4) |
//!
//! At a sharp corner the two sides are close along their whole length, which no Duffy map removes. The entry
//! between them is off by 4e-12 at 30°, 2e-9 at 10°, 3e-6 at 4° and 2e-4 at 1°, with 12 points. Thin
//! triangles cost the load of M₀u₀ digits in the same way. Gaps narrower than 1/256 of an element are not
//! resolved, and u₀ must be smooth on the scale of the triangles, the largest of which span the domain.

mod error;
mod initial;
mod integrator;
mod kernel;
mod shapes;
mod single_layer;
mod triangulation;

pub use self::error::Error;
pub use self::integrator::Integrator;
