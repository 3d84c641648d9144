//! The solves behind an estimate, and the dual solves that tell where to refine.

use std::sync::Arc;

use heatbem_assembly::internal::{Cauchy, Cell, Discretization, Enriched};
use heatbem_assembly::{Directions, Equation, Guess, Solver};
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Boundary;
use heatbem_mesh::refinable::Refinable;

use super::estimate::Estimate;
use super::floor;
use super::samples::Samples;
use super::tails::{Tails, sign};
use super::trespass;
use crate::{Error, Estimable};

/// The solves that an estimate and a refinement take at most.
struct Effort {
    sketches: usize,
    duals: usize,
}

/// With a factorized matrix they cost little.
const DIRECT: Effort = Effort { sketches: 6, duals: 8 };
/// With GMRES each costs about as much as the solution. The root mean square of three sketches is below a third of its
/// mean one time in twenty; δ is a further sample.
const ITERATIVE: Effort = Effort { sketches: 3, duals: 2 };

/// What the error is wanted of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal<Probe> {
    /// The temperature at `[t, x, y]` or `[t, x, y, z]`.
    Temperature(Probe),
    /// The integral of the flux, times the conductivity if there is one, over a side and all time.
    Total(usize),
    /// The same over a side at the end time.
    LastRate(usize),
}

/// The hierarchical estimator: a solution with its [`Estimate`], and the system of one degree more, which tells where the
/// error comes from. docs/estimate.md has the method, and docs/accuracy.md how often it holds.
///
/// ```
/// use heatbem_assembly::{Degree, Equation, Guess, Problem, Solver};
/// use heatbem_estimators::{Goal, Hierarchical};
/// use heatbem_mesh::{Boundary, Split};
///
/// // u = exp(t + x).
/// let u = |t: f64, [x, _]: [f64; 2]| (t + x).exp();
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?.initial(move |x| u(0.0, x)).dirichlet(u);
/// let mut mesh = problem.mesh()?;
/// mesh.refine_uniformly(Split::Both)?;
/// let equation = Equation::new(&problem, mesh.frame())?;
/// let estimator = Hierarchical::new(&equation, &mesh, &Solver::new().degree(Degree::new(1, 1)?), &Guess::default())?;
///
/// let probe = [1.0, 0.9, 0.0];
/// let estimate = estimator.estimate();
/// let error = (estimate.solution().temperatures_at(&[probe])?[0] - 1.9f64.exp()).abs();
/// assert!(error <= estimate.temperatures(&[probe])?[0].sum());
/// assert_eq!(estimator.indicators(&[vec![(Goal::Temperature(probe), 1.0)]])?[0].len(), mesh.len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Hierarchical<D: Estimable = Boundary> {
    estimate: Arc<Estimate<D>>,
    enriched: Enriched<D>,
    cells: Vec<Cell>,
    tails: Tails,
}

impl<D: Estimable> Hierarchical<D> {
    /// Solves `equation` on `mesh` at the degree of `solver`, which must be below the highest, and estimates.
    ///
    /// # Errors
    /// [`Error::Assembly`], with those of [`Equation::solve_from`].
    pub fn new(
        equation: &Equation<D>,
        mesh: &D::Mesh,
        solver: &Solver,
        guess: &Guess,
    ) -> Result<Self, Error> {
        let enriched = Enriched::new(equation, mesh, solver, guess)?;
        let cells: Vec<Cell> = (0..mesh.len()).map(|e| enriched.spaces.cell(e)).collect();
        let tails = Tails::new(&enriched, &cells);
        let magnitudes = floor::magnitudes(&enriched, &cells);
        let misfits = floor::misfits(&enriched, &cells);
        let noise = floor::noise(&enriched, &cells, &magnitudes);
        let samples = Samples {
            sketches: effort(&enriched).sketches,
            has_misfit: !misfits.is_zero(),
            has_noise: !noise.is_zero(),
        };

        let mut loads = vec![tails.extrapolated.clone(), tails.coherent()];
        loads.extend((0..samples.sketches).map(|seed| tails.with_random_signs(seed)));
        let floors: Vec<_> = [&misfits, &noise].into_iter().filter(|load| !load.is_zero()).collect();
        let mut changes = vec![enriched.correction.clone()];
        changes.extend(enriched.solve(&loads.iter().collect::<Vec<_>>())?);
        changes.extend(enriched.solve_coarsely(&floors)?);

        let estimate = Estimate::new(&enriched, changes, samples, magnitudes.into_iter().fold(0.0, f64::max));
        trespass::check(&estimate, &enriched.trespasses)?;
        Ok(Self { estimate: Arc::new(estimate), enriched, cells, tails })
    }

