//! The kernels at a shift, against high precision and against the Laplace transform of the heat kernel.

mod common;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use heatbem_kernels::shift::{Complex64, PlaneKernel, SolidKernel, Values};
use heatbem_kernels::{Error, heat_kernel, solid};
use proptest::prelude::*;

use common::{assert_close, config};

#[derive(Clone, Copy, Debug)]
enum Dimension {
    Plane,
    Solid,
}

impl Dimension {
    /// One at a time, and on SIMD.
    fn both_ways(self, shift: Complex64, r2: &[f64]) -> [Vec<Values>; 2] {
        // What the results held must not show.
        let mut batched = vec![Values { value: Complex64::I, slope: Complex64::I }; 3];
        let single = match self {
            Self::Plane => {
                let kernel = PlaneKernel::new(shift).unwrap();
                kernel.at_each(r2, &mut batched);
                r2.iter().map(|&r2| kernel.at(r2)).collect()
            }
            Self::Solid => {
                let kernel = SolidKernel::new(shift).unwrap();
                kernel.at_each(r2, &mut batched);
                r2.iter().map(|&r2| kernel.at(r2)).collect()
            }
        };
        assert_eq!(batched.len(), r2.len());
        [single, batched]
    }

    fn at(self, shift: Complex64, r2: f64) -> [Values; 2] {
        self.both_ways(shift, &[r2]).map(|values| values[0])
    }

    fn heat_kernel(self, t: f64, r2: f64) -> f64 {
        match self {
            Self::Plane => heat_kernel(t, r2),
            Self::Solid => solid::heat_kernel(t, r2),
        }
    }
}

const DIMENSIONS: [Dimension; 2] = [Dimension::Plane, Dimension::Solid];

/// The larger of the two relative errors.
fn distance(found: Values, expected: Values) -> f64 {
    let errors =
        [found.value / expected.value, found.slope / expected.slope].map(|ratio| (ratio - 1.0).norm());
    assert!(!errors[0].is_nan() && !errors[1].is_nan(), "{found:?} against {expected:?}");
    errors[0].max(errors[1])
}

fn stated_error(shift: Complex64, r2: f64) -> f64 {
    2e-14 + 4e-16 * (shift.norm() * r2).sqrt()
}

#[test]
fn the_stated_error_holds() {
    let rows: Vec<&str> = include_str!("shifts.csv").lines().skip(1).collect();
    assert!(rows.len() > 150);
    for row in rows {
        let (name, numbers) = row.split_once(',').unwrap();
        let dimension = if name == "plane" { Dimension::Plane } else { Dimension::Solid };
        let numbers: Vec<f64> = numbers.split(',').map(|field| field.parse().unwrap()).collect();
        let complex = |first: usize| Complex64::new(numbers[first], numbers[first + 1]);
        let (shift, r2) = (complex(0), numbers[2]);
        for found in dimension.at(shift, r2) {
            let error = distance(found, Values { value: complex(3), slope: complex(5) });
            assert!(error < stated_error(shift, r2), "{row}: {error:e}");
        }
    }
}

#[test]
fn the_shift_zero_gives_the_kernels_of_laplace() {
    for zero in [Complex64::ZERO, -Complex64::ZERO] {
        for r in [1e-60_f64, 0.3, 7.0, 1e60] {
            let plane = [-r.ln() / TAU, 1.0 / (TAU * r * r)];
            let solid = [0.25 / (PI * r), 0.25 / (PI * r.powi(3))];
            for (dimension, [value, slope]) in DIMENSIONS.into_iter().zip([plane, solid]) {
                for found in dimension.at(zero, r * r) {
                    assert_close(found.value.re, value, 2e-15);
                    assert_close(found.slope.re, slope, 2e-15);
                    assert_eq!([found.value.im, found.slope.im], [0.0; 2]);
                }
            }
        }
    }
}

#[test]
fn limits() {
    let distances = [0.0, 1e7, 1e300, f64::INFINITY, f64::NAN, -1.0, 1.0];
    for dimension in DIMENSIONS {
        for values in dimension.both_ways(Complex64::I, &distances) {
            assert_eq!([values[0].value, values[0].slope], [f64::INFINITY.into(); 2]);
            assert!(values[1..4].iter().all(|far| [far.value, far.slope] == [Complex64::ZERO; 2]));
            assert!(values[4..6].iter().all(|bad| bad.value.is_nan() && bad.slope.is_nan()));
            assert!(values[6].value.is_finite());
        }
        assert_eq!(dimension.both_ways(Complex64::I, &[]), [[], []]);
    }
}

#[test]
fn bad_shifts_are_refused() {
    let left = Complex64::new(-1e-3, 1.0);
    assert!(matches!(PlaneKernel::new(left), Err(Error::NegativeShift { .. })));
    assert!(matches!(SolidKernel::new(left), Err(Error::NegativeShift { .. })));
    for part in [f64::NAN, f64::INFINITY] {
        assert!(matches!(PlaneKernel::new(Complex64::new(1.0, part)), Err(Error::NotFinite { .. })));
        assert!(matches!(SolidKernel::new(Complex64::new(part, 0.0)), Err(Error::NotFinite { .. })));
    }
}

proptest! {
    #![proptest_config(config())]

    /// By the trapezoidal rule in ln t. The slope of the heat kernel is G/2t.
    #[test]
    fn they_are_the_laplace_transforms_of_the_heat_kernels(
        modulus in 0.1..10.0,
        degrees in -75.0..75.0_f64,
        r2 in 0.01..9.0,
    ) {
        let shift = Complex64::from_polar(modulus, degrees.to_radians());
        for dimension in DIMENSIONS {
            let step = 0.025;
            let mut expected = Values { value: Complex64::ZERO, slope: Complex64::ZERO };
            for t in (-450..350).map(|k| (step * f64::from(k)).exp()) {
                let term = (-shift * t).exp() * dimension.heat_kernel(t, r2) * step;
                expected.value += term * t;
                expected.slope += term * 0.5;
            }
            for found in dimension.at(shift, r2) {
                prop_assert!(distance(found, expected) < 1e-12);
            }
        }
    }

    #[test]
    fn a_value_on_simd_does_not_depend_on_its_neighbours(
        angle in -FRAC_PI_2..FRAC_PI_2,
        exponents in prop::collection::vec(-4.0..5.0_f64, 1..30),
    ) {
        let shift = Complex64::cis(angle);
        let r2: Vec<f64> = exponents.iter().map(|&exponent| 10.0_f64.powf(exponent)).collect();
        for dimension in DIMENSIONS {
            let [single, batched] = dimension.both_ways(shift, &r2);
            for k in 0..r2.len() {
                prop_assert_eq!(batched[k], dimension.at(shift, r2[k])[1]);
                prop_assert!(distance(batched[k], single[k]) < stated_error(shift, r2[k]));
            }
        }
    }
}
