//! Problems with a conductivity: the heat balance against exact solutions, and the regions in the pictures and files.

#[path = "readers/grid.rs"]
mod grid;
#[path = "readers/page.rs"]
mod page;

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use grid::{array, connectivity, read};
use heatbem::solid::Surface;
use heatbem::{Adaptive, Boundary, Condition, Domain, Material, Problem, Record, Region, Step, Time};
use heatbem_report::{Error, Field, HeatBalance, HeatTable, Report, Sampling, Storing, solid, vtk};
use page::{has, html, texts};

fn rectangle([left, right]: [f64; 2], height: f64) -> Boundary {
    Boundary::polygon(&[[left, 0.0], [right, 0.0], [right, height], [left, height]]).unwrap()
}

fn material(conductivity: f64, heat_capacity: f64) -> Material {
    Material::new(conductivity, heat_capacity).unwrap()
}

fn insulated<D: Domain>(boundary: D, end_time: f64, material: Material) -> Problem<D> {
    Problem::new(boundary, end_time).unwrap().material(material).default_condition(Condition::insulated())
}

fn solved<D: Domain>(problem: &Problem<D>, accuracy: f64) -> Step<D> {
    Adaptive::new(problem).accuracy(accuracy).last().unwrap().unwrap()
}

fn balance_of<D: Storing>(step: &Step<D>) -> HeatBalance {
    HeatBalance::new(step.solution(), Some(&step.errors().unwrap())).unwrap()
}

#[track_caller]
fn assert_estimates([value, error]: [f64; 2], exact: f64, bound: f64) {
    assert!((value - exact).abs() <= error && error < bound, "{value} ± {error}, not {exact}");
}

#[test]
fn an_insulated_body_stores_the_flux_however_thin_its_layer() {
    // The heat enters √(κT) = 0.7 and 0.0007 deep, and warms the surface by 2 q √(T / (π k ρc)).
    for end_time in [1.0, 1e-6] {
        let problem =
            insulated(rectangle([0.0, 1.0], 0.5), end_time, material(2.0, 4.0)).initial_value(300.0);
        let rise = 12.0 * (end_time / (8.0 * PI)).sqrt();
        let step = solved(&problem.condition([3], Condition::flux(6.0)), 1e-3 * rise);
        let (balance, energy) = (balance_of(&step), 3.0 * end_time);
        assert_estimates(balance.sides(), energy, 1e-3 * energy);
        // The temperature's estimate counts over all of the body, however little of it the heat has reached.
        assert_estimates(balance.stored(), energy, 0.1 * energy);
        assert_estimates(balance.imbalance().unwrap(), 0.0, 0.1 * energy);
        let [stored, quadrature] = HeatBalance::new(step.solution(), None).unwrap().stored();
        assert!(
            (stored - energy).abs() < 1e-3 * energy && quadrature < 1.1e-3 * energy,
            "{stored} ± {quadrature}"
        );
    }
}

#[test]
fn a_source_in_a_round_region_is_stored_in_both_materials() {
    let wire = Region::new(Boundary::circle([0.4, 0.5], 0.2).unwrap(), material(10.0, 5.0)).source(50.0);
    let problem = insulated(rectangle([0.0, 1.0], 1.0), 0.1, material(1.0, 2.0)).regions([wire]).unwrap();
    let (balance, energy) = (balance_of(&solved(&problem, 1e-3)), 0.2 * PI);
    assert_relative_eq!(balance.sources()[0], energy, max_relative = 1e-9);
    assert_estimates(balance.stored(), energy, 1e-2 * energy);
    let names: Vec<_> = balance.rows().into_iter().map(|[name, _]| name).collect();
    assert_eq!(names, ["in through the sides", "from the sources", "stored", "imbalance"]);
}

#[test]
fn the_balance_of_a_coarse_solution_does_not_close() {
    let problem = insulated(rectangle([0.0, 1.0], 1.0), 1.0, material(1.0, 1.0));
    let step = Adaptive::new(&problem.condition([3], Condition::flux(1.0))).until(1).last().unwrap().unwrap();
    let [rest, quadrature] = HeatBalance::new(step.solution(), None).unwrap().imbalance().unwrap();
    assert!(rest.abs() > 5.0 * quadrature, "{rest} ± {quadrature}");
}

