//! Slices, VTK files and the page of a part in three dimensions.

#[path = "readers/grid.rs"]
mod grid;
#[path = "readers/page.rs"]
mod page;

use std::f64::consts::PI;

use approx::assert_relative_eq;
use grid::{array, connectivity, read};
use heatbem::mesh::Split;
use heatbem::solid::{Point, Problem, Region, Step, Surface, Triangle};
use heatbem::{Adaptive, Condition, Degree, Material, Record};
use heatbem_report::solid::{Field, Plane, Sampling, vtk};
use heatbem_report::{Error, HeatTable, Report};
use page::{has, html, texts};
use vtkio::model::UnstructuredGridPiece;

const HIGH: Point = [1.0, 0.8, 0.6];
const END: f64 = 0.5;

/// The heat of a spark beside the block: an exact solution for κ = 1, which starts from 0.
fn spark(t: f64, [x, y, z]: Point) -> f64 {
    let square = (x + 1.0).powi(2) + (y - 0.2).powi(2) + (z - 0.5).powi(2);
    if t > 0.0 { 10.0 * (-square / (4.0 * t)).exp() / (4.0 * PI * t).powf(1.5) } else { 0.0 }
}

fn block() -> Problem {
    let problem = Problem::new(Surface::cuboid([0.0; 3], HIGH).unwrap(), END).unwrap();
    problem.material(Material::new(2.0, 2.0).unwrap()).dirichlet(spark)
}

fn step() -> Step {
    let mut mesh = block().mesh().unwrap();
    for _ in 0..3 {
        mesh.refine_uniformly(Split::Time).unwrap();
    }
    Adaptive::solid(&block()).degree(Degree::new(2, 2).unwrap()).mesh(mesh).until(1).last().unwrap().unwrap()
}

fn field(step: &Step) -> Field {
    let sampling = Sampling::new().times(vec![0.0, 0.3]).vertices(60);
    Field::new(step.solution(), &sampling.slices(vec![Plane::Y(0.3), Plane::X(1.0)])).unwrap()
}

fn points_and_cells(grid: &UnstructuredGridPiece) -> (Vec<Point>, Vec<Triangle>) {
    let points = grid.points.cast_into::<f64>().unwrap().as_chunks::<3>().0.to_vec();
    let cells =
        connectivity(grid).chunks(3).map(|cell| Triangle([0, 1, 2].map(|k| points[cell[k]]))).collect();
    (points, cells)
}

#[test]
fn the_surface_encloses_the_block_and_has_its_temperature_and_flux() {
    let field = field(&step());
    let mut file = Vec::new();
    vtk::write_surface(&mut file, &field, 1).unwrap();
    let grid = read(&file);
    let (points, cells) = points_and_cells(&grid);
    let volume: f64 = cells.iter().map(|cell| cell.centroid()[0] * cell.normal()[0] * cell.area()).sum();
    assert_relative_eq!(volume, 0.48, epsilon = 1e-12);
    for (&point, u) in points.iter().zip(array(&grid.data.point, "temperature")) {
        assert!((u - spark(0.3, point)).abs() < 0.005, "{u} at {point:?}");
    }
    // Through the side x = 0, k ∂u/∂n = k u/(2t).
    let (flux, sides) = (array(&grid.data.point, "flux"), array(&grid.data.cell, "side"));
    let near = connectivity(&grid).into_iter().enumerate().filter(|(k, _)| sides[k / 3] == 0.0);
    let ratios: Vec<_> = near.map(|(_, point)| flux[point] * 0.3 / spark(0.3, points[point])).collect();
    assert_relative_eq!(ratios.iter().sum::<f64>() / ratios.len() as f64, 1.0, epsilon = 0.05);

    assert!(vtk::write_surface(&mut file, &field, 2).is_err());
}

#[test]
fn slices_fill_their_sections_and_have_the_temperature() {
    let field = field(&step());
    let mut file = Vec::new();
    vtk::write_slices(&mut file, &field, 1).unwrap();
    let grid = read(&file);
    let ((points, cells), mut areas) = (points_and_cells(&grid), [0.0; 2]);
    cells.iter().zip(array(&grid.data.cell, "slice")).for_each(|(cell, k)| areas[k as usize] += cell.area());
    assert_relative_eq!(areas[..], [0.6, 0.48][..], epsilon = 1e-9);
    for (&point, u) in points.iter().zip(array(&grid.data.point, "temperature")) {
        assert!((u - spark(0.3, point)).abs() < 0.005, "{u} at {point:?}");
    }
    assert!(field.slices()[0].field().temperatures(0).iter().all(|&u| u == 0.0));
}

