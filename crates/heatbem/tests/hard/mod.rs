//! Problems in the plane whose data or shape has a scale far below all others, against known solutions.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering};

use heatbem::adaptivity::Error;
use heatbem::assembly::{self, Equation};
use heatbem::{
    Adaptive, Boundary, Condition, Datum, Degree, Material, Operator, Outline, Point, Problem, Region,
    Solver, Stop,
};
use libm::{erf, erfc};

use crate::study::walls::{CooledWall, heated_wall};
use crate::{covered, last, reaches, rectangle};

fn unit() -> Material {
    Material::new(1.0, 1.0).unwrap()
}

/// The integral of `function` by the midpoint rule.
fn integral([start, end]: [f64; 2], count: u32, function: impl Fn(f64) -> f64) -> f64 {
    let width = (end - start) / f64::from(count);
    (0..count).map(|k| width * function(start + (f64::from(k) + 0.5) * width)).sum()
}

/// Close to its side and soon after the pulse, the square is a half plane.
#[test]
fn a_short_smooth_pulse_in_a_long_run() {
    for width in [3e-4, 1e-6] {
        let pulse = move |t: f64| (-((t - 133.3) / width).powi(2)).exp();
        let glint = Condition::temperature(Datum::function(move |t, _| pulse(t)).sample_at_times([133.3]));
        let problem =
            Problem::new(rectangle(1.0, 1.0), 500.0).unwrap().dirichlet_value(0.0).condition([0], glint);
        let [t, y] = [133.3 + 8.0 * width, 3.0 * width.sqrt()];
        let response = |age: f64| y / (4.0 * PI * age.powi(3)).sqrt() * (-y * y / (4.0 * age)).exp();
        let expected = integral([0.0, 16.0 * width], 400, |age| pulse(t - age) * response(age));
        reaches(&problem, &[[t, 0.5, y]], 1e-4, &[expected]);
    }
}

#[test]
fn an_h_that_is_switched_on() {
    for h in [80.0, 1e6] {
        let cooled = Condition::convection(Datum::function(move |t, _| if t > 0.09 { h } else { 0.0 }), 0.0);
        let problem = Problem::new(rectangle(1.0, 1.0), 0.3).unwrap().material(unit()).initial_value(1.0);
        let problem = problem.default_condition(Condition::insulated()).condition([3], cooled);
        let probes = [[0.093, 0.04, 0.5], [0.3, 0.5, 0.5]];
        reaches(&problem, &probes, 1e-3, &probes.map(|[t, x, _]| CooledWall::new(2.0, h).at(t - 0.09, x)));
    }
}

/// The rim of the wire has the temperature of a line source, and the rim of the disk is hardly felt yet.
#[test]
fn a_thin_wire_also_where_its_arcs_meet() {
    let radius = 1e-3;
    let wire =
        Region::new(Boundary::circle([0.0; 2], radius).unwrap(), unit()).source(1.0 / (PI * radius * radius));
    let problem = Problem::new(Boundary::circle([0.0; 2], 10.0).unwrap(), 1.0).unwrap().material(unit());
    let expected = heatbem::kernels::e1(0.25 * radius * radius) / (4.0 * PI) - radius * radius / (32.0 * PI);
    let probes = [[1.0, radius, 0.0], [1.0, 0.0, -radius], [1.0, 0.6 * radius, 0.8 * radius]];
    reaches(&problem.regions([wire]).unwrap(), &probes, 1e-4, &[expected; 3]);
}

/// u₀ = `profile`(`distance`(x)), for a distance that changes no faster than x, and a profile that vanishes beyond `width`.
fn narrow(
    distance: fn(Point) -> f64,
    width: f64,
    profile: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static,
) -> Problem {
    let problem = Problem::new(rectangle(1.0, 1.0), 1e-3).unwrap().initial(move |x| profile(distance(x)));
    problem.search_initial(move |[low, high]| {
        let size = (high[0] - low[0]).hypot(high[1] - low[1]);
        let gap = distance([0, 1].map(|k| low[k].midpoint(high[k]))) - 0.5 * size;
        if gap < width && size > width { profile(0.0) } else { 0.0 }
    })
}

