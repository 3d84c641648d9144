//! Point location and nearest points.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use heatbem_mesh::{Boundary, Location, Outline};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn rays_through_vertices_count_once() {
    let diamond = Boundary::polygon(&[[1., 0.], [0., 1.], [-1., 0.], [0., -1.]]).unwrap();
    for boundary in [diamond, Boundary::circle([0.0; 2], 1.0).unwrap()] {
        assert_eq!(boundary.locate([0.0, 0.0]), Location::Inside);
        assert_eq!(boundary.locate([-1.0, 1.0]), Location::Outside);
        assert_eq!(boundary.locate([-1.0, -1.0]), Location::Outside);
        assert_eq!(boundary.locate([1.0, 0.0]), Location::On { side: 0, s: 0.0 });
    }
}

#[test]
fn far_and_undefined_points_have_an_answer() {
    let exterior = Boundary::exterior(vec![Outline::circle([0.0; 2], 1.0).unwrap()]).unwrap();
    assert_eq!(exterior.locate([1e300, 0.0]), Location::Inside);
    assert_eq!(exterior.nearest([1e300, 0.0]).distance, 1e300);
    assert_eq!(exterior.locate([0.0; 2]), Location::Outside);
    assert_abs_diff_eq!(exterior.nearest([0.0; 2]).distance, 1.0, epsilon = 1e-15);
    assert_eq!(exterior.locate([f64::NAN, 0.0]), Location::Outside);
    assert_eq!(exterior.nearest([f64::NAN, 0.0]).distance, f64::INFINITY);
}

#[test]
fn normals_leave_the_domain_in_either_orientation() {
    let reversed = |sign: f64| {
        let mut corners = SQUARE.map(|p| p.map(|x| 8.0 * x - 4.0));
        if sign < 0.0 {
            corners.reverse();
        }
        (Outline::polygon(&corners).unwrap(), Outline::curve(|s| ellipse(sign * s)).unwrap())
    };
    let mut all = boundaries();
    for (outer, hole) in [1.0, -1.0].map(reversed) {
        all.extend([&outer, &hole].map(|outline| Boundary::exterior(vec![outline.clone()]).unwrap()));
        all.push(Boundary::interior(outer, vec![hole]).unwrap());
    }
    for boundary in all {
        for (side, s) in (0..boundary.side_count()).flat_map(|side| [0.1, 0.5, 0.83].map(|s| (side, s))) {
            let (point, normal) = (boundary.point(side, s), boundary.normal(side, s));
            let moved =
                |step: f64| [0, 1].map(|axis| point[axis] + step * boundary.diameter() * normal[axis]);
            assert_eq!(boundary.locate(moved(1e-9)), Location::Outside);
            assert_eq!(boundary.locate(moved(-1e-9)), Location::Inside);
            let Location::On { side: found, s: at } = boundary.locate(point) else { panic!("not on {side}") };
            assert!(found == side && (at - s).abs() < 1e-10);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn an_annulus_is_located_exactly(
        s in 0.001..0.999f64,
        digits in 0.0..11.0f64,
        (side, outwards) in (0..2usize, any::<bool>()),
        size in prop::sample::select(vec![1e-5, 1.0, 1e40]),
    ) {
        let radii = [2.0 * size, size];
        let [outer, hole] = radii.map(|radius| Outline::circle([0.0; 2], radius).unwrap());
        let boundary = Boundary::interior(outer, vec![hole]).unwrap();
        let gap = size * (0.4 * 10f64.powf(-digits) + 1e-11);
        let point = polar(|_| radii[side] + if outwards { gap } else { -gap })(s);
        let expected = if outwards == (side == 1) { Location::Inside } else { Location::Outside };
        assert_eq!(boundary.locate(point), expected);
        let nearest = boundary.nearest(point);
        assert_eq!(nearest.side, side);
        assert_abs_diff_eq!(nearest.distance, gap, epsilon = 2e-15 * size);
        assert_abs_diff_eq!(nearest.s, s, epsilon = 1e-14);
    }

    #[test]
    fn no_sample_is_nearer_than_the_nearest_point(boundary in any_boundary(), at in [-0.3..1.3f64, -0.3..1.3]) {
        let [low, high] = boundary.bounding_box();
        let point = [0, 1].map(|axis| low[axis] + at[axis] * (high[axis] - low[axis]));
        let nearest = boundary.nearest(point);
        let tolerance = 1e-10 * boundary.diameter();
        assert_abs_diff_eq!(distance(point, boundary.point(nearest.side, nearest.s)), nearest.distance, epsilon = tolerance);
        for side in 0..boundary.side_count() {
            let sample = |k: u16| distance(point, boundary.point(side, f64::from(k) / 500.0));
            assert!((0..=500).all(|k| sample(k) >= nearest.distance - tolerance));
        }
    }

    #[test]
    fn a_star_is_located_by_its_winding_number(radii in prop::collection::vec(0.1..1.0f64, 3..60), point in [-1.0..1.0f64, -1.0..1.0]) {
        let n = radii.len();
        let vertices: Vec<_> = (0..n).map(|k| polar(|_| radii[k])(k as f64 / n as f64)).collect();
        let direction = |k: usize| (vertices[k % n][1] - point[1]).atan2(vertices[k % n][0] - point[0]) / TAU;
        let winding: f64 = (0..n).map(|k| (direction(k) - direction(k + 1)).round()).sum();
        let expected = if winding == 0.0 { Location::Outside } else { Location::Inside };
        assert_eq!(Boundary::polygon(&vertices).unwrap().locate(point), expected);
    }
}