#[test]
fn the_heat_table_has_the_power_through_a_side() {
    // k ∫ u/(2t) over the side x = 0, by the midpoint rule.
    let at = |k: usize| [0.0, 0.8 * ((k / 50) as f64 + 0.5) / 50.0, 0.6 * ((k % 50) as f64 + 0.5) / 50.0];
    let power = (0..2500).map(|k| spark(END, at(k)) / END).sum::<f64>() * 0.48 / 2500.0;
    let row = HeatTable::new(step().solution()).unwrap().row("near", &[0]).unwrap();
    assert_relative_eq!(row[1].parse::<f64>().unwrap(), power, max_relative = 0.02);
}

#[test]
fn the_page_shows_the_part_and_keeps_names_as_text() {
    let step = step();
    let field = field(&step);
    let history = [Record::from(&step)];
    let report = Report::solid("<b>block</b>", &history, &step).solid_field(&field).group("<i>ends", &[0, 1]);
    let page = html(&report.clone().probes(&[[0.3, 0.5, 0.4, 0.25, 0.2]]));
    let texts = texts(&page);
    for text in [
        "<b>block</b>",
        "<i>ends",
        "Temperature on the slice y = 0.3",
        "P1 (0.5, 0.4, 0.25)",
        "Sides, from below",
    ] {
        assert!(has(&texts, text), "{text}");
    }
    assert!(!page.contains("depth"));
    assert!(report.probes(&[[0.3, 0.5, 0.4, 0.2]]).write(Vec::new()).is_err());
}

#[test]
fn bad_planes_and_windows_are_refused_before_solving() {
    let outside = Problem::new(block().surface().complement(), END).unwrap();
    for plane in [Plane::Z(0.61), Plane::X(f64::NAN), Plane::Y(f64::INFINITY)] {
        assert!(matches!(Sampling::new().slices(vec![plane]).check(&block()), Err(Error::EmptySlice { .. })));
    }
    let beside = Sampling::new().slices(vec![Plane::Z(0.61)]);
    assert!(beside.check(&outside).is_ok());
    let apart = Sampling::new().window([[5.0; 3], [6.0; 3]]);
    assert!(apart.check(&outside).is_ok());
    assert!(matches!(apart.check(&block()), Err(Error::Window { .. })));
}

/// The triangles of the surface straddle the bar, and must not take its conductivity to the slope beside it.
#[test]
fn a_bar_through_insulation_shows_its_region_and_a_flux_that_convection_can_carry() {
    let bar = Region::new(
        Surface::cuboid([0.4, 0.0, 0.43], [0.6, 0.2, 0.57]).unwrap(),
        Material::new(50.0, 1.0).unwrap(),
    );
    let problem = Problem::steady(Surface::cuboid([0.0; 3], [1.0, 0.2, 1.0]).unwrap());
    let problem = problem.material(Material::new(0.1, 1.0).unwrap()).regions([bar]).unwrap();
    let problem = problem
        .default_condition(Condition::convection(10.0, 0.0))
        .condition([3], Condition::convection(10.0, 1.0));
    let step = Adaptive::new(&problem)
        .probes([[1.0, 0.5, 0.0, 0.5]])
        .field(false)
        .accuracy(0.02)
        .last()
        .unwrap()
        .unwrap();
    let field =
        Field::new(step.solution(), &Sampling::new().vertices(100).slices(vec![Plane::Z(0.5)])).unwrap();

    let mut file = Vec::new();
    vtk::write_surface(&mut file, &field, 0).unwrap();
    let largest = array(&read(&file).data.point, "flux").into_iter().map(f64::abs).fold(0.0, f64::max);
    assert!(3.0 < largest && largest < 20.0, "{largest}");

    file.clear();
    vtk::write_slices(&mut file, &field, 0).unwrap();
    let grid = read(&file);
    let cells = points_and_cells(&grid).1.into_iter().zip(array(&grid.data.cell, "region"));
    assert_relative_eq!(
        cells.map(|(cell, region)| region * cell.area()).sum::<f64>(),
        0.04,
        max_relative = 1e-3
    );
}

#[test]
fn the_surface_of_a_ball_is_round() {
    let problem = Problem::new(Surface::sphere([0.0; 3], 2.0).unwrap(), 1.0).unwrap().dirichlet_value(1.0);
    let step = Adaptive::new(&problem).field(false).accuracy(0.01).last().unwrap().unwrap();
    let field = Field::new(step.solution(), &Sampling::new().times(vec![1.0]).vertices(60)).unwrap();
    let mut file = Vec::new();
    vtk::write_surface(&mut file, &field, 0).unwrap();
    for [x, y, z] in points_and_cells(&read(&file)).0 {
        assert_relative_eq!(x.hypot(y).hypot(z), 2.0, max_relative = 1e-12);
    }
}