#[test]
fn an_exterior_domain_has_no_imbalance_and_a_diffusivity_no_balance() {
    let outside = Boundary::exterior(vec![heatbem::Outline::circle([0.0; 2], 1.0).unwrap()]).unwrap();
    let problem = Problem::new(outside, 1.0).unwrap();
    let heated = problem.clone().material(material(3.0, 1.0)).default_condition(Condition::flux(1.0));
    let balance = balance_of(&solved(&heated, 1e-2));
    assert_estimates(balance.stored(), 2.0 * PI, 0.1);
    assert!(balance.imbalance().is_none() && balance.rows()[1][0].contains("what the balance leaves"));

    let step = solved(&problem.dirichlet_value(1.0), 0.1);
    assert!(matches!(HeatBalance::new(step.solution(), None), Err(Error::Temperature(_))));
}

/// The steady temperature in a wall that 6 units of flux cross: k is 1 up to x = 1, and 3 from there to x = 2.
fn in_wall(x: f64) -> f64 {
    if x < 1.0 { 18.0 - 6.0 * x } else { 14.0 - 2.0 * x }
}

/// The wall is 0.25 high, and its second layer is a region.
fn wall() -> Step {
    let problem = insulated(rectangle([0.0, 2.0], 0.25), 2.0, material(1.0, 1.0))
        .regions([Region::new(rectangle([1.0, 2.0], 0.25), material(3.0, 1.0))])
        .unwrap()
        .initial(|[x, _]| in_wall(x))
        .condition([3], Condition::flux(6.0))
        .condition([1], Condition::temperature(10.0));
    let degree = heatbem::Degree::new(1, 0).unwrap();
    Adaptive::new(&problem).degree(degree).until(1).last().unwrap().unwrap()
}

#[test]
fn the_report_has_the_sides_of_the_problem_and_the_names_of_its_regions() {
    let step = wall();
    let table = HeatTable::new(step.solution()).unwrap().errors(&[0.01; 4], &[0.1; 4]).unwrap();
    assert_eq!(table.row("cold", &[1]).unwrap(), ["cold", "-1.50 ± 0.01", "-3.0 ± 0.1"]);

    let (history, balance) = ([Record::from(&step)], HeatBalance::new(step.solution(), None).unwrap());
    let report = Report::new("A wall", &history, &step).region_names(&[Some("<script>".into())]);
    let texts = texts(&html(&report.balance(&balance).probes(&[[1.0, 0.5, 0.0, 15.0]])));
    for text in ["R1: <script>", "k = 3, ρc = 1, κ = 3", "Regions, not to scale", "last power", "imbalance"]
    {
        assert!(has(&texts, text), "{text}");
    }
    assert!(has(&texts, "side, then interfaces") && has(&texts, "P1 (0.5, 0)") && !has(&texts, "side 4"));
    for (side, extremes) in
        [["10.00", "18.00"], ["10.00"; 2], ["10.00", "18.00"], ["18.00"; 2]].iter().enumerate()
    {
        for (end, value) in ["least", "greatest"].iter().zip(extremes) {
            assert!(
                texts.windows(2).any(|cells| cells == [format!("side {side}, {end}"), value.to_string()]),
                "{side} {end}"
            );
        }
    }
}

#[test]
fn the_vtk_files_have_the_regions_and_the_surface_temperature() {
    let step = wall();
    let field = Field::new(step.solution(), &Sampling::new().time_count(1)).unwrap();
    let (mut snapshot, mut surface) = (Vec::new(), Vec::new());
    vtk::write_field(&mut snapshot, &field, 0).unwrap();
    vtk::write_surface(&mut surface, &step).unwrap();
    let middles = |grid: &vtkio::model::UnstructuredGridPiece, corners: usize| -> Vec<f64> {
        let coordinates: Vec<f64> = grid.points.cast_into().unwrap();
        let middle = |cell: &[usize]| cell.iter().map(|&k| coordinates[3 * k]).sum::<f64>() / corners as f64;
        connectivity(grid).chunks(corners).map(middle).collect()
    };

    let grid = read(&snapshot);
    let expected: Vec<_> = middles(&grid, 3).iter().map(|&x| f64::from(x > 1.0)).collect();
    assert_eq!(array(&grid.data.cell, "region"), expected);

    let grid = read(&surface);
    let [temperatures, sides, regions] =
        ["temperature", "side", "region"].map(|name| array(&grid.data.cell, name));
    for (k, x) in middles(&grid, 4).into_iter().enumerate() {
        assert_abs_diff_eq!(temperatures[k], in_wall(x), epsilon = 1e-3);
        assert!((sides[k] == -1.0) == (x == 1.0) && sides[k] < 4.0);
        assert!(x == 1.0 || regions[k] == f64::from(x > 1.0));
    }
}

fn ball(radius: f64) -> Surface {
    Surface::sphere([0.0; 3], radius).unwrap()
}

