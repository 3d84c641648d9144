//! The least and the greatest temperatures that the report and the VTK files show, on meshes that resolve only the probes.

#[path = "readers/grid.rs"]
#[expect(dead_code, reason = "no cells are read here")]
mod grid;
#[path = "readers/page.rs"]
mod reader;

use std::f64::consts::PI;

use grid::{array, read};
use heatbem::solid::{self, Surface};
use heatbem::{Adaptive, Boundary, Condition, Datum, Domain, Material, Problem, Solver, Step};
use heatbem_report::{Field, Report, Sampling, vtk};
use reader::{has, html, texts};

fn solve<D: Domain>(problem: &Problem<D>, probes: &[D::Probe], accuracy: f64) -> Step<D> {
    let run = Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy).field(false);
    run.solver(Solver::new().memory(2 << 30)).last().unwrap().unwrap()
}

/// The text that follows a `label`.
fn after<'a>(texts: &'a [String], label: &str) -> &'a str {
    texts.iter().skip_while(|text| *text != label).skip(1).find(|text| !text.is_empty()).unwrap()
}

/// Whether "value ± error", or a figure without an error and so right to its last digit, holds the `truth`.
fn holds(text: &str, truth: f64) -> bool {
    let (value, error) = text.split_once(" ± ").unwrap_or((text, "1"));
    (value.parse::<f64>().unwrap() - truth).abs() <= error.parse().unwrap()
}

fn solid_field(step: &solid::Step, t: f64) -> heatbem_report::solid::Field {
    let sampling = heatbem_report::solid::Sampling::new().times(vec![t]).slices(vec![]);
    let mut field = heatbem_report::solid::Field::new(step.solution(), &sampling).unwrap();
    field.estimate(&step.errors().unwrap()).unwrap();
    field
}

#[test]
fn a_quenched_rectangle_stays_between_the_water_and_its_start() {
    let rectangle = Boundary::polygon(&[[0.0, 0.0], [0.1, 0.0], [0.1, 0.04], [0.0, 0.04]]).unwrap();
    let problem = Problem::new(rectangle, 3600.0).unwrap().material(Material::new(1.4, 2e6).unwrap());
    let problem = problem.initial_value(800.0).default_condition(Condition::convection(5000.0, 20.0));
    let run = Adaptive::new(&problem).probes([[3600.0, 0.05, 0.02]]).accuracy(1.0);
    let step = run.time(heatbem::Time::Elements).last().unwrap().unwrap();
    let corner = step.solution().temperatures(&[0.5, 1.0, 2.0, 4.0, 8.0], &[[0.0, 0.0]]).unwrap();
    assert!(corner.iter().any(|&u| u < 0.0), "the solution no longer undershoots, so this tests nothing");

    let errors = step.errors().unwrap();
    let mut field = Field::new(step.solution(), &Sampling::new().times(vec![2.0, 3600.0])).unwrap();
    field.estimate(&errors).unwrap();
    let texts = texts(&html(&Report::new("", &[], &step).field(&field)));
    for side in 0..4 {
        assert_eq!(after(&texts, &format!("side {side}, least")), "20");
        assert_eq!(after(&texts, &format!("side {side}, greatest")), "800");
    }
    assert!(
        after(&texts, "Temperature in the pictures") == "20 to 800"
            && has(&texts, "Error of the surface temperature")
    );

    let mut file = Vec::new();
    vtk::write_surface_with_errors(&mut file, &step, &errors).unwrap();
    let means = array(&read(&file).data.cell, "temperature");
    assert!(means.iter().chain(field.temperatures(0)).all(|u| (20.0..=800.0).contains(u)));
}

#[test]
fn the_peak_of_a_side_is_found_between_its_nodes() {
    // u = 1 + e^(−x) cos(2t − x) solves the equation. At x = 1 it peaks with 1 + 1/e at t = 1/2, and is least at 1/2 + π/2.
    let strip = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 0.5]]).unwrap();
    let wave = |t: f64, x: f64| 1.0 + (-x).exp() * (2.0 * t - x).cos();
    let slope = Datum::function(|t, [x, _]| (-x).exp() * ((2.0 * t - x).sin() - (2.0 * t - x).cos()));
    let problem = Problem::new(strip, 3.0).unwrap().material(Material::new(1.0, 1.0).unwrap());
    let problem = problem.initial(move |[x, _]| wave(0.0, x)).default_condition(Condition::insulated());
    let held = Condition::temperature(Datum::function(move |t, _| wave(t, 0.0)));
    let problem = problem.condition([1], Condition::flux(slope)).condition([3], held);
    let step = solve(&problem, &[0.4, 1.0, 2.0, 3.0].map(|t| [t, 1.0, 0.25]), 1e-5);
    let texts = texts(&html(&Report::new("", &[], &step)));
    assert_eq!([after(&texts, "side 1, least"), after(&texts, "side 1, greatest")], ["0.632", "1.368"]);
    assert!((after(&texts, "1.368").parse::<f64>().unwrap() - 0.5).abs() < 0.02);
}

