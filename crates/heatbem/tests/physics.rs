//! Fluxes, convection, radiation, sources and regions, against exact solutions and against their limits.

use std::f64::consts::PI;

use heatbem::assembly::{Equation, Error};
use heatbem::{
    Adaptive, Boundary, Condition, Datum, Degree, Material, Mesh, Method, Operator, Point, Problem,
    Refinement, Region, Solution, Solver, Step, Stop, Time, TimeSeries,
};

const STEFAN_BOLTZMANN: f64 = 5.670_374_419_184_429e-8;

fn rectangle([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Boundary {
    Boundary::polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]]).unwrap()
}

fn material(conductivity: f64, heat_capacity: f64) -> Material {
    Material::new(conductivity, heat_capacity).unwrap()
}

/// The unit square, with k = ρc = 1.
fn square(end_time: f64) -> Problem {
    Problem::new(rectangle([0.0, 1.0], [0.0, 1.0]), end_time).unwrap().material(material(1.0, 1.0))
}

/// The last step of a run that has reached the `accuracy`, and the temperatures at its probes. It has elements in time, and
/// agrees with shifts where those apply.
#[track_caller]
fn solved(problem: &Problem, probes: &[[f64; 3]], accuracy: f64) -> (Step, Vec<f64>) {
    let run = |time: Time| {
        let adaptive = Adaptive::new(problem).probes(probes.to_vec()).field(false).accuracy(accuracy);
        let step = adaptive.time(time).last().unwrap().unwrap();
        assert_eq!(step.stop(), Some(Stop::Accuracy));
        let found = step.solution().temperatures_at(probes).unwrap();
        (step, found)
    };
    let chosen = run(Time::Auto);
    if chosen.0.solution().size().shifts.is_none() {
        return chosen;
    }
    let by_elements = run(Time::Elements);
    assert!(distance(&chosen.1, &by_elements.1) <= 2.0 * accuracy);
    by_elements
}

