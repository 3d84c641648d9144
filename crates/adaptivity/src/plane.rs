//! The loop's view of a problem in the plane.

use heatbem_assembly::{Degree, Equation, Problem, Solution, Solver};
use heatbem_estimators::{Indicators, faermann, hh2};
use heatbem_mesh::Mesh;
use heatbem_mesh::geometry::turns;

use crate::accuracy::pursuit::{Pursuit, Round};
use crate::dimension::{Dimension, Outcome, Pursue, Wish, check_mesh, forward_own_methods};
use crate::{Error, Errors, Weights, default_probes};

forward_own_methods!();

impl Dimension for Problem {
    type Mesh = Mesh;
    type Solution = Solution;
    type Errors = Errors;
    type Probe = [f64; 3];
    type Equation = Equation;
    type Pursuit = Pursuit;

    fn functions(degree: Degree) -> usize {
        degree.functions()
    }

    fn scaling(problem: &Self) -> f64 {
        problem.kappa_on(0)
    }

    fn first_mesh(problem: &Self) -> Result<Mesh, Error> {
        Ok(problem.mesh()?)
    }

    fn check_mesh(problem: &Self, mesh: &Mesh) -> Result<(), Error> {
        check_mesh(mesh.boundary() == problem.partition().skeleton(), [mesh.end_time(), problem.end_time()])
    }

    fn default_probes(problem: &Self) -> Vec<[f64; 3]> {
        default_probes(problem)
    }

    fn equation(problem: &Self, mesh: &Mesh) -> Result<Equation, Error> {
        Ok(Equation::new(problem, mesh.frame())?)
    }

    fn estimate(solution: &Solution) -> Result<Indicators, Error> {
        Weights::new(solution.equation(), solution.mesh()).weigh(faermann(solution)?)
    }

    fn for_marking(solution: &Solution, indicators: &Indicators) -> Result<Indicators, Error> {
        Weights::new(solution.equation(), solution.mesh()).for_marking(indicators)
    }

    fn is_at_corner(mesh: &Mesh, index: usize) -> bool {
        turns(mesh.frame(), mesh.elements()[index].space()) != [0.0; 2]
    }

    fn hh2(solution: &Solution, solver: &Solver) -> Result<f64, Error> {
        Ok(hh2(solution, solver)?)
    }

    fn errors(solution: &Solution, probes: &[[f64; 3]], solver: &Solver) -> Result<Errors, Error> {
        Errors::of(solution, probes, solver)
    }
}

impl Pursue<Problem> for Pursuit {
    fn start(
        problem: &Problem,
        mesh: Mesh,
        is_given: bool,
        solver: &Solver,
        wish: Wish,
    ) -> Result<Self, Error> {
        let equation = Equation::for_accuracy(problem, mesh.frame(), wish.accuracy)?;
        Self::new(&equation, is_given.then_some(mesh), solver, wish)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn refine(&mut self) -> Result<(), Error> {
        self.refine()
    }

    fn solve(&mut self) -> Result<Outcome<Problem>, Error> {
        self.solve().map(outcome)
    }

    fn fallback(&mut self) -> Option<Outcome<Problem>> {
        self.fallback().map(outcome)
    }
}

fn outcome(Round { estimate, error, stop }: Round) -> Outcome<Problem> {
    Outcome { solution: estimate.solution.clone(), errors: Errors::of_estimate(estimate), error, stop }
}
