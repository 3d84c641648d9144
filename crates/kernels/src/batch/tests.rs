//! The vector code against the scalar code, on every instruction set of this processor.

use super::*;

/// Numbers from `low` to `high` in geometric steps, once in order and once shuffled, so that the lanes
/// both agree and disagree on their branch.
fn arguments(low: f64, high: f64) -> Vec<f64> {
    let count = 4001;
    let at = |k: usize| (low.ln() + (high.ln() - low.ln()) * (k % count) as f64 / count as f64).exp();
    (0..count).map(at).chain((0..count).map(|k| at(k * 1237))).collect()
}

fn negated(x: Vec<f64>) -> Vec<f64> {
    x.into_iter().map(|x| -x).collect()
}

/// `tolerance` is relative, and a function of the argument.
#[track_caller]
fn compare(function: &impl Function, scalar: impl Fn(f64) -> f64, x: &[f64], tolerance: impl Fn(f64) -> f64) {
    for set in InstructionSet::available() {
        let mut values = x.to_vec();
        apply(set, function, &mut values);
        for (&x, value) in x.iter().zip(values) {
            let expected = scalar(x);
            let close = expected.is_finite() && (value - expected).abs() <= tolerance(x) * expected.abs();
            let same = value == expected || value.is_nan() && expected.is_nan();
            assert!(close || same, "{}: {value:e} for {expected:e} at {x:e}", set.name());
        }
    }
}

macro_rules! lanewise {
    (|$x:ident| $body:expr) => {{
        struct Lanewise;
        impl Function for Lanewise {
            #[inline(always)]
            fn of<S: Simd>(&self, $x: F8<S>) -> F8<S> {
                $body
            }
        }
        &Lanewise
    }};
}

const EXTREMES: [f64; 9] = [0.0, -0.0, 1.0, 1e-320, 800.0, 1e30, f64::MAX, f64::INFINITY, f64::NAN];

#[test]
fn arithmetic() {
    let vector = lanewise!(|x| {
        let y = (-x).abs().sqrt().mul_add(x, x / 3.0) * x.min(x.constant(2.0));
        x.if_less(x.constant(0.5), y + x.max(x.constant(0.3)), y - 0.01)
    });
    let scalar = |x: f64| (x.sqrt() * x + x / 3.0) * x.min(2.0) + if x < 0.5 { x.max(0.3) } else { -0.01 };
    compare(vector, scalar, &arguments(0.1, 10.0), |_| 1e-15);
    let powers = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0];
    compare(lanewise!(|x| x.constant(x.sum())), |_| 255.0, &powers, |_| 0.0);
}

#[test]
fn exp_and_ln() {
    let exp = lanewise!(|x| x.exp());
    compare(exp, f64::exp, &negated(arguments(1e-3, 500.0)), |x| 7e-16 - 4e-17 * x);
    compare(exp, f64::exp, &[0.0, -1e30, f64::MIN, f64::NEG_INFINITY, f64::NAN], |_| 0.0);
    compare(exp, |_| 0.0, &negated(arguments(500.1, 1e20)), |_| 0.0);
    for x in [arguments(0.3, 3.0), arguments(1e-300, 1e300)] {
        compare(lanewise!(|x| x.ln()), f64::ln, &x, |_| 5e-16);
    }
}

#[test]
fn erfc() {
    let erfc = lanewise!(|x| x.erfc());
    compare(erfc, libm::erfc, &arguments(1e-4, 22.3), |x| 4e-15 + 1.5e-16 * x * x);
    compare(erfc, libm::erfc, &EXTREMES, |x| 4e-15 * x);
    compare(erfc, |_| 0.0, &arguments(22.4, 1e300), |_| 0.0);
}

