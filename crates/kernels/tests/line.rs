//! The integrals over straight segments, against brute force.

mod common;

use heatbem_kernels::line::{point_segment, point_triangle, segment_segment};
use heatbem_kernels::{Error, first_antiderivative, second_antiderivative};
use heatbem_quadrature::{Cubature, duffy, gauss_legendre, smith_log};
use proptest::prelude::*;

use common::{assert_close, config};

/// ∫₀ʰ f on panels that shrink geometrically towards 0.
fn graded(h: f64, f: impl Fn(f64) -> f64) -> f64 {
    let rule = gauss_legendre(24).unwrap();
    (0..100).rev().map(|k| h * 0.5_f64.powi(k)).map(|end| rule.integrate_over([0.5 * end, end], &f)).sum()
}

/// A power of two from 2⁻²⁶ to 1, often a large one.
fn length() -> impl Strategy<Value = f64> {
    prop_oneof![0..4, 0..27].prop_map(|level| 0.5_f64.powi(level))
}

fn gap() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), length()]
}

fn time() -> impl Strategy<Value = f64> {
    (length(), 0.5..1.0).prop_map(|(h, factor)| factor * h * h)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, ..config() })]

    #[test]
    fn a_point_beside_a_segment(t in time(), along in gap(), across in gap(), h in length()) {
        let z = (along * along + across * across) / (4.0 * t);
        let expected = graded(h, |y| first_antiderivative(t, (along + y).powi(2) + across * across));
        for (point, segment) in [([-along, across], [0.0, h]), ([h + along, -across], [0.0, h])] {
            assert_close(point_segment(t, point, segment).unwrap(), expected, 1e-13 + 1e-15 * z);
        }
    }

    #[test]
    fn a_point_over_a_segment(t in time(), across in gap(), left in length(), right in length()) {
        let side = |h| graded(h, |y| first_antiderivative(t, y * y + across * across));
        let value = point_segment(t, [0.0, across], [-left, right]).unwrap();
        assert_close(value, side(left) + side(right), 1e-13 + 1e-15 * across * across / (4.0 * t));
    }

    #[test]
    fn segments_apart_or_touching(t in time(), gap in gap(), h in length(), k in length()) {
        let (short, long, f) = (h.min(k), h.max(k), |y: f64| second_antiderivative(t, (gap + y).powi(2)));
        let expected = graded(short, |y| y * f(y) + (short - y) * f(long + y))
            + if long > short { graded(long - short, |y| short * f(short + y)) } else { 0.0 };
        let value = segment_segment(t, [-h, 0.0], [gap, gap + k]).unwrap();
        assert_close(value, expected, 1e-13 + 1e-15 * gap * gap / (4.0 * t));
    }

    #[test]
    fn overlapping_segments_add_up(t in time(), a in length(), b in length(), c in length()) {
        let pair = |first, second| segment_segment(t, first, second).unwrap();
        let (left, middle, right) = ([-a, 0.0], [0.0, b], [b, b + c]);
        let own = 2.0 * graded(b, |y| (b - y) * second_antiderivative(t, y * y));
        assert_close(pair(middle, middle), own, 1e-13);
        assert_close(pair([-a, b], [0.0, b + c]), pair(left, middle) + pair(left, right) + own + pair(middle, right), 1e-13);
        assert_close(pair([-a, b + c], middle), pair(left, middle) + own + pair(right, middle), 1e-13);
    }

    #[test]
    fn the_triangles_of_a_square_add_up(t in time(), x in -0.5..1.5, y in prop_oneof![gap(), -0.5..1.5]) {
        let sides = [[x, y], [y, 1.0 - x], [x, 1.0 - y], [y, x]];
        let sum: f64 = sides.iter().map(|&point| point_triangle(t, point, [0.0, 1.0]).unwrap()).sum();
        let factor = |x: f64| 0.5 * (libm::erf(x / (2.0 * t.sqrt())) + libm::erf((1.0 - x) / (2.0 * t.sqrt())));
        prop_assert!((sum - factor(x) * factor(y)).abs() < 2e-15);
    }

    #[test]
    fn no_scale_gives_a_nan_or_hangs(exponents in [-320..100, -320..100, -320..100, -320..100]) {
        let [t, along, across, h] = exponents.map(|exponent| 10.0_f64.powf(f64::from(exponent)));
        prop_assert!(point_segment(t, [along, across], [0.0, h]).unwrap().is_finite());
        prop_assert!(point_triangle(t, [along, across], [0.0, h]).unwrap().is_finite());
        prop_assert!(segment_segment(t, [along, along + across], [0.0, h]).unwrap().is_finite());
    }
}

#[test]
fn the_closed_form_agrees_with_duffy_and_smith() {
    let rule = duffy::identical(&Cubature::tensor([&smith_log(16).unwrap(); 2]).unwrap());
    let expected = rule.integrate(|[x, y]| second_antiderivative(0.1, (x - y).powi(2)));
    assert_close(segment_segment(0.1, [2.0, 3.0], [2.0, 3.0]).unwrap(), expected, 1e-13);
}

#[test]
fn bad_arguments_are_named() {
    assert!(matches!(point_segment(1.0, [0.0, f64::NAN], [0.0, 1.0]), Err(Error::NotFinite { .. })));
    assert!(matches!(point_triangle(f64::INFINITY, [0.0; 2], [0.0, 1.0]), Err(Error::NotFinite { .. })));
    assert!(matches!(
        segment_segment(1.0, [0.0, 1.0], [1.0, 0.0]),
        Err(Error::Interval { name: "second segment", .. })
    ));
    assert_eq!(segment_segment(0.0, [0.0, 1.0], [0.0, 1.0]), Ok(0.0));
}
