//! Curved sides against their closed forms.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use heatbem_mesh::{Boundary, Error, Mesh, Outline, Point, Span};
use proptest::prelude::*;

use crate::support::*;

fn parameters() -> impl Iterator<Item = f64> {
    (0..=999).map(|k| f64::from(k) / 999.0)
}

fn largest_error(boundary: &Boundary, curve: impl Fn(f64) -> Point) -> f64 {
    parameters().map(|s| distance(boundary.point(0, s), curve(s))).fold(0.0, f64::max)
}

fn piece_count(boundary: &Boundary) -> usize {
    Mesh::new(boundary, 1.0).unwrap().frame().arcs(Span::whole(0)).len()
}

fn triangle(s: f64) -> Point {
    let corners = [[0.0, 0.0], [1.0, 0.1], [0.3, 1.0], [0.0, 0.0]];
    let k = (3.0 * s).min(2.0) as usize;
    [0, 1].map(|axis| corners[k][axis] + (3.0 * s - k as f64) * (corners[k + 1][axis] - corners[k][axis]))
}

#[test]
fn circles_are_exact_to_rounding() {
    for radius in [1e-50, 1e-5, 1.0, 1e50] {
        let circle = Boundary::circle([0.0; 2], radius).unwrap();
        assert!(largest_error(&circle, polar(|_| radius)) < 1.5e-15 * radius);
        assert!(parameters().all(|s| distance(circle.normal(0, s), polar(|_| 1.0)(s)) < 3e-15));
        assert_relative_eq!(circle.side_length(0), TAU * radius, epsilon = 0.0);
        assert_eq!(circle.bounding_box(), [[-radius; 2], [radius; 2]]);
        assert_eq!(piece_count(&circle), 16);
    }
}

#[test]
fn an_ellipse_has_its_length_normals_and_box() {
    let shifted = |s: f64| ellipse(s + 0.123);
    let boundary = inside(Outline::curve(shifted).unwrap());
    assert!(largest_error(&boundary, shifted) < 3e-14);
    // The trapezoidal rule converges exponentially on a periodic function.
    let speed = |k: u8| distance([0.0; 2], ellipse(f64::from(k) / 64.0));
    assert_relative_eq!(
        boundary.side_length(0),
        TAU * (0..64).map(speed).sum::<f64>() / 64.0,
        max_relative = 1e-14
    );
    for s in parameters() {
        let [x, y] = shifted(s);
        let gradient = [x / 2.25, y].map(|c| c / (x / 2.25).hypot(y));
        assert!(distance(boundary.normal(0, s), gradient) < 1e-12);
    }
    let [low, high] = boundary.bounding_box();
    assert!(distance(low, [-1.5, -1.0]) < 1e-14 && distance(high, [1.5, 1.0]) < 1e-14);
    assert!(piece_count(&boundary) <= 64);
}

#[test]
fn a_curve_is_resolved_at_any_scale_and_offset() {
    let flower = polar(|angle| 1.0 + 0.3 * (7.0 * angle).cos());
    let pieces = piece_count(&inside(Outline::curve(&flower).unwrap()));
    for (size, offset) in [(1e-50, 0.0), (1e-5, 0.0), (1e50, 0.0), (40.0, 5e6), (0.01, 5e6)] {
        let curve = |s| flower(s).map(|x| offset + size * x);
        let boundary = inside(Outline::curve(curve).unwrap());
        assert!(largest_error(&boundary, curve) < 4e-14 * size + 2e-15 * offset, "{size} {offset}");
        assert!(piece_count(&boundary) <= pieces + pieces / 4);
    }
}

#[test]
fn kinks_cusps_and_stops_end_in_tiny_pieces() {
    let astroid = |s: f64| [(TAU * s + 0.4).cos().powi(3), (TAU * s + 0.4).sin().powi(3)];
    let cardioid = polar(|angle| 1.0 - (angle - 1.0).cos());
    let stopping = |s: f64| polar(|_| 1.0)(s * s * (3.0 - 2.0 * s));
    let rushing = |s: f64| polar(|_| 1.0)(s.sqrt());
    let cases: [(&dyn Fn(f64) -> Point, f64); 5] = [
        (&triangle, 1f64.hypot(0.1) + 0.7f64.hypot(0.9) + 0.3f64.hypot(1.0)),
        (&astroid, 6.0),
        (&cardioid, 8.0),
        (&stopping, TAU),
        (&rushing, TAU),
    ];
    for (curve, length) in cases {
        for (offset, tolerance) in [(0.0, 1e-11), (5e5, 1e-7)] {
            let shifted = |s| curve(s).map(|x| x + offset);
            let boundary = inside(Outline::curve(shifted).unwrap());
            assert!(largest_error(&boundary, shifted) < tolerance);
            assert_relative_eq!(boundary.side_length(0), length, max_relative = tolerance);
            assert!(piece_count(&boundary) < 1000 && boundary.orientation(0) == 1.0);
            assert_sound(&Mesh::new(&boundary, 1.0).unwrap());
        }
    }
}

#[test]
fn a_superellipse_may_have_infinite_speed() {
    let curve = |s: f64| [(TAU * s).cos(), (TAU * s).sin()].map(|x| x.signum() * x.abs().sqrt());
    let boundary = inside(Outline::curve(curve).unwrap());
    assert!(
        parameters().map(|s| boundary.point(0, s)).all(|[x, y]| (x.powi(4) + y.powi(4) - 1.0).abs() < 1e-7)
    );
    assert_sound(&Mesh::new(&boundary, 1.0).unwrap());
}

