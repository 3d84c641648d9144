//! A flux or an h that depends on the temperature, against finite volumes in one dimension and against equal linear laws.

use heatbem::assembly::Error;
use heatbem::shifts::Obstacle;
use heatbem::solid::Surface;
use heatbem::{
    Adaptive, Boundary, Condition, Domain, Material, Problem, TemperatureLaw, Time, TimeSeries, adaptivity,
    shifts,
};

/// Steel, in a disk of this radius or a slab of this thickness.
const CONDUCTIVITY: f64 = 40.0;
const HEAT_CAPACITY: f64 = 4e6;
const SIZE: f64 = 0.025;
const TIMES: [f64; 3] = [30.0, 50.0, 70.0];
const TABLE: [[f64; 2]; 3] = [[50.0, 250.0], [450.0, 3500.0], [850.0, 300.0]];

fn boiling(u: f64) -> f64 {
    300.0 + 3000.0 * (-((u - 500.0) / 120.0).powi(2)).exp()
}

fn between(rows: &[[f64; 2]], u: f64) -> f64 {
    let slope = |two: &[[f64; 2]]| (two[1][1] - two[0][1]) / (two[1][0] - two[0][0]);
    rows[0][1]
        + rows.windows(2).map(|two| slope(two) * (u.clamp(two[0][0], two[1][0]) - two[0][0])).sum::<f64>()
}

/// The temperatures at r = 0 and r = `SIZE` at each of the `TIMES`, in a slab (1) or a disk (2) whose surface gains
/// `flux(u, t)`. Explicit finite volumes are of second order, and extrapolation leaves less than 0.002 K.
fn finite_volumes(dimensions: i32, initial: f64, flux: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let with_cells = |n: usize| {
        let width = SIZE / n as f64;
        let face = |i: usize| ((i as f64 - 0.5) * width).clamp(0.0, SIZE);
        let areas: Vec<f64> = (0..=n + 1).map(|i| face(i).powi(dimensions - 1)).collect();
        let volume =
            |i: usize| (face(i + 1).powi(dimensions) - face(i).powi(dimensions)) / f64::from(dimensions);
        let capacities: Vec<f64> = (0..=n).map(|i| HEAT_CAPACITY * volume(i)).collect();
        // κ Δt / Δr² is 0.16.
        let steps_each_second = n * n / 10;
        let step = 1.0 / steps_each_second as f64;
        let mut u = vec![initial; n + 1];
        let mut inwards = vec![0.0; n + 2];
        let mut found = Vec::new();
        for k in 0..TIMES[2] as usize * steps_each_second {
            (1..=n).for_each(|i| inwards[i] = CONDUCTIVITY * areas[i] * (u[i] - u[i - 1]) / width);
            inwards[n + 1] = areas[n + 1] * flux(u[n], (k as f64 + 0.5) * step);
            (0..=n).for_each(|i| u[i] += step * (inwards[i + 1] - inwards[i]) / capacities[i]);
            if TIMES.iter().any(|&t| t as usize * steps_each_second == k + 1) {
                found.extend([u[0], u[n]]);
            }
        }
        found
    };
    with_cells(100).iter().zip(with_cells(200)).map(|(coarse, fine)| fine + (fine - coarse) / 3.0).collect()
}

fn steel() -> Material {
    Material::new(CONDUCTIVITY, HEAT_CAPACITY).unwrap()
}

fn circle() -> Boundary {
    Boundary::circle([0.0, 0.0], SIZE).unwrap()
}

fn cube() -> Surface {
    Surface::cuboid([0.0; 3], [SIZE; 3]).unwrap()
}

fn disk(initial: f64, condition: Condition) -> Problem {
    Problem::new(circle(), TIMES[2])
        .unwrap()
        .material(steel())
        .initial_value(initial)
        .default_condition(condition)
}

fn in_disk() -> Vec<[f64; 3]> {
    TIMES.iter().flat_map(|&t| [[t, 0.0, 0.0], [t, SIZE, 0.0]]).collect()
}

/// A cube that is insulated but for its side at x = `SIZE`.
fn slab(initial: f64, condition: Condition) -> Problem<Surface> {
    let problem = Problem::new(cube(), TIMES[2]).unwrap().material(steel()).initial_value(initial);
    problem.default_condition(Condition::insulated()).condition([1], condition)
}

