//! Regions with straight sides.

use std::f64::consts::TAU;

use heatbem_mesh::{Boundary, Origin, Outline, Partition, Point};

use super::{block, corners, layout, polygon};
use crate::support::{rectangle, square};

#[test]
fn without_regions_the_skeleton_is_the_boundary() {
    assert_eq!(Partition::new(&square(), &[]).unwrap().skeleton(), &square());
    assert_eq!(layout(&square(), &[]), [(None, 4)]);
}

#[test]
fn a_chip_cuts_the_side_that_it_touches() {
    let (board, chip) = (rectangle(0.02, 0.005), [block([0.006, 0.004], [0.011, 0.005])]);
    assert_eq!(layout(&board, &chip), [(None, 8), (Some(0), 4)]);
    let partition = Partition::new(&board, &chip).unwrap();
    let Origin::Side { side: 2, s } = partition.origin(8) else { panic!("{:?}", partition.origin(8)) };
    assert!((s[0] - 0.45).abs() < 1e-15 && (s[1] - 0.7).abs() < 1e-15);
    assert_eq!(partition.skeleton().point(8, 0.0), [0.011, 0.005]);
}

/// Case 2 of ISO 10211: concrete, wood and aluminium round an insulation.
pub fn roof() -> (Boundary, Vec<Boundary>) {
    let aluminium = polygon(&[
        [0.0, 0.0],
        [0.5, 0.0],
        [0.5, 0.0015],
        [0.0015, 0.0015],
        [0.0015, 0.035],
        [0.015, 0.035],
        [0.015, 0.0365],
        [0.0, 0.0365],
    ]);
    let (concrete, wood) = (block([0.0, 0.0415], [0.5, 0.0475]), block([0.0, 0.0365], [0.015, 0.0415]));
    (rectangle(0.5, 0.0475), vec![concrete, wood, aluminium])
}

#[test]
fn the_roof_of_iso_10211_has_its_t_junctions() {
    let (domain, regions) = roof();
    assert_eq!(layout(&domain, &regions), [(None, 7), (Some(0), 5), (Some(1), 4), (Some(2), 8)]);
}

#[test]
fn layers_may_be_small_or_thin() {
    let layer = block([0.0, 0.0], [3.3e-5, 2e-5]);
    assert_eq!(layout(&rectangle(9.9e-5, 2e-5), &[layer]), [(None, 4), (Some(0), 4)]);
    let foil = block([0.0, 0.5], [1.0, 0.5 + 1e-8]);
    assert_eq!(layout(&square(), &[foil]), [(None, 4), (None, 4), (Some(0), 4)]);
}

#[test]
fn regions_may_cover_the_domain() {
    assert_eq!(layout(&square(), &[square()]), [(Some(0), 4)]);
    let quarters =
        [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5], [0.5, 0.5]].map(|low| block(low, low.map(|x| x + 0.5)));
    assert_eq!(layout(&square(), &quarters), [0, 1, 2, 3].map(|region| (Some(region), 4)));
    let checkerboard = [quarters[0].clone(), quarters[3].clone()];
    assert_eq!(layout(&square(), &checkerboard), [(None, 4), (None, 4), (Some(0), 4), (Some(1), 4)]);
}

#[test]
fn the_innermost_region_holds_in_any_order() {
    let (outer, corner) = (block([0.1, 0.1], [0.9, 0.9]), block([0.1, 0.1], [0.5, 0.5]));
    let regions = [block([0.2, 0.2], [0.3, 0.3]), outer.clone(), corner];
    assert_eq!(layout(&square(), &regions), [(None, 10), (Some(0), 4), (Some(1), 6), (Some(2), 8)]);
    let band = block([0.1, 0.4], [0.9, 0.6]);
    assert_eq!(layout(&square(), &[outer, band]), [(None, 12), (Some(0), 4), (Some(0), 4), (Some(1), 4)]);
}

#[test]
fn a_region_may_have_a_hole_or_border_one() {
    let outline = |low, high| Outline::polygon(&corners([low; 2], [high; 2])).unwrap();
    let frame = [Boundary::interior(outline(0.2, 0.8), vec![outline(0.4, 0.6)]).unwrap()];
    assert_eq!(layout(&square(), &frame), [(None, 8), (None, 4), (Some(0), 8)]);
    let pierced = Boundary::interior(outline(0.0, 1.0), vec![outline(0.4, 0.6)]).unwrap();
    assert_eq!(layout(&pierced, &frame), [(None, 8), (Some(0), 8)]);
    assert_eq!(layout(&pierced, &[block([0.4, 0.4], [0.8, 0.6])]), [(None, 10), (Some(0), 4)]);
}

#[test]
fn rounded_vertices_snap_to_a_slanted_side() {
    let triangle = polygon(&[[0.0, 0.0], [3.0, 0.0], [0.0, 1.0]]);
    for y in [0.666_666_666_6, 2.0 / 3.0, 0.666_666_667] {
        let tip = polygon(&[[1.0, 1e-10], [3.000_000_001, 0.0], [1.0, y]]);
        assert_eq!(layout(&triangle, &[tip]), [(None, 4), (Some(0), 3)]);
    }
    let on_map = |points: [Point; 3]| polygon(&points.map(|[x, y]| [5e5 + 0.1 * x, 5e6 + 0.1 * y]));
    let tip = on_map([[1.0, 0.0], [3.0, 0.0], [1.0, 2.0 / 3.0]]);
    let partition = Partition::new(&on_map([[0.0, 0.0], [3.0, 0.0], [0.0, 1.0]]), &[tip]).unwrap();
    assert_eq!(partition.skeleton().side_count(), 7);
}

#[test]
fn vertices_along_the_boundary_or_close_together_start_no_side() {
    let half = polygon(&[
        [0.0, 0.0],
        [0.2, 0.0],
        [0.5, 0.0],
        [0.5, 1.0],
        [0.5 - 1e-12, 1.0],
        [0.0, 1.0],
        [0.0, 0.3],
    ]);
    assert_eq!(layout(&square(), &[half]), [(None, 4), (Some(0), 4)]);
}

#[test]
fn regions_of_many_sides_share_them() {
    let count = 10_000;
    let on_circle = |k: usize| [(TAU * k as f64 / count as f64).cos(), (TAU * k as f64 / count as f64).sin()];
    let rim: Vec<Point> = (0..count).map(on_circle).collect();
    let regions = [polygon(&rim[..=count / 2]), polygon(&rim)];
    let partition = Partition::new(&block([-2.0; 2], [2.0; 2]), &regions).unwrap();
    let sides: Vec<_> = partition.subdomains().iter().map(|subdomain| subdomain.sides().len()).collect();
    assert_eq!(sides, [count + 4, count / 2 + 1, count / 2 + 1]);
}
