//! The approximation by polynomials on elements in space and time.

use std::sync::Arc;

use heatbem_assembly::Error::{LawValue, NewtonFailed, UnresolvedLaw};
use heatbem_assembly::{Degree, Equation, Guess, Solver};
use heatbem_estimators::Error::Assembly;
use heatbem_estimators::{Estimate, Goal, Hierarchical};
use heatbem_mesh::Split;
use heatbem_mesh::refinable::Refinable;

use super::approximation::{self, Approximation, Shortfall, Wanted};
use super::need::Need;
use super::plan::Plan;
use super::splitting::Splitting;
use crate::{Domain, Error};

/// The plan aims at this share of the tolerance, so that a poor forecast seldom costs a further step.
const AIM: f64 = 0.5;
/// A round in which the sums count this many times more than was expected is solved again.
const SURPRISE: f64 = 10.0;
/// With so many unknowns for each probe, looking at all probes costs less than the step that it may save.
const UNKNOWNS_EACH: usize = 3;
/// A round splits the elements that are too long for a law in u at most so often. A quench in water takes about 15.
const MOST_SPLITTINGS: usize = 40;
/// So many of them in a row may find no solution. A temperature that runs away never has one, and each is dearer than the last.
const MOST_FAILURES: usize = 12;

pub(crate) struct Elements<D: Domain> {
    equation: Equation<D>,
    /// The mesh of the next solve, and where that starts from.
    mesh: D::Mesh,
    guess: Guess,
    splitting: Splitting,
    solver: Solver,
    /// The degree, if it is not left to the run; and the number of probes, which bears on it.
    degree: Option<Degree>,
    probes: usize,
    /// The span of the temperatures, and the error at the probes from sums without a correct digit, as last seen.
    span: f64,
    sensitivity: f64,
    /// The last system, until the next mesh is made from it.
    estimator: Option<Hierarchical<D>>,
}

impl<D: Domain> Elements<D> {
    /// Starts from `mesh` or else from the coarsest, graded for the `probes`.
    pub fn new(
        equation: &Equation<D>,
        mesh: Option<D::Mesh>,
        probes: &[D::Probe],
        solver: &Solver,
        degree: Option<Degree>,
    ) -> Result<Self, Error> {
        let needs = Need::of_probes(equation, probes, |x| D::depth(equation.problem(), x))?;
        let (mesh, splitting) = D::first_mesh(equation, mesh, &needs, solver.max_elements::<D>())?;
        let span = if equation.survey().is_bounded_by_data {
            equation.span()
        } else {
            // Scouting is in vain if not even the cheapest round fits.
            let lowest = degree.map_or_else(|| D::degree_for(equation.problem(), 0.0, probes.len()), Ok)?;
            D::check_room(
                equation,
                &mesh,
                &solver.clone().degree(lowest).default_accuracy(D::TUNING.sums[1]),
            )?;
            scout(equation, &mesh, solver)?
        };
        Ok(Self {
            equation: equation.clone(),
            mesh,
            guess: Guess::default(),
            splitting,
            solver: solver.clone(),
            degree,
            probes: probes.len(),
            span,
            sensitivity: span * equation.survey().leakiness,
            estimator: None,
        })
    }

    fn degree(&self, accuracy: f64) -> Result<Degree, Error> {
        let digits = if self.span > 0.0 { (self.span / accuracy).log10() } else { 0.0 };
        Ok(self.degree.map_or_else(|| D::degree_for(self.equation.problem(), digits, self.probes), Ok)?)
    }

    fn solver(&self, accuracy: f64) -> Result<Solver, Error> {
        let [finest, coarsest] = D::TUNING.sums;
        // A hundredth more, so that rounding does not cost a power of ten a further digit.
        let of_sums = 1.01 * D::TUNING.share_of_sums * accuracy / self.sensitivity;
        Ok(self
            .solver
            .clone()
            .degree(self.degree(accuracy)?)
            .default_accuracy(of_sums.clamp(finest, coarsest))
            .needed_accuracy((D::TUNING.share_of_sums * accuracy / self.span).min(coarsest)))
    }

    /// The unknowns of an element, with those of the estimate.
    fn functions(&self, accuracy: f64) -> Result<usize, Error> {
        let degree = self.degree(accuracy)?;
        let higher =
            Degree::new(degree.space() + 1, degree.time() + 1).map_err(heatbem_assembly::Error::from)?;
        Ok(D::basis(higher).functions())
    }

