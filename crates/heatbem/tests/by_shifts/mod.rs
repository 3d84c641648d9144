//! Runs by shifts, against closed forms and against elements in time.

mod cells;
mod contacts;
mod parts;
mod solids;

use std::f64::consts::{PI, TAU};

use heatbem::adaptivity::Error;
use heatbem::shifts::{self, Obstacle};
use heatbem::{
    Adaptive, Boundary, Condition, Datum, Degree, Domain, Material, Method, Outline, Problem, Region, Solver,
    Start, Step, Stop, Time, TimeSeries,
};

use crate::study::walls::wall;

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Boundary {
    Boundary::polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]]).unwrap()
}

fn square(end_time: f64) -> Problem {
    Problem::new(rectangle([0.0; 2], [1.0; 2]), end_time).unwrap().material(Material::new(1.0, 1.0).unwrap())
}

fn finish<D: Domain>(adaptive: Adaptive<D>) -> Step<D> {
    let step = adaptive.field(false).last().unwrap().unwrap();
    assert_eq!(step.stop(), Some(Stop::Accuracy));
    step
}

/// Each probe is within its estimate of the `exact` temperature, but for a half, and that within the `accuracy`.
#[track_caller]
fn assert_solves<D: Domain>(
    problem: &Problem<D>,
    probes: &[D::Probe],
    accuracy: f64,
    exact: impl Fn(D::Probe) -> f64,
) -> Step<D> {
    let step = finish(Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy));
    assert!(step.solution().size().shifts.is_some());
    let errors = step.errors().unwrap().temperatures_at(probes).unwrap();
    for ((&probe, found), error) in
        probes.iter().zip(step.solution().temperatures_at(probes).unwrap()).zip(errors)
    {
        let off = (found - exact(probe)).abs();
        assert!(off <= 1.5 * error + 1e-13 && error <= accuracy, "{probe:?}: off by {off:e}, says {error:e}");
    }
    step
}

/// A heated insert, off the middle of a cooled plate.
fn insert() -> Problem {
    let power = TimeSeries::new([[0.0, 0.0], [0.1, 40.0], [0.3, 40.0], [0.3, 0.0], [0.5, 0.0]]).unwrap();
    let region = Region::new(rectangle([0.2, 0.7], [0.6, 1.0]), Material::new(6.0, 2.0).unwrap());
    let problem = square(0.5)
        .default_condition(Condition::convection(2.0, 0.5))
        .condition([0], Condition::temperature(0.0));
    problem.regions([region.source(power).initial_value(1.0)]).unwrap()
}

#[test]
fn the_two_ways_of_time_agree() {
    let probes = [[0.05, 0.4, 0.8], [0.3, 0.6, 0.8], [0.35, 0.9, 1.0], [0.5, 0.5, 0.2]];
    let [elements, shifts] = [(Time::Elements, 1e-3), (Time::Shifts, 1e-6)].map(|(time, accuracy)| {
        finish(Adaptive::new(&insert()).probes(probes).accuracy(accuracy).time(time))
    });
    assert_eq!([&elements, &shifts].map(|step| step.solution().size().shifts.is_some()), [false, true]);
    let errors = [&elements, &shifts].map(|step| step.errors().unwrap());
    for probe in probes {
        let [a, b] = [&elements, &shifts].map(|step| step.solution().temperatures_at(&[probe]).unwrap()[0]);
        assert!(
            (a - b).abs() <= 1.5 * errors[0].temperatures_at(&[probe]).unwrap()[0] + 1e-6,
            "{probe:?}: {a} and {b}"
        );
    }
    for side in 0..4 {
        let [a, b] = [&elements, &shifts].map(|step| step.solution().power(side).unwrap().total());
        let error: f64 = errors.iter().map(|errors| errors.powers().unwrap()[side].total).sum();
        assert!((a - b).abs() <= error && error < 0.02 * a.abs().max(0.1), "side {side}: {a} and {b}");
    }
}