#[test]
fn a_narrow_bump_is_not_missed() {
    let bumpy = polar(|angle| 1.0 + 0.01 * (1.0 - ((angle - 1.234) / 2e-3).powi(2)).max(0.0));
    let boundary = inside(Outline::curve(&bumpy).unwrap());
    assert!(distance(boundary.point(0, 1.234 / TAU), bumpy(1.234 / TAU)) < 1e-13);
}

#[test]
fn bad_curves_name_their_fault() {
    assert_refused!(Outline::curve(|s| ellipse(0.99 * s)), Error::CurveNotClosed { .. }, "not closed");
    assert!(Outline::curve(|s| ellipse((1.0 - 1e-11) * s)).is_ok());
    assert_refused!(Outline::curve(|s| [s, 1.0 / (s - 0.5)]), Error::CurveNotFinite { s: 0.5, .. }, "finite");
    let stepped = polar(|angle| if (1.0..2.0).contains(&angle) { 1.1 } else { 1.0 });
    for offset in [0.0, 5e6] {
        assert_refused!(
            Outline::curve(|s| stepped(s).map(|x| x + offset)),
            Error::CurveJumps { .. },
            "jumps"
        );
    }
    assert_refused!(Outline::curve(|s| ellipse((1.3 * s).min(1.0))), Error::CurveStandsStill { .. }, "still");
    assert_refused!(Outline::curve(|_| [0.0; 2]), Error::OutOfRange { .. }, "size");
    let rough = polar(|angle| 1.0 + 1e-6 * (1e6 * angle).sin());
    assert_refused!(Outline::curve(rough), Error::CurveTooRough { .. }, "rough");
    assert_refused!(Outline::curve(|s| [(TAU * s).cos(), 0.0]), Error::Flat, "flat");
    let eight = |s: f64| [(TAU * s + 0.3).cos(), (2.0 * (TAU * s + 0.3)).sin()];
    assert_refused!(Outline::curve(eight), Error::Crossing { .. }, "side 0 crosses");
    assert_refused!(Outline::curve(|s| ellipse(2.0 * s)), Error::Crossing { .. }, "side 0 crosses");
    let small_loop = polar(|angle| 0.999 - (angle - 1.0).cos());
    assert_refused!(Outline::curve(small_loop), Error::Crossing { .. }, "side 0 crosses");
}

#[test]
fn a_nearly_straight_arc_keeps_its_bulge() {
    let boundary = inside(Outline::with_arcs(&SQUARE, &[1e-12, 0.0, 0.0, 0.0]).unwrap());
    assert_relative_eq!(boundary.point(0, 0.5)[1], -1e-12 / 8.0, epsilon = 0.0, max_relative = 1e-14);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn cusps_are_accepted_anywhere(phase in 0.0..TAU, digits in 0.0..7.0f64) {
        let placed = |point: Point| point.map(|x| x + 10f64.powf(digits) - 1.0);
        Outline::curve(|s| placed(polar(|angle| 1.0 - (angle - phase).cos())(s))).unwrap();
        Outline::curve(|s| placed([(TAU * s + phase).cos().powi(3), (TAU * s + phase).sin().powi(3)])).unwrap();
    }

    #[test]
    fn arcs_lie_on_their_circles(angle in 0.2..6.2f64, start in 0.0..TAU, sign in prop::sample::select(vec![-1.0, 1.0])) {
        let arc = |s: f64| [2.0 + (start + sign * angle * s).cos(), (start + sign * angle * s).sin()];
        let boundary = inside(Outline::with_arcs(&[arc(0.0), arc(1.0)], &[sign * angle, 0.0]).unwrap());
        // The rounding of the ends is magnified by radius / chord.
        let tolerance = 3e-15 / (0.5 * angle).sin();
        assert!(largest_error(&boundary, arc) < tolerance);
        assert_relative_eq!(boundary.side_length(0), angle, max_relative = tolerance);
        assert_eq!([boundary.orientation(0), boundary.orientation(1)], [sign; 2]);
        assert_eq!([boundary.is_straight(0), boundary.is_straight(1)], [false, true]);
    }

    #[test]
    fn panels_at_any_cuts_follow_their_curve(cuts in prop::collection::vec(0.0..1.0f64, 1..5), kind in 0..4usize) {
        let wavy = polar(|angle| 1.0 + 0.2 * (3.0 * angle).sin());
        let (outline, tolerance) = match kind {
            0 => (Outline::circle([1.0, 2.0], 3.0), 1e-14),
            1 => (Outline::with_arcs(&SQUARE[..2], &[-PI, 0.0]), 1e-14),
            2 => (Outline::curve(wavy), 3e-13),
            _ => (Outline::curve(triangle), 1e-11),
        };
        let boundary = inside(outline.unwrap());
        let cuts: Vec<_> = cuts.iter().map(|&s| (0, s)).collect();
        let mesh = Mesh::tensor(&boundary, &cuts, &[1.0]).unwrap();
        let mut length = 0.0;
        for (element, prism) in mesh.elements().iter().zip(mesh.prisms()).filter(|(_, prism)| prism.side == 0) {
            length += mesh.frame().length(element.space());
            for xi in [0.0, 0.13, 0.5, 0.77, 1.0] {
                let expected = boundary.point(0, prism.s0 + xi * (prism.s1 - prism.s0));
                assert!(distance(mesh.frame().point(element.space(), xi), expected) < tolerance);
            }
        }
        assert_relative_eq!(length, boundary.side_length(0), max_relative = tolerance);
        crate::shapes::assert_arcs_join(mesh.frame());
    }
}
