//! Surfaces of curved cells and of many facets, and the patches that stand in for them.

use std::f64::consts::{PI, TAU};

use heatbem::mesh::solid::vector::{distance, norm, scaled};
use heatbem::mesh::solid::{Error, Partition};
use heatbem::solid::{Problem, Region, Surface};
use heatbem::{Adaptive, Condition, Datum, Material, Stop};

use super::{assert_solves, finish};
use crate::study::shapes::{ball_of_cells, nodes_of_ball, of_nodes, plate_with_bores};

fn unit_material() -> Material {
    Material::new(1.0, 1.0).unwrap()
}

/// The largest distance from the unit sphere, at some points of each triangle.
fn off_sphere(surface: &Surface) -> f64 {
    let places = [[0.1, 0.1], [0.3, 0.4], [0.7, 0.1], [0.13, 0.0], [0.37, 0.63]];
    let points = (0..surface.len()).flat_map(|triangle| places.map(|at| surface.point(triangle, at)));
    points.map(|point| (norm(point) - 1.0).abs()).fold(0.0, f64::max)
}

#[test]
fn cells_of_the_order_p_miss_a_sphere_like_h_to_the_p_plus_one_and_say_so() {
    for order in 2..=5 {
        let [coarse, fine] = [3, 4].map(|halvings| ball_of_cells(1.0, order, halvings));
        let rate = (off_sphere(&coarse) / off_sphere(&fine)).log2();
        assert!((order as f64 + 0.6..order as f64 + 2.3).contains(&rate), "order {order}: {rate}");
        // The volume shows the mean distance.
        let missed = (coarse.volume() - 4.0 / 3.0 * PI).abs() / (4.0 * PI);
        let doubt = coarse.mean_doubt();
        assert!(
            missed <= doubt && doubt <= 30.0 * off_sphere(&coarse),
            "order {order}: {missed:e} and {doubt:e}"
        );
    }
}

/// The temperature of a cooled ball with a Biot number of 1.
fn cooled_ball([t, x, y, z]: [f64; 4]) -> f64 {
    let r = norm([x, y, z]).max(1e-9);
    let term = |mu: f64| 2.0 * mu.sin() / mu * (mu * r).sin() / (mu * r) * (-mu * mu * t).exp();
    (0..40).map(|k| term((f64::from(k) + 0.5) * PI)).sum()
}

fn cooled(surface: Surface) -> Problem {
    let problem = Problem::new(surface, 0.5).unwrap().material(unit_material());
    problem.initial_value(1.0).default_condition(Condition::convection(1.0, 0.0))
}

#[test]
fn the_error_of_coarse_cells_is_in_the_estimate_and_no_run_claims_less() {
    let probes = [[0.1, 0.0, 0.0, 0.0], [0.5, 0.6, 0.0, 0.79], [0.5, 0.0, 0.0, 1.0]];
    let coarse = cooled(ball_of_cells(1.0, 2, 2));
    assert_solves(&coarse, &probes, 2e-2, cooled_ball);
    assert_solves(&cooled(ball_of_cells(1.0, 5, 3)), &probes, 3e-5, cooled_ball);

    let last = Adaptive::new(&coarse).probes(probes).accuracy(1e-5).field(false).last().unwrap().unwrap();
    assert!(matches!(last.stop(), Some(Stop::Noise | Stop::Stalled)), "{:?}", last.stop());
    for probe @ [t, x, y, z] in probes {
        let off = (last.solution().temperature(t, [x, y, z]).unwrap() - cooled_ball(probe)).abs();
        assert!(off <= last.errors().unwrap().temperature(t, [x, y, z]).unwrap(), "{probe:?}: {off:e}");
    }
}

/// An error that falls exponentially with the degree takes unknowns like the square of the digits.
#[test]
fn on_a_sphere_a_shell_and_a_cylinder_the_unknowns_grow_with_a_power_of_the_digits() {
    let ball = |radius: f64| Surface::sphere([0.0; 3], radius).unwrap();
    let exact = |[_, x, y, z]: [f64; 4]| distance([x, y, z], [1.2, 0.9, 1.5]).recip();
    let rod = Surface::cylinder([0.0, 0.0, -0.7], [0.0, 0.0, 0.7], 0.8).unwrap();
    for surface in [ball(1.0), ball(1.0).with_holes(&[ball(0.4)]).unwrap(), rod] {
        let data = Datum::in_space(move |t, [x, y, z]| exact([t, x, y, z]));
        let problem = Problem::steady(surface).default_condition(Condition::temperature(data));
        let probes = [[1.0, 0.3, 0.4, 0.5], [1.0, 0.7, 0.1, 0.1]];
        let [rough, fine] = [1e-3, 1e-6]
            .map(|accuracy| assert_solves(&problem, &probes, accuracy, exact).solution().size().unknowns);
        // At a fixed degree 2 it would be a hundred times as many.
        assert!(rough < fine && fine < 16 * rough, "{rough}, then {fine}");
    }
}

