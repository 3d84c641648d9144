//! Three dimensions, against known solutions.

use heatbem::assembly::{Error, Guess};
use heatbem::mesh::Split;
use heatbem::operators::Error as Lower;
use heatbem::solid::{Equation, Problem, Step, Surface};
use heatbem::{
    Adaptive, Condition, Datum, Degree, Material, Method, Operator, Solver, Stop, Time, TimeSeries,
};

use crate::hard::{L_SHAPE, round_the_corner};
use crate::study::solids::{K, START, burst, prism, with_burst};
use crate::study::walls::{CooledWall, wall};

fn cuboid(size: [f64; 3]) -> Surface {
    Surface::cuboid([0.0; 3], size).unwrap()
}

fn degree(space: usize, time: usize) -> Solver {
    Solver::new().degree(Degree::new(space, time).unwrap())
}

/// Both as the run chooses and with elements in time, whose step it gives.
#[track_caller]
fn reaches(
    problem: &Problem,
    probes: &[[f64; 4]],
    accuracy: f64,
    exact: impl Fn(f64, [f64; 3]) -> f64,
) -> Step {
    let chosen = reaches_by(Time::Auto, problem, probes, accuracy, &exact);
    if chosen.solution().size().shifts.is_none() {
        return chosen;
    }
    reaches_by(Time::Elements, problem, probes, accuracy, exact)
}

#[track_caller]
fn reaches_by(
    time: Time,
    problem: &Problem,
    probes: &[[f64; 4]],
    accuracy: f64,
    exact: impl Fn(f64, [f64; 3]) -> f64,
) -> Step {
    let step = Adaptive::solid(problem)
        .probes(probes.to_vec())
        .field(false)
        .time(time)
        .accuracy(accuracy)
        .last()
        .unwrap()
        .unwrap();
    assert_eq!(step.stop(), Some(Stop::Accuracy));
    let (found, estimates) = (
        step.solution().temperatures_at(probes).unwrap(),
        step.errors().unwrap().temperatures_at(probes).unwrap(),
    );
    for ((&[t, x, y, z], found), estimate) in probes.iter().zip(found).zip(estimates) {
        let expected = exact(t, [x, y, z]);
        assert!(
            (found - expected).abs() <= estimate && estimate <= accuracy,
            "{found} ± {estimate:e}, not {expected}"
        );
    }
    step
}

#[test]
fn all_conditions_hold_in_one_body_with_its_gradients_and_heat() {
    let source = ([0.3, -0.6, 0.2], 0.6);
    let (problem, (exact, gradient)) =
        (with_burst(cuboid([1.0, 0.6, 0.5]), 0.2, source, |side| side % 5), burst(source.0, source.1));
    // Inside, on a side that has convection, and in a corner.
    let probes = [[0.2, 0.5, 0.3, 0.25], [0.15, 0.4, 0.0, 0.2], [0.2, 1.0, 0.0, 0.0]];
    let step = reaches(&problem, &probes, 0.5, &*exact);
    let (found, errors) = (step.solution().gradients_at(&probes[..2]).unwrap(), step.errors().unwrap());
    for ((&[t, x, y, z], found), estimate) in
        probes.iter().zip(found).zip(errors.gradients_at(&probes[..2]).unwrap())
    {
        let expected = gradient(t, [x, y, z]);
        assert!(
            (0..3).all(|k| (found[k] - expected[k]).abs() <= estimate[k].min(3.0)),
            "{found:?} ± {estimate:?}, not {expected:?}"
        );
    }
    // What has entered is in the body.
    let rule = heatbem::quadrature::gauss_legendre(8).unwrap();
    let held = 0.3
        * K
        * rule
            .integrate(|x| rule.integrate(|y| rule.integrate(|z| exact(0.2, [x, 0.6 * y, 0.5 * z]) - START)));
    let entered: f64 = (0..6).map(|side| step.solution().power(side).unwrap().total()).sum();
    let estimate: f64 = errors.powers().unwrap().iter().map(|own| own.total).sum();
    assert!((entered - held).abs() <= estimate.min(0.01 * held), "{entered} ± {estimate}, not {held}");
}

#[test]
fn cavities_and_the_outside_of_several_bodies_hold() {
    let hole = Surface::cuboid([0.3; 3], [0.7; 3]).unwrap();
    let (source, exact) = (([0.5; 3], 0.2), burst([0.5; 3], 0.2).0);
    let hollow =
        with_burst(cuboid([1.0; 3]).with_holes(std::slice::from_ref(&hole)).unwrap(), 0.03, source, |_| 0);
    reaches(&hollow, &[[0.03, 0.15, 0.5, 0.4]], 0.5, &*exact);
    let other = Surface::cuboid([1.0, 0.3, 0.3], [1.3, 0.6, 0.6]).unwrap();
    let around = with_burst(hole.complement().with_holes(&[other]).unwrap(), 0.03, source, |side| side % 2);
    reaches(&around, &[[0.03, 0.85, 0.5, 0.4]], 0.5, &*exact);
}