/// With a Biot number of 1, the modes have μ = (k + ½) π, and hold the shares 6/μ⁴ of the heat.
#[test]
fn a_cooled_ball_has_lost_the_heat_of_its_series() {
    for end_time in [0.3, 1e-3] {
        let problem =
            Problem::new(ball(1.0), end_time).unwrap().material(material(2.0, 2.0)).initial_value(1.0);
        let balance = balance_of(&solved(&problem.default_condition(Condition::convection(2.0, 0.0)), 1e-4));
        let modes = (0..2000).map(|k| (f64::from(k) + 0.5) * PI);
        let lost =
            8.0 / 3.0 * PI * modes.map(|mu| -6.0 / mu.powi(4) * (-mu * mu * end_time).exp_m1()).sum::<f64>();
        assert_estimates(balance.stored(), -lost, 0.05 * lost);
        assert_estimates(balance.imbalance().unwrap(), 0.0, 0.05 * lost);
    }
}

#[test]
fn an_insulated_block_stores_the_heat_of_a_chip_behind_a_contact() {
    let chip = Region::new(Surface::cuboid([0.0, 0.0, 0.3], [1.0, 0.4, 0.5]).unwrap(), material(20.0, 3.0));
    let block = insulated(Surface::cuboid([0.0; 3], [1.0, 1.0, 0.5]).unwrap(), 0.2, material(1.0, 1.0));
    let block = block.regions([chip.source(100.0)]).unwrap().contact([Some(0), None], 20.0).unwrap();
    let (balance, energy) = (balance_of(&solved(&block, 0.1)), 100.0 * 0.08 * 0.2);
    assert_relative_eq!(balance.sources()[0], energy, max_relative = 1e-9);
    assert_estimates(balance.stored(), energy, 0.05 * energy);
    assert_eq!(balance.title(), "Heat balance from the start to the end time");
}

#[test]
fn elements_in_time_store_the_flux_into_a_cube() {
    let cube = insulated(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 0.2, material(1.0, 1.0));
    let run = Adaptive::new(&cube.condition([0], Condition::flux(5.0))).accuracy(0.02).time(Time::Elements);
    assert_estimates(balance_of(&run.last().unwrap().unwrap()).stored(), 1.0, 0.08);
}

#[test]
fn a_steady_solid_gives_off_its_sources_or_passes_its_heat_far_away() {
    let steady = |surface| Problem::steady(surface).material(material(2.0, 1.0)).dirichlet_value(1.0);
    let heated = balance_of(&solved(&steady(ball(1.0)).source(3.0), 1e-4));
    assert_estimates(heated.sides(), -4.0 * PI, 0.1);
    assert_estimates(heated.imbalance().unwrap(), 0.0, 0.1);

    let outside = balance_of(&solved(&steady(ball(1.0).complement()), 1e-4));
    assert_estimates(outside.stored(), 8.0 * PI, 0.2);
    assert!(outside.imbalance().is_none() && outside.rows()[1][0].contains("far away"));
}

/// The core is above 4 and the mantle below 2.1, in either dimension.
fn loose_core<D: Domain>(round: impl Fn(f64) -> D) -> Step<D> {
    let core = Region::new(round(0.5), material(5.0, 1.0)).source(12.0);
    let problem = Problem::steady(round(1.0)).material(material(1.0, 1.0)).dirichlet_value(0.0);
    solved(&problem.regions([core]).unwrap().contact([Some(0), None], 0.5).unwrap(), 1e-3)
}

#[test]
fn each_side_of_a_contact_is_drawn_with_its_own_temperature() {
    let check = |field: &Field| {
        let triangulation = field.triangulation();
        assert!(triangulation.regions().contains(&None) && triangulation.regions().contains(&Some(0)));
        for (triangle, region) in triangulation.triangles().iter().zip(triangulation.regions()) {
            let values = triangle.map(|vertex| field.temperatures(0)[vertex]);
            assert!(values.iter().all(|&u| if region.is_some() { u > 4.0 } else { u < 2.1 }), "{values:?}");
        }
    };
    let rod = loose_core(|radius| Boundary::circle([0.0; 2], radius).unwrap());
    let mut field = Field::new(rod.solution(), &Sampling::new().vertices(300)).unwrap();
    field.estimate(&rod.errors().unwrap()).unwrap();
    check(&field);
    assert!(field.errors(0).unwrap().iter().all(|&error| error < 0.01));

    let sampling = solid::Sampling::like(Sampling::new().vertices(300));
    check(solid::Field::new(loose_core(ball).solution(), &sampling).unwrap().slices()[0].field());
}
