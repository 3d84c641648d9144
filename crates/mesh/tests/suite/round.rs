//! Spheres and cylinders.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatbem_mesh::solid::vector::{add, distance, dot, norm, scaled, sub};
use heatbem_mesh::solid::{Error, Location, Point, Surface};

/// Points that fill the cube from −1 to 1 evenly.
fn scattered() -> impl Iterator<Item = Point> {
    (1..600).map(|k| [2.0f64, 3.0, 5.0].map(|prime| 2.0 * (f64::from(k) * prime.sqrt()).fract() - 1.0))
}

/// `signed` is the distance from the surface, negative inside. Points just off the surface lie between it and its triangles.
fn assert_has_distances(surface: &Surface, signed: impl Fn(Point) -> f64) {
    for point in scattered() {
        let nearest = surface.nearest(point);
        let foot = surface.point(nearest.triangle, nearest.at);
        assert!(
            (nearest.distance - signed(point).abs()).abs() < 1e-12 && signed(foot).abs() < 1e-12,
            "{point:?}"
        );
        assert!(matches!(surface.locate(foot), Location::On { .. }));
        for step in [-1e-3, -1e-9, 1e-9, 1e-3] {
            let beside = add(foot, scaled(sub(point, foot), step / nearest.distance));
            if signed(beside).abs() > 1e-11 {
                assert_eq!(surface.locate(beside) == Location::Inside, signed(beside) < 0.0, "{beside:?}");
            }
        }
    }
}

#[test]
fn a_ball_is_exact() {
    let centre = [0.1, -0.2, 0.05];
    let ball = Surface::sphere(centre, 0.7).unwrap();
    assert_relative_eq!(ball.area(), 4.0 * PI * 0.49, max_relative = 1e-13);
    assert_relative_eq!(ball.volume(), 4.0 / 3.0 * PI * 0.343, max_relative = 1e-13);
    assert_has_distances(&ball, |point| distance(point, centre) - 0.7);
    assert_has_distances(&ball.complement(), |point| 0.7 - distance(point, centre));
}

#[test]
fn a_slanted_cylinder_is_exact() {
    let axis = [2.0 / 7.0, 3.0 / 7.0, -6.0 / 7.0];
    let rod = Surface::cylinder(scaled(axis, -0.5), scaled(axis, 0.5), 0.4).unwrap();
    assert_relative_eq!(
        [0, 1, 2].map(|side| rod.side_area(side))[..],
        [0.8 * PI, 0.16 * PI, 0.16 * PI],
        max_relative = 1e-13
    );
    assert_relative_eq!(rod.volume(), 0.16 * PI, max_relative = 1e-13);
    assert_eq!([-0.5, 0.5].map(|end| rod.side_at(scaled(axis, end)).unwrap()), [1, 2]);
    let reach = axis.map(|share| 0.5 * share.abs() + 0.4 * (1.0 - share * share).sqrt());
    assert_relative_eq!(rod.bounding_box()[1][..], reach, max_relative = 1e-12);
    assert_has_distances(&rod, |point| {
        let along = dot(point, axis);
        let [radial, axial] = [norm(sub(point, scaled(axis, along))) - 0.4, along.abs() - 0.5];
        radial.max(0.0).hypot(axial.max(0.0)) + radial.max(axial).min(0.0)
    });
}

#[test]
fn a_hole_is_taken_off_and_may_not_bulge_out() {
    let cube = Surface::cuboid([-1.0; 3], [1.0; 3]).unwrap();
    let hollow = cube.with_holes(&[Surface::sphere([0.0; 3], 0.5).unwrap()]).unwrap();
    assert_relative_eq!(hollow.volume(), 8.0 - PI / 6.0, max_relative = 1e-13);
    let ball = Surface::sphere([0.0; 3], 1.0).unwrap();
    let towards = ball.point(0, [1.0 / 3.0; 2]);
    let hole = Surface::sphere(scaled(towards, 0.5001), 0.5).unwrap();
    assert!(matches!(ball.with_holes(&[hole]), Err(Error::Crossing { .. })));
}

#[test]
fn bad_sizes_are_refused() {
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Surface::sphere([0.0; 3], radius), Err(Error::BadRadius { .. })));
    }
    assert!(matches!(Surface::sphere([1e12, 0.0, 0.0], 1.0), Err(Error::BadSize { .. })));
    assert!(matches!(Surface::cylinder([1.0; 3], [1.0; 3], 1.0), Err(Error::BadAxis { .. })));
}