#[test]
fn the_operators_and_the_methods_agree() {
    let source = ([0.3, -0.6, 0.2], 0.6);
    let (probe, exact) = ([0.5, 0.3, 0.25], burst(source.0, source.1).0(0.2, [0.5, 0.3, 0.25]));
    for (kinds, method) in [(5, Method::Direct), (1, Method::Direct), (1, Method::Indirect)] {
        let problem = with_burst(cuboid([1.0, 0.6, 0.5]), 0.2, source, |side| side % kinds).method(method);
        let mut mesh = problem.mesh().unwrap();
        [Split::Both, Split::Both].into_iter().for_each(|split| drop(mesh.refine_uniformly(split).unwrap()));
        let [dense, fast] = [Operator::Dense, Operator::Fast].map(|operator| {
            let solution = Equation::new(&problem, problem.surface())
                .unwrap()
                .solve(&mesh, &degree(0, 1).operator(operator).accuracy(1e-5))
                .unwrap();
            assert_eq!(solution.operator(), operator);
            solution.temperature(0.2, probe).unwrap()
        });
        assert!(
            (dense - fast).abs() < 2e-3 && (dense - exact).abs() < 0.1,
            "{kinds}, {method:?}: {dense}, {fast}, {exact}"
        );
    }
}

#[test]
fn a_prolonged_solution_is_the_same_function() {
    let problem = with_burst(cuboid([1.0, 0.6, 0.5]), 0.2, ([0.3, -0.6, 0.2], 0.6), |_| 0);
    let (equation, coarse) = (Equation::new(&problem, problem.surface()).unwrap(), problem.mesh().unwrap());
    let (solution, mut fine) = (equation.solve(&coarse, &degree(1, 2)).unwrap(), coarse.clone());
    let lineage = fine.refine(&[(0, Split::Both)]).unwrap().then(&fine.refine(&[(0, Split::Both)]).unwrap());
    let guess = solution.prolong(&lineage, &fine).unwrap();
    for (i, prism) in fine.prisms().enumerate() {
        // The mean of a function that is linear in space and quadratic in time.
        let at = coarse.prism(lineage.parent(i)).triangle.nearest(prism.triangle.centroid());
        let flux = |share: f64| {
            solution.traces(lineage.parent(i), (prism.t0 + share * (prism.t1 - prism.t0)) / 0.2, at).1
        };
        let error = guess.flux()[9 * i] - (flux(0.0) + 4.0 * flux(0.5) + flux(1.0)) / 6.0;
        // The traces have the degree of the unknowns, since no flux is given.
        assert!(error.abs() < 1e-9, "element {i}: {error}");
    }
}

