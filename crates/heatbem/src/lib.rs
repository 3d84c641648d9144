//! Adaptive space-time boundary elements for the heat equation in two and three dimensions.
//!
//! Given a domain, its materials, an initial temperature and what holds on its sides (a temperature, a flux, convection
//! or radiation), this crate solves ρc u_t = ∇·(k ∇u) + q for the temperature and the heat flows, with an estimate of
//! their errors. Only the boundary is meshed, in space and time at once. The mesh is refined where and in the direction
//! that an estimate asks for: to a size, or until the temperature at some probes is within a stated
//! [accuracy](Adaptive::accuracy). The method is that of Gantner and van Venetië, *Adaptive space-time BEM for the heat
//! equation* (arXiv:2108.03055).
//!
//! ```
//! use heatbem::{Adaptive, Boundary, Problem};
//!
//! // A steel bar of 10 cm by 5 cm at 293 K is dropped into boiling water.
//! let bar = Boundary::polygon(&[[0.0, 0.0], [0.1, 0.0], [0.1, 0.05], [0.0, 0.05]])?;
//! let problem = Problem::new(bar, 60.0)?.diffusivity(1.1e-5).initial_value(293.0).dirichlet_value(373.0);
//! for step in Adaptive::new(&problem).until(1000) {
//!     let step = step?;
//!     println!("{:>6} {:.3e}", step.mesh().len(), step.eta());
//!     if step.stop().is_some() {
//!         // The Fourier series gives 368.015 K at the centre after a minute.
//!         assert!((step.solution().temperature(60.0, [0.05, 0.025])? - 368.015).abs() < 0.2);
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The types are generic over the [`Domain`], which is a [`Boundary`] in the plane unless it is named. [`solid`] has their
//! names for three dimensions.
//!
//! # The layers
//!
//! Each is a crate of its own, `heatbem-` and its name, and depends only on those above it.
//!
//! | layer | its job |
//! |---|---|
//! | [`quadrature`] | Gauss, logarithmic and Duffy rules; knows nothing of heat |
//! | [`kernels`] | Ei, the heat kernel and its integrals, scalar and on SIMD |
//! | [`mesh`] | boundaries, and prismatic meshes with levels in space and time |
//! | [`operators`] | polynomial spaces, and the layer operators between them, dense and fast |
//! | [`assembly`] | the problem and its data; the block system and its solve; temperature and flux |
//! | [`estimators`] | η, ζ and h − h/2; the hierarchical estimate, in kelvin |
//! | [`shifts`] | linear problems at all times from a few solves in space alone; steady and periodic states |
//! | [`adaptivity`] | marking, refinement by η or to an accuracy, and the loop as an iterator |
//!
//! The crate `heatbem-formats` reads problem files and outlines and writes results, and `heatbem-report` draws them.
//! `heatbem-run` goes all the way from a problem file to a folder of results.

pub mod solid;

pub use heatbem_adaptivity as adaptivity;
pub use heatbem_assembly as assembly;
pub use heatbem_estimators as estimators;
pub use heatbem_kernels as kernels;
pub use heatbem_mesh as mesh;
pub use heatbem_operators as operators;
pub use heatbem_quadrature as quadrature;
pub use heatbem_shifts as shifts;

pub use heatbem_adaptivity::{
    Adaptive, Domain, DomainMesh, Errors, Extreme, Peak, Record, Refinement, Step, Stop, Time,
};
pub use heatbem_assembly::{
    Condition, Contact, Datum, Degree, Geometry, Material, Method, Operator, Problem, Region, Solution,
    Solver, Start, TemperatureLaw, TimeSeries,
};
pub use heatbem_mesh::{Boundary, Mesh, Outline, Point};
