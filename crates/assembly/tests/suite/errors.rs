//! Bad input is a typed error.

use heatbem_assembly::{
    Condition, DenseMatrix, Equation, Error, FastOperator, Method, Operator, Problem, Solver,
};
use heatbem_mesh::{Boundary, Mesh, Outline};

use crate::common::*;

fn problem() -> Problem {
    Problem::new(square(), 1.0).unwrap().dirichlet_value(1.0)
}

fn refusal(problem: Problem) -> Error {
    let error = Equation::new(&problem, Mesh::new(problem.boundary(), 1.0).unwrap().frame()).unwrap_err();
    assert!(error.is_bad_input());
    error
}

#[test]
fn bad_problems_name_their_cause() {
    for end_time in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Problem::new(square(), end_time), Err(Error::EndTime { .. })));
        assert!(matches!(refusal(problem().diffusivity(end_time)), Error::Diffusivity { .. }));
    }
    assert!(matches!(refusal(problem().diffusivity(1e-30)), Error::Scale { .. }));
    assert!(
        matches!(refusal(problem().dirichlet(|_, x| (x[0] - 0.5).sqrt())), Error::DirichletData { x, .. } if x[0] < 0.5)
    );
    assert!(matches!(refusal(problem().dirichlet_value(1e200)), Error::DirichletData { .. }));
    assert!(matches!(refusal(problem().initial(|x| (x[1] - 0.5).ln())), Error::InitialData { .. }));
    assert!(matches!(refusal(problem().initial_value(f64::NAN)), Error::InitialData { .. }));
    assert!(matches!(refusal(problem().baseline(f64::NAN)), Error::Baseline { .. }));
    assert!(matches!(
        refusal(problem().condition(2.., Condition::dirichlet_value(0.0))),
        Error::UnknownSide { side: 4, count: 4, .. }
    ));
    assert_eq!(refusal(Problem::new(square(), 2.0).unwrap()), Error::ForeignMesh);
    let outside = Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap();
    assert_eq!(refusal(Problem::new(outside, 1.0).unwrap().initial(|x| x[0])), Error::ExteriorInitialData);
}

#[test]
fn bad_arguments_name_their_cause() {
    let mesh = uniform(&square(), 1.0, 1);
    let (equation, solver) = (Equation::new(&problem(), mesh.frame()).unwrap(), Solver::new());
    assert_eq!(equation.solve(&uniform(&pentagon(), 1.0, 1), &solver).unwrap_err(), Error::ForeignMesh);
    assert!(matches!(
        equation.solve_from(&mesh, &solver, &[0.0]),
        Err(Error::Length { expected: 16, found: 1, .. })
    ));
    assert!(matches!(equation.solve_from(&mesh, &solver, &[f64::NAN; 16]), Err(Error::NotFinite { .. })));
    assert!(matches!(equation.solve(&mesh, &solver.clone().accuracy(0.0)), Err(Error::Accuracy { .. })));
    assert!(matches!(FastOperator::new(&mesh, 1.0, f64::NAN), Err(Error::Accuracy { .. })));

    let solution = equation.solve(&mesh, &solver).unwrap();
    for x in [[1.0 + 1e-9, 0.5], [f64::NAN, 0.5], [0.5, f64::INFINITY]] {
        assert!(matches!(solution.temperature(0.5, x), Err(Error::OutsideDomain { .. })));
    }
    for t in [-1e-9, 1.1, f64::NAN] {
        assert!(matches!(solution.gradient(t, [0.5, 0.5]), Err(Error::OutsideTime { .. })));
    }
    assert!(matches!(solution.heat_flow(4), Err(Error::UnknownSide { .. })));
    assert_eq!(solve(&problem().method(Method::Indirect), &mesh).heat_flow(0), Err(Error::NeedsDirectMethod));
}

#[test]
fn a_system_beyond_the_budget_is_refused() {
    let (mesh, small) = (uniform(&square(), 1.0, 4), Solver::new().memory(3_000_000));
    assert!(matches!(
        DenseMatrix::assemble(&mesh, 1.0, &small),
        Err(Error::OutOfMemory { elements: 1024, .. })
    ));
    for operator in [Operator::Auto, Operator::Dense, Operator::Fast] {
        let solver = small.clone().operator(operator);
        let error = Equation::new(&problem(), mesh.frame()).unwrap().solve(&mesh, &solver).unwrap_err();
        assert!(matches!(error, Error::OutOfMemory { .. }) && !error.is_bad_input());
        assert!(
            solver.check_size(solver.max_elements()).is_ok()
                && solver.check_size(solver.max_elements() + 1).is_err()
        );
    }
}
