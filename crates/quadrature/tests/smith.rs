//! Smith's rule is exact for p + q ln x with degrees below n, and not beyond.

mod common;

use approx::assert_relative_eq;
use heatbem_quadrature::{Error, gauss_legendre, smith_log};
use proptest::prelude::*;

use common::{config, legendre};

/// ∫₀¹ Pₖ(x) ln x dx.
fn log_moment(k: usize) -> f64 {
    if k == 0 { -1.0 } else { -(-1.0_f64).powi(k as i32) / (k * (k + 1)) as f64 }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_integrands_are_exact(terms in prop::collection::vec((-1.0..1.0_f64, -1.0..1.0_f64), 1..=20)) {
        let sum = smith_log(terms.len()).unwrap().integrate(|x| {
            terms.iter().enumerate().map(|(k, (p, q))| (p + q * x.ln()) * legendre(k, x)).sum()
        });
        let exact = terms[0].0 + terms.iter().enumerate().map(|(k, (_, q))| q * log_moment(k)).sum::<f64>();
        prop_assert!((sum - exact).abs() < 5e-15);
    }
}

#[test]
fn every_rule_has_its_moments() {
    for n in 1..=20 {
        let rule = smith_log(n).unwrap();
        assert_eq!(rule.len(), n);
        assert!(rule.nodes().is_sorted() && rule.iter().all(|(x, w)| 0.0 < x && x < 1.0 && w > 0.0));
        for k in 0..n as i32 {
            let moment = 1.0 / f64::from(k + 1);
            assert_relative_eq!(rule.integrate(|x| x.powi(k)), moment, max_relative = 2e-15);
            assert_relative_eq!(
                rule.integrate(|x| x.powi(k) * x.ln()),
                -moment * moment,
                max_relative = 2e-15
            );
        }
    }
}

/// The error at degree n shrinks quickly with n: past 12 points, rounding hides it.
#[test]
fn exactness_stops_at_degree_n() {
    for n in 1..=12 {
        let rule = smith_log(n).unwrap();
        assert!(rule.integrate(|x| legendre(n, x)).abs() > 1e-12, "{n} points");
        assert!((rule.integrate(|x| legendre(n, x) * x.ln()) - log_moment(n)).abs() > 1e-12, "{n} points");
    }
}

#[test]
fn it_converges_where_gauss_does_not() {
    // ∫₀¹ ln x / (1 + x) dx = −π²/12
    let (f, exact) = (|x: f64| x.ln() / (1.0 + x), -std::f64::consts::PI.powi(2) / 12.0);
    assert!((smith_log(12).unwrap().integrate(f) - exact).abs() < 1e-15);
    assert!((gauss_legendre(12).unwrap().integrate(f) - exact).abs() > 1e-3);
}

#[test]
fn counts_outside_the_table_are_refused() {
    assert!(matches!(smith_log(0), Err(Error::PointCount { requested: 0, .. })));
    assert!(matches!(smith_log(21), Err(Error::PointCount { max: 20, .. })));
}
