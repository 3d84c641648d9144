//! Gauss–Legendre rules that are built once. For the other heatbem crates; not covered by semver.

use std::sync::OnceLock;

use crate::gauss::gauss_legendre;
use crate::rule::Rule;

/// The most points that [`gauss`] gives.
pub const MAX_POINTS: usize = 64;

/// The Gauss–Legendre rule on [0, 1] with `n` points.
///
/// # Panics
/// Unless 1 ≤ `n` ≤ [`MAX_POINTS`].
#[inline]
pub fn gauss(n: usize) -> &'static Rule {
    static RULES: [OnceLock<Rule>; MAX_POINTS + 1] = [const { OnceLock::new() }; MAX_POINTS + 1];
    RULES[n].get_or_init(|| gauss_legendre(n).expect("a rule has at least one point"))
}