fn in_slab() -> Vec<[f64; 4]> {
    TIMES.iter().flat_map(|&t| [[t, 0.0, 0.01, 0.012], [t, SIZE, 0.01, 0.012]]).collect()
}

/// The temperatures of a run that has reached the accuracy.
fn solve<D: Domain>(
    problem: &Problem<D>,
    probes: &[D::Probe],
    accuracy: f64,
) -> Result<Vec<f64>, adaptivity::Error> {
    let step = Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy).last().unwrap()?;
    assert_eq!(step.stop(), Some(heatbem::Stop::Accuracy));
    Ok(step.solution().temperatures_at(probes).unwrap())
}

#[track_caller]
fn assert_within(found: &[f64], expected: &[f64], accuracy: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= accuracy),
        "{found:?}, not {expected:?}"
    );
}

/// The message of a run that fails.
#[track_caller]
fn refusal<D: Domain>(problem: &Problem<D>, probes: &[D::Probe]) -> String {
    solve(problem, probes, 1.0).unwrap_err().to_string()
}

#[test]
fn a_disk_is_quenched_through_a_boiling_curve() {
    let problem = disk(850.0, Condition::convection_in_u(TemperatureLaw::function(boiling), 50.0));
    let expected = finite_volumes(2, 850.0, |u, _| boiling(u) * (50.0 - u));
    for accuracy in [1.0, 0.01] {
        assert_within(&solve(&problem, &in_disk(), accuracy).unwrap(), &expected, accuracy);
    }
}

#[test]
fn a_table_has_kinks_in_both_dimensions() {
    let condition = Condition::convection_in_u(TemperatureLaw::table(TABLE).unwrap(), 50.0);
    let flux = |u, _| between(&TABLE, u) * (50.0 - u);
    let in_plane = solve(&disk(850.0, condition.clone()), &in_disk(), 0.01).unwrap();
    assert_within(&in_plane, &finite_volumes(2, 850.0, flux), 0.01);
    assert_within(
        &solve(&slab(850.0, condition), &in_slab(), 2.0).unwrap(),
        &finite_volumes(1, 850.0, flux),
        2.0,
    );
}

/// Long elements also have solutions that are quenched too early, by 2 K and by 70 K here.
#[test]
fn steep_laws_stay_on_their_branch() {
    let ramp = vec![[595.0, 3000.0], [605.0, 600.0]];
    let water = vec![[100.0, 1000.0], [200.0, 20_000.0], [300.0, 15_000.0], [500.0, 600.0], [850.0, 500.0]];
    for (rows, accuracy) in [(ramp, 0.3), (water, 1.0)] {
        let problem =
            disk(850.0, Condition::convection_in_u(TemperatureLaw::table(rows.clone()).unwrap(), 50.0));
        let expected = finite_volumes(2, 850.0, |u, _| between(&rows, u) * (50.0 - u));
        assert_within(&solve(&problem, &in_disk(), accuracy).unwrap(), &expected, accuracy);
    }
}

#[test]
fn a_law_may_be_switched_in_time_under_a_changing_ambient() {
    let ambient = [[0.0, 50.0], [45.0, 50.0], [60.0, 200.0], [70.0, 200.0]];
    let h = |u: f64, t: f64| if t > 17.0 { 500.0 + 2.0 * u } else { 0.0 };
    let law = TemperatureLaw::varying(move |u, t, _| h(u, t));
    let condition = Condition::convection_in_u(law, TimeSeries::new(ambient).unwrap());
    let flux = |u, t| h(u, t) * (between(&ambient, t) - u);
    let in_plane = solve(&disk(850.0, condition.clone()), &in_disk(), 0.05).unwrap();
    assert_within(&in_plane, &finite_volumes(2, 850.0, flux), 0.05);
    assert_within(
        &solve(&slab(850.0, condition), &in_slab(), 4.0).unwrap(),
        &finite_volumes(1, 850.0, flux),
        4.0,
    );
}

#[test]
fn a_flux_that_is_linear_in_u_is_convection() {
    let h = |x: f64| 1000.0 + 20_000.0 * x;
    let flux = Condition::flux_in_u(TemperatureLaw::varying(move |u, _, [x, _, _]| h(x) * (50.0 - u)));
    let convection = Condition::convection(move |_, [x, _]: [f64; 2]| h(x), 50.0);
    let expected = solve(&disk(850.0, convection), &in_disk(), 1e-4).unwrap();
    assert_within(&solve(&disk(850.0, flux), &in_disk(), 0.01).unwrap(), &expected, 0.01);
}

