//! Shared by the tests.

use proptest::test_runner::{Config, RngSeed};

pub fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The Legendre polynomial of degree `n`, moved to [0, 1]. It is at most 1 in size, and has the integral 0
/// unless n = 0. A rule that is not exact for it fails visibly, whereas its error for xⁿ drowns in rounding.
pub fn legendre(n: usize, x: f64) -> f64 {
    let next = |(previous, p): (f64, f64), k: f64| {
        (p, ((2.0 * k + 1.0) * (2.0 * x - 1.0) * p - k * previous) / (k + 1.0))
    };
    (0..n).map(|k| k as f64).fold((0.0, 1.0), next).1
}