/// A moving Gaussian source on a half-space, by quadrature of its Green's function, gives a peak of 884.
#[test]
fn a_laser_cools_nothing_and_its_peak_is_within_its_error() {
    let radius = 0.0015f64;
    let beam = move |t: f64, [x, y, _]: [f64; 3]| {
        200.0 / (PI * radius * radius) * (-((x - 0.01 - 0.01 * t).powi(2) + y * y) / (radius * radius)).exp()
    };
    let problem =
        Problem::new(Surface::cuboid([0.0, -0.01, -0.01], [0.04, 0.01, 0.0]).unwrap(), 2.0).unwrap();
    let problem = problem.material(Material::new(30.0, 4e6).unwrap()).initial_value(20.0);
    let problem = problem
        .default_condition(Condition::insulated())
        .condition([5], Condition::flux(Datum::in_space(beam)));
    let step = solve(&problem, &[[2.0, 0.03, 0.0, 0.0]], 20.0);
    let field = solid_field(&step, 2.0);
    let texts = texts(&html(&Report::new("", &[], &step).field(&field)));
    let (least, greatest) = after(&texts, "Temperature in the pictures").split_once(" to ").unwrap();
    assert!(least == "20" && holds(greatest, 884.0) && !holds(greatest, 1000.0), "{least} to {greatest}");

    let mut file = Vec::new();
    heatbem_report::solid::vtk::write_surface(&mut file, &field, 0).unwrap();
    assert!(array(&read(&file).data.point, "temperature").iter().all(|&u| u >= 20.0));
}

#[test]
fn the_surface_of_a_quenched_box_is_within_the_errors_beside_it() {
    let size = [0.2, 0.1, 0.1];
    let (t, conductivity, transfer, kappa) = (8.3, 40.0, 1200.0, 1e-5);
    // The series of a slab, whose roots solve z tan z = Bi; the box is the product of three.
    let slab = |x: f64, width: f64| -> f64 {
        let biot = transfer * 0.5 * width / conductivity;
        let mode = |n: u32| {
            let z = (0..40).fold(f64::from(n) * PI + 1.0, |z, _| f64::from(n) * PI + (biot / z).atan());
            let decay = (-4.0 * z * z * kappa * t / (width * width)).exp();
            4.0 * z.sin() / (2.0 * z + (2.0 * z).sin()) * decay * (z * (2.0 * x / width - 1.0)).cos()
        };
        (0..20).map(mode).sum()
    };
    let exact = |x: [f64; 3]| 50.0 + 800.0 * (0..3).map(|k| slab(x[k], size[k])).product::<f64>();
    let problem = Problem::new(Surface::cuboid([0.0; 3], size).unwrap(), 300.0).unwrap();
    let problem =
        problem.material(Material::new(conductivity, conductivity / kappa).unwrap()).initial_value(850.0);
    let problem = problem.default_condition(Condition::convection(transfer, 50.0));
    let step = solve(&problem, &[[300.0, 0.1, 0.05, 0.05], [60.0, 0.1, 0.0, 0.05]], 8.0);
    let field = solid_field(&step, t);

    let mut file = Vec::new();
    heatbem_report::solid::vtk::write_surface(&mut file, &field, 0).unwrap();
    let grid = read(&file);
    let points = grid.points.cast_into::<f64>().unwrap();
    let values = array(&grid.data.point, "temperature").into_iter().zip(array(&grid.data.point, "error"));
    for (&x, (u, error)) in points.as_chunks().0.iter().zip(values) {
        assert!((u - exact(x)).abs() <= error, "{u} ± {error} at {x:?}");
    }
    let texts = texts(&html(&Report::new("", &[], &step).field(&field)));
    let (least, greatest) = after(&texts, "Temperature in the pictures").split_once(" to ").unwrap();
    assert!(
        holds(least, exact([0.0; 3])) && holds(greatest, exact([0.1, 0.0, 0.05])),
        "{least} to {greatest}"
    );
}
