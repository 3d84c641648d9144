//! Windows on the domain, views of small things, and readable units.

mod common;
#[path = "readers/page.rs"]
mod reader;

use std::f64::consts::PI;

use approx::assert_relative_eq;
use common::{last_step, plate, spot, spot_on_plate};
use heatbem::mesh::Location;
use heatbem::solid::{self, Surface};
use heatbem::{Adaptive, Boundary, Material, Point, Problem, Region};
use heatbem_report::solid::Plane;
use heatbem_report::{Error, Field, Report, Sampling, Triangulation, Units};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use reader::{has, html, texts};

/// Of the triangles whose region is `chosen`.
fn area(triangulation: &Triangulation, chosen: impl Fn(Option<usize>) -> bool) -> f64 {
    let of_triangle = |corners: &[usize; 3]| {
        let [a, b, c] = corners.map(|corner| triangulation.vertices()[corner]);
        0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
    };
    let triangles = triangulation.triangles().iter().zip(triangulation.regions());
    triangles.filter(|(_, region)| chosen(**region)).map(|(corners, _)| of_triangle(corners)).sum()
}

fn rectangle([low, high]: [Point; 2]) -> Boundary {
    Boundary::polygon(&[low, [high[0], low[1]], high, [low[0], high[1]]]).unwrap()
}

#[test]
fn a_window_shows_its_part_of_a_bounded_domain() {
    let step = last_step(&spot_on_plate(), 300);
    let hole = PI / 16.0;
    for (window, expected) in [
        ([[0.2, 0.2], [0.201, 0.202]], 2e-6),
        ([[-5.0, -5.0], [5.0, 5.0]], 2.0 - hole),
        // Along two sides, through the hole, and touching it from both sides.
        ([[0.0, 0.0], [1.2, 3.0]], 1.2 - hole / 2.0),
        ([[0.95, 0.25], [1.45, 0.75]], 0.25 - hole),
        ([[1.2, 0.5], [9.0, 9.0]], 0.4 - hole / 4.0),
    ] {
        let field = Field::new(step.solution(), &Sampling::new().times(vec![0.1]).window(window)).unwrap();
        let vertices = field.triangulation().vertices();
        assert_relative_eq!(area(field.triangulation(), |_| true), expected, max_relative = 0.02);
        assert!((200..700).contains(&vertices.len()), "{} vertices in {window:?}", vertices.len());
        for (&x, u) in vertices.iter().zip(field.temperatures(0)) {
            assert!((0..2).all(|k| window[0][k] - 1e-8 < x[k] && x[k] < window[1][k] + 1e-8));
            assert!((u - spot(0.1, x)).abs() < 0.01, "{u} at {x:?}");
        }
    }
}

#[test]
fn any_window_is_tiled_where_it_meets_the_domain_and_its_regions() {
    let material = Material::new(1.0, 1.0).unwrap();
    let layer = [[0.25, 0.0], [0.5, 1.0]];
    let regions = [rectangle(layer), Boundary::circle([1.75, 0.5], 0.125).unwrap()];
    let problem = Problem::new(plate(), 1.0).unwrap().material(material).dirichlet_value(1.0);
    let step = last_step(&problem.regions(regions.map(|shape| Region::new(shape, material))).unwrap(), 1);
    // Many edges fall on sides and interfaces, or touch circles.
    let coordinate = || prop_oneof![(-2..18).prop_map(|k| f64::from(k) / 8.0), -0.2..2.2f64];
    let config = ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let check = |[a, b, c, d]: [f64; 4]| {
        let [low, high] = [[a.min(b), 0.5 * c.min(d)], [a.max(b), 0.5 * c.max(d)]];
        const CELLS: usize = 100;
        let middle =
            |axis: usize, k: usize| low[axis] + (k as f64 + 0.5) / CELLS as f64 * (high[axis] - low[axis]);
        let middles = (0..CELLS * CELLS).map(|k| [middle(0, k / CELLS), middle(1, k % CELLS)]);
        let whole = (high[0] - low[0]) * (high[1] - low[1]);
        let boundary = step.solution().problem().boundary();
        let inside = middles.filter(|&x| boundary.locate(x) == Location::Inside).count();
        let expected = whole * inside as f64 / (CELLS * CELLS) as f64;
        match Field::new(step.solution(), &Sampling::new().times(vec![1.0]).vertices(100).window([low, high]))
        {
            Ok(field) => {
                let overlap = |k: usize| (high[k].min(layer[1][k]) - low[k].max(layer[0][k])).max(0.0);
                prop_assert!((area(field.triangulation(), |_| true) - expected).abs() < 0.02 * whole);
                prop_assert!(
                    (area(field.triangulation(), |region| region == Some(0)) - overlap(0) * overlap(1)).abs()
                        < 1e-7
                );
            }
            Err(error) => prop_assert!(matches!(error, Error::Window { .. }) && expected == 0.0, "{error}"),
        }
        Ok(())
    };
    TestRunner::new(config).run(&[coordinate(), coordinate(), coordinate(), coordinate()], check).unwrap();
}

#[test]
fn a_window_cuts_the_slices_of_a_solid() {
    let problem = solid::Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 0.1).unwrap();
    let step = Adaptive::new(&problem.dirichlet_value(1.0)).until(1).last().unwrap().unwrap();
    let sampling =
        heatbem_report::solid::Sampling::new().time_count(1).window([[0.8, 0.7, 0.0], [2.0, 1.0, 0.2]]);
    let field = heatbem_report::solid::Field::new(step.solution(), &sampling).unwrap();
    assert_eq!(field.slices()[0].plane(), Plane::Z(0.1));
    assert_relative_eq!(area(field.slices()[0].field().triangulation(), |_| true), 0.06, max_relative = 1e-6);
}

#[test]
fn a_cable_in_the_ground_gets_one_view_of_its_own_and_readable_units() {
    let layer = |radius| {
        Region::new(Boundary::circle([0.0, -1.0], radius).unwrap(), Material::new(1.0, 2e6).unwrap())
    };
    let soil = Problem::new(rectangle([[-5.0, -6.0], [5.0, 0.0]]), 604_800.0).unwrap();
    let problem = soil.material(Material::new(1.0, 2e6).unwrap()).initial_value(15.0).dirichlet_value(15.0);
    let step = last_step(&problem.regions([layer(0.015).source(1e4), layer(0.04)]).unwrap(), 100);
    let field = Field::new(step.solution(), &Sampling::new().times(vec![7200.0, 604_800.0])).unwrap();
    let report = Report::new("", &[], &step).field(&field).probes(&[[604_800.0, 0.015, -0.5, 20.0]]);

    let plain = texts(&html(&report));
    let views: Vec<_> = plain.iter().filter(|text| text.starts_with("Temperature near")).collect();
    assert_eq!(views, ["Temperature near R2"]);
    assert!(plain.iter().any(|text| text.contains("x from -0.12 to 0.12 and y from -1.12 to -0.88")));
    assert!(has(&plain, "t = 604800") && has(&plain, "time t"));

    let si = texts(&html(&report.units(Units::Si)));
    for text in ["t = 2 h", "t = 7 d", "time t (d)", "1 d", "x (m)", "x (mm)", "P1 (15, -500) mm"] {
        assert!(has(&si, text), "{text}");
    }
    assert!(!si.iter().any(|text| text.contains("604800")));
}
