//! The seam between the engine and a dimension: all that a geometry has to supply to be solved on.
//!
//! [`Data`] is what a problem becomes once, for all meshes, and a [`Discretization`] what it becomes on one mesh.

use std::fmt::Debug;
use std::sync::Arc;

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::Lineage;
use heatbem_operators::Degree;

use crate::change::Change;
use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::engine::gmres::Tolerance;
use crate::engine::laws::Unresolved;
use crate::engine::layers::Layers;
use crate::engine::system::System;
use crate::error::Error;
use crate::flow_unit::Unit;
use crate::problem::{Geometry, Problem};
use crate::solver::Solver;

/// A [`Geometry`] whose problems can be solved: `Boundary` in the plane, and `Surface` in space.
pub trait Solvable: Geometry {
    #[doc(hidden)]
    type Data: Data<Self>;
    #[doc(hidden)]
    type Discretization: Discretization<Self, Data = Self::Data>;
}

/// The scales of a problem's data, and where in time it is rough.
#[derive(Debug)]
pub struct Survey {
    /// The temperature that w is counted from.
    pub baseline: f64,
    /// The least and the greatest of u₀, u_D and the ambient temperatures.
    pub range: [f64; 2],
    /// Those of u₀ alone, without its specks and stripes.
    pub broad_initial: [f64; 2],
    /// For each subdomain, the size of the given temperatures in its sums.
    pub magnitudes: Vec<f64>,
    /// How far a source lifts the middle of a subdomain.
    pub inner_rise: f64,
    /// The span of a rise that all temperatures share, and that is in none of the sums.
    pub floating_rise: f64,
    /// The times after 0 at which any data jumps, ascending.
    pub time_jumps: Vec<f64>,
    /// Where any data changes notably, in the order of time.
    pub changes: Vec<Change>,
    /// Whether a heat transfer coefficient depends on time or place.
    pub has_varying_transfer: bool,
    /// Whether the maximum principle bounds the temperatures by the data, and their errors by the residual.
    pub is_bounded_by_data: bool,
    /// About how many times larger than an error of the sums its effect on the temperature may be. The error acts like a
    /// leak of heat, which adds up in a body that no given temperature holds.
    pub leakiness: f64,
    /// As the equation's method of this name gives it.
    pub data_error: f64,
    /// As the equation's method of this name gives it.
    pub data_size: f64,
    /// As the equation's method of this name gives it.
    pub noise: f64,
}

/// What holds at a point of the domain.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    /// κ.
    pub diffusivity: f64,
    /// Whether it lies on a side with a given temperature.
    pub is_given: bool,
    /// The error of the sums of a gradient there, over the size of the temperatures, beyond that of the solve.
    pub error_of_slopes: f64,
    /// Whether the gradient is infinite there, as where a hot side meets a cold one.
    pub is_singular: bool,
}

/// The heat that a given flux brings in through a side in unit time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inflow {
    /// Its integral over the side.
    pub value: f64,
    /// The error of that.
    pub error: f64,
}

/// The checked data of a problem.
pub trait Data<D: Geometry>: Debug + Send + Sync + Sized {
    /// For meshes of `frame`, and temperatures within `accuracy`.
    fn new(problem: &Problem<D>, frame: &D::Frame, accuracy: f64) -> Result<Self, Error>;

    /// The problem.
    fn problem(&self) -> &Problem<D>;

    /// Its scales.
    fn survey(&self) -> &Survey;

    /// Checks that a time and a point lie in the problem.
    fn surroundings(&self, probe: D::Probe) -> Result<Surroundings, Error>;

    /// See [`Equation::jump_weights`](crate::Equation::jump_weights).
    fn jump_weights(&self, mesh: &D::Mesh) -> Option<Vec<f64>>;

    /// Whether the given temperature jumps on the rim of a side, so that the flow through it may be infinite. Across a
    /// jump inside a side, the infinite flows into and out of the domain cancel.
    fn has_infinite_flow(&self, side: usize) -> bool;

    /// The flow through a side at the end time, if its flux is given and not constant. The polynomials of a mesh have the
    /// right means of such a flux, but may be far off at the end of an element.
    fn last_inflow(&self, side: usize, unit: Unit) -> Option<Inflow>;

    /// q at the time `t` and its integral until then, if a subdomain has a source.
    fn heat_of_source(&self, subdomain: usize, t: f64) -> Option<Result<[f64; 2], Error>>;

    /// The error of a temperature at the time `t` that comes from tables of the data, and from rounding.
    fn table_error(&self, t: f64) -> Result<f64, Error>;
}

/// An element, as far as it is alike in all dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The subdomain that it bounds.
    pub subdomain: usize,
    /// Its start and its end.
    pub times: [f64; 2],
    /// Their difference, without cancellation.
    pub duration: f64,
    /// Its length, or its area.
    pub measure: f64,
    /// Its size as a length.
    pub width: f64,
    /// κ next to it.
    pub diffusivity: f64,
    /// k next to it; 1 if there is none.
    pub conductivity: f64,
    /// α if the temperature goes like r^α on its rim; at most 1.
    pub exponent: f64,
}

impl Cell {
    /// The integral of 1 over it, time being κt.
    pub fn size(&self) -> f64 {
        self.diffusivity * self.duration * self.measure
    }
}