#[test]
fn the_patches_of_a_part_follow_its_shape_and_not_its_facets() {
    let counts = [48, 192, 768].map(|flats| {
        let plate = plate_with_bores([2, 1], 0.5, 0.25, flats);
        let partition = Partition::whole(&plate).simplified(2e-3);
        let mut area = 0.0;
        for patch in partition.patches() {
            area += patch.chart.area();
            for at in [[0.2, 0.3], [0.55, 0.9], [0.0, 0.41], [0.77, 0.0]] {
                let off = plate.nearest(patch.chart.point(at)).distance;
                assert!(
                    off <= 2.0 * patch.deviation.of_fit + 1e-12 && off <= 3e-3,
                    "{flats} flats: off by {off:e}"
                );
            }
        }
        assert!((area / plate.area() - 1.0).abs() < 5e-4, "{flats} flats: {area} for {}", plate.area());
        partition.patches().len()
    });
    assert!(counts.iter().all(|&count| count < 90), "{counts:?}");
}

#[test]
fn without_a_tolerance_the_patches_are_the_facets_themselves() {
    for (squares, flats) in [([1, 1], 8), ([3, 2], 16), ([2, 2], 40)] {
        let plate = plate_with_bores(squares, 0.3, 0.45, flats);
        let partition = Partition::whole(&plate);
        let area: f64 = partition.patches().iter().map(|patch| patch.chart.area()).sum();
        let volume: f64 = partition.patches().iter().map(|patch| patch.chart.cone_volume([0.0; 3])).sum();
        let bore = 0.5 * flats as f64 * 0.45f64.powi(2) * (TAU / flats as f64).sin();
        assert!((volume - 0.3 * (1.0 - bore) * (squares[0] * squares[1]) as f64).abs() < 1e-9, "{volume}");
        assert!((area - plate.area()).abs() < 1e-9 && partition.patches().len() < plate.len());
    }
}

/// With insulated faces the plate is a problem of the plane, which has the polygon exactly.
#[test]
fn a_bore_of_facets_has_the_temperature_of_its_polygon() {
    use heatbem::{Boundary, Outline};
    const FLATS: usize = 40;
    let corner = |k: usize| TAU * k as f64 / FLATS as f64;
    let bore: Vec<[f64; 2]> =
        (0..FLATS).map(|k| [0.5 + 0.25 * corner(k).cos(), 0.5 + 0.25 * corner(k).sin()]).collect();
    let square = Outline::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
    let section = Boundary::interior(square, vec![Outline::polygon(&bore).unwrap()]).unwrap();
    let in_plane = heatbem::Problem::new(section, 0.1).unwrap().material(unit_material()).initial_value(1.0);
    let in_plane =
        in_plane.default_condition(Condition::convection(5.0, 0.0)).condition(0..4, Condition::insulated());
    // Within, at a corner of the bore, and on one of its flats.
    let middle = [0, 1].map(|axis| bore[3][axis].midpoint(bore[4][axis]));
    let points = [[0.1, 0.2], bore[7], middle].map(|[x, y]| [0.1, x, y]);
    let truth = finish(Adaptive::new(&in_plane).probes(points).accuracy(1e-6));

    let plate = plate_with_bores([1, 1], 0.5, 0.25, FLATS);
    let side = plate.side_at([middle[0], middle[1], 0.25]).unwrap();
    let problem = Problem::new(plate, 0.1).unwrap().material(unit_material()).initial_value(1.0);
    let problem =
        problem.default_condition(Condition::insulated()).condition([side], Condition::convection(5.0, 0.0));
    let exact = |[t, x, y, _]: [f64; 4]| truth.solution().temperature(t, [x, y]).unwrap();
    let probes = [0, 1, 2].map(|k| [0.1, points[k][1], points[k][2], 0.25 * k as f64]);
    let [rough, fine] = [2e-2, 1e-3]
        .map(|accuracy| assert_solves(&problem, &probes, accuracy, exact).solution().size().elements);
    assert!(rough < fine, "{rough}, then {fine}");
}

#[test]
fn bodies_that_share_cells_are_regions_that_touch() {
    // The upper half of a ball, closed by the flat cells of its equator, and the whole ball.
    let all = nodes_of_ball(1.0, 4, 2);
    let upper: Vec<_> = all.iter().filter(|nodes| nodes.iter().all(|node| node[2] >= 0.0)).cloned().collect();
    let flattened = |nodes: &Vec<[f64; 3]>| {
        // The angle from the pole becomes the radius.
        let flat =
            |&[x, y, z]: &[f64; 3]| scaled([x, y, 0.0], z.acos() / (0.5 * PI) / x.hypot(y).max(1e-300));
        nodes.iter().map(|node| if node[2] == 0.0 { *node } else { flat(node) }).collect()
    };
    let half = of_nodes(4, &[upper.clone(), upper.iter().map(flattened).collect()].concat()).unwrap();
    let problem = cooled(of_nodes(4, &all).unwrap()).regions([Region::new(half, unit_material())]).unwrap();
    for part in problem.partition().subdomains() {
        assert!((part.volume() - 2.0 / 3.0 * PI).abs() < 1e-3, "{part:?}");
    }
    assert_solves(
        &problem,
        &[[0.1, 0.0, 0.0, 0.5], [0.5, 0.3, 0.0, 0.0], [0.5, 0.0, 0.6, -0.7]],
        3e-3,
        cooled_ball,
    );
}

#[test]
fn a_folded_cell_is_refused_with_its_place() {
    let mut nodes = nodes_of_ball(1.0, 3, 1);
    let [corner, middle] = [nodes[0][0], nodes[0][9]];
    nodes[0][9] = [0, 1, 2].map(|axis| 2.5 * corner[axis] - 1.5 * middle[axis]);
    let Err(Error::Folded { near, .. }) = of_nodes(3, &nodes) else { panic!("it is accepted") };
    assert!(distance(near, middle) < 1.5, "{near:?}");
}
