use std::f64::consts::{PI, TAU};

use heatbem::Outline;
use heatbem::mesh::Location;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::polyline::{along_and_across, distance};

/// Triangulates, checks all that must hold of any triangulation, and gives it with its area.
fn checked(boundary: &Boundary, plan: &Plan) -> (Triangulation, f64) {
    let triangulation = Triangulation::new(&Partition::whole(boundary), std::slice::from_ref(plan)).unwrap();
    let vertices = triangulation.vertices();
    let mut area = 0.0;
    for &[a, b, c] in triangulation.triangles() {
        let height = along_and_across([vertices[a], vertices[b]], vertices[c])[1];
        assert!(height > 0.0, "a triangle is flat or clockwise");
        area += 0.5 * distance(vertices[a], vertices[b]) * height;
    }
    assert!(vertices.iter().all(|&x| !matches!(boundary.locate(x), Location::Outside)));

    let on_window =
        |x: Point| plan.window.iter().flatten().any(|corner| x[0] == corner[0] || x[1] == corner[1]);
    for &[from, _] in triangulation.outer_edges() {
        assert!(on_window(vertices[from]) || matches!(boundary.locate(vertices[from]), Location::On { .. }));
    }
    assert!((0..boundary.side_count()).all(|side| vertices.contains(&boundary.point(side, 0.0))));

    // Euler's formula counts the holes.
    let faces = triangulation.triangles().len();
    let edges = (3 * faces + triangulation.outer_edges().len()) / 2;
    let holes = boundary.outlines().count() - usize::from(!boundary.is_exterior());
    assert_eq!(vertices.len() + faces + holes, edges + 1);

    // One row of the layer has at most three vertices for each of the rim.
    let bound = 4 * triangulation.outer_edges().len() + 13 * plan.vertices / 12;
    assert!(vertices.len() <= bound, "{} vertices", vertices.len());
    (triangulation, area)
}

fn plan(vertices: usize, diffusion_length: f64) -> Plan {
    Plan { vertices, diffusion_lengths: [diffusion_length, 6.0 * diffusion_length], window: None }
}

fn rectangle([x, y]: Point, [width, height]: [f64; 2]) -> Outline {
    Outline::polygon(&[[x, y], [x + width, y], [x + width, y + height], [x, y + height]]).unwrap()
}

fn shoelace(corners: &[Point]) -> f64 {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    edges.map(|(&a, &b)| 0.5 * distance(a, b) * along_and_across([a, b], corners[0])[1]).sum::<f64>().abs()
}

#[test]
fn a_plate_with_a_hole_is_tiled_at_any_scale_and_offset() {
    for (size, origin) in
        [(1.0, [0.0; 2]), (1e-5, [0.0; 2]), (30.0, [512_345.6, 5_412_345.7]), (1e-25, [0.0; 2])]
    {
        let hole = Outline::circle([origin[0] + 1.2 * size, origin[1] + 0.5 * size], 0.25 * size).unwrap();
        let boundary = Boundary::interior(rectangle(origin, [2.0 * size, size]), vec![hole]).unwrap();
        for (vertices, depth) in [(300, 1.0), (300, 1e-3), (4000, 1e-2)] {
            let (triangulation, area) = checked(&boundary, &plan(vertices, depth * size));
            approx::assert_relative_eq!(area / size / size, 2.0 - PI / 16.0, max_relative = 1e-3);
            assert!((vertices..vertices * 5 / 4).contains(&triangulation.vertices().len()));
        }
    }
}

#[test]
fn a_thin_boundary_layer_gets_vertices() {
    let boundary = Boundary::interior(rectangle([0.0; 2], [1.0; 2]), vec![]).unwrap();
    let (triangulation, _) = checked(&boundary, &plan(300, 1e-3));
    let in_layer = |x: &&Point| (1e-4..2e-3).contains(&boundary.nearest(**x).distance);
    assert!(triangulation.vertices().iter().filter(in_layer).count() >= triangulation.outer_edges().len());
}

#[test]
fn a_thin_airfoil_is_tiled_inside_and_outside() {
    let angles = (0..400).map(|k| TAU * f64::from(k) / 400.0);
    let foil = |a: f64| [0.5 + 0.5 * a.cos(), 0.01 * a.sin() * (1.0 - a.cos()) + 0.05 * a.sin().powi(2)];
    let corners: Vec<_> = angles.map(foil).collect();

    let (inside, area) = checked(&Boundary::polygon(&corners).unwrap(), &plan(300, 0.01));
    approx::assert_relative_eq!(area, shoelace(&corners), max_relative = 1e-10);
    assert!(inside.vertices().len() >= inside.outer_edges().len() + 100);

    let exterior = Boundary::exterior(vec![Outline::polygon(&corners).unwrap()]).unwrap();
    let (_, area) = checked(&exterior, &Plan { window: Some([[-1.0; 2], [2.0, 1.0]]), ..plan(300, 0.01) });
    approx::assert_relative_eq!(area, 6.0 - shoelace(&corners), max_relative = 1e-10);
}

