//! Rules that are built once. For the other heatbem crates; not covered by semver.

use std::sync::OnceLock;

use crate::{Cubature, Rule, gauss_legendre, gauss_triangle};

/// The most points that [`gauss`] gives, and [`triangle`] in each direction.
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

/// [`gauss_triangle`]: `n`² points (u, v), exact to degree 2n − 1, whose weights add up to 1/2.
///
/// # Panics
/// Unless 1 ≤ `n` ≤ [`MAX_POINTS`].
#[inline]
pub fn triangle(n: usize) -> &'static Cubature<2> {
    static RULES: [OnceLock<Cubature<2>>; MAX_POINTS + 1] = [const { OnceLock::new() }; MAX_POINTS + 1];
    RULES[n].get_or_init(|| gauss_triangle(n).expect("a rule has at least one point"))
}
