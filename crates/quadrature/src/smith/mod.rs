//! Rules for an integrand with a logarithm that the caller need not split off.

mod table;

use crate::error::check_count;
use crate::{Error, Rule};

/// Smith's rule with `n` points: ∫₀¹ f(x) dx, exact for f = p + q ln x with polynomials p and q of
/// degree below n.
///
/// Pass the whole integrand, logarithm included: p and q need not be known. The rule converges geometrically
/// if both are analytic. It is of little use for a singularity near 0 but not at it; for one at 1, use
/// [`Rule::mirrored`]. The nodes and weights were found in 120-digit arithmetic and are correctly rounded.
///
/// ```
/// let rule = heatbem_quadrature::smith_log(3)?;
/// assert!((rule.integrate(|x| x + x * x * x.ln()) - (1.0 / 2.0 - 1.0 / 9.0)).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 20.
pub fn smith_log(n: usize) -> Result<Rule, Error> {
    check_count("Smith", n, 1, table::RULES.len())?;
    Ok(Rule::from_points(table::RULES[n - 1].iter().copied()))
}