/// What a system is assembled for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// One solve.
    Solution,
    /// A solve among the functions of one degree less, and a dozen with all of them.
    Estimate,
}

/// How its layers are held.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    /// With all their entries.
    Dense,
    /// With a far field.
    Fast,
}

/// How far the sums and GMRES go.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The relative accuracy of the sums.
    pub accuracy: f64,
    /// That of those for a temperature at a point.
    pub of_points: f64,
    /// Whether sums that are formed once may have a far field.
    pub compress: bool,
    /// Of the solve.
    pub tolerance: Tolerance,
}

impl Precision {
    /// For a load of an error estimate. The estimate is a product of two small factors, each about the root of the
    /// accuracy of the solution, and the error of this solve has to stay below one of them. Where it stalls, as on a mesh that is
    /// forty levels deep, three digits do: they lie in the elements that the estimate has to know.
    pub(crate) fn rough(self) -> Tolerance {
        Tolerance {
            residual: 0.1 * self.accuracy.sqrt(),
            without_leaks: 0.5 * self.tolerance.without_leaks.sqrt(),
            acceptable: 1e-3,
            ..self.tolerance
        }
    }
}

/// A problem on one mesh, ready to be solved.
pub struct Assembled<L> {
    pub(crate) system: System<L>,
    /// Cauchy data that is known beforehand: it is in the load of the system, and adds to its solution.
    pub(crate) known: Option<(Degree, Cauchy)>,
    /// For an estimate: what each element leaves out of a given temperature.
    pub(crate) unresolved: Vec<Unresolved>,
}

/// The polynomials of one degree on one mesh, with the integrals over them.
pub trait Discretization<D: Geometry>: Clone + Debug + Send + Sync {
    /// What it is made from.
    type Data;
    /// V and K on it.
    type Layers: Layers;

    /// Whether a given temperature lies in the tables of the data, and not in the Cauchy data.
    const TABLES_HOLD_TEMPERATURES: bool;

    /// Checks that the mesh is one of the data's frame.
    fn new(data: &Arc<Self::Data>, mesh: &D::Mesh, degree: Degree) -> Result<Self, Error>;

    /// The polynomials of another degree on the same mesh.
    fn with_degree(&self, degree: Degree) -> Result<Self, Error>;

    /// The mesh.
    fn mesh(&self) -> &D::Mesh;

    /// The functions of an element.
    fn basis(&self) -> Basis;

    /// The side of the problem that element `e` lies on; none on an interface.
    fn side_of(&self, e: usize) -> Option<usize>;

    /// Element `e`.
    fn cell(&self, e: usize) -> Cell;

    /// The integrals over element `e` of its functions of space.
    fn moments_in_space(&self, e: usize) -> Vec<f64>;

    /// How far to go for the options of `solver`.
    fn precision(solver: &Solver, purpose: Purpose) -> Result<Precision, Error>;

    /// The way to hold the layers that is asked for or else the faster, and the one to try if GMRES fails with that.
    fn storage(&self, solver: &Solver, purpose: Purpose) -> (Storage, Option<Storage>);

    /// The laws, the load and the layers.
    fn assemble(
        &self,
        solver: &Solver,
        purpose: Purpose,
        storage: Storage,
    ) -> Result<Assembled<Self::Layers>, Error>;

    /// The same polynomials on a finer mesh.
    fn prolong(&self, coefficients: &[f64], lineage: &Lineage, fine: &D::Mesh) -> Result<Vec<f64>, Error>;

    /// ⟨V φ, φ⟩.
    fn energy(&self, flux: &[f64], precision: Precision) -> Result<f64, Error>;

    /// The mean temperature of each element, for a solution with this `data`.
    fn mean_temperatures(&self, data: &Cauchy) -> Vec<f64>;

    /// The temperature of that solution at each probe.
    fn temperatures(&self, data: &Cauchy, probes: &[D::Probe], accuracy: f64) -> Result<Vec<f64>, Error>;

    /// Its gradient.
    fn gradients(&self, data: &Cauchy, probes: &[D::Probe], accuracy: f64) -> Result<Vec<D::Point>, Error>;

    /// For each probe, what each of `changes` adds to the temperature; nothing where that does not depend on them.
    fn potentials(
        &self,
        changes: &[&Cauchy],
        probes: &[D::Probe],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>, Error>;

    /// The same for the gradient.
    fn potential_gradients(
        &self,
        changes: &[&Cauchy],
        probes: &[D::Probe],
        accuracy: f64,
    ) -> Result<Vec<Vec<D::Point>>, Error>;

    /// For each list of probes with weights, the row whose product with a change is the weighted sum of its potentials.
    fn potential_rows(&self, sums: &[Vec<(D::Probe, f64)>], accuracy: f64) -> Result<Vec<Cauchy>, Error>;

    /// The mean on each element of the function with these `coefficients`.
    fn means(&self, coefficients: &[f64]) -> Vec<f64> {
        let mean = |(e, coefficients): (usize, &[f64])| {
            let moments = self.moments_in_space(e);
            dot(&moments, coefficients) / moments[0]
        };
        coefficients.chunks(self.basis().functions()).enumerate().map(mean).collect()
    }
}