#[test]
fn a_curve_over_six_decades_has_eight_digits() {
    let problem = square(1.0).initial_value(1.0).dirichlet_value(0.0);
    let times = (0..=60).map(|k| 10f64.powf(-0.1 * f64::from(k)));
    let probes: Vec<[f64; 3]> = times.flat_map(|t| [[t, 0.003, 0.002], [t, 0.5, 0.3]]).collect();
    assert_solves(&problem, &probes, 1e-8, |[t, x, y]| wall(1.0, t, x) * wall(1.0, t, y));
}

#[test]
fn a_relative_accuracy_holds_at_each_time_either_way() {
    // Under a unit flux, the face of a deep body rises like 2√(t/π).
    let problem = square(0.01).default_condition(Condition::insulated()).condition([0], Condition::flux(1.0));
    let probes = [1e-8, 1e-6, 1e-4, 1e-2].map(|t| [t, 0.5, 0.0]);
    for time in [Time::Elements, Time::Shifts] {
        let step = finish(Adaptive::new(&problem).probes(probes).relative_accuracy(1e-3).time(time));
        let errors = step.errors().unwrap().temperatures_at(&probes).unwrap();
        for (k, found) in step.solution().temperatures_at(&probes).unwrap().into_iter().enumerate() {
            let exact = 2.0 * (probes[k][0] / PI).sqrt();
            assert!(
                (found - exact).abs().max(errors[k]) <= 1.01e-3 * exact,
                "{time:?}: {found} ± {} for {exact}",
                errors[k]
            );
        }
    }
}

#[test]
fn a_relative_accuracy_is_not_reached_where_nothing_has_changed() {
    let run = Adaptive::new(&square(1.0).dirichlet_value(1.0)).probes([[1e-4, 0.5, 0.5], [1.0, 0.5, 0.5]]);
    let step = run.relative_accuracy(0.01).field(false).time(Time::Shifts).last().unwrap().unwrap();
    assert!(!step.stop().unwrap().is_success());
}

#[test]
fn a_time_that_the_shifts_do_not_hold_gets_a_large_error() {
    let step =
        finish(Adaptive::new(&square(1.0).dirichlet_value(1.0)).probes([[1.0, 0.5, 0.5]]).accuracy(1e-4));
    for t in [1e-14, 1e-8, 1e-4, 1e-2] {
        let point = [0.5, f64::sqrt(t)];
        let off = step.solution().temperature(t, point).unwrap()
            - (1.0 - wall(1.0, t, point[0]) * wall(1.0, t, point[1]));
        assert!(off.abs() <= step.errors().unwrap().temperature(t, point).unwrap(), "{t}: {off}");
    }
}

#[test]
fn two_pipes_in_the_ground_have_the_field_of_two_line_sources() {
    let pipes =
        Boundary::exterior([-1.0, 1.0].map(|x| Outline::circle([x, 0.0], 0.6).unwrap()).into()).unwrap();
    let problem = Problem::steady(pipes).material(Material::new(2.0, 1.0).unwrap());
    let problem =
        problem.condition([0], Condition::temperature(30.0)).condition([1], Condition::temperature(10.0));
    // The sources lie at ±0.8, and the distances from them have the ratio 3 on the pipes.
    let exact =
        |[_, x, y]: [f64; 3]| 20.0 + 10.0 * ((x - 0.8).hypot(y) / (x + 0.8).hypot(y)).ln() / 3f64.ln();
    let step = assert_solves(&problem, &[[1.0, 0.1, 0.2], [1.0, -1.0, 0.7], [1.0, 400.0, 90.0]], 1e-7, exact);
    let power = step.solution().power(0).unwrap().last_rate();
    assert!(
        (power - 2.0 * TAU * 10.0 / 3f64.ln()).abs() <= step.errors().unwrap().powers().unwrap()[0].last_rate
    );
}

