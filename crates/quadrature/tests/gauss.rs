//! Each Gauss rule is exact up to its degree, and not beyond.

mod common;

use approx::assert_relative_eq;
use heatbem_quadrature::{
    Error, Rule, gauss_inverse_sqrt, gauss_jacobi, gauss_legendre, gauss_linear, gauss_lobatto,
};
use proptest::prelude::*;

use common::{config, legendre};

/// ∫₀¹ (1 − x)^α x^(β + k) dx.
fn moment(alpha: f64, beta: f64, k: usize) -> f64 {
    let mass = libm::tgamma(alpha + 1.0) * libm::tgamma(beta + 1.0) / libm::tgamma(alpha + beta + 2.0);
    (1..=k).fold(mass, |value, j| value * (beta + j as f64) / (alpha + beta + 1.0 + j as f64))
}

fn assert_exact(rule: &Rule, alpha: f64, beta: f64, degree: usize) {
    assert!(rule.nodes().is_sorted_by(|a, b| a < b) && rule.weights().iter().all(|&w| w > 0.0));
    assert!(rule.nodes().iter().all(|x| (0.0..=1.0).contains(x)));
    let tolerance = 2e-14 + 1e-15 * rule.len() as f64;
    for k in 0..=degree {
        let sum = rule.integrate(|x| x.powi(k as i32));
        assert_relative_eq!(sum, moment(alpha, beta, k), epsilon = 0.0, max_relative = tolerance);
    }
}

/// The polynomial Π (x − xᵢ)² has degree 2n and a positive integral, but the rule gives 0.
fn assert_stops(rule: &Rule, finer: &Rule) {
    let square = |x: f64| rule.nodes().iter().map(|node| (x - node).powi(2)).product::<f64>();
    assert!(rule.integrate(square) == 0.0 && finer.integrate(square) > 0.0);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn jacobi_has_degree_2n_minus_1(n in 1..48_usize, alpha in -0.99..6.0, beta in -0.99..6.0) {
        let rule = gauss_jacobi(n, alpha, beta).unwrap();
        assert_exact(&rule, alpha, beta, 2 * n - 1);
        assert_stops(&rule, &gauss_jacobi(n + 1, alpha, beta).unwrap());
    }

    #[test]
    fn named_weights_have_degree_2n_minus_1(n in 1..80_usize) {
        for (build, beta) in [(gauss_legendre as fn(_) -> _, 0.0), (gauss_inverse_sqrt, -0.5), (gauss_linear, 1.0)] {
            assert_exact(&build(n).unwrap(), 0.0, beta, 2 * n - 1);
            assert_stops(&build(n).unwrap(), &build(n + 1).unwrap());
        }
    }

    #[test]
    fn legendre_misses_the_next_legendre_polynomial(n in 1..80_usize) {
        let rule = gauss_legendre(n).unwrap();
        prop_assert!(rule.integrate(|x| legendre(2 * n - 1, x)).abs() < 1e-14);
        prop_assert!(rule.integrate(|x| legendre(2 * n, x)).abs() > 0.05);
    }

    #[test]
    fn lobatto_has_degree_2n_minus_3(n in 2..80_usize) {
        let rule = gauss_lobatto(n).unwrap();
        assert_exact(&rule, 0.0, 0.0, 2 * n - 3);
        prop_assert_eq!([rule.nodes()[0], rule.nodes()[n - 1]], [0.0, 1.0]);
        prop_assert!(rule.integrate(|x| legendre(2 * n - 2, x)).abs() > 0.05);
    }

    #[test]
    fn mirroring_swaps_the_exponents(n in 1..20_usize, alpha in -0.5..3.0, beta in -0.5..3.0) {
        assert_exact(&gauss_jacobi(n, alpha, beta).unwrap().mirrored(), beta, alpha, 2 * n - 1);
    }
}

#[test]
fn legendre_agrees_with_gauss_quad() {
    for n in [2, 7, 32, 200] {
        let theirs = gauss_quad::GaussLegendre::new(n.try_into().unwrap());
        let mut theirs = theirs.as_node_weight_pairs().to_vec();
        theirs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for ((x, w), (node, weight)) in gauss_legendre(n).unwrap().iter().zip(theirs) {
            assert_relative_eq!(2.0 * x - 1.0, node, epsilon = 1e-15);
            assert_relative_eq!(2.0 * w, weight, epsilon = 0.0, max_relative = 1e-13);
        }
    }
}

#[test]
fn small_nodes_keep_their_relative_accuracy() {
    let n = 500;
    for (i, (x, w)) in gauss_jacobi(n, -0.5, -0.5).unwrap().iter().enumerate() {
        let step = std::f64::consts::PI / n as f64;
        assert_relative_eq!(
            x,
            (0.5 * step * (i as f64 + 0.5)).sin().powi(2),
            epsilon = 0.0,
            max_relative = 1e-14
        );
        assert_relative_eq!(w, step, epsilon = 0.0, max_relative = 1e-13);
    }
}

#[test]
fn the_largest_rules_and_exponents_work() {
    for (alpha, beta) in [(0.0, 0.0), (50.0, 50.0), (50.0, -0.999_999), (-0.999_999, 0.0)] {
        assert_exact(&gauss_jacobi(1024, alpha, beta).unwrap(), alpha, beta, 50);
    }
}

#[test]
fn bad_arguments_are_named() {
    for result in [gauss_legendre(0), gauss_legendre(usize::MAX), gauss_lobatto(1), gauss_linear(1025)] {
        assert!(matches!(result, Err(Error::PointCount { .. })));
    }
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(gauss_jacobi(3, value, 0.0), Err(Error::Exponent { name: "alpha", .. })));
        assert!(matches!(gauss_jacobi(3, 0.0, value), Err(Error::Exponent { name: "beta", .. })));
    }
}
