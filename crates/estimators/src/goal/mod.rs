//! The error of a temperature or a heat flow, and where on the mesh it comes from.
//!
//! Such a *goal* J is a linear functional of the density. With r the residual of the solution Φ of degree p, and z
//! the dual solution of V* z = J,
//!
//! ```text
//! J(φ) − J(Φ) = ⟨r, z⟩ = Σ over the elements and their Legendre modes above p of (mode of r) (mode of z).
//! ```
//!
//! The modes p + 1 sum to δ = J(Φ₊) − J(Φ), with Φ₊ the solution of degree p + 1. Alone that deceives: its terms may
//! cancel, or vanish by symmetry, and both degrees are blind to data that oscillates inside an element. So each
//! element also gets a [`tail`] load in each direction, which stands for all higher modes, and the estimate is
//!
//! ```text
//! DIFFERENCE · |δ| + TAILS · √(Σ ⟨tail, z⟩²) + the errors of the data's tables and of the sums.
//! ```
//!
//! The root needs no dual solution: for the sum of all tails with random signs, J(V⁻¹ sum)² has it as its mean. A
//! few such *sketches* serve any number of goals. Duals are solved only to tell where to refine.

mod estimate;
mod floor;
mod tail;

use std::sync::Arc;

use heatbem_assembly::internal::Enriched;
use heatbem_assembly::{Equation, Solver};
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Mesh;

pub use self::estimate::{Estimate, Heat};
use self::floor::{misfits, noise};
use self::tail::{Tails, sign};
use crate::Error;

/// The sketches with a factorized matrix, and with GMRES, where each costs a solve. The root mean square of three is
/// below a third of its mean one time in twenty; δ is a further sample.
const SKETCHES: [usize; 2] = [6, 3];
/// The same for the dual solutions of one step.
const DUALS: [usize; 2] = [8, 2];

/// What the error is wanted of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// The temperature at `[t, x, y]`.
    Temperature([f64; 3]),
    /// The integral of the flux, times the conductivity if there is one, over a side and all time.
    Total(usize),
    /// The same over a side at the end time.
    LastRate(usize),
}

/// A solution with its estimate, and the system that tells where its error comes from.
pub struct GoalEstimator {
    /// The solution and its errors.
    pub estimate: Arc<Estimate>,
    enriched: Enriched,
    tails: Tails,
}

impl GoalEstimator {
    /// Solves `equation` on `mesh` at the degree of `solver`, which is below the highest.
    pub fn new(equation: &Equation, mesh: &Mesh, solver: &Solver) -> Result<Self, Error> {
        let enriched = Enriched::new(equation, mesh, solver)?;
        let tails = Tails::new(&enriched);
        let count = SKETCHES[usize::from(enriched.is_iterative())];
        let mut loads = vec![tails.extrapolated.clone(), tails.below()];
        loads.extend((0..count).map(|seed| tails.with_random_signs(seed)));
        let [misfits, noise] = [misfits(&enriched)?, noise(&enriched)];
        let has = [&misfits, &noise].map(|load| load.iter().any(|&own| own != 0.0));
        loads.extend([misfits, noise].into_iter().zip(has).filter_map(|(load, has)| has.then_some(load)));
        let solutions = enriched.solve(&loads.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        Ok(Self { estimate: Arc::new(Estimate::new(&enriched, solutions, count, has)), enriched, tails })
    }

    /// How many bundles of goals [`indicators`](Self::indicators) should be given at most.
    pub fn bundles(&self) -> usize {
        DUALS[usize::from(self.enriched.is_iterative())]
    }

    /// For each bundle of goals with their weights, what each element adds to the error in space and in time. One
    /// dual solution serves a bundle, whose goals get random signs so that they do not cancel everywhere.
    pub fn indicators(self, bundles: &[Vec<(Goal, f64)>]) -> Result<Vec<Vec<[f64; 2]>>, Error> {
        let (functionals, mesh) = (&self.enriched.functionals, self.enriched.solution.mesh());
        let problem = self.enriched.solution.equation().problem();
        let probe =
            |(goal, _): &(Goal, f64)| if let Goal::Temperature(probe) = *goal { Some(probe) } else { None };
        let probes: Vec<[f64; 3]> = bundles.iter().flatten().filter_map(probe).collect();
        let mut rows = functionals.potential_rows(&probes)?.into_iter();
        let mut loads = vec![vec![0.0; self.enriched.defect.len()]; bundles.len()];
        for (load, bundle) in loads.iter_mut().zip(bundles) {
            for (k, &(goal, weight)) in bundle.iter().enumerate() {
                let weight = weight * sign(k, 0);
                let (Goal::Total(side) | Goal::LastRate(side)) = goal else {
                    add_scaled(load, weight, &rows.next().unwrap_or_default());
                    continue;
                };
                let own = load.chunks_mut(functionals.degree().functions()).zip(mesh.elements());
                for (load, &element) in own {
                    let own = mesh.frame().side(element.space());
                    if problem.partition().outer_side(own) == Some(side) {
                        let row = &functionals.heat_rows(element)[usize::from(goal == Goal::LastRate(side))];
                        add_scaled(load, weight * problem.conductivity_on(own), row);
                    }
                }
            }
        }
        let duals = self.enriched.solve_transposed(&loads.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        Ok(duals.iter().map(|dual| self.tails.against(dual)).collect())
    }
}
