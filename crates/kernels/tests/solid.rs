//! The kernel in three dimensions and its time integrals, against plain quadrature.

use std::f64::consts::PI;

use heatbem_kernels::solid::{
    TimeIntegral, first_antiderivative, heat_kernel, normal_derivative, second_antiderivative,
};
use heatbem_quadrature::cached::gauss;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// ∫ f(x) dx from 0 to `width`, on parts that shrink geometrically towards 0.
fn integral(width: f64, f: impl Fn(f64) -> f64) -> f64 {
    let end = |k: i32| width * 0.8f64.powi(k);
    (0..250).map(|k| gauss(24).integrate_over([end(k + 1), end(k)], &f)).sum()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found:e} is not {expected:e}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn time_integrals_do_not_cancel(levels in [0..30_i32, 0..30], gap in -1..30, z in -9.0..2.0_f64) {
        let [short, long] = [levels[0].max(levels[1]), levels[0].min(levels[1])].map(|level| 0.5f64.powi(level));
        let gap = if gap < 0 { 0.0 } else { 0.5f64.powi(gap) };
        let r2 = 4.0 * (gap + long) * 10f64.powf(z);
        let one = TimeIntegral::one_interval(gap, [-long, 0.0]).unwrap();
        let two = TimeIntegral::two_intervals([gap, gap + short], [-long, 0.0]).unwrap();
        let check = |found: [f64; 2], f: &dyn Fn(f64) -> f64| {
            assert_close(found[0], integral(long, |x| f(gap + x)), 1e-11);
            let ends = integral(short, |x| x * f(gap + x) + (short - x) * f(gap + long + x));
            assert_close(found[1], ends + short * integral(long - short, |x| f(gap + short + x)), 1e-11);
        };
        check([one.at(r2), two.at(r2)], &|t| heat_kernel(t, r2));
        check([&one, &two].map(|own| own.normal_derivative(r2, -0.3)), &|t| normal_derivative(t, r2, -0.3));
    }

    #[test]
    fn antiderivatives_and_overlapping_intervals(t in 0.01..10.0_f64, z in -9.0..2.0_f64) {
        let r2 = 4.0 * t * 10f64.powf(z);
        let twice = integral(t, |lag| (t - lag) * heat_kernel(lag, r2));
        assert_close(-first_antiderivative(t, r2), integral(t, |lag| heat_kernel(lag, r2)), 1e-12);
        assert_close(-second_antiderivative(t, r2), twice, 1e-11);
        assert_close(TimeIntegral::two_intervals([0.0, t], [0.0, t]).unwrap().at(r2), twice, 1e-11);
    }
}

#[test]
fn the_kernel_holds_unit_heat_and_has_its_derivative() {
    assert_close(integral(20.0, |r| 4.0 * PI * r * r * heat_kernel(0.7, r * r)), 1.0, 1e-13);
    let moved = |step: f64| heat_kernel(0.7, 1.0 + (0.4 - step).powi(2));
    assert_close(normal_derivative(0.7, 1.16, 0.4), (moved(1e-5) - moved(-1e-5)) / 2e-5, 1e-8);
}

#[test]
fn limits_and_bad_intervals() {
    let pair = |target| TimeIntegral::two_intervals(target, [0.0, 1.0]).unwrap();
    assert_eq!((pair([0.0, 1.0]).at(0.0), pair([-2.0, 0.0]).at(1.0)), (f64::INFINITY, 0.0));
    assert_close(pair([1.0, 2.0]).at(0.0), (8.0 - 4.0 * 2f64.sqrt()) / (4.0 * PI).powf(1.5), 1e-14);
    assert_eq!((pair([0.0, 1.0]).normal_derivative(0.0, 0.0), pair([0.0, 1.0]).at(1e300)), (0.0, 0.0));
    assert!(TimeIntegral::one_interval(1.0, [1.0, 0.0]).is_err() && pair([1.0, 2.0]).at(f64::NAN).is_nan());
}
