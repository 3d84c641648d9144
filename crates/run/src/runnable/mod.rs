//! What a run does differently in the plane and in space. All else is the same for both.

mod plane;
mod shared;
mod solid;

use std::fmt::Debug;
use std::io::{self, Write};
use std::path::Path;

use heatbem::{Errors, Problem, Solution, Solver, Step};
use heatbem_formats::Output;
use heatbem_report::{Reportable, SurfaceChecks};

use crate::failure::Failure;
use crate::folder::Folder;
pub use shared::EarlierResult;

/// A geometry that a run can solve on: `Boundary` in the plane, and `Surface` in space.
pub trait Runnable: Reportable {
    /// Where and when the field is sampled.
    #[doc(hidden)]
    type Sampling: Clone + Debug + Send + Sync;

    /// The sampling that a problem file asks for, checked against its problem.
    #[doc(hidden)]
    fn sampling(
        problem: &Problem<Self>,
        output: &Output<Self>,
    ) -> Result<Self::Sampling, heatbem_report::Error>;

    /// The domain in a few words.
    #[doc(hidden)]
    fn describe(problem: &Problem<Self>) -> String;

    /// Whether a point lies in the closed domain.
    #[doc(hidden)]
    fn contains_point(&self, point: Self::Point) -> bool;

    /// How to get a smaller first mesh, if the geometry is what makes it large.
    #[doc(hidden)]
    fn simplification(problem: &Problem<Self>) -> Option<String>;

    #[doc(hidden)]
    fn read_mesh(file: &Path, problem: &Problem<Self>) -> Result<Self::Mesh, heatbem_formats::Error>;

    /// None unless the file is an `elements.csv`.
    #[doc(hidden)]
    fn earlier_result(file: &Path) -> Option<EarlierResult>;

    #[doc(hidden)]
    fn write_elements(out: impl Write, step: &Step<Self>) -> io::Result<()>;

    #[doc(hidden)]
    fn write_matrix(folder: &Folder, solution: &Solution<Self>, solver: Solver) -> Result<(), Failure>;

    /// Writes the VTK files that need no field, and gives what the report can use again.
    #[doc(hidden)]
    fn write_surface(
        folder: &Folder,
        step: &Step<Self>,
        errors: Option<&Errors<Self>>,
    ) -> Result<Option<SurfaceChecks>, Failure>;

    /// The field, with its errors if those of the solution are known.
    #[doc(hidden)]
    fn field(
        solution: &Solution<Self>,
        sampling: &Self::Sampling,
        errors: Option<&Errors<Self>>,
    ) -> Result<Self::Field, heatbem_report::Error>;

    /// The samples of a field that lie inside the domain, each with its error.
    #[doc(hidden)]
    fn inner_errors(problem: &Problem<Self>, field: &Self::Field)
    -> impl Iterator<Item = (Self::Probe, f64)>;

    #[doc(hidden)]
    fn write_series(folder: &Folder, field: &Self::Field) -> Result<(), Failure>;
}