#[test]
fn a_heated_disk_radiates_its_power_to_cold_space() {
    let disk =
        Problem::steady(Boundary::circle([0.0; 2], 0.1).unwrap()).material(Material::new(5.0, 1.0).unwrap());
    let problem = disk.source(1e6).default_condition(Condition::radiation(0.5, 0.0));
    let rim = (1e6 * 0.05 / (0.5 * 5.670_374_419_184_429e-8_f64)).powf(0.25);
    let exact = |[_, x, y]: [f64; 3]| rim + 1e6 * (0.01 - x * x - y * y) / 20.0;
    assert_solves(&problem, &[[1.0, 0.0, 0.0], [1.0, 0.06, 0.08]], 1e-5, exact);

    let drained = problem.source(-1e3);
    assert!(Adaptive::new(&drained).accuracy(0.1).last().unwrap().is_err());
}

#[test]
fn a_periodic_state_needs_no_spin_up() {
    // A wave runs into a bar whose far end is held at what it has there.
    let number = (PI / 0.3).sqrt();
    let wave = move |t: f64, x: f64| 5.0 + (-number * x).exp() * (TAU * t / 0.3 - number * x).cos();
    let ends = Condition::temperature(Datum::function(move |t, [x, _]| wave(t, x)));
    let problem =
        square(0.6).start(Start::Periodic).default_condition(Condition::insulated()).condition([1, 3], ends);
    let probes = [0.0, 0.01, 0.33, 0.6].map(|t| [t, 0.2, 0.4]);
    assert_solves(&problem, &probes, 1e-7, |[t, x, _]| wave(t, x));
}

#[test]
fn a_steady_start_is_that_of_the_data_before_it_changes() {
    let switched = Datum::function(|t, [x, _]| if t > 0.0 { x } else { x + 1.0 });
    let problem = square(0.1).start(Start::Steady).default_condition(Condition::temperature(switched));
    let probes = [0.0, 1e-3, 0.1].map(|t| [t, 0.1, 0.4]);
    assert_solves(&problem, &probes, 1e-7, |[t, x, y]| {
        x + if t > 0.0 { wall(1.0, t, x) * wall(1.0, t, y) } else { 1.0 }
    });
}

#[test]
fn data_that_jumps_along_a_side_is_followed() {
    // The upper half of a circle is hot: Poisson's integral.
    let half = Condition::temperature(Datum::function(|_, [x, y]| f64::from(y > 0.3 * x)));
    let problem = Problem::steady(Boundary::circle([0.0; 2], 1.0).unwrap()).default_condition(half);
    let exact =
        |[_, x, y]: [f64; 3]| 0.5 + (2.0 * (y - 0.3 * x) / 1.09f64.sqrt()).atan2(1.0 - x * x - y * y) / PI;
    assert_solves(&problem, &[[1.0, 0.2, 0.5], [1.0, 0.95, 0.28]], 1e-6, exact);
}

fn refusal(adaptive: Adaptive) -> Error {
    let error = adaptive.last().unwrap().unwrap_err();
    assert!(error.is_bad_input(), "{error}");
    error
}

#[test]
fn what_shifts_cannot_do_is_named_or_left_to_elements() {
    let warm = square(0.1).initial_value(300.0);
    let moving = Datum::function(|t, [x, _]| (-((x - 10.0 * t) / 0.02).powi(2)).exp());
    let cases = [
        (warm.clone().default_condition(Condition::radiation(0.5, 400.0)), Obstacle::Radiation(0)),
        (
            warm.clone().default_condition(Condition::convection(|t: f64, _| 1.0 + t, 0.0)),
            Obstacle::ChangingTransfer(0),
        ),
        (square(0.1).initial(|[x, _]| x), Obstacle::VaryingInitial),
        (warm.method(Method::Indirect), Obstacle::Indirect),
        (
            square(0.1).default_condition(Condition::insulated()).condition([0], Condition::flux(moving)),
            Obstacle::MovingData,
        ),
    ];
    for (problem, obstacle) in cases {
        let run = |time| Adaptive::new(&problem).probes([[0.1, 0.5, 0.5]]).accuracy(1.0).time(time);
        let error = refusal(run(Time::Shifts));
        assert!(
            matches!(error, Error::Shifts(shifts::Error::DoNotApply(found)) if found == obstacle),
            "{error}"
        );
        assert_eq!(finish(run(Time::Auto)).solution().size().shifts, None);
    }
    let with_degree = Adaptive::new(&insert()).accuracy(1.0).degree(Degree::CONSTANT).time(Time::Shifts);
    assert!(matches!(refusal(with_degree), Error::NeedsElements("a degree")));
}