#[test]
fn chords_keep_clear_of_holes_that_nearly_touch_a_curved_rim() {
    // The small hole fits between the rim and a chord of it.
    for (radius, gap) in [(0.5, 1e-7), (1e-4, 1e-5), (0.999, 5e-4)] {
        let centre = [0.3f64.cos(), 0.3f64.sin()].map(|x| x * (1.0 - radius - gap));
        let hole = Outline::circle(centre, radius).unwrap();
        let boundary = Boundary::interior(Outline::circle([0.0; 2], 1.0).unwrap(), vec![hole]).unwrap();
        let (_, area) = checked(&boundary, &plan(100, 1.0));
        approx::assert_abs_diff_eq!(area, PI * (1.0 - radius * radius), epsilon = 0.02);
    }
}

#[test]
fn a_wavy_curve_is_followed_even_if_one_vertex_is_asked_for() {
    let radius = |s: f64| 1.0 + 0.3 * (8.0 * TAU * s).cos();
    let flower = Outline::curve(|s| [radius(s) * (TAU * s).cos(), radius(s) * (TAU * s).sin()]).unwrap();
    let boundary = Boundary::interior(flower, vec![]).unwrap();
    let (triangulation, area) = checked(&boundary, &plan(1, 0.01));
    // The lens between a chord and its arc has 2/3 of the area of its box, whose height the rim bounds.
    let lens = |edge: &[usize; 2]| {
        let length = distance(triangulation.vertices()[edge[0]], triangulation.vertices()[edge[1]]);
        2.0 / 3.0 * length * (0.025 * length).max(5e-4 * boundary.diameter())
    };
    assert!((area - PI * 1.045).abs() < triangulation.outer_edges().iter().map(lens).sum());
}

#[test]
fn subdomains_meet_in_the_same_vertices_and_have_layers_of_their_own() {
    // The hole fits between the interface and a chord of it, which both faces then have to bisect.
    let hole = Outline::circle([0.3f64.cos(), 0.3f64.sin()].map(|x| x * (1.0 + 1.1e-4)), 1e-4).unwrap();
    let boundary = Boundary::interior(rectangle([-2.0; 2], [4.0; 2]), vec![hole]).unwrap();
    let disk = Boundary::circle([0.0; 2], 1.0).unwrap();
    let partition = Partition::new(&boundary, std::slice::from_ref(&disk)).unwrap();
    let triangulation = Triangulation::new(&partition, &[plan(100, 1.0), plan(400, 1e-3)]).unwrap();

    let [outside, inside] = [None, Some(0)].map(|region| {
        let own =
            triangulation.triangles().iter().zip(triangulation.regions()).filter(|own| *own.1 == region);
        let vertices: std::collections::BTreeSet<usize> = own.flat_map(|own| *own.0).collect();
        vertices.into_iter().map(|vertex| triangulation.vertices()[vertex]).collect::<Vec<_>>()
    });
    let depth = |x: &Point| 1.0 - x[0].hypot(x[1]);
    assert!(outside.iter().all(|x| depth(x) < 1e-12) && inside.iter().all(|x| depth(x) > -1e-12));
    let [first, second] =
        [&outside, &inside].map(|all| all.iter().filter(|x| depth(x).abs() < 1e-12).collect::<Vec<_>>());
    assert_eq!(first.len(), second.len());
    assert!(first.iter().all(|&&a| second.iter().any(|&&b| distance(a, b) < 1e-12)));
    let in_layer = |all: &[Point]| all.iter().filter(|x| (4e-4..1e-2).contains(&depth(x).abs())).count();
    assert!(in_layer(&inside) > 100 && in_layer(&outside) < 20);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_star_shaped_polygon_is_tiled(
        radii in prop::collection::vec(0.02..1.0f64, 3..80),
        squeeze in -3.0..0.0f64,
        turn in prop_oneof![Just(TAU), Just(-TAU)],
        vertices in 1..600usize,
        depth in -8.0..1.0f64,
        exterior: bool,
    ) {
        let corner = |(k, radius): (usize, &f64)| {
            let angle = turn * k as f64 / radii.len() as f64;
            [radius * angle.cos(), radius * angle.sin() * 10f64.powf(squeeze)]
        };
        let corners: Vec<_> = radii.iter().enumerate().map(corner).collect();
        let (outline, plan) = (Outline::polygon(&corners).unwrap(), plan(vertices, 10f64.powf(depth)));
        let enclosed = if exterior {
            let plan = Plan { window: Some([[-2.0; 2], [2.0; 2]]), ..plan };
            16.0 - checked(&Boundary::exterior(vec![outline]).unwrap(), &plan).1
        } else {
            checked(&Boundary::interior(outline, vec![]).unwrap(), &plan).1
        };
        prop_assert!((enclosed - shoelace(&corners)).abs() < 1e-11);
    }
}