    /// The solution and its errors, which outlast the system.
    pub fn estimate(&self) -> &Arc<Estimate<D>> {
        &self.estimate
    }

    /// How many bundles of goals [`indicators`](Self::indicators) can take at little cost.
    #[doc(hidden)]
    pub fn bundles(&self) -> usize {
        effort(&self.enriched).duals
    }

    /// For each bundle of goals with their weights, what each element adds to the error in space and in time: the dual
    /// weighted residual. One dual solution serves a bundle, whose goals get random signs so that they do not cancel
    /// everywhere.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a probe outside the domain or the time, and if a solve fails.
    #[expect(
        clippy::type_complexity,
        reason = "a name for a goal with its weight would hide more than it tells"
    )]
    pub fn indicators(
        self,
        bundles: &[Vec<(Goal<D::Probe>, f64)>],
    ) -> Result<Vec<Vec<Directions<f64>>>, Error> {
        let signed = |bundle: &Vec<(Goal<D::Probe>, f64)>| -> Vec<_> {
            bundle.iter().enumerate().map(|(k, &(goal, weight))| (goal, weight * sign(k, 0))).collect()
        };
        let bundles: Vec<_> = bundles.iter().map(signed).collect();
        let temperature = |&(goal, weight): &(Goal<D::Probe>, f64)| match goal {
            Goal::Temperature(probe) => Some((probe, weight)),
            Goal::Total(_) | Goal::LastRate(_) => None,
        };
        let temperatures: Vec<Vec<_>> =
            bundles.iter().map(|bundle| bundle.iter().filter_map(temperature).collect()).collect();
        let mut rows =
            self.enriched.spaces.potential_rows(&temperatures, self.enriched.precision.accuracy)?;
        for (row, bundle) in rows.iter_mut().zip(&bundles) {
            bundle.iter().for_each(|&(goal, weight)| self.add_heat_row(row, goal, weight));
        }
        let duals = self.enriched.solve_dual(&rows)?;
        Ok(duals.iter().map(|dual| self.tails.against(dual)).collect())
    }

    /// Adds the row of a goal that is a heat flow.
    fn add_heat_row(&self, row: &mut Cauchy, goal: Goal<D::Probe>, weight: f64) {
        let (Goal::Total(side) | Goal::LastRate(side)) = goal else { return };
        let spaces = &self.enriched.spaces;
        let end_time = self.enriched.solution.problem().end_time();
        let elements = row.flux.chunks_mut(spaces.basis().functions()).zip(&self.cells).enumerate();
        for (e, (row, cell)) in elements.filter(|&(e, _)| spaces.side_of(e) == Some(side)) {
            let moments = spaces.moments_in_space(e);
            let factor = weight * cell.conductivity;
            if goal == Goal::Total(side) {
                add_scaled(row, factor * cell.duration, &moments);
            } else if cell.times[1] == end_time {
                row.chunks_mut(moments.len()).for_each(|of_degree| add_scaled(of_degree, factor, &moments));
            }
        }
    }
}

fn effort<D: Estimable>(enriched: &Enriched<D>) -> Effort {
    if enriched.is_iterative() { ITERATIVE } else { DIRECT }
}