#[test]
fn a_speck_of_the_initial_temperature_does_not_widen_the_default_accuracy() {
    let square = 4e-9;
    let distance = |[x, y]: Point| (x - 0.4171).hypot(y - 0.4623);
    let problem = narrow(distance, 6.0 * f64::sqrt(square), move |r| 1e4 * (-r * r / square).exp());
    let step = last(Adaptive::new(&problem).probes([[2e-4, 0.42, 0.47]]).field(false).default_accuracy());
    let spread = square + 8e-4;
    let expected = 1e4 * square / spread * (-distance([0.42, 0.47]).powi(2) / spread).exp();
    assert!(step.stop() == Some(Stop::Accuracy) && covered(&step, &[expected]) <= step.accuracy().unwrap());
    assert!(step.accuracy().unwrap() <= 1e-3, "{:?}", step.accuracy());
}

#[test]
fn a_slanted_stripe_of_the_initial_temperature() {
    for width in [3e-4, 1e-6] {
        let distance = |[x, y]: Point| (0.96 * x + 0.28 * y - 0.6).abs();
        let problem = narrow(distance, width, move |r| if r < width { 0.05 / width } else { 0.0 });
        let [near, far] = [-width, width].map(|edge| erf((distance([0.5, 0.5]) + edge) / f64::sqrt(4e-3)));
        reaches(&problem, &[[1e-3, 0.5, 0.5]], 1e-3, &[0.025 / width * (far - near)]);
    }
}

/// A spot of uniform flux runs along the side of what is a half plane for so long.
#[test]
fn a_flux_whose_edges_move() {
    let centre = |t: f64| 0.3 + 130.0 * t;
    let spot =
        Condition::flux(move |t: f64, [x, _]: Point| if (x - centre(t)).abs() < 0.02 { 100.0 } else { 0.0 });
    let problem = Problem::new(rectangle(1.0, 0.5), 3e-3).unwrap().material(unit());
    let [t, x, y] = [2e-3, 0.5, 0.02];
    let of_age = |age: f64| {
        let [left, right] = [-0.02, 0.02].map(|edge| erf((x - centre(t - age) + edge) / (4.0 * age).sqrt()));
        50.0 * (right - left) * (-y * y / (4.0 * age)).exp() / (PI * age).sqrt()
    };
    let problem = problem.default_condition(Condition::insulated()).condition([0], spot);
    let step = reaches(&problem, &[[t, x, y]], 3e-3, &[integral([0.0, t], 4000, of_age)]);
    let (power, error) = (
        step.solution().power(0).unwrap().last_rate(),
        step.errors().unwrap().powers().unwrap()[0].last_rate,
    );
    assert!((power - 4.0).abs() <= error && error < 1e-6, "{power} ± {error}");
}

#[test]
fn an_arc_that_is_tangent_to_a_side() {
    let outline = Outline::with_arcs(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]], &[0.0, 0.0, -0.5 * PI]).unwrap();
    let exact = |t: f64, [x, _]: Point| erfc((x + 0.5) / (4.0 * t + 1e-300).sqrt());
    let problem =
        Problem::new(Boundary::interior(outline, Vec::new()).unwrap(), 0.5).unwrap().dirichlet(exact);
    let probes = [[0.5, 0.9, 0.1], [0.5, 0.2, 0.01]];
    reaches(&problem, &probes, 1e-3, &probes.map(|[t, x, y]| exact(t, [x, y])));
    let [coarse, fine] = [50, 400].map(|size| last(Adaptive::new(&problem).until(size)).eta());
    assert!(fine < 0.4 * coarse, "{coarse} {fine}");
}

/// Two squares of that conductivity on the diagonal of a third, between a hot and a cold side.
fn checkerboard(conductivity: f64) -> Problem {
    let square = |low: f64| {
        let corners = [[low, low], [low + 0.5, low], [low + 0.5, low + 0.5], [low, low + 0.5]];
        Region::new(Boundary::polygon(&corners).unwrap(), Material::new(conductivity, 1.0).unwrap())
    };
    let problem = Problem::new(rectangle(1.0, 1.0), 20.0).unwrap().material(unit()).initial_value(0.5);
    let problem =
        problem.default_condition(Condition::insulated()).regions([square(0.0), square(0.5)]).unwrap();
    problem.condition([3], Condition::temperature(1.0)).condition([1], Condition::temperature(0.0))
}

/// By Keller's theorem the conductance is the geometric mean of the two.
#[test]
fn conductors_that_touch_in_a_point_are_solved_or_refused_with_the_place() {
    let step = reaches(&checkerboard(20.0), &[[20.0, 0.5, 0.5]], 1e-2, &[0.5]);
    let (power, error) = (
        step.solution().power(3).unwrap().last_rate(),
        step.errors().unwrap().powers().unwrap()[3].last_rate,
    );
    assert!((power - 20f64.sqrt()).abs() <= error && error < 0.5, "{power} ± {error}");

    let refusal = Adaptive::new(&checkerboard(1e4)).next().unwrap().unwrap_err();
    assert!(
        matches!(refusal, Error::Assembly(assembly::Error::PointContact { x, .. }) if x.coordinates() == [0.5, 0.5])
    );
}