    fn estimate(&mut self, accuracy: f64) -> Result<Arc<Estimate<D>>, Error> {
        self.estimator = None;
        let solver = self.solver(accuracy)?;
        let mut splittings = 0;
        let mut failures = 0;
        loop {
            let outcome = Hierarchical::new(&self.equation, &self.mesh, &solver, &self.guess);
            if let Err(Assembly(UnresolvedLaw { elements, has_converged, .. })) = &outcome {
                splittings += 1;
                failures = if *has_converged { 0 } else { failures + 1 };
                let can_split = elements.iter().all(|&e| self.mesh.can_split(e, Split::Time));
                if can_split && splittings <= MOST_SPLITTINGS && failures <= MOST_FAILURES {
                    self.mesh.refine(&elements.iter().map(|&e| (e, Split::Time)).collect::<Vec<_>>())?;
                    // A guess would keep the solve on a wrong branch.
                    self.guess = Guess::default();
                    continue;
                }
            }
            return Ok(self.estimator.insert(outcome?).estimate().clone());
        }
    }
}

/// With a flux, a source or a side that is not held, only a solution tells the span. The lowest degree does, at a small
/// part of the cost of a round.
fn scout<D: Domain>(equation: &Equation<D>, mesh: &D::Mesh, solver: &Solver) -> Result<f64, Error> {
    let linear_in_time = Degree::new(0, 1).map_err(heatbem_assembly::Error::from)?;
    // A leak must not take more than a hundredth of the heat.
    let accuracy = (0.01 / equation.survey().leakiness).clamp(D::TUNING.sums[0], D::TUNING.scouting_sums);
    match equation.solve(mesh, &solver.clone().degree(linear_in_time).default_accuracy(accuracy)) {
        // With a law in u, so rough a solve proves nothing. The first round tells the span, or the fault.
        Err(NewtonFailed { .. } | LawValue { .. }) => Ok(equation.span()),
        solution => Ok(solution?.span()),
    }
}

impl<D: Domain> Approximation<D> for Elements<D> {
    fn elements(&self) -> usize {
        self.mesh.len()
    }

    fn span(&self) -> f64 {
        self.span
    }

    fn unknowns(&self, accuracy: f64) -> Result<usize, Error> {
        Ok(self.mesh.len() * self.functions(accuracy)?)
    }

    fn affords(&self, probes: usize, unknowns: usize) -> bool {
        unknowns > UNKNOWNS_EACH * probes
    }

    fn is_cheap(&self, unknowns: usize) -> bool {
        unknowns <= D::TUNING.cheap_unknowns
    }

    fn solve(&mut self, wanted: &Wanted<D::Probe>) -> Result<approximation::Estimate<D>, Error> {
        let accuracy = wanted.accuracy;
        let estimate = self.estimate(accuracy)?;
        if self.equation.survey().is_bounded_by_data {
            return Ok(estimate);
        }
        let expected = self.sensitivity;
        self.span = estimate.solution().span();
        self.sensitivity = estimate.sensitivity(wanted.watched)?;
        Ok(if self.sensitivity > SURPRISE * expected { self.estimate(accuracy)? } else { estimate })
    }

    fn attend_to(&mut self, probes: &[D::Probe]) -> Result<bool, Error> {
        let needs = Need::of_probes(&self.equation, probes, |x| D::depth(self.equation.problem(), x))?;
        let mut mesh = self.mesh.clone();
        D::grade(&self.equation, &mut mesh, self.splitting, &needs, self.solver.max_elements::<D>())?;
        let is_finer = mesh.len() > self.mesh.len();
        if is_finer {
            self.mesh = mesh;
            self.guess = Guess::default();
        }
        Ok(is_finer)
    }

    fn bundles(&self) -> usize {
        self.estimator.as_ref().map_or(0, Hierarchical::bundles)
    }

    fn refine(
        &mut self,
        bundles: &[Vec<Shortfall<D::Probe>>],
        accuracy: f64,
        unknowns: usize,
    ) -> Result<bool, Error> {
        let Some(estimator) = self.estimator.take() else { return Ok(false) };
        let solution = estimator.estimate().solution().clone();
        let weighted = |shortfall: &Shortfall<D::Probe>| (shortfall.goal, 1.0 / shortfall.tolerance);
        let goals: Vec<Vec<_>> = bundles.iter().map(|bundle| bundle.iter().map(weighted).collect()).collect();
        let indicators = rayon::scope(|_| estimator.indicators(&goals))?;

        let probe = |&(goal, _): &(Goal<D::Probe>, f64)| {
            if let Goal::Temperature(probe) = goal { Some(probe) } else { None }
        };
        let probes = goals.iter().flatten().filter_map(probe).collect();
        let mut plan = Plan::new(&solution, probes, self.splitting);
        for (indicators, bundle) in indicators.iter().zip(bundles) {
            plan.reduce(indicators, (AIM / bundle[0].ratio).max(D::TUNING.boldest));
        }
        let limit = self.solver(accuracy)?.max_elements::<D>().min(unknowns / self.functions(accuracy)?);
        let mut mesh = self.mesh.clone();
        let lineage = plan.carry_out(&mut mesh, limit)?;
        self.guess = solution.prolong(&lineage, &mesh)?;
        self.mesh = mesh;
        Ok(lineage.new_len() > lineage.old_len())
    }
}