/// With a given flux, the temperature ends up even, at the heat that has entered over the heat capacity.
#[test]
fn pulses_and_spots_between_all_samples_bring_their_heat() {
    let flash = TimeSeries::new([[0.0, 0.0], [0.37, 0.0], [0.3701, 1e4], [0.3702, 0.0], [3.0, 0.0]]).unwrap();
    let (centre, width) = ([0.37, 0.61], 2e-3);
    let spot = Datum::in_space(move |t, [x, y, _]| {
        f64::from(t < 0.75) * (-((x - centre[0]).powi(2) + (y - centre[1]).powi(2)) / (width * width)).exp()
            / (0.75 * std::f64::consts::PI * width * width)
    });
    let spot = spot.search_in_space(move |_, [low, high]| {
        let is_near = (0..2).all(|k| low[k] - 5.0 * width < centre[k] && centre[k] < high[k] + 5.0 * width);
        if is_near && high[0] - low[0] > 4.0 * width { 1e5 } else { 0.0 }
    });
    for flux in [Datum::from(flash), spot] {
        let problem = Problem::new(cuboid([1.0; 3]), 3.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
        let problem = problem.default_condition(Condition::insulated()).condition([4], Condition::flux(flux));
        let mut mesh = problem.mesh().unwrap();
        (0..3).for_each(|_| drop(mesh.refine_uniformly(Split::Time).unwrap()));
        let solution =
            Equation::new(&problem, problem.surface()).unwrap().solve(&mesh, &degree(2, 3)).unwrap();
        let (heat, found) =
            (solution.power(4).unwrap().total(), solution.temperature(3.0, [0.5; 3]).unwrap());
        assert!((heat - 1.0).abs() < 1e-3 && (found - 1.0).abs() < 0.02, "{heat}, {found}");
    }
}

#[test]
fn a_quench_in_metres_and_seconds_is_the_product_of_three_walls() {
    let (size, kappa) = ([0.02, 0.01, 0.004], 1e-5);
    let problem = Problem::new(cuboid(size), 3.0).unwrap().material(Material::new(40.0, 4e6).unwrap());
    let problem = problem.initial_value(850.0).default_condition(Condition::convection(4000.0, 50.0));
    let exact = |t, x: [f64; 3]| {
        50.0 + 800.0 * (0..3).map(|k| CooledWall::new(size[k], 100.0).at(kappa * t, x[k])).product::<f64>()
    };
    reaches(&problem, &[[3.0, 0.01, 0.005, 0.002], [0.5, 0.0, 0.0, 0.001]], 4.0, exact);
}

/// So fine a run is iterated, and its many shifts amplify what that leaves out.
#[test]
fn the_curve_on_a_face_of_a_quenched_block_lies_within_its_errors_at_five_digits() {
    let (size, kappa) = ([0.2, 0.1, 0.1], 1e-5);
    let problem = Problem::new(cuboid(size), 300.0).unwrap().material(Material::new(40.0, 4e6).unwrap());
    let problem = problem.initial_value(850.0).default_condition(Condition::convection(1200.0, 50.0));
    let exact = |t, x: [f64; 3]| {
        50.0 + 800.0 * (0..3).map(|k| CooledWall::new(size[k], 30.0).at(kappa * t, x[k])).product::<f64>()
    };
    let probes = [3.0, 6.0, 12.0, 24.0, 42.0, 90.0, 180.0, 300.0].map(|t| [t, 0.1, 0.0, 0.05]);
    reaches(&problem, &probes, 8e-3, exact);
}

/// The load of such a side is far larger than the solution, and must not set the tolerance of the solve.
#[test]
fn a_huge_biot_number_is_a_given_temperature_also_on_the_faces() {
    for transfer in [1e4, 1e8] {
        let problem = Problem::new(cuboid([1.0; 3]), 0.1).unwrap().material(Material::new(1.0, 1.0).unwrap());
        let problem = problem.initial_value(20.0).default_condition(Condition::convection(transfer, 120.0));
        let wall = CooledWall::new(1.0, transfer);
        let exact = |t, x: [f64; 3]| 120.0 - 100.0 * x.iter().map(|&x| wall.at(t, x)).product::<f64>();
        reaches(&problem, &[[0.1, 0.5, 0.5, 0.5], [0.1, 1.0, 0.5, 0.5], [0.05, 1.0, 1.0, 1.0]], 0.3, exact);

        let by_eta = Adaptive::new(&problem)
            .solver(Solver::new().operator(Operator::Fast))
            .until(400)
            .last()
            .unwrap()
            .unwrap();
        assert!(by_eta.solution().iterations().is_some_and(|steps| steps > 0));
        for (x, tolerance) in [([0.5; 3], 4.0), ([1.0, 0.4, 0.5], 0.05)] {
            let found = by_eta.solution().temperature(0.1, x).unwrap();
            assert!((found - exact(0.1, x)).abs() < tolerance, "{transfer}: {found} at {x:?}");
        }
    }
}

/// Its only mode that is left has to be followed through five lifetimes, from a start that is singular.
#[test]
fn a_block_late_in_its_cooling_is_within_its_estimate() {
    let size = [1.0, 0.4, 0.18];
    let problem = Problem::new(cuboid(size), 0.014).unwrap().initial_value(800.0).dirichlet_value(20.0);
    let exact = |t, x: [f64; 3]| 20.0 + 780.0 * (0..3).map(|k| wall(size[k], t, x[k])).product::<f64>();
    reaches(&problem, &[[0.014, 0.5, 0.2, 0.09]], 8.0, exact);
}

#[test]
fn the_energy_of_a_given_flux_has_the_error_of_its_quadrature() {
    let problem = Problem::new(cuboid([1.0; 3]), 1.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem = problem.default_condition(Condition::flux(Datum::function(|t, _| t.sqrt())));
    for adaptive in [Adaptive::new(&problem).accuracy(0.1).field(false), Adaptive::new(&problem).until(1)] {
        let errors = adaptive.last().unwrap().unwrap().errors().unwrap();
        for row in &errors.heat_rows().unwrap()[0] {
            let [before, after] = [row.start, row.end].map(|t| t.powf(1.5) * 2.0 / 3.0);
            assert!((row.energy - after).abs() <= row.energy_error, "{row:?}");
            assert!(
                (row.power - (after - before) / (row.end - row.start)).abs() <= row.power_error,
                "{row:?}"
            );
        }
        let estimate = errors.powers().unwrap()[0].total;
        assert!(
            (errors.solution().power(0).unwrap().total() - 2.0 / 3.0).abs() <= estimate && estimate < 1e-3
        );
    }
}

#[test]
fn the_last_power_of_a_moving_flux_is_what_was_given() {
    let torch = |t: f64, [x, y, _]: [f64; 3]| {
        2500.0 / (std::f64::consts::PI * 0.0025)
            * (-((x - 0.3 - 40.0 * t).powi(2) + (y - 0.5).powi(2)) / 0.0025).exp()
    };
    let problem = Problem::new(cuboid([1.0; 3]), 0.01).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem = problem
        .default_condition(Condition::insulated())
        .condition([5], Condition::flux(Datum::in_space(torch)));
    let step = Adaptive::new(&problem).accuracy(1e5).field(false).last().unwrap().unwrap();
    let (power, error) = (
        step.solution().power(5).unwrap().last_rate(),
        step.errors().unwrap().powers().unwrap()[5].last_rate,
    );
    assert!((power - 2500.0).abs() <= error && error < 0.1, "{power} ± {error}");
}

#[test]
fn the_heat_flow_where_a_hot_side_meets_a_cold_one_is_undetermined() {
    let problem = Problem::new(cuboid([1.0; 3]), 0.1)
        .unwrap()
        .dirichlet_value(0.0)
        .condition([0], Condition::temperature(1.0));
    let errors =
        Adaptive::new(&problem).until(1).last().unwrap().unwrap().errors().unwrap().heat_flows().unwrap();
    let are_finite: Vec<bool> =
        errors.iter().map(|error| error.total.is_finite() || error.last_rate.is_finite()).collect();
    // Only the opposite side does not touch the hot one.
    assert_eq!(are_finite, [false, true, false, false, false, false]);
}

#[test]
fn bad_problems_and_probes_name_their_cause() {
    let cube = Problem::new(cuboid([1.0; 3]), 1.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let error = |problem: Problem| {
        let solved = Equation::new(&problem, problem.surface())
            .and_then(|own| own.solve(&problem.mesh()?, &Solver::new()));
        solved.unwrap_err().to_string()
    };
    assert!(
        error(cube.clone().dirichlet(|_, x| (x[2] - 0.5).sqrt()))
            .starts_with("the dirichlet data is NaN on side 0")
    );
    assert!(
        error(cube.clone().dirichlet_value(0.0).condition([3], Condition::convection(-1.0, 0.0)))
            .ends_with("it cannot be negative")
    );
    assert!(
        error(cube.clone().initial_value(-5.0).default_condition(Condition::radiation(1.0, 9.0)))
            .contains("below 0 K")
    );
    let (equation, mesh) = (
        Equation::new(&cube.clone().dirichlet_value(1.0), cube.surface()).unwrap(),
        heatbem::solid::Mesh::new(&cuboid([1.0; 3]), 1.0).unwrap(),
    );
    assert!(equation.solve(&mesh, &degree(6, 0)).unwrap_err().to_string().contains("at most 5"));
    assert!(matches!(equation.solve(&mesh, &degree(2, 2).memory(100_000)), Err(Error::OutOfMemory { .. })));
    assert!(matches!(
        equation.solve_from(&mesh, &Solver::new(), &Guess::density(vec![1.0])),
        Err(Error::Operator(Lower::Length { .. }))
    ));
    let solution = equation.solve(&mesh, &Solver::new()).unwrap();
    assert!(matches!(solution.temperature(0.5, [2.0, 0.0, 0.0]), Err(Error::OutsideDomain { .. })));
    assert!(matches!(solution.gradient(f64::NAN, [0.5; 3]), Err(Error::OutsideTime { .. })));
}

/// The start has died away, by e⁻⁴⁰ or more.
#[test]
fn a_probe_next_to_an_insulated_reentrant_edge() {
    let surface = prism(&L_SHAPE, 1.0);
    let is_outer = |&side: &usize| surface.side_point(side)[..2].iter().any(|x| x.abs() == 1.0);
    let outer: Vec<usize> = (0..surface.side_count()).filter(is_outer).collect();
    let given = Condition::temperature(Datum::in_space(|_, [x, y, _]| round_the_corner([x, y])));
    let problem = Problem::new(surface, 20.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem = problem.default_condition(Condition::insulated()).condition(outer, given);
    reaches(&problem, &[[20.0, -1e-4, 5e-5, 0.4]], 2e-2, |_, [x, y, _]| round_the_corner([x, y]));
}
