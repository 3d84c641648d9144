//! Newton's method for radiation, in both dimensions, against the ordinary differential equation of a thin body.

use heatbem::assembly::{Equation, Error, Solvable};
use heatbem::mesh::Split;
use heatbem::mesh::refinable::Refinable;
use heatbem::solid::Surface;
use heatbem::{Boundary, Condition, Degree, Material, Operator, Problem, Solution, Solver};

const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;
/// The flux that holds a black surface at 1000 K.
const FLUX: f64 = STEFAN_BOLTZMANN * 1e12;

/// A body at 3 K in the dark takes in `flux` on all sides. It conducts so well that its temperature is uniform, and it has
/// the heat capacity of 100 J/K behind each square metre of its surface.
fn heated<D: Solvable>(
    geometry: D,
    volume_over_surface: f64,
    flux: f64,
    solver: &Solver,
) -> Result<Solution<D>, Error> {
    let condition = Condition::flux(flux).and(Condition::radiation(1.0, 3.0));
    let problem = Problem::new(geometry, 20.0)?.material(Material::new(400.0, 100.0 / volume_over_surface)?);
    let problem = problem.initial_value(3.0).default_condition(condition);
    let mut mesh = problem.mesh()?;
    for _ in 0..4 {
        mesh.refine_uniformly(Split::Time)?;
    }
    Equation::new(&problem, D::frame(&mesh))?.solve(&mesh, &solver.clone().degree(Degree::new(2, 3)?))
}

fn square() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [0.01, 0.0], [0.01, 0.01], [0.0, 0.01]]).unwrap()
}

fn cube() -> Surface {
    Surface::cuboid([0.0; 3], [0.01; 3]).unwrap()
}

/// The time at which 100 u′ = σ (1000⁴ − u⁴) reaches `u`, from 3 K.
fn time_of(u: f64) -> f64 {
    let integral = |u: f64| (u / 1e3).atanh() + (u / 1e3).atan();
    100.0 / (2.0 * STEFAN_BOLTZMANN * 1e9) * (integral(u) - integral(3.0))
}

/// Without radiation the body would reach 11,000 K. From there undamped steps, a quarter each, need ten to come back.
#[test]
fn damping_finds_a_solution_far_above_the_start() {
    for operator in [Operator::Dense, Operator::Fast] {
        let solver = Solver::new().operator(operator).accuracy(1e-7);
        let in_plane = heated(square(), 0.01 / 4.0, FLUX, &solver).unwrap();
        let in_space = heated(cube(), 0.01 / 6.0, FLUX, &solver).unwrap();
        for (t, expected) in [(time_of(900.0), 900.0), (20.0, 1000.0)] {
            let found =
                [in_plane.temperature(t, [0.005; 2]).unwrap(), in_space.temperature(t, [0.005; 3]).unwrap()];
            assert!(
                found.iter().all(|u| (u - expected).abs() < 1.5),
                "{operator:?}: {found:?}, not {expected}"
            );
        }
    }
}

/// The temperature in the `middle` of a body that cools from 900 K to the dark, in kelvin and in °C.
fn in_both_scales<D: Solvable>(geometry: D, middle: D::Point) -> [f64; 2] {
    let problem = Problem::new(geometry, 20.0).unwrap().material(Material::new(400.0, 4e5).unwrap());
    [(problem.clone(), 0.0), (problem.celsius(), -273.15)].map(|(problem, zero)| {
        let problem =
            problem.initial_value(zero + 900.0).default_condition(Condition::radiation(1.0, zero + 3.0));
        let mesh = problem.mesh().unwrap();
        let solver = Solver::new().degree(Degree::new(1, 3).unwrap());
        let solution = Equation::new(&problem, D::frame(&mesh)).unwrap().solve(&mesh, &solver).unwrap();
        solution.temperature(10.0, middle).unwrap()
    })
}

#[test]
fn a_problem_in_celsius_radiates_as_in_kelvin() {
    for [kelvin, celsius] in [in_both_scales(square(), [0.005; 2]), in_both_scales(cube(), [0.005; 3])] {
        assert!(kelvin < 800.0 && (celsius + 273.15 - kelvin).abs() < 1e-3, "{kelvin} K, {celsius} °C");
    }
}

#[test]
fn too_few_steps_are_an_error_that_tells_how_far_they_got() {
    let solver = Solver::new().operator(Operator::Dense).max_iterations(2);
    let error = heated(square(), 0.01 / 4.0, FLUX, &solver).unwrap_err();
    assert!(matches!(error, Error::NewtonFailed { iterations: 2, change, .. } if change > 1.0), "{error}");
    assert!(!error.is_bad_input());
}

#[test]
fn a_body_that_is_drained_below_absolute_zero_is_refused() {
    let in_plane = heated(square(), 0.01 / 4.0, -100.0, &Solver::new()).unwrap_err();
    let in_space = heated(cube(), 0.01 / 6.0, -100.0, &Solver::new()).unwrap_err();
    for error in [in_plane, in_space] {
        assert!(
            matches!(error, Error::BelowAbsoluteZero { value, .. } if (value + 16.4).abs() < 0.1),
            "{error}"
        );
    }
}
