//! Runs by shifts in three dimensions.

use heatbem::adaptivity::Error;
use heatbem::shifts::{self, Obstacle};
use heatbem::solid::{Problem, Surface};
use heatbem::{Adaptive, Condition, Datum, Material, Time};

use super::assert_solves;
use crate::study::figures::Figures;
use crate::study::walls::CooledWall;
use crate::study::{solid_states, solids};

fn cube() -> Surface {
    Surface::cuboid([0.0; 3], [1.0; 3]).unwrap()
}

fn steady(surface: Surface) -> Problem {
    Problem::steady(surface).material(Material::new(2.0, 1.0).unwrap())
}

fn run(problem: &Problem, probes: &[[f64; 4]], accuracy: f64) -> Adaptive<Surface> {
    Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy).field(false)
}

#[test]
fn a_cooled_cube_is_a_product_of_walls_inside_and_on_a_face_an_edge_and_a_vertex() {
    let problem = Problem::new(cube(), 0.2).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem = problem.initial_value(1.0).default_condition(Condition::convection(2.0, 0.0));
    let points = [[0.3, 0.5, 0.6], [0.5, 0.5, 1.0], [0.0, 0.3, 0.0], [1.0; 3], [0.2, 0.7, 1.0 - 1e-9]];
    let probes: Vec<[f64; 4]> =
        points.iter().flat_map(|&[x, y, z]| [0.05, 0.2].map(|t| [t, x, y, z])).collect();
    let wall = CooledWall::new(1.0, 2.0);
    assert_solves(&problem, &probes, 1e-3, |[t, x, y, z]| wall.at(t, x) * wall.at(t, y) * wall.at(t, z));
}

#[test]
fn a_buried_cube_has_the_capacitance_of_a_cube() {
    // Hwang and Mascagni, J. Appl. Phys. 95 (2004), in units of 4π times the edge.
    const CAPACITANCE: f64 = 0.660_678;
    let problem = steady(cube().complement()).initial_value(10.0).dirichlet_value(11.0);
    let step = assert_solves(&problem, &[[1.0, 20.5, 0.5, 0.5]], 4e-5, |_| 10.0 + CAPACITANCE / 20.0);
    let power: f64 = (0..6).map(|side| step.solution().power(side).unwrap().last_rate()).sum();
    let error: f64 = step.errors().unwrap().powers().unwrap().iter().map(|side| side.last_rate).sum();
    // Without the field, no run in space refines for its flows.
    assert!(
        (power - 8.0 * std::f64::consts::PI * CAPACITANCE).abs() <= error && error < 0.05 * power,
        "{power} ± {error}"
    );
}

#[test]
fn a_radiating_slab_has_its_steady_state_with_its_gradient_and_its_mesh() {
    let at_face = (300f64.powi(4) + 500.0 / (0.8 * 5.670_374_419e-8)).powf(0.25);
    let exact = |z: f64| at_face + 250.0 * (1.0 - z);
    let problem = steady(solids::prism(&[[0.0, 0.0], [1.0, 0.0], [0.3, 0.8]], 1.0));
    let [bottom, top] =
        [0.0, 1.0].map(|z| problem.surface().side_of(problem.surface().nearest([0.4, 0.3, z]).triangle));
    let problem = problem
        .default_condition(Condition::insulated())
        .condition([bottom], Condition::flux(500.0))
        .condition([top], Condition::radiation(0.8, 300.0));
    let probes = [[1.0, 0.4, 0.3, 0.25], [1.0, 0.5, 0.0, 0.5], [1.0, 0.4, 0.2, 1.0], [1.0, 0.3, 0.8, 0.0]];
    let step = assert_solves(&problem, &probes, 0.01, |[.., z]| exact(z));
    for [x, y, z] in step.solution().gradients_at(&probes[..3]).unwrap() {
        assert!(x.hypot(y).hypot(z + 250.0) < 0.1, "{x} {y} {z}");
    }
    let means = step.solution().mean_temperatures();
    for ((prism, mean), flux) in step.mesh().prisms().zip(means).zip(step.solution().density()) {
        assert!((mean - exact(prism.triangle.centroid()[2])).abs() < 0.05, "{prism:?}: {mean}");
        assert!((flux + 250.0 * prism.triangle.normal()[2]).abs() < 0.05, "{prism:?}: {flux}");
    }
}

