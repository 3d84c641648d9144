//! The array `error` of the VTK files, against exact solutions.

#[path = "readers/grid.rs"]
mod grid;

use std::f64::consts::PI;

use grid::{array, connectivity, read};
use heatbem::quadrature::cached::gauss;
use heatbem::solid::{self, Surface};
use heatbem::{Adaptive, Boundary, Condition, Degree, Domain, Material, Problem, Solver, Step};
use heatbem_report::solid::Plane;
use heatbem_report::{Field, Sampling, vtk};
use vtkio::model::UnstructuredGridPiece;

const END: f64 = 0.2;

/// The temperature in a wall from x = 0 to 1 that starts from 0. Its face x = 0 is held at t, and the other insulated.
fn wall(t: f64, x: f64) -> f64 {
    let mode = |n: u32| {
        let k = (f64::from(n) + 0.5) * PI;
        2.0 / k.powi(3) * (-k * k * t).exp() * (k * x).sin()
    };
    if t > 0.0 { t - x + x * x / 2.0 + (0..2000).map(mode).sum::<f64>() } else { 0.0 }
}

/// The wall as a problem on a `geometry` whose side `held` is x = 0.
fn wall_problem<D: Domain>(geometry: D, held: usize) -> Problem<D> {
    let ramp = Condition::temperature(heatbem::Datum::in_space(|t, _| t));
    let problem = Problem::new(geometry, END).unwrap().material(Material::new(1.0, 1.0).unwrap());
    problem.default_condition(Condition::insulated()).condition([held], ramp)
}

fn last<D: Domain>(run: Adaptive<D>) -> Step<D> {
    run.solver(Solver::new().memory(2 << 30)).last().unwrap().unwrap()
}

fn grid_of(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> UnstructuredGridPiece {
    let mut file = Vec::new();
    write(&mut file).unwrap();
    read(&file)
}

fn points(grid: &UnstructuredGridPiece) -> Vec<[f64; 3]> {
    grid.points.cast_into::<f64>().unwrap().as_chunks().0.to_vec()
}

/// The true errors of some temperatures, and their estimates.
#[derive(Default)]
struct Verdicts {
    errors: Vec<f64>,
    estimates: Vec<f64>,
}

impl Verdicts {
    fn add_points(&mut self, grid: &UnstructuredGridPiece, t: f64) {
        let exact = points(grid).into_iter().map(|[x, _, _]| wall(t, x));
        let shown = array(&grid.data.point, "temperature");
        self.errors.extend(shown.iter().zip(exact).map(|(shown, exact)| (shown - exact).abs()));
        self.estimates.extend(array(&grid.data.point, "error"));
    }

    /// As docs/accuracy.md promises, 95% lie within their estimate and none is above twice it. Nor may the estimates be
    /// safe by being huge.
    #[track_caller]
    fn assert_honest(&self, what: &str) {
        assert_eq!(self.errors.len(), self.estimates.len());
        // Where the temperature is given both are rounding, as is the end of the series.
        let shares =
            self.errors.iter().zip(&self.estimates).map(|(error, estimate)| error / (estimate + 1e-9));
        let shares: Vec<f64> = shares.collect();
        let worst = shares.iter().copied().fold(0.0, f64::max);
        let beyond = shares.iter().filter(|&&share| share > 1.0).count();
        let excess = self.estimates.iter().sum::<f64>() / self.errors.iter().sum::<f64>();
        println!("{what}: {beyond} of {} beyond, worst {worst:.2}, excess {excess:.1}", shares.len());
        assert!(
            20 * beyond <= shares.len() && worst <= 2.0,
            "{what}: {beyond} beyond, the worst {worst} times"
        );
        assert!(excess < 30.0, "{what}: {excess} times too large");
    }
}

fn plane_steps() -> [Step; 3] {
    let strip = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 0.5]]).unwrap();
    let run = || Adaptive::new(&wall_problem(strip.clone(), 3));
    [run().until(100), run().degree(Degree::new(1, 2).unwrap()).until(30), run().accuracy(1e-4).field(true)]
        .map(last)
}

#[test]
fn the_field_in_the_plane_is_within_its_errors() {
    for step in plane_steps() {
        let mut field = Field::new(step.solution(), &Sampling::new()).unwrap();
        assert_eq!(field.errors(0), None);
        field.estimate(&step.errors().unwrap()).unwrap();
        let mut verdicts = Verdicts::default();
        for (snapshot, &t) in field.times().iter().enumerate() {
            verdicts.add_points(&grid_of(|out| vtk::write_field(out, &field, snapshot)), t);
        }
        verdicts.assert_honest(&format!("field of degree {}", step.solution().degree()));
    }
}

#[test]
fn the_means_on_the_space_time_surface_are_within_their_errors() {
    for step in plane_steps() {
        let grid = grid_of(|out| vtk::write_surface_with_errors(out, &step, &step.errors().unwrap()));
        let points = points(&grid);
        let times = array(&grid.data.point, "t");
        let mean = |&[a, _, c, _]: &[usize; 4]| {
            let along = |t| gauss(6).integrate(|s| wall(t, points[a][0] + s * (points[c][0] - points[a][0])));
            gauss(6).integrate(|tau| along(times[a] + tau * (times[c] - times[a])))
        };
        let exact: Vec<f64> = connectivity(&grid).as_chunks().0.iter().map(mean).collect();
        let shown = array(&grid.data.cell, "temperature");
        let errors = shown.iter().zip(exact).map(|(shown, exact)| (shown - exact).abs()).collect();
        let verdicts = Verdicts { errors, estimates: array(&grid.data.cell, "error") };
        verdicts.assert_honest(&format!("means of degree {}", step.solution().degree()));
    }
}

fn solid_field(step: &solid::Step) -> heatbem_report::solid::Field {
    let sampling = heatbem_report::solid::Sampling::new().times(vec![0.0, 0.07, END]).vertices(60);
    let field = heatbem_report::solid::Field::new(step.solution(), &sampling.slices(vec![Plane::Z(0.2)]));
    let mut field = field.unwrap();
    field.estimate(&step.errors().unwrap()).unwrap();
    field
}

#[test]
fn the_surface_and_the_slices_of_a_solid_are_within_their_errors() {
    use heatbem_report::solid::vtk;

    let run = || Adaptive::new(&wall_problem(Surface::cuboid([0.0; 3], [1.0, 0.5, 0.5]).unwrap(), 0));
    for step in [run().until(40), run().accuracy(1e-3).field(true)].map(last) {
        let field = solid_field(&step);
        let mut surface = Verdicts::default();
        let mut slices = Verdicts::default();
        for (snapshot, &t) in field.times().iter().enumerate() {
            surface.add_points(&grid_of(|out| vtk::write_surface(out, &field, snapshot)), t);
            slices.add_points(&grid_of(|out| vtk::write_slices(out, &field, snapshot)), t);
        }
        surface.assert_honest(&format!("surface of degree {}", step.solution().degree()));
        slices.assert_honest(&format!("slices of degree {}", step.solution().degree()));
    }
}

#[test]
fn a_jump_between_given_sides_is_no_error_of_either() {
    let cube = solid::Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), END).unwrap();
    let problem = cube.dirichlet_value(0.0).condition([0], Condition::temperature(100.0));
    let field = solid_field(&last(Adaptive::new(&problem).accuracy(20.0)));
    let grid = grid_of(|out| heatbem_report::solid::vtk::write_surface(out, &field, 2));
    assert!(array(&grid.data.point, "temperature").iter().any(|&u| u > 99.0));
    assert!(array(&grid.data.point, "error").iter().all(|&error| error < 1e-6));
}
