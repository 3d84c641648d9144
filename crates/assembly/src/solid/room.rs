//! Tells early whether an estimate on a large surface can fit in memory.

use heatbem_mesh::solid::{Mesh, Surface};
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::{Layers, Options};

use super::spaces::Spaces;
use crate::discretization::{Discretization, Purpose, Storage};
use crate::equation::Equation;
use crate::error::Error;
use crate::solver::Solver;

impl Equation<Surface> {
    /// Fails if the estimate of a solution on `mesh` would for lack of memory, as far as a sample of its near field tells.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`], and [`Error::Operator`] for a degree that is not offered.
    #[doc(hidden)]
    pub fn check_room(&self, mesh: &Mesh, solver: &Solver) -> Result<(), Error> {
        let degree = solver.polynomial_degree();
        let solver = &solver.clone().degree(Degree::new(degree.space() + 1, degree.time() + 1)?);
        solver.check_size::<Surface>(mesh.len())?;
        let spaces = Spaces::new(&self.0, mesh, solver.polynomial_degree())?;
        let options = Options {
            accuracy: Spaces::precision(solver, Purpose::Estimate)?.accuracy,
            compress: spaces.storage(solver, Purpose::Estimate).0 == Storage::Fast,
            // The share of the near field; the preconditioner has the rest.
            memory: spaces.memory_for_layers(solver) / 3 * 2,
        };
        let layers = Layers::new([&spaces.space; 2], [true, !self.problem().is_dirichlet()], options)?;
        layers.check_room().map_err(|error| solver.with_size(error.into(), mesh.len()))
    }
}