#[test]
fn exponential_integrals() {
    for x in [arguments(1e-300, 0.32), arguments(0.43, 500.0), EXTREMES.to_vec()] {
        compare(&E1, crate::e1, &x, |_| 3e-15);
        compare(&Ei, crate::ei, &x, |_| 5e-15);
        compare(&Ei, crate::ei, &negated(x), |_| 3e-15);
    }
    let both_signs: Vec<_> = arguments(0.5, 700.0).into_iter().flat_map(|x| [x, -x, f64::NAN]).collect();
    compare(&Ei, crate::ei, &both_signs, |_| 5e-15);
    compare(&Ei, crate::ei, &arguments(0.32, 0.43), |x| 1e-15 / crate::ei(x).abs());
    compare(&E1, crate::e1, &[-1.0, 2.0, -0.5], |_| 3e-15);
    compare(
        lanewise!(|x| x.e1()),
        |x| if x > 500.0 { 0.0 } else { crate::e1(x) },
        &arguments(1e-9, 1e9),
        |_| 3e-15,
    );
}

#[test]
fn kernels_at_one_time() {
    for t in [-1.0, 0.0, 3e-13, 0.7_f64] {
        let r2 = [arguments(1e-9, 2400.0), EXTREMES.to_vec()].concat();
        let r2: Vec<_> = r2.into_iter().map(|r2| r2 * t.abs()).collect();
        compare(&AtTime::<0>(t), |r2| crate::heat_kernel(t, r2), &r2, |_| 2e-15);
        compare(&AtTime::<1>(t), |r2| crate::first_antiderivative(t, r2), &r2, |_| 3e-15);
        compare(&AtTime::<2>(t), |r2| crate::second_antiderivative(t, r2), &r2, |_| 1e-14);
    }
}

#[test]
fn time_integrals() {
    let r2 = [arguments(1e-25, 2000.0), EXTREMES.to_vec()].concat();
    for source in [[0.0, 1e-12], [0.0, 0.4], [0.5, 1.0], [0.9, 1.1], [1.0, 1.25], [2.0, 3.0]] {
        let integrals =
            [TimeIntegral::one_interval(1.25, source), TimeIntegral::two_intervals([1.0, 1.25], source)];
        for integral in integrals.map(Result::unwrap) {
            // Clear of the range in which only the scalar code goes on to subnormal numbers.
            let tiny = |value: f64| 0.0 < value && value < 1e-280;
            let r2: Vec<_> = r2.iter().copied().filter(|&r2| !tiny(integral.at(r2))).collect();
            compare(&integral, |r2| integral.at(r2), &r2, |_| 2e-13);
        }
    }
}

#[test]
fn a_value_does_not_depend_on_the_slice() {
    let x: Vec<_> = (0..19).map(|k| f64::from(k * k) / 4.0 - 7.1).collect();
    let mut whole = x.clone();
    ei(&mut whole);
    for start in 0..=x.len() {
        let mut part = x[start..].to_vec();
        ei(&mut part);
        assert_eq!(part, whole[start..]);
    }
}

/// Blocks that are whole, short, or nearly all on one branch, and one with every pattern of signs among four lanes.
#[test]
fn grouping_by_branch_changes_no_value() {
    let sizes = arguments(1e-3, 40.0);
    let signed = |k: usize| sizes[k * k % 4001] * if (k * k / 7).is_multiple_of(3) { -1.0 } else { 1.0 };
    let mut x: Vec<_> = (0..3003).map(signed).chain(EXTREMES).collect();
    x.extend((0..2000).map(|k| if k % 512 < 60 { signed(k) } else { [0.5, -9.0][k / 1000] }));
    // The signs of each four lanes are the bits of their number, counted modulo 16.
    x.resize(x.len().next_multiple_of(512), 1.0);
    x.extend((0..512).map(|k| if (k / 4) >> (k % 4) & 1 == 1 { sizes[7 * k] } else { -sizes[7 * k] }));
    for (set, length) in InstructionSet::available().into_iter().flat_map(|set| [(set, 131), (set, x.len())])
    {
        let mut together = x[..length].to_vec();
        apply(set, &Ei, &mut together);
        for (&x, value) in x.iter().zip(together) {
            let mut alone = [x];
            apply(set, &Ei, &mut alone);
            assert!(value == alone[0] || value.is_nan() && alone[0].is_nan(), "{} at {x}", set.name());
        }
    }
}
