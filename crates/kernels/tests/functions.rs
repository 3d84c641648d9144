//! The scalar functions and the time integrals, against high precision and against their definitions.

mod common;

use heatbem_kernels::{
    Error, TimeIntegral, batch, e1, ei, first_antiderivative, heat_kernel, owens_t, second_antiderivative,
};
use heatbem_quadrature::gauss_legendre;
use proptest::prelude::*;

use common::{assert_close, config};

/// The rows of one function in reference.csv: its arguments, then its value.
fn reference<const N: usize>(name: &str) -> Vec<[f64; N]> {
    let rows =
        include_str!("reference.csv").lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(','));
    let parse = |row: &str| row.split(',').map(|field| field.parse().unwrap()).collect::<Vec<_>>();
    let rows: Vec<_> = rows.map(|row| parse(row).try_into().unwrap()).collect();
    assert!(rows.len() >= 50);
    rows
}

fn batched(function: impl Fn(&mut [f64]), x: f64) -> f64 {
    let mut values = [x];
    function(&mut values);
    values[0]
}

#[test]
fn ei_has_fourteen_digits() {
    for [x, value] in reference("ei") {
        let tolerance = if x < 0.0 { 3e-15 } else { 1e-14 };
        assert_close(ei(x), value, tolerance);
        assert_close(batched(batch::ei, x), value, tolerance);
        if x < 0.0 {
            assert_close(batched(batch::e1, -x), -value, tolerance);
        }
    }
}

#[test]
fn limits() {
    assert_eq!([ei(0.0), ei(f64::NEG_INFINITY), ei(717.0)], [f64::NEG_INFINITY, 0.0, f64::INFINITY]);
    assert!(ei(f64::NAN).is_nan() && e1(-1.0).is_nan());
    assert_eq!(
        [heat_kernel(0.0, 0.0), first_antiderivative(-1.0, 1.0), second_antiderivative(0.0, 0.0)],
        [0.0; 3]
    );
    assert_eq!([first_antiderivative(1.0, 0.0), second_antiderivative(1.0, 0.0)], [f64::NEG_INFINITY; 2]);
    assert_close(owens_t(1.0, f64::INFINITY), 0.25 * libm::erfc(0.5_f64.sqrt()), 1e-15);
    assert_eq!(
        [owens_t(0.0, f64::INFINITY), owens_t(f64::INFINITY, 2.0), owens_t(1.0, 0.0)],
        [0.25, 0.0, 0.0]
    );
}

#[test]
fn the_second_antiderivative_does_not_cancel() {
    for [t, r2, value] in reference("second") {
        assert_close(second_antiderivative(t, r2), value, 1e-14);
        assert_close(batched(|r2| batch::second_antiderivative(t, r2), r2), value, 1e-14);
    }
}

#[test]
fn owens_function() {
    for [h, a, value] in reference("owens_t") {
        assert_close(owens_t(h, a), value, 1e-14 + 1e-16 * h * h);
        assert_eq!(owens_t(-h, -a), -owens_t(h, a));
    }
}

#[test]
fn time_integrals_do_not_cancel() {
    let one = reference("one_interval")
        .into_iter()
        .map(|[t, c, d, r2, value]| (TimeIntegral::one_interval(t, [c, d]).unwrap(), r2, value));
    let two = reference("two_intervals")
        .into_iter()
        .map(|[a, b, c, d, r2, value]| (TimeIntegral::two_intervals([a, b], [c, d]).unwrap(), r2, value));
    for (integral, r2, value) in one.chain(two) {
        assert_close(integral.at(r2), value, 2e-13);
        assert_close(batched(|r2| batch::time_integral(&integral, r2), r2), value, 2e-13);
    }
}

#[test]
fn time_integrals_at_distance_zero() {
    let four_pi = 4.0 * std::f64::consts::PI;
    let two = |target, source| four_pi * TimeIntegral::two_intervals(target, source).unwrap().at(0.0);
    assert_close(two([1.0, 2.0], [0.0, 1.0]), 4.0_f64.ln(), 2e-13);
    assert_eq!([two([0.0, 1.0], [0.0, 1.0]), two([0.0, 1.0], [1.0, 2.0])], [f64::INFINITY, 0.0]);
    assert_close(four_pi * TimeIntegral::one_interval(9.0, [0.0, 8.0]).unwrap().at(0.0), 9.0_f64.ln(), 2e-13);
}

#[test]
fn bad_intervals_are_named() {
    assert!(matches!(
        TimeIntegral::one_interval(f64::NAN, [0.0, 1.0]),
        Err(Error::NotFinite { name: "time", .. })
    ));
    for bad in [[1.0, 0.0], [0.0, f64::INFINITY], [f64::NAN, 1.0]] {
        assert!(matches!(TimeIntegral::one_interval(1.0, bad), Err(Error::Interval { .. })));
        assert!(TimeIntegral::two_intervals(bad, [0.0, 1.0]).unwrap_err().to_string().contains("target"));
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_antiderivative_integrates_the_one_before(t in 0.1..1.0, r2 in 0.01..4.0) {
        let integral = |f: fn(f64, f64) -> f64| gauss_legendre(30).unwrap().integrate_over([t, 2.0 * t], |s| f(s, r2));
        let change = |f: fn(f64, f64) -> f64| f(2.0 * t, r2) - f(t, r2);
        assert_close(-change(first_antiderivative), integral(heat_kernel), 1e-13);
        assert_close(change(second_antiderivative), integral(first_antiderivative), 1e-13);
        assert_close(batched(|r2| batch::heat_kernel(t, r2), r2), heat_kernel(t, r2), 2e-15);
        assert_close(batched(|r2| batch::first_antiderivative(t, r2), r2), first_antiderivative(t, r2), 3e-15);
    }

    #[test]
    fn intervals_may_overlap_in_any_way([a, c] in [0.0..1.0, 0.0..1.0], [h, k] in [0.01..1.0, 0.01..1.0], r2 in 0.001..1.0) {
        let (b, d, g) = (a + h, c + k, |t| second_antiderivative(t, r2));
        let value = TimeIntegral::two_intervals([a, b], [c, d]).unwrap().at(r2);
        prop_assert!((value - (g(b - d) - g(b - c) + g(a - c) - g(a - d))).abs() < 2e-15);
    }
}
