//! A Galerkin solution: its density, its residual and the heat that flows through the sides.

use std::sync::{Arc, OnceLock};

use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Element, Grid, Mesh};

use crate::equation::Equation;
use crate::error::{Error, check_finite};
use crate::fast::cells::{Basis, Tree};
use crate::fast::gmres::Solved;
use crate::fast::regions::Regions;
use crate::fast::summation::Summation;
use crate::problem::Method;
use crate::small::{add_scaled, dot};
use crate::solver::Operator;

/// The piecewise constant Galerkin solution Φ on a mesh, and the temperature that it stands for. Clones are cheap.
#[derive(Clone)]
pub struct Solution(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    equation: Equation,
    mesh: Mesh,
    density: Vec<f64>,
    energy: f64,
    correction: f64,
    iterations: Option<usize>,
    /// Whether the residual is summed fast.
    compress: bool,
    pub tree: Arc<Tree>,
    /// The tree at the highest accuracy, once a gradient has needed it.
    pub finest_tree: OnceLock<Result<Tree, Error>>,
}

impl Solution {
    pub(crate) fn new(
        equation: &Equation,
        mesh: &Mesh,
        tree: Arc<Tree>,
        compress: bool,
        guess: &[f64],
        load: &[f64],
        solved: Solved,
    ) -> Self {
        let density: Vec<f64> =
            guess.iter().zip(&solved.correction).map(|(guess, correction)| guess + correction).collect();
        Self(Arc::new(Parts {
            equation: equation.clone(),
            mesh: mesh.clone(),
            energy: dot(&density, load).max(0.0).sqrt(),
            correction: dot(&solved.correction, &solved.defect).max(0.0).sqrt(),
            iterations: solved.iterations,
            density,
            compress,
            tree,
            finest_tree: OnceLock::new(),
        }))
    }

    /// The equation that has been solved.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    /// The mean of Φ on each element. With the direct method it is ∂u/∂n, n pointing out of the domain.
    pub fn density(&self) -> &[f64] {
        &self.0.density
    }

    /// The energy norm √⟨VΦ, Φ⟩, in the units of η: a temperature times a length.
    pub fn energy(&self) -> f64 {
        self.0.energy
    }

    /// The energy norm of Φ less the guess that [`Equation::solve_from`] was given.
    pub fn correction(&self) -> f64 {
        self.0.correction
    }

    /// The operator that was used; never [`Operator::Auto`].
    pub fn operator(&self) -> Operator {
        if self.0.iterations.is_some() { Operator::Fast } else { Operator::Dense }
    }

    /// The steps that GMRES took, if the system was solved by iteration.
    pub fn iterations(&self) -> Option<usize> {
        self.0.iterations
    }

    /// The residual f − VΦ at the points of `grid`, to the solver's accuracy. On the edge of a cell it is the
    /// limit from inside the cell; at a corner at time 0, the limit along the corner.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] for a cell that is not of the mesh's frame, [`Error::RepeatedCell`], and
    /// [`Error::InitialData`].
    pub fn residual(&self, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (frame, like) = (self.mesh().frame(), &self.0.tree.regions);
        let foreign = |cell: &Element| {
            cell.space().root() >= frame.panel_count() || cell.time().root() >= frame.slab_count()
        };
        if grid.cells().iter().any(foreign) {
            return Err(Error::ForeignMesh);
        }
        let regions = Regions::new(
            &like.atlas,
            like.precision.clone(),
            false,
            grid.cells().iter().map(|cell| cell.space()),
        );
        let basis = Basis::Samples { time: grid.time_nodes().to_vec(), space: grid.space_nodes().to_vec() };
        let test = Tree::new(&Arc::new(regions), grid.cells(), basis);
        if test.len() != grid.cells().len() {
            return Err(Error::RepeatedCell);
        }
        let opposite: Vec<f64> = self.density().iter().map(|value| -value).collect();
        let single =
            Summation { test: &test, trial: &self.0.tree, derivative: None, compress: self.0.compress };
        let double = || self.equation().0.double_layer.as_ref().map(|layer| layer.potential(&test, None));
        let (mut values, double) = rayon::join(|| single.of(&opposite), double);
        add_scaled(&mut values, 1.0, &double.unwrap_or_default());
        self.equation().add_on_grid(grid, &mut values)?;
        check_finite(&values, "the residual").map(|()| values)
    }

    /// The integral of ∂u/∂n over `side`, as a function of time. Times the conductivity it is the heat that
    /// enters the domain through the side, in unit time and for unit depth.
    ///
    /// # Errors
    /// [`Error::NeedsDirectMethod`]; [`Error::UnknownSide`].
    pub fn heat_flow(&self, side: usize) -> Result<HeatFlow, Error> {
        let (frame, count) = (self.mesh().frame(), self.mesh().boundary().side_count());
        if self.equation().problem().formulation() != Method::Direct {
            return Err(Error::NeedsDirectMethod);
        } else if side >= count {
            return Err(Error::UnknownSide { side, count });
        }
        let mut changes = Vec::new();
        for (&element, density) in self.mesh().elements().iter().zip(self.density()) {
            if frame.side(element.space()) == side {
                let (prism, rate) = (frame.prism(element), density * frame.length(element.space()));
                changes.extend([(prism.t0, rate), (prism.t1, -rate)]);
            }
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The first rates can be millions of times the last, so the running sum needs more digits.
        let (mut flow, mut rate) = (HeatFlow { times: Vec::new(), rates: Vec::new() }, Exact::from(0.0));
        for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
            rate = at_once.iter().fold(rate, |rate, change| rate.plus(change.1));
            flow.times.push(at_once[0].0);
            flow.rates.push(rate.rounded());
        }
        flow.rates.pop();
        Ok(flow)
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solution")
            .field("elements", &self.mesh().len())
            .field("energy", &self.energy())
            .finish_non_exhaustive()
    }
}

/// ∫ ∂u/∂n over one side: a piecewise constant function of time.
#[derive(Clone, Debug, PartialEq)]
pub struct HeatFlow {
    times: Vec<f64>,
    rates: Vec<f64>,
}

impl HeatFlow {
    /// The times at which the rate changes, from 0 to the end time.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The rate between each time and the next.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The integral over all time. Times κ, it is what the side adds to ∫ u over the domain.
    pub fn total(&self) -> f64 {
        self.times.windows(2).zip(&self.rates).map(|(ends, rate)| (ends[1] - ends[0]) * rate).sum()
    }
}
