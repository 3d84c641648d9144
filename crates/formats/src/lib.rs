//! The files of heatbem: problems, formulas, outlines and meshes in, results out.
//!
//! ```
//! use heatbem::Adaptive;
//! use heatbem_formats::{ProblemFile, results};
//!
//! let text = r#"
//!     end_time = 0.5
//!     initial = "x^2 + y^2"
//!     dirichlet = "x^2 + y^2 + 4*t"
//!     domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
//!     output.probes = [[0.25, 0.5, 0.5]]
//! "#;
//! let file = ProblemFile::parse("square.toml", text)?;
//! let step = Adaptive::new(file.problem()).until(50).last().expect("a run has a step")?;
//!
//! let probes = results::probe(step.solution(), file.output().probes())?;
//! assert!((probes[0].u - 1.5).abs() < 1e-3);
//!
//! let mut csv = Vec::new();
//! results::write_probes(&mut csv, &probes)?;
//! assert!(csv.starts_with(b"t,x,y,u,u_x,u_y,error\n0.25,0.5,0.5,1."));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | read a problem | [`ProblemFile`] in the plane, [`solid::ProblemFile`] in space, [`AnyProblemFile`] for either |
//! | learn what was changed in reading, or has no effect | [`Note`] |
//! | compile a formula | [`Formula`] |
//! | read a point list, an airfoil, a Gmsh mesh or a DXF drawing | [`OutlineFile`], [`DrawingOptions`] |
//! | read an STL or OBJ file, or a Gmsh mesh in space | [`solid::SurfaceFile`] |
//! | go on from a mesh | [`read_mesh`] |
//! | write and read results | [`results`], [`AtomicFile`] |
//!
//! Every reader takes a file as people save it: in UTF-8, or in UTF-16 with a byte-order mark, with any
//! line ends; tables also with titles, comments, blank lines, semicolons and decimal commas. What could be
//! read in two ways is an [`Error`] that names the file, the line and the cause, as is input beyond the
//! [`limits`].

mod atomic;
mod drawing;
mod error;
mod formula;
pub mod limits;
mod mesh;
mod note;
mod outline;
mod prism;
pub mod problem;
pub mod results;
mod series;
pub mod solid;
mod surface;
mod table;
mod text;
mod units;

pub use atomic::AtomicFile;
pub use drawing::DrawingOptions;
pub use error::Error;
pub use formula::Formula;
pub use mesh::read_mesh;
pub use note::{Note, Remark};
pub use outline::OutlineFile;
pub use problem::syntax::FORMAT_VERSION;
pub use problem::{AnyProblemFile, Output, SideGroup};

/// The file of a problem in the plane. [`problem::ProblemFile`] has its keys and its methods.
pub type ProblemFile = problem::ProblemFile<heatbem::Boundary>;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