#[test]
fn a_gradient_is_undetermined_where_it_is_infinite() {
    let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
    let problem = Problem::new(Boundary::polygon(&corners).unwrap(), 1.0).unwrap().dirichlet_value(0.0);
    let step =
        last(Adaptive::new(&problem.condition([0], Condition::temperature(1.0))).accuracy(0.01).field(false));
    let at = [[1.0, 0.0, 0.0], [1.0, 1.0, 1.0], [1.0, 0.0, 2.0], [1.0, 0.5, 0.0]];
    let errors = step.errors().unwrap().gradients_at(&at).unwrap();
    assert!(errors.iter().map(|error| error[0].is_infinite()).eq([true, true, false, false]), "{errors:?}");
}

/// Each corner takes 4t/π off the heat 2 √(t/π) of a unit length, half of it from either side.
#[test]
fn the_early_energy_of_a_side_has_its_corners() {
    for end_time in [1e-4, 1e-7] {
        let problem =
            Problem::new(rectangle(1.0, 0.2), end_time).unwrap().material(unit()).dirichlet_value(1.0);
        let step = last(Adaptive::new(&problem).probes([[end_time, 0.5, 1e-4]]).field(false).accuracy(1e-3));
        let (energy, error) =
            (step.solution().power(0).unwrap().total(), step.errors().unwrap().powers().unwrap()[0].total);
        let expected = 2.0 * (end_time / PI).sqrt() - 4.0 * end_time / PI;
        assert!((energy - expected).abs() <= error, "{energy} ± {error}, not {expected}");
    }
}

#[test]
fn the_rows_of_a_heat_flow_after_a_step_are_within_five_percent() {
    let problem = Problem::new(rectangle(2.0, 1.0), 0.6).unwrap().material(unit()).initial_value(1.0);
    let problem =
        problem.default_condition(Condition::insulated()).condition([1, 3], Condition::convection(66.0, 0.0));
    let step = last(Adaptive::new(&problem).probes([[0.5, 1.0, 0.5]]).field(false).accuracy(1e-3));
    let wall = CooledWall::new(2.0, 66.0);
    let rows = &step.errors().unwrap().heat_rows().unwrap()[1];
    assert!(rows.len() >= 3, "{rows:?}");
    for row in rows {
        let expected = 0.5 * (wall.content(row.end) - wall.content(row.start)) / (row.end - row.start);
        assert!(
            (row.power - expected).abs() <= row.power_error.min(0.05 * expected.abs()),
            "{row:?}, not {expected}"
        );
    }
}

/// By then the disk is uniform, and u⁻³ has grown in proportion to the time: the dark adds 1% to that.
#[test]
fn a_disk_that_radiates_for_thirty_years() {
    let problem = Problem::new(Boundary::circle([0.0; 2], 0.05).unwrap(), 1e9).unwrap().initial_value(1500.0);
    let problem = problem
        .material(Material::new(1.5, 2.5e6).unwrap())
        .default_condition(Condition::radiation(0.9, 3.0));
    let rate = 0.9 * 5.670_374_419e-8 * 2.0 / (0.05 * 2.5e6);
    let time_of = |u: f64| ((3.0 / u).atanh() - (3.0 / u).atan()) / (54.0 * rate);
    let [expected, _] = (0..50).fold([5.0, 10.0], |[low, high]: [f64; 2], _| {
        let middle = low.midpoint(high);
        if time_of(middle) > 1e9 { [middle, high] } else { [low, middle] }
    });
    reaches(&problem, &[[1e9, 0.0, 0.0]], 1.0, &[expected]);
}

/// The sums need all their digits here, and GMRES stalls before it has as many.
#[test]
fn the_fast_operator_solves_copper_in_plastic() {
    let ring = |radius, conductivity| {
        Region::new(Boundary::circle([0.0; 2], radius).unwrap(), Material::new(conductivity, 1.0).unwrap())
    };
    let problem = Problem::new(Boundary::circle([0.0; 2], 1.0).unwrap(), 30.0).unwrap().material(unit());
    let problem =
        problem.regions([ring(0.04, 0.286), ring(0.015, 400.0).source(1.0 / (PI * 0.015 * 0.015))]).unwrap();
    let adaptive = Adaptive::new(&problem).probes([[30.0, 0.0, 0.0]]).field(false).accuracy(2e-3);
    let step = last(adaptive.solver(Solver::new().operator(Operator::Fast)));
    let steady = (25f64.ln() + (0.04f64 / 0.015).ln() / 0.286 + 0.5 / 400.0) / (2.0 * PI);
    assert!(step.stop() == Some(Stop::Accuracy) && covered(&step, &[steady]) <= 2e-3);
}