fn distance(found: &[f64], expected: &[f64]) -> f64 {
    assert!(found.len() == expected.len() && found.iter().all(|value| value.is_finite()));
    found.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn first_solve(problem: &Problem, solver: &Solver) -> Result<Solution, Error> {
    let mesh = problem.mesh().unwrap();
    Equation::new(problem, mesh.frame())?.solve(&mesh, solver)
}

/// u = exp(t + 0.6 x + 0.8 y) solves the heat equation, and ∂u/∂n is this multiple of it on the sides of the square.
const SLOPES: [f64; 4] = [-0.8, 0.6, 0.8, -0.6];

fn growth(t: f64, [x, y]: Point) -> f64 {
    (t + 0.6 * x + 0.8 * y).exp()
}

/// The root mean square errors of the surface temperature and of the flux, away from the middles of the elements.
fn surface_errors(solution: &Solution) -> [f64; 2] {
    let (mesh, mut squares) = (solution.mesh(), [0.0; 2]);
    for (i, prism) in mesh.prisms().enumerate() {
        let (t, s) = (prism.t0 + 0.9 * (prism.t1 - prism.t0), prism.s0 + 0.9 * (prism.s1 - prism.s0));
        let x = mesh.boundary().point(prism.side, s);
        squares[0] += (solution.temperature(t, x).unwrap() - growth(t, x)).powi(2);
        squares[1] += (solution.density_at(i, [0.9, 0.9]) - SLOPES[prism.side] * growth(t, x)).powi(2);
    }
    squares.map(|sum| (sum / mesh.len() as f64).sqrt())
}

/// Polynomials of degree p approximate smooth Cauchy data like h^(p + 1).
#[test]
fn a_flux_and_a_mixed_problem_converge_at_the_order_of_their_polynomials() {
    let flux = |side: usize| Condition::flux(Datum::function(move |t, x| SLOPES[side] * growth(t, x)));
    let start = square(0.5).initial(|x| growth(0.0, x));
    let given = (0..4).fold(start, |problem, side| problem.condition([side], flux(side)));
    let ambient = Datum::function(|t, x| (1.0 + SLOPES[2] / 3.0) * growth(t, x));
    let mixed = square(0.5).initial(|x| growth(0.0, x)).dirichlet(growth);
    let mixed = mixed.condition([1], flux(1)).condition([2], Condition::convection(3.0, ambient));
    for (name, problem) in [("flux", given), ("mixed", mixed)] {
        for p in 0..3 {
            let adaptive = Adaptive::new(&problem).degree(Degree::new(p, p).unwrap());
            let adaptive = adaptive.refinement(Refinement::Uniform).until(if p == 0 { 256 } else { 64 });
            let errors: Vec<_> = adaptive.map(|step| surface_errors(step.unwrap().solution())).collect();
            let [.., coarse, fine] = errors[..] else { panic!("{name}: one step") };
            let orders = [0, 1].map(|k| (coarse[k] / fine[k]).log2());
            assert!(orders.iter().all(|&order| order > p as f64 + 0.75), "{name}, {p}: {orders:?}");
        }
    }
}

/// The stored heat is summed by a Gauss rule on each material, from temperatures alone.
#[test]
fn the_heat_of_sides_and_sources_is_stored() {
    let heater = Region::new(rectangle([0.5, 1.0], [0.0, 1.0]), material(20.0, 3.0)).source(8.0);
    let problem = square(0.5).regions([heater]).unwrap().default_condition(Condition::insulated());
    let problem =
        problem.condition([3], Condition::flux(2.0)).condition([2], Condition::convection(2.0, 0.0));
    let rule = heatbem::quadrature::gauss_legendre(12).unwrap();
    let (step, _) = solved(&problem, &[[0.5, 0.2, 0.9], [0.5, 0.8, 0.9], [0.5, 0.3, 0.2]], 1e-5);
    let solution = step.solution();
    let stored = |left: f64| {
        0.5 * rule.integrate(|x| rule.integrate(|y| solution.temperature(0.5, [left + 0.5 * x, y]).unwrap()))
    };
    let energies: Vec<f64> = (0..4).map(|side| solution.power(side).unwrap().total()).collect();
    assert!(
        distance(&[energies[0], energies[1], energies[3]], &[0.0, 0.0, 1.0]) < 1e-12 && energies[2] < -0.3
    );
    let imbalance = energies.iter().sum::<f64>() + 8.0 * 0.5 * 0.5 - stored(0.0) - 3.0 * stored(0.5);
    assert!(imbalance.abs() < 1e-4, "{imbalance}");
}

#[test]
fn a_region_of_the_same_material_changes_nothing() {
    let probes = [[0.2, 0.3, 0.4], [0.2, 0.7, 0.2], [0.05, 1.0, 0.5], [0.2, 0.5, 0.25]];
    let plain = square(0.2).initial_value(1.0).default_condition(Condition::convection(4.0, 0.0));
    let (_, expected) = solved(&plain, &probes, 1e-6);
    for shape in [rectangle([0.5, 1.0], [0.0, 0.5]), Boundary::circle([0.35, 0.45], 0.2).unwrap()] {
        let divided = plain.clone().regions([Region::new(shape, material(1.0, 1.0))]).unwrap();
        assert!(distance(&solved(&divided, &probes, 1e-5).1, &expected) < 1.1e-5);
    }
}

#[test]
fn convection_runs_from_an_insulated_side_to_a_given_temperature() {
    let probes = [[0.25, 0.5, 0.3], [0.25, 0.9, 0.5]];
    let with = |condition| {
        let problem = square(0.25).dirichlet(|t, [_, y]| 4.0 * t * (PI * y).sin()).condition([1], condition);
        solved(&problem, &probes, 1e-6).1
    };
    let (insulated, given) = (with(Condition::insulated()), with(Condition::temperature(0.0)));
    assert!(distance(&insulated, &given) > 0.01);
    // The distance to either limit is of first order, in h or in 1/h.
    for small in [1e-3, 1e-12] {
        assert!(distance(&with(Condition::convection(small, 0.0)), &insulated) < small + 2e-6);
        assert!(distance(&with(Condition::convection(1.0 / small, 0.0)), &given) < 3.0 * small + 2e-6);
    }
}

/// Once it is steady, a wall passes on what it takes in: εσ (u⁴ − 300⁴) = q at its far face, and u is linear.
#[test]
fn a_wall_radiates_the_flux_that_it_takes_in() {
    let problem =
        Problem::new(rectangle([0.0, 0.1], [0.0, 0.05]), 1e5).unwrap().material(material(20.0, 1e6));
    let problem = problem.initial_value(300.0).default_condition(Condition::insulated());
    let problem =
        problem.condition([3], Condition::flux(5e4)).condition([1], Condition::radiation(0.7, 300.0));
    let face = (5e4 / (0.7 * STEFAN_BOLTZMANN) + 300f64.powi(4)).powf(0.25);
    let (step, found) = solved(&problem, &[[1e5, 0.1, 0.02], [1e5, 0.0, 0.0]], 0.01);
    assert!(distance(&found, &[face, face + 250.0]) < 0.01, "{found:?}");
    assert!((step.solution().power(1).unwrap().last_rate() / 2500.0 + 1.0).abs() < 1e-3);
}

/// By conformal mapping, the square in the bend of a strip resists like 1 − (2/π) ln 2 squares of a straight one.
#[test]
fn the_bend_of_a_thin_wall_is_resolved_from_the_first_mesh_on() {
    let corners = [[0.0, 0.0], [41.0, 0.0], [41.0, 1.0], [1.0, 1.0], [1.0, 41.0], [0.0, 41.0]];
    let problem =
        Problem::new(Boundary::polygon(&corners).unwrap(), 2e5).unwrap().material(material(1.0, 1.0));
    let problem = problem.default_condition(Condition::insulated()).condition([1], Condition::flux(1.0));
    let (problem, probe) = (problem.condition([4], Condition::temperature(0.0)), [2e5, 41.0, 0.5]);

    let first =
        Adaptive::new(&problem).probes([probe]).accuracy(0.02).time(Time::Elements).next().unwrap().unwrap();
    let at_bend = first.mesh().prisms().find(|own| own.side == 3 && own.s0 == 0.0 && own.t1 == 2e5).unwrap();
    assert!(40.0 * at_bend.s1 <= 2.0);
    let (step, found) = solved(&problem, &[probe], 0.02);
    let error = step.errors().unwrap().temperature(2e5, [41.0, 0.5]).unwrap();
    assert!(distance(&found, &[81.0 - 2.0 / PI * 2f64.ln()]) <= error, "{found:?} {error}");
}

/// An insulated body warms evenly by ∫ q dt / ρc, and one with a ramp of flux by a known series.
#[test]
fn tables_are_linear_between_rows_and_jump_at_a_repeated_time() {
    let rows = [[0.0, 0.0], [0.3, 6.0], [0.3, 1.0], [1.0, 1.0]];
    let problem =
        square(1.0).default_condition(Condition::insulated()).source(TimeSeries::new(rows).unwrap());
    assert!(distance(&solved(&problem, &[[0.15, 0.2, 0.2], [1.0, 1.0, 0.4]], 1e-6).1, &[0.225, 1.6]) < 1e-6);

    // A half space under the flux t has the surface temperature 4 t^(3/2) / (3 √π).
    let ramp = TimeSeries::new([[0.0, 0.0], [0.003, 0.003], [0.01, 0.003]]).unwrap();
    let problem =
        square(0.01).default_condition(Condition::insulated()).condition([0], Condition::flux(ramp));
    let expected = 4.0 * (0.01f64.powf(1.5) - 0.007f64.powf(1.5)) / (3.0 * PI.sqrt());
    let (step, found) = solved(&problem, &[[0.01, 0.5, 0.0]], 1e-9);
    assert!(distance(&found, &[expected]) < 1e-9);
    // Its slabs end at the rows, and a mesh file still holds it.
    let prisms: Vec<_> = step.mesh().prisms().collect();
    let again = Mesh::from_prisms_on(problem.mesh().unwrap().frame().clone(), &prisms).unwrap();
    let adaptive = Adaptive::new(&problem).mesh(again).degree(step.solution().degree()).until(1);
    let later = adaptive.last().unwrap().unwrap().solution().temperature(0.01, [0.5, 0.0]).unwrap();
    assert!((later - expected).abs() < 1e-8);
}

#[test]
fn the_fast_operator_gives_the_dense_solution_with_all_conditions() {
    let insert = Region::new(rectangle([0.3, 0.7], [0.0, 0.5]), material(30.0, 2.0)).source(400.0);
    let problem = square(0.3).initial_value(300.0).regions([insert]).unwrap().dirichlet_value(300.0);
    let problem =
        problem.condition([0], Condition::flux(50.0)).condition([1], Condition::radiation(0.9, 350.0));
    let problem = problem.condition([2], Condition::convection(5.0, 280.0));
    let solver = Solver::new().degree(Degree::new(1, 1).unwrap());
    let step = Adaptive::new(&problem).solver(solver.clone()).until(150).last().unwrap().unwrap();
    let [dense, fast] = [Operator::Dense, Operator::Fast].map(|operator| {
        let solution =
            step.solution().equation().solve(step.mesh(), &solver.clone().operator(operator)).unwrap();
        assert_eq!(solution.operator(), operator);
        solution.mean_temperatures()
    });
    assert!(distance(&fast, &dense) < 1e-5, "{}", distance(&fast, &dense));
}

#[test]
fn bad_physics_is_refused_with_its_cause() {
    let refused = |problem: Problem| first_solve(&problem, &Solver::new()).unwrap_err();
    let with = |condition| refused(square(1.0).initial_value(300.0).default_condition(condition));
    assert!(matches!(with(Condition::convection(-1.0, 0.0)), Error::NegativeTransfer { .. }));
    let falling = Datum::function(|t, _| 0.7 - t);
    assert!(matches!(with(Condition::convection(falling, 0.0)), Error::NegativeTransfer { .. }));
    assert!(matches!(with(Condition::radiation(1.2, 300.0)), Error::Emissivity { .. }));
    assert!(matches!(with(Condition::radiation(0.5, -20.0)), Error::BelowAbsoluteZero { .. }));
    assert!(matches!(
        with(Condition::temperature(1.0).and(Condition::flux(1.0))),
        Error::MixedCondition { .. }
    ));
    assert!(matches!(with(Condition::flux(f64::NAN)), Error::SideData { .. }));
    let short = TimeSeries::new([[0.0, 1.0], [0.9, 1.0]]).unwrap();
    assert!(matches!(with(Condition::flux(short)), Error::SeriesRange { .. }));
    assert!(matches!(
        TimeSeries::new([[0.0, 1.0], [2.0, 1.0], [1.0, 1.0]]),
        Err(Error::SeriesBackwards { .. })
    ));
    let long = (0..=TimeSeries::MAX_ROWS).map(|k| [k as f64, 0.0]);
    assert!(matches!(TimeSeries::new(long), Err(Error::SeriesLength { .. })));
    assert!(matches!(Material::new(-1.0, 1.0), Err(Error::Material { .. })));

    let heated = |problem: Problem| problem.default_condition(Condition::flux(1.0));
    let bare = Problem::new(rectangle([0.0, 1.0], [0.0, 1.0]), 1.0).unwrap();
    assert!(matches!(refused(heated(bare)), Error::NeedsConductivity { .. }));
    assert!(matches!(refused(heated(square(1.0)).method(Method::Indirect)), Error::IndirectMethod));
}

/// More is drawn from a body than it holds above 0 K, so that the law of radiation has no meaning, or no solution.
#[test]
fn radiation_without_a_solution_is_an_error() {
    for flux in [-1e3, -1e9] {
        let drained = Condition::flux(flux).and(Condition::radiation(1.0, 0.0));
        let error = first_solve(&square(1.0).initial_value(300.0).default_condition(drained), &Solver::new());
        assert!(matches!(error, Err(Error::NewtonFailed { .. } | Error::BelowAbsoluteZero { .. })), "{flux}");
    }
}