#[test]
fn an_h_that_equals_radiation_is_radiation() {
    let h = |u: f64| 0.8 * 5.670_374_419e-8 * (u * u + 300.0 * 300.0) * (u + 300.0);
    let expected = solve(&disk(1500.0, Condition::radiation(0.8, 300.0)), &in_disk(), 1e-4).unwrap();
    let problem = disk(1500.0, Condition::convection_in_u(TemperatureLaw::function(h), 300.0));
    assert_within(&solve(&problem, &in_disk(), 0.002).unwrap(), &expected, 0.002);
}

#[test]
fn a_law_need_hold_only_where_the_surface_gets_to() {
    // Polynomials dip below 20, where the root is not a number.
    let root = |u: f64| 130.0 * (u - 20.0).powf(0.25);
    let heated = Condition::flux(1e5).and(Condition::convection_in_u(TemperatureLaw::function(root), 20.0));
    let expected = finite_volumes(2, 20.0, |u, _| 1e5 + root(u) * (20.0 - u));
    assert_within(&solve(&disk(20.0, heated), &in_disk(), 0.01).unwrap(), &expected, 0.01);

    // The surface comes ever closer to 400, below which h is negative.
    let fading = |u: f64| 30.0 * (u - 400.0);
    let cooled = Condition::convection_in_u(TemperatureLaw::function(fading), 20.0);
    let expected = finite_volumes(2, 850.0, |u, _| fading(u) * (20.0 - u));
    assert_within(&solve(&disk(850.0, cooled), &in_disk(), 0.1).unwrap(), &expected, 0.1);
}

#[test]
fn a_negative_h_that_is_reached_is_refused() {
    let condition =
        Condition::flux(2e5).and(Condition::convection_in_u(TemperatureLaw::function(|u| 100.0 - u), 20.0));
    for (message, side) in [
        (refusal(&disk(20.0, condition.clone()), &in_disk()), "side 0"),
        (refusal(&slab(20.0, condition), &in_slab()), "side 1"),
    ] {
        assert!(message.contains("cannot be negative") && message.contains(side), "{message}");
    }
}

#[test]
fn a_jump_in_u_is_refused_only_if_it_is_reached() {
    let law = || TemperatureLaw::function(|u| if u > 600.0 { 600.0 } else { 3000.0 });
    let message = refusal(&disk(850.0, Condition::convection_in_u(law(), 50.0)), &in_disk());
    assert!(message.contains("jumps at the temperature u = 600"), "{message}");
    let below = solve(&disk(400.0, Condition::convection_in_u(law(), 50.0)), &in_disk(), 0.1).unwrap();
    assert_within(&below, &finite_volumes(2, 400.0, |u, _| 3000.0 * (50.0 - u)), 0.1);
}

#[test]
fn tables_are_checked() {
    let fault = |rows: &[[f64; 2]]| match TemperatureLaw::table(rows.iter().copied()) {
        Err(Error::LawTable { row, .. }) => row,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(&[[1.0, 2.0]]), None);
    assert_eq!(fault(&[[1.0, 2.0], [1.0, 3.0]]), Some(1));
    assert_eq!(fault(&[[1.0, f64::NAN], [2.0, 3.0]]), Some(0));
}

#[test]
fn shifts_do_not_apply_in_time() {
    let problem = disk(850.0, Condition::convection_in_u(TemperatureLaw::function(boiling), 50.0));
    let error = Adaptive::new(&problem).accuracy(1.0).time(Time::Shifts).last().unwrap().unwrap_err();
    assert_eq!(error.to_string(), shifts::Error::DoNotApply(Obstacle::LawInU(0)).to_string());
}

/// A power per area that the boiling curve carries off, on all sides.
fn boiler<D: Domain>(geometry: D, power: f64) -> Problem<D> {
    let condition =
        Condition::flux(power).and(Condition::convection_in_u(TemperatureLaw::function(boiling), 50.0));
    Problem::steady(geometry).material(steel()).default_condition(condition)
}

