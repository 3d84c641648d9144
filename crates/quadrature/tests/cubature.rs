//! Tensor products and Duffy maps are exact up to their degrees, and not beyond.

mod common;

use approx::assert_relative_eq;
use heatbem_quadrature::{Cubature, Error, Rule, duffy, gauss_legendre, smith_log};
use proptest::prelude::*;

use common::{config, legendre};

fn power<const D: usize>(rule: Result<Rule, Error>) -> Cubature<D> {
    Cubature::tensor([&rule.unwrap(); D]).unwrap()
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

fn monomial<const D: usize>(powers: [usize; D], x: [f64; D]) -> f64 {
    (0..D).map(|k| x[k].powi(powers[k] as i32)).product()
}

/// ∫ xᵃ yᵇ over the reference triangle.
fn triangle_moment(a: usize, b: usize) -> f64 {
    factorial(a) * factorial(b) / factorial(a + b + 2)
}

/// The largest relative error among the monomials of one total degree in two variables.
fn worst(degree: usize, ratio: impl Fn(usize, usize) -> f64) -> f64 {
    let errors = (0..=degree).map(|a| (ratio(a, degree - a) - 1.0).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

/// Exact up to the degree `last`, and wrong at the next.
fn assert_degree(last: usize, error: impl Fn(usize) -> f64) {
    for degree in 0..=last {
        assert!(error(degree) < 3e-14, "error {:e} at degree {degree} of {last}", error(degree));
    }
    assert!(error(last + 1) > 1e-11, "still exact after degree {last}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, ..config() })]

    #[test]
    fn a_tensor_product_has_each_factors_degree(counts in [1..9_usize, 1..9, 1..9], axis in 0..3_usize) {
        let rules = counts.map(|n| gauss_legendre(n).unwrap());
        let cube = Cubature::tensor(rules.each_ref()).unwrap();
        prop_assert_eq!(cube.len(), counts.iter().product::<usize>());
        let exact = counts.iter().map(|&n| 0.5 / n as f64).product::<f64>();
        assert_relative_eq!(cube.integrate(|x| monomial(counts.map(|n| 2 * n - 1), x)), exact, max_relative = 1e-14);
        prop_assert!(cube.integrate(|x| legendre(2 * counts[axis], x[axis])).abs() > 0.05);
    }

    #[test]
    fn the_maps_of_the_square_have_degree_2n_minus_2(n in 1..9_usize) {
        let square = power(gauss_legendre(n));
        for rule in [duffy::identical(&square), duffy::touching(&square)] {
            let ratio = |a, b| rule.integrate(|x| monomial([a, b], x)) * ((a + 1) * (b + 1)) as f64;
            assert_degree(2 * n - 2, |degree| worst(degree, ratio));
        }
    }

    #[test]
    fn the_map_of_the_triangle_has_degree_2n_minus_2(n in 1..9_usize) {
        let rule = duffy::triangle(&power(gauss_legendre(n)));
        let ratio = |a, b| rule.integrate(|x| monomial([a, b], x)) / triangle_moment(a, b);
        assert_degree(2 * n - 2, |degree| worst(degree, ratio));
    }

    #[test]
    fn the_maps_of_the_prism_have_degree_2n_minus_3(n in 2..8_usize) {
        let rule = duffy::segment_triangle(&power(gauss_legendre(n)));
        let error = |degree: usize, a: usize| {
            worst(degree - a, |b, c| rule.integrate(|x| monomial([a, b, c], x)) * (a + 1) as f64 / triangle_moment(b, c))
        };
        assert_degree(2 * n - 3, |degree| (0..=degree).map(|a| error(degree, a)).max_by(f64::total_cmp).unwrap());
    }

    #[test]
    fn identical_segments_with_a_logarithm_have_degree_n_minus_2(n in 2..8_usize) {
        // ∫₀¹ yᵏ ln(1 − y) dy = −Hₖ₊₁/(k + 1), with H the harmonic numbers.
        let half = |a: usize, b: usize| {
            let (m, harmonic) = ((a + b + 2) as f64, (1..=b + 1).map(|k| 1.0 / k as f64).sum::<f64>());
            -(1.0 / m + harmonic) / (m * (b + 1) as f64)
        };
        let rule = duffy::identical(&power(smith_log(n)));
        let sum = |a, b| rule.integrate(|x| monomial([a, b], x) * (x[0] - x[1]).abs().ln());
        assert_degree(n - 2, |degree| worst(degree, |a, b| sum(a, b) / (half(a, b) + half(b, a))));
    }

    #[test]
    fn touching_segments_with_a_logarithm_have_degree_n_minus_2(n in 2..8_usize) {
        let half = |a: usize, b: usize| -1.0 / ((a + b + 2).pow(2) * (b + 1)) as f64;
        let square = Cubature::tensor([&smith_log(n).unwrap(), &gauss_legendre(n).unwrap()]).unwrap();
        let rule = duffy::touching(&square);
        let sum = |a, b| rule.integrate(|x| monomial([a, b], x) * x[0].max(x[1]).ln());
        assert_degree(n - 2, |degree| worst(degree, |a, b| sum(a, b) / (half(a, b) + half(b, a))));
    }
}

#[test]
fn a_segment_on_a_triangles_edge_or_corner_converges() {
    let (log, gauss) = (smith_log(14).unwrap(), gauss_legendre(20).unwrap());
    let edge = duffy::segment_triangle(&Cubature::tensor([&log, &log, &gauss]).unwrap());
    let corner = duffy::segment_triangle(&Cubature::tensor([&log, &gauss, &gauss]).unwrap());
    // ∫ ln(x + y + z): x + y + z has the density s²/2 on [0, 1] and s − s²/2 on [1, 2].
    let exact = 2.0 / 3.0 * std::f64::consts::LN_2 - 5.0 / 12.0;
    assert_relative_eq!(corner.integrate(|[x, y, z]| (x + y + z).ln()), exact, epsilon = 1e-14);
    // ∫ ln max(|x − y|, z, y − x + z): that norm is at most s on a set of volume 3s²/2 − s³.
    let norm = |[x, y, z]: [f64; 3]| (x - y).abs().max(z).max(y - x + z);
    assert_relative_eq!(edge.integrate(|x| norm(x).ln()), -5.0 / 12.0, epsilon = 1e-14);
}

#[test]
fn a_huge_product_is_refused() {
    let rule = gauss_legendre(300).unwrap();
    assert!(matches!(Cubature::tensor([&rule; 3]), Err(Error::PointCount { requested: 27_000_000, .. })));
    assert!(matches!(Cubature::tensor([&rule; 12]), Err(Error::PointCount { .. })));
}