#[test]
fn a_heated_strip_is_cut_out_of_its_face() {
    let is_crossed = |[low, high]: [[f64; 3]; 2]| [0.31, 0.33].iter().any(|&x| low[0] < x && x < high[0]);
    let strip = Datum::in_space(|_, [x, ..]| if 0.31 < x && x < 0.33 { 100.0 } else { 0.0 })
        .search_in_space(move |_, corners| if is_crossed(corners) { 100.0 } else { 0.0 });
    let problem = steady(cube())
        .default_condition(Condition::insulated())
        .condition([4], Condition::temperature(0.0))
        .condition([5], Condition::flux(strip));
    // The cosine series in x of the flux.
    let exact = |[_, x, _, z]: [f64; 4]| {
        let mode = |n: i32| {
            let k = f64::from(n) * std::f64::consts::PI;
            100.0 * ((0.33 * k).sin() - (0.31 * k).sin()) / (k * k) * (k * x).cos() * (k * z).sinh()
                / k.cosh()
        };
        z + (1..150).map(mode).sum::<f64>()
    };
    assert_solves(&problem, &[[1.0, 0.32, 0.5, 0.9], [1.0, 0.8, 0.1, 0.5]], 5e-3, exact);
}

#[test]
fn the_two_ways_of_time_agree_in_a_tetrahedron() {
    let [a, b, c, d] = [[0.0; 3], [1.0, 0.0, 0.0], [0.2, 0.9, 0.0], [0.4, 0.3, 0.8]];
    let surface =
        Surface::from_triangles([[a, b, c], [a, b, d], [a, c, d], [b, c, d]].map(heatbem::solid::Triangle));
    let problem = Problem::new(surface.unwrap(), 0.05).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem =
        problem.default_condition(Condition::convection(3.0, 1.0)).condition([0], Condition::flux(2.0));
    let probes = [[0.05, 0.4, 0.3, 0.2], [0.03, 0.4, 0.3, 0.0]];
    let elements = run(&problem, &probes, 5e-3).time(Time::Elements).last().unwrap().unwrap();
    let shifts = run(&problem, &probes, 3e-4).time(Time::Shifts).last().unwrap().unwrap();
    for probe in probes {
        let [a, b] = [&elements, &shifts].map(|step| step.solution().temperatures_at(&[probe]).unwrap()[0]);
        let error = elements.errors().unwrap().temperatures_at(&[probe]).unwrap()[0];
        assert!((a - b).abs() <= 1.5 * error + 3e-4, "{probe:?}: {a} and {b}");
    }
}

#[test]
fn what_has_no_steady_state_or_is_too_rough_is_refused() {
    let refusal = |problem: Problem| Adaptive::new(&problem).accuracy(0.01).last().unwrap().unwrap_err();
    let heated = steady(cube()).default_condition(Condition::flux(1.0));
    assert!(matches!(refusal(heated), Error::Shifts(shifts::Error::NoSteadyState)));
    let is_crossed = |[low, high]: [[f64; 3]; 2]| low[0] + low[1] < 1.0 && 1.0 < high[0] + high[1];
    let slanted = Datum::in_space(|_, [x, y, _]| f64::from(x + y < 1.0))
        .search_in_space(move |_, corners| f64::from(is_crossed(corners)));
    let error = refusal(steady(cube()).dirichlet_value(0.0).condition([5], Condition::flux(slanted)));
    assert!(matches!(error, Error::Shifts(shifts::Error::DoNotApply(Obstacle::RoughData))), "{error}");
}

#[test]
fn the_estimates_of_states_hold() {
    let judged = [0, 2, 3, 4, 5014].map(|seed| solid_states::case(seed).run(Time::Shifts).unwrap());
    assert!(judged.iter().all(|judged| judged.is_success));
    let outcomes: Vec<_> = judged
        .iter()
        .flat_map(|judged| [&judged.temperatures, &judged.gradients, &judged.powers])
        .flatten()
        .copied()
        .collect();
    assert!(Figures::of(&outcomes).hold(), "{:?}", Figures::of(&outcomes));
}

#[test]
fn each_body_that_touches_no_other_has_to_be_held() {
    let two = Surface::union_of_boxes(&[[[0.0; 3], [1.0; 3]], [[2.0, 0.0, 0.0], [3.0, 1.0, 1.0]]]).unwrap();
    let two = two.with_holes(&[Surface::cuboid([2.4, 0.4, 0.4], [2.6, 0.6, 0.6]).unwrap()]).unwrap();
    let problem =
        steady(two).default_condition(Condition::insulated()).condition([0], Condition::temperature(1.0));
    let error = Adaptive::new(&problem).accuracy(0.01).last().unwrap().unwrap_err();
    assert!(matches!(error, Error::Shifts(shifts::Error::FloatingBody { side: 6, .. })), "{error}");

    let by_its_cavity = problem.condition(12..18, Condition::temperature(1.0));
    assert_solves(&by_its_cavity, &[[1.0, 2.2, 0.5, 0.5]], 0.01, |_| 1.0);
}