/// The root of a rising function between 0 and 2000.
fn root_of(function: impl Fn(f64) -> f64) -> f64 {
    (1..60).fold(0.0, |low, k| {
        let middle = low + 2000.0 * 0.5f64.powi(k);
        if function(middle) < 0.0 { middle } else { low }
    })
}

#[test]
fn a_steady_wall_balances_conduction_and_boiling() {
    // The wall conducts more than the boiling curve ever falls, so there is one state, in transition boiling.
    let thickness = 0.002;
    let surface = root_of(|u| boiling(u) * (u - 50.0) - CONDUCTIVITY / thickness * (650.0 - u));
    assert!(surface > 560.0);
    let cooled = Condition::convection_in_u(TemperatureLaw::function(boiling), 50.0);
    let held = Condition::temperature(650.0);

    let square =
        Boundary::polygon(&[[0.0, 0.0], [thickness, 0.0], [thickness, thickness], [0.0, thickness]]).unwrap();
    let problem = Problem::steady(square).material(steel()).default_condition(Condition::insulated());
    let problem = problem.condition([3], held.clone()).condition([1], cooled.clone());
    assert_within(&solve(&problem, &[[1.0, thickness, 0.001]], 1e-4).unwrap(), &[surface], 1e-4);

    let block = Surface::cuboid([0.0; 3], [thickness; 3]).unwrap();
    let problem = Problem::steady(block).material(steel()).default_condition(Condition::insulated());
    let problem = problem.condition([0], held).condition([1], cooled);
    assert_within(&solve(&problem, &[[1.0, thickness, 0.001, 0.001]], 0.1).unwrap(), &[surface], 0.1);
}

#[test]
fn a_steady_state_has_to_be_unique() {
    let centre = [[1.0, 0.0, 0.0]];
    let nucleate = root_of(|u| if u < 500.0 { boiling(u) * (u - 50.0) - 1e5 } else { 1.0 });
    assert_within(&solve(&boiler(circle(), 1e5), &centre, 1e-4).unwrap(), &[nucleate], 1e-4);
    // Beyond the peak of the curve only film boiling is left, at h = 300.
    assert_within(&solve(&boiler(circle(), 3e6), &centre, 0.1).unwrap(), &[10_050.0], 0.1);

    for message in
        [refusal(&boiler(circle(), 6e5), &centre), refusal(&boiler(cube(), 6e5), &[[1.0, 0.01, 0.01, 0.01]])]
    {
        assert!(message.contains("not unique") && message.contains("at 396."), "{message}");
    }
    let runaway = Condition::flux_in_u(TemperatureLaw::function(|u| 100.0 + (u / 100.0).exp()));
    let message = refusal(&boiler(circle(), 0.0).default_condition(runaway), &centre);
    assert!(message.contains("no steady state was found"), "{message}");
}

/// The temperature passes the kink at 450 along two sides. Their Gauss rules alone would leave an error of 0.01 K.
#[test]
fn a_steady_state_follows_a_kink_and_refuses_a_jump() {
    let fin = |problem: Problem, h: TemperatureLaw| {
        let problem = problem.material(steel()).default_condition(Condition::convection_in_u(h, 50.0));
        problem.condition([3], Condition::temperature(800.0))
    };
    let square = || Boundary::polygon(&[[0.0, 0.0], [0.01, 0.0], [0.01, 0.01], [0.0, 0.01]]).unwrap();
    let table = || TemperatureLaw::table([[50.0, 250.0], [450.0, 3500.0], [850.0, 3600.0]]).unwrap();
    // The slowest mode has decayed by e^-30.
    let in_time = fin(Problem::new(square(), 100.0).unwrap().initial_value(500.0), table());
    let expected = solve(&in_time, &[[100.0, 0.01, 0.005], [100.0, 0.003, 0.005]], 3e-4).unwrap();
    let probes = [[1.0, 0.01, 0.005], [1.0, 0.003, 0.005]];
    assert_within(&solve(&fin(Problem::steady(square()), table()), &probes, 1e-4).unwrap(), &expected, 4e-4);

    let jumping = TemperatureLaw::function(|u| if u > 450.0 { 5000.0 } else { 2000.0 });
    let message = refusal(&fin(Problem::steady(square()), jumping), &probes);
    assert!(message.contains("jumps"), "{message}");
}
