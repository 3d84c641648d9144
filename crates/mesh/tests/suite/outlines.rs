//! Which outlines and boundaries are accepted.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use heatbem_mesh::{Boundary, Error, Location, Outline, Point};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn bad_polygons_name_their_fault() {
    let polygon = Outline::polygon;
    assert_refused!(polygon(&[]), Error::TooFewVertices { count: 0, .. }, "three");
    assert_refused!(polygon(&SQUARE[..2]), Error::TooFewVertices { count: 2, .. }, "three");
    assert_refused!(
        polygon(&[[0., 0.], [1., f64::NAN], [0., 1.]]),
        Error::VertexNotFinite { .. },
        "vertex 1"
    );
    assert_refused!(
        polygon(&[[0., 0.], [1., 0.], [0., 1.], [0., 0.]]),
        Error::RepeatedVertex { .. },
        "3 and 0"
    );
    assert_refused!(polygon(&[[0., 0.], [0.1, 0.3], [0.3, 0.9]]), Error::Flat, "flat");
    assert_refused!(
        polygon(&[[0., 0.], [2., 0.], [1., 0.], [1., 1.]]),
        Error::DoublesBack { .. },
        "side 1 doubles"
    );
    let bow_tie = [[0., 0.], [1., 1.], [1., 0.], [0., 1.]];
    assert_refused!(polygon(&bow_tie), Error::Crossing { near: [0.5, 0.5], .. }, "sides 0 and 2 cross");
    for size in [1e-300, 1e-61, 1e61, f64::MAX] {
        assert_refused!(polygon(&SQUARE.map(|p| p.map(|x| size * x))), Error::OutOfRange { .. }, "length");
    }
}

#[test]
fn touching_is_decided_exactly() {
    let notched = |tip: f64| Outline::polygon(&[[0., 0.], [4., 2.], [4., 4.], [2., tip], [0., 4.]]);
    assert!(notched(1f64.next_up()).is_ok());
    assert_refused!(notched(1.0), Error::Crossing { first: 0, .. }, "touch");
    assert_refused!(notched(1f64.next_down()), Error::Crossing { first: 0, .. }, "cross");
}

#[test]
fn a_polygon_may_have_very_many_vertices() {
    // The bounding box of each of these spikes meets thousands of others.
    let star = polar(|angle| 1.0 + 0.3 * (5e4 * angle).cos());
    let mut vertices: Vec<_> = (0..100_000).map(|k| star(f64::from(k) / 1e5)).collect();
    let boundary = Boundary::polygon(&vertices).unwrap();
    assert_eq!(boundary.locate(vertices[77_777]), Location::On { side: 77_776, s: 1.0 });
    vertices[90_000] = [0.0, 3.0];
    assert_refused!(Outline::polygon(&vertices), Error::Crossing { second: 89_999 | 90_000, .. }, "cross");
}

#[test]
fn bad_arcs_and_circles_name_their_fault() {
    assert_refused!(Outline::with_arcs(&SQUARE, &[0.0]), Error::AngleCount { .. }, "angles");
    for angle in [TAU, -7.0, f64::NAN] {
        assert_refused!(
            Outline::with_arcs(&SQUARE, &[0.0, angle, 0.0, 0.0]),
            Error::BadAngle { .. },
            "side 1"
        );
    }
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused!(Outline::circle([0.0; 2], radius), Error::OutOfRange { .. }, "radius");
    }
    assert_refused!(Outline::circle([f64::NAN, 0.0], 1.0), Error::CenterNotFinite, "finite");
    assert_refused!(Outline::circle([1e300, 0.0], 1.0), Error::LostInRounding { .. }, "rounding");
    assert_refused!(Outline::with_arcs(&SQUARE[..2], &[1.0, -1.0]), Error::Crossing { .. }, "sides 0 and 1");
    // Two half circles that meet in the middle of the square.
    assert_refused!(
        Outline::with_arcs(&SQUARE, &[-PI, 0.0, -PI, 0.0]),
        Error::Crossing { .. },
        "sides 0 and 2"
    );
    assert!(Outline::with_arcs(&SQUARE, &[1e-9 - PI, 0.0, -PI, 0.0]).is_ok());
    // Quarter circles into the square end in cusps; any more and neighbours cross.
    assert!(Outline::with_arcs(&SQUARE, &[-FRAC_PI_2; 4]).is_ok());
    assert_refused!(
        Outline::with_arcs(&SQUARE, &[-1.6; 4]),
        Error::Crossing { first: 0, second: 1 | 3, .. },
        "cross"
    );
}