#[test]
fn the_default_accuracy_follows_the_temperatures_that_a_flux_brings() {
    let problem = Problem::new(rectangle(1.0, 0.5), 2.0).unwrap().material(unit()).initial_value(300.0);
    let problem = problem.default_condition(Condition::insulated());
    let heated = problem.clone().condition([3], Condition::flux(10.0));
    let step = last(Adaptive::new(&heated).probes([[2.0, 0.0, 0.2]]).default_accuracy());
    let rise = 10.0 * heated_wall(1.0, 2.0, 0.0);
    assert!(
        covered(&step, &[300.0 + rise]) <= 0.023 && step.accuracy() == Some(0.023),
        "{:?}",
        step.accuracy()
    );
    // Where nothing happens there is no range, and nothing to miss.
    assert_eq!(last(Adaptive::new(&problem).default_accuracy()).stop(), Some(Stop::Accuracy));
}

/// Heat crosses it thirty million times.
#[test]
fn a_source_in_an_insulated_body_only_adds_its_integral() {
    let problem = Problem::new(rectangle(1.0, 1.0), 3e7).unwrap().material(unit()).initial_value(5.0);
    let problem = problem.default_condition(Condition::insulated()).source(|t: f64, _| t / 3e7);
    let step = reaches(&problem, &[[1e7, 0.5, 0.5], [3e7, 0.0, 0.3]], 1e-3, &[5.0 + 1e7 / 6.0, 5.0 + 1.5e7]);
    let prisms = (0..step.mesh().len()).map(|e| step.mesh().prism(e));
    for (prism, mean) in prisms.zip(step.solution().mean_temperatures()) {
        let expected = 5.0 + (prism.t0.powi(2) + prism.t0 * prism.t1 + prism.t1.powi(2)) / 1.8e8;
        assert!((mean - expected).abs() < 1e-3, "{mean}, not {expected}");
    }
}

/// As with the formula `x - x > 0`, whose bound is 1 on any square.
#[test]
fn a_bound_of_the_initial_temperature_that_is_never_sharp_soon_ends_in_doubt() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let problem = Problem::new(rectangle(1.0, 1.0), 0.01).unwrap().initial(|_| 0.0).search_initial(|_| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        1.0
    });
    let equation = Equation::new(&problem, problem.mesh().unwrap().frame()).unwrap();
    let solution = equation.solve(&problem.mesh().unwrap(), &Solver::new().degree(Degree::CONSTANT)).unwrap();
    let errors = heatbem::Errors::of(&solution, &[[0.01, 0.5, 0.5]], &Solver::new()).unwrap();
    assert!(errors.temperature(0.01, [0.5, 0.5]).unwrap() >= 1.0);
    // Following it down to the rough squares would take over a hundred calls on each of 65,536.
    assert!(CALLS.load(Ordering::Relaxed) < 4_000_000, "{CALLS:?}");
}

/// An L whose reentrant corner is the origin, between its sides 2 and 3.
pub const L_SHAPE: [[f64; 2]; 6] =
    [[-1.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [-1.0, 1.0]];

/// The steady temperature r^⅔ cos ⅔φ in it, which has no flux through those sides.
pub fn round_the_corner([x, y]: [f64; 2]) -> f64 {
    let angle = (y.atan2(x) - 0.25 * PI).rem_euclid(2.0 * PI) - 0.25 * PI;
    x.hypot(y).powf(2.0 / 3.0) * (2.0 / 3.0 * angle).cos()
}

/// The start has died away, by e⁻⁴⁰ or more.
#[test]
fn a_probe_next_to_an_insulated_reentrant_corner() {
    let problem = Problem::new(Boundary::polygon(&L_SHAPE).unwrap(), 20.0).unwrap().material(unit());
    let problem = problem.dirichlet(|_, x| round_the_corner(x)).condition([2, 3], Condition::insulated());
    for distance in [1e-6, 1e-3] {
        let x = [-distance, 0.5 * distance];
        reaches(&problem, &[[20.0, x[0], x[1]]], 1e-3, &[round_the_corner(x)]);
    }
}
