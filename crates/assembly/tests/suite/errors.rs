//! Bad input is a typed error.

use heatbem_assembly::{
    Condition, DenseMatrix, Equation, Error, FastOperator, Guess, Method, Operator, Problem, Solver,
};
use heatbem_mesh::{Boundary, Mesh, Outline};
use heatbem_operators::Error as Lower;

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
        assert!(matches!(
            refusal(problem().diffusivity(end_time)),
            Error::Operator(Lower::Diffusivity { .. })
        ));
    }
    assert!(matches!(refusal(problem().diffusivity(1e-30)), Error::Operator(Lower::Scale { .. })));
    assert!(
        matches!(refusal(problem().dirichlet(|_, x| (x[0] - 0.5).sqrt())), Error::SideData { x, .. } if x.coordinates()[0] < 0.5)
    );
    assert!(matches!(refusal(problem().dirichlet_value(1e200)), Error::SideData { .. }));
    assert!(matches!(refusal(problem().initial(|x| (x[1] - 0.5).ln())), Error::InitialData { .. }));
    assert!(matches!(refusal(problem().initial_value(f64::NAN)), Error::InitialData { .. }));
    assert!(matches!(refusal(problem().baseline(f64::NAN)), Error::Baseline { .. }));
    assert!(matches!(
        refusal(problem().condition(2.., Condition::temperature(0.0))),
        Error::UnknownSide { side: 4, count: 4, .. }
    ));
    assert_eq!(refusal(Problem::new(square(), 2.0).unwrap()), Lower::ForeignMesh.into());
    let outside = Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap();
    assert_eq!(refusal(Problem::new(outside, 1.0).unwrap().initial(|x| x[0])), Error::ExteriorInitialData);
}

#[test]
fn bad_arguments_name_their_cause() {
    let mesh = uniform(&square(), 1.0, 1);
    let (equation, solver) = (Equation::new(&problem(), mesh.frame()).unwrap(), Solver::new());
    assert_eq!(
        equation.solve(&uniform(&pentagon(), 1.0, 1), &solver).unwrap_err(),
        Lower::ForeignMesh.into()
    );
    assert!(matches!(
        equation.solve_from(&mesh, &solver, &Guess::density(vec![0.0])),
        Err(Error::Operator(Lower::Length { expected: 16, found: 1, .. }))
    ));
    assert!(matches!(
        equation.solve_from(&mesh, &solver, &Guess::density(vec![f64::NAN; 16])),
        Err(Error::Operator(Lower::NotFinite { .. }))
    ));
    assert!(matches!(
        equation.solve(&mesh, &solver.clone().accuracy(0.0)),
        Err(Error::Operator(Lower::Accuracy { .. }))
    ));
    assert!(matches!(FastOperator::new(&mesh, 1.0, f64::NAN), Err(Error::Operator(Lower::Accuracy { .. }))));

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
            solver.check_size::<Boundary>(solver.max_elements::<Boundary>()).is_ok()
                && solver.check_size::<Boundary>(solver.max_elements::<Boundary>() + 1).is_err()
        );
    }
}

#[test]
fn a_side_without_a_condition_is_refused_once_another_has_one() {
    let bare = || Problem::new(square(), 1.0).unwrap().initial_value(300.0);
    assert!(matches!(
        refusal(bare().condition([0, 1], Condition::insulated())),
        Error::NoCondition { side: 2, .. }
    ));

    // With no condition at all the boundary is at zero, as it is by an explicit default.
    let mesh = uniform(&square(), 1.0, 1);
    let at_side = |problem: Problem| solve(&problem, &mesh).temperature(0.5, [0.5, 1.0]).unwrap();
    assert_eq!(at_side(bare()), 0.0);
    assert_eq!(at_side(bare().condition([0], Condition::temperature(5.0)).dirichlet_value(7.0)), 7.0);
    assert_eq!(at_side(bare().condition(0..4, Condition::temperature(5.0))), 5.0);
}
