//! Temperature fields, VTK files, SVG plots and the HTML report of a heatbem run.
//!
//! ```
//! use heatbem::{Adaptive, Boundary, Problem, Record};
//! use heatbem_report::{Field, Report, Sampling, vtk};
//!
//! // A disk at 0 whose rim is brought to 1.
//! let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 0.2)?.dirichlet_value(1.0);
//! let steps = Adaptive::new(&problem).until(200).collect::<Result<Vec<_>, _>>()?;
//! let history: Vec<Record> = steps.iter().map(Record::from).collect();
//! let last = &steps[steps.len() - 1];
//!
//! let field = Field::new(last.solution(), &Sampling::new().times(vec![0.2]))?;
//! // The centre is coldest; the Bessel series gives it 0.4985.
//! let coldest = field.temperatures(0).iter().copied().fold(f64::INFINITY, f64::min);
//! assert!((coldest - 0.4985).abs() < 0.02);
//!
//! // A file serves as well as a vector.
//! let (mut page, mut surface) = (Vec::new(), Vec::new());
//! Report::new("A disk", &history, last).field(&field).write(&mut page)?;
//! vtk::write_surface(&mut surface, last)?;
//! assert!(page.starts_with(b"<!DOCTYPE html>") && surface.starts_with(b"<?xml"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to get | use |
//! |---|---|
//! | the temperature on a triangulation of the domain, with its errors | [`Field`], [`Sampling`] |
//! | files for ParaView | [`vtk`] |
//! | both for a part in three dimensions | [`solid`] |
//! | one page about a run | [`Report`] |
//! | its pictures as SVG files | [`Report::with_figures`], [`Figure`] |
//! | single pictures | [`ConvergencePlot`], [`MeshPicture`], [`ProbeChart`], [`Field::svg`] |
//! | the heat that came in, against the heat that is stored | [`HeatBalance`] |
//! | figures for a terminal, as the page has them | [`format_estimate`], [`format_temperature`], [`format_error`], [`HeatTable`] |
//!
//! Nothing here opens a file: writers take an [`std::io::Write`], and pictures are strings. The names and
//! meanings of the VTK arrays are stable. The look and the markup of pictures and pages may change.

mod balance;
mod density;
mod error;
mod estimate;
mod extremes;
mod field;
mod flow;
mod html;
mod picture;
mod polyline;
mod range;
mod rate;
mod search;
pub mod solid;
mod surface;
mod text;
mod timeline;
mod units;
pub mod vtk;

pub use balance::{HeatBalance, Storing};
pub use error::Error;
pub use estimate::{format_error, format_estimate, format_temperature, round_found};
pub use field::{Field, Sampling, Triangulation};
pub use flow::HeatTable;
pub use html::{Figure, Outcome, Report, Reportable};
pub use picture::arrival::Chartable;
pub use picture::convergence::ConvergencePlot;
pub use picture::mesh::{MeshPicture, TimeAxis};
pub use picture::probes::ProbeChart;
pub use rate::decay_rate;
#[doc(hidden)]
pub use surface::Checks as SurfaceChecks;
pub use units::Units;
