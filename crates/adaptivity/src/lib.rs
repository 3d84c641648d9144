//! Marking, refinement strategies and the adaptive loop of space-time boundary elements for the
//! heat equation.
//!
//! ```
//! use heatbem_adaptivity::{Adaptive, Stop};
//! use heatbem_assembly::Problem;
//! use heatbem_mesh::Boundary;
//!
//! let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let problem = Problem::new(square, 1.0)?.dirichlet(|t, _x| t * t);
//! let steps = Adaptive::new(&problem).tolerance(0.05).collect::<Result<Vec<_>, _>>()?;
//!
//! let last = steps.last().expect("a run has a first step");
//! assert_eq!(last.stop(), Some(Stop::Tolerance));
//! assert!(last.eta() <= 0.05 && steps[0].eta() > 0.05);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`Adaptive`] is Algorithm 4.1 of Gantner and van Venetië, *Adaptive space-time BEM for the heat
//!   equation*, arXiv:2108.03055, as an iterator over its [`Step`]s.
//! - With [`Adaptive::accuracy`] it refines for the temperature at probes instead, and chooses the degree. [`Errors`]
//!   are those of temperatures and heat flows, in their own units, for any step.
//! - [`Adaptive::extremes`] finds the hottest and the coldest point, in time and place.
//! - All of them serve a [`Domain`] in the plane and one in space; [`solid`] has the names for the latter.
//! - [`Strategy`] marks and refines a mesh from its indicators, for a loop with another solver.
//! - [`Weights`] are what the loop multiplies the indicators by; a loop of your own needs them too.
//! - [`Domain`] lists what such a loop calls, to be written once for both dimensions.
//! - [`doerfler`] is the marking criterion alone, on any list of numbers.

mod accuracy;
mod adaptive;
mod by_eta;
mod deepening;
mod domain;
mod domain_mesh;
mod error;
mod errors;
mod heat_rows;
mod marking;
mod options;
mod peaks;
mod places;
mod plane;
mod record;
mod reference;
pub mod solid;
mod step;
mod stop;
mod strategy;
mod time;
mod to_accuracy;
mod weights;

pub use adaptive::Adaptive;
pub use domain::{Domain, default_probes};
pub use domain_mesh::DomainMesh;
pub use error::Error;
pub use errors::{Errors, HeatFlowError};
pub use heat_rows::HeatRow;
pub use marking::doerfler;
pub use peaks::extreme::{Extreme, Peak, Sense};
pub use record::Record;
pub use step::{Phase, Progress, Step};
pub use stop::Stop;
pub use strategy::{Refinement, Strategy};
pub use time::Time;
pub use weights::Weights;