#[test]
fn holes_must_lie_apart_and_inside() {
    let circle = |x, y, radius| Outline::circle([x, y], radius).unwrap();
    let plate = |holes| Boundary::interior(Outline::polygon(&SQUARE).unwrap(), holes);
    assert_refused!(
        plate(vec![circle(0.5, 0.5, 0.1), circle(-2.0, 0.0, 0.1)]),
        Error::HoleOutside { .. },
        "hole 1"
    );
    assert_refused!(plate(vec![circle(0.5, 0.5, 9.0)]), Error::HoleOutside { .. }, "hole 0");
    let rings = vec![circle(0.5, 0.5, 0.1), circle(0.5, 0.5, 0.3)];
    assert_refused!(plate(rings.clone()), Error::Nested { inner: 0, outer: 1, .. }, "inside");
    assert_refused!(Boundary::exterior(rings), Error::Nested { inner: 0, outer: 1, .. }, "inside");
    assert_refused!(Boundary::exterior(vec![]), Error::NoObstacle, "obstacle");
    assert_refused!(plate(vec![circle(0.3, 0.1, 0.1)]), Error::Crossing { .. }, "sides 0 and 4");
    assert!(plate(vec![circle(0.3, 0.1 + 1e-12, 0.1)]).is_ok());
    assert_refused!(
        plate(vec![circle(0.2, 0.2, 0.1), circle(0.38, 0.44, 0.2)]),
        Error::Crossing { .. },
        "4 and 5"
    );
    assert!(Boundary::interior(circle(0.0, 0.0, 1.0), vec![circle(0.0, 0.0, 1.0 - 1e-6)]).is_ok());

    let film = Boundary::interior(circle(0.0, 0.0, 1.0), vec![circle(0.0, 0.0, 1.0 - 1e-13)]);
    assert_refused!(film, Error::Crossing { .. }, "touch");
    let triangle = |x| Outline::polygon(&[[0.5, 0.5], [0.7, 0.2], [x, 0.5]]).unwrap();
    assert_refused!(plate(vec![triangle(1.0)]), Error::Crossing { first: 1, .. }, "touch");
    assert!(plate(vec![triangle(1f64.next_down())]).is_ok());

    let boundary = plate(vec![circle(0.2, 0.5, 0.1), circle(0.7, 0.5, 0.1)]).unwrap();
    assert_eq!(boundary.outlines().collect::<Vec<_>>(), [0..4, 4..5, 5..6]);
    assert_eq!([0, 3, 4, 5].map(|side| boundary.next_side(side)), [1, 0, 4, 5]);
    assert_eq!([0, 3, 4, 5].map(|side| boundary.previous_side(side)), [3, 2, 4, 5]);
}

/// Whether a polygon with integer vertices is simple, by testing all pairs in integers.
fn is_simple(vertices: &[[i32; 2]]) -> bool {
    let n = vertices.len();
    let area =
        |a: [i32; 2], b: [i32; 2], c: [i32; 2]| (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    let on = |a: [i32; 2], b: [i32; 2], c| area(a, b, c) == 0 && a.min(b) <= c && c <= a.max(b);
    (0..n).all(|i| {
        let (a, b) = (vertices[i], vertices[(i + 1) % n]);
        let crosses = |j: usize| {
            let (c, d) = (vertices[j], vertices[(j + 1) % n]);
            area(a, b, c) * area(a, b, d) < 0 && area(c, d, a) * area(c, d, b) < 0
        };
        (2..n).all(|k| !on(a, b, vertices[(i + k) % n])) && !(0..n).any(crosses)
    })
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn simple_polygons_and_no_others_pass(vertices in prop::collection::vec([0..5i32, 0..5], 3..8)) {
        let points: Vec<Point> = vertices.iter().map(|p| [5e5 + f64::from(p[0]), 5e6 + f64::from(p[1])]).collect();
        assert_eq!(Outline::polygon(&points).is_ok(), is_simple(&vertices));
    }

    #[test]
    fn one_stray_vertex_is_found(
        teeth in prop::collection::vec((1..6i32, 1..6i32), 3..15),
        stray in any::<prop::sample::Index>(),
        shift in [-3..4i32, -3..4],
        upright: bool,
    ) {
        let top = (0..).zip(&teeth).map(|(x, tooth)| [x, tooth.0]);
        let bottom = (0..teeth.len() as i32).zip(&teeth).rev().map(|(x, tooth)| [x, tooth.0 - tooth.1]);
        let mut vertices: Vec<_> = top.chain(bottom).map(|[x, y]| if upright { [y, x] } else { [x, y] }).collect();
        let vertex = stray.get_mut(&mut vertices);
        *vertex = [vertex[0] + shift[0], vertex[1] + shift[1]];
        let points: Vec<Point> = vertices.iter().map(|p| p.map(f64::from)).collect();
        assert_eq!(Outline::polygon(&points).is_ok(), is_simple(&vertices));
    }

    #[test]
    fn any_numbers_give_an_error_or_a_usable_boundary(
        sides in prop::collection::vec(
            ([awkward_number(), awkward_number()], prop_oneof![Just(0.0), -7.0..7.0, awkward_number()]),
            0..5,
        ),
        probe in [awkward_number(), awkward_number()],
    ) {
        let (vertices, angles): (Vec<_>, Vec<_>) = sides.into_iter().unzip();
        if let Ok(outline) = Outline::with_arcs(&vertices, &angles) {
            let boundary = inside(outline);
            assert!(boundary.diameter().is_finite() && !boundary.nearest(probe).distance.is_nan());
            assert!(matches!(boundary.locate(vertices[0]), Location::On { .. }));
            assert!(boundary.locate(probe) != Location::Inside || boundary.nearest(probe).distance > 0.0);
            assert!(heatbem_mesh::Mesh::new(&boundary, 1.0).unwrap().len() >= 3);
        }
    }
}

fn awkward_number() -> impl Strategy<Value = f64> {
    let special =
        vec![0.0, -0.0, 1.0, 1e-15, 1e-40, 1e-300, 1e15, -1e59, f64::MAX, f64::NAN, TAU.next_down()];
    prop_oneof![3 => -2.0..2.0, 1 => prop::sample::select(special)]
}