#[test]
fn states_that_do_not_exist_are_refused() {
    let run = |problem: Problem| Adaptive::new(&problem).accuracy(0.01);
    let steady = || Problem::steady(rectangle([0.0; 2], [1.0; 2])).material(Material::new(1.0, 1.0).unwrap());
    let heated = steady().default_condition(Condition::flux(1.0));
    assert!(matches!(refusal(run(heated)), Error::Shifts(shifts::Error::NoSteadyState)));
    let changing = steady().dirichlet(|t, _| t);
    assert!(matches!(refusal(run(changing)), Error::Shifts(shifts::Error::UnsteadyData)));
    let cut_short = square(1.0).start(Start::Periodic).dirichlet(|t, _| (6.0 * t).sin());
    assert!(matches!(refusal(run(cut_short)), Error::Shifts(shifts::Error::NotPeriodic { .. })));
    let by_elements = run(steady()).time(Time::Elements);
    assert!(matches!(refusal(by_elements), Error::Assembly(heatbem::assembly::Error::NeedsShifts)));
}

#[test]
fn shifts_heed_the_memory_budget() {
    let run =
        Adaptive::new(&insert()).accuracy(1e-6).time(Time::Shifts).solver(Solver::new().memory(100_000));
    assert!(run.last().unwrap().unwrap_err().is_out_of_memory());
}

#[test]
fn no_bit_of_shifts_depends_on_the_threads() {
    let probes = [[0.05, 0.4, 0.8], [0.5, 0.5, 0.2]];
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let step = pool.install(|| finish(Adaptive::new(&insert()).probes(probes).accuracy(1e-4)));
        (step.solution().temperatures_at(&probes).unwrap(), step.error())
    });
    assert_eq!(one, three);
}

#[test]
fn the_mesh_of_shifts_holds_their_flux_and_their_temperature() {
    let step = finish(Adaptive::new(&insert()).probes([[0.5, 0.5, 0.2]]).accuracy(1e-5));
    let (solution, mesh) = (step.solution(), step.mesh());
    let means = solution.mean_temperatures();
    let mut energy = 0.0;
    for (index, flux) in solution.density().iter().enumerate() {
        let prism = mesh.prism(index);
        let length = mesh.boundary().side_length(prism.side) * (prism.s1 - prism.s0);
        if solution.problem().partition().outer_side(prism.side) == Some(2) {
            let heat = solution.problem().conductivity_on(prism.side) * flux;
            assert!((heat - 2.0 * (0.5 - means[index])).abs() < 1e-3, "{prism:?}");
            energy += heat * length * (prism.t1 - prism.t0);
        }
    }
    assert!((energy / solution.power(2).unwrap().total() - 1.0).abs() < 1e-3);
}

/// The modes alternate in sign there, so that the mixture is larger than any temperature.
#[test]
fn the_estimate_holds_at_the_centre_of_a_quenched_square() {
    for k in 0..24 {
        let end = 0.02 * 1.18f64.powi(k);
        let probes = [1.0, 0.7, 0.45].map(|share| [share * end, 0.5, 0.5]);
        let accuracy = 0.1f64.powi(2 + k % 5);
        assert_solves(&square(end).initial_value(1.0), &probes, accuracy, |[t, x, _]| {
            wall(1.0, t, x).powi(2)
        });
    }
}
