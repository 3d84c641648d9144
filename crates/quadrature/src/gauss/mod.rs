//! Gauss rules on [0, 1]. The nodes are the zeros of the polynomial of degree n that is orthogonal,
//! under the weight function, to all of lower degree.

mod eigenvalues;
mod jacobi;

use std::sync::OnceLock;

use crate::error::check_count;
use crate::{Error, Rule};

const MAX_POINTS: usize = 1024;

/// Up to here, no weight of a rule with `MAX_POINTS` underflows.
const MAX_EXPONENT: f64 = 50.0;

/// The small rules of one family, each computed once.
struct Cache([OnceLock<Rule>; 65]);

impl Cache {
    const fn new() -> Self {
        Self([const { OnceLock::new() }; 65])
    }

    fn get(&self, n: usize, build: impl Fn() -> Rule) -> Rule {
        self.0.get(n).map_or_else(&build, |slot| slot.get_or_init(&build).clone())
    }
}

/// The Gauss–Legendre rule with `n` points: ∫₀¹ f(x) dx, exact up to degree 2n − 1.
///
/// It converges geometrically for an analytic f, and is of little use when f has a singularity on or
/// next to the interval. Rules of up to 64 points are computed once and then copied.
///
/// ```
/// let rule = heatbem_quadrature::gauss_legendre(3)?;
/// assert!((rule.integrate(|x| x.powi(5)) - 1.0 / 6.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 1024.
pub fn gauss_legendre(n: usize) -> Result<Rule, Error> {
    static CACHE: Cache = Cache::new();
    check_count("Gauss-Legendre", n, 1, MAX_POINTS)?;
    Ok(CACHE.get(n, || Rule::from_points(jacobi::points(n, 0.0, 0.0))))
}

/// The Gauss–Lobatto rule with `n` points, 0 and 1 among them: ∫₀¹ f(x) dx, exact up to degree 2n − 3.
///
/// ```
/// let simpson = heatbem_quadrature::gauss_lobatto(3)?;
/// assert_eq!(simpson.nodes(), [0.0, 0.5, 1.0]);
/// assert!((simpson.weights()[1] - 2.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 2 ≤ `n` ≤ 1024.
pub fn gauss_lobatto(n: usize) -> Result<Rule, Error> {
    static CACHE: Cache = Cache::new();
    check_count("Gauss-Lobatto", n, 2, MAX_POINTS)?;
    Ok(CACHE.get(n, || {
        // The inner points are those of the Gauss rule for x (1 − x), with that factor taken out.
        // By symmetry 1 − x is the opposite node, which is accurate also where it is small.
        let inner = jacobi::points(n - 2, 1.0, 1.0);
        let inner = inner.iter().zip(inner.iter().rev()).map(|(&(x, w), &(rest, _))| (x, w / (x * rest)));
        let end = 1.0 / (n * (n - 1)) as f64;
        Rule::from_points([(0.0, end)].into_iter().chain(inner).chain([(1.0, end)]))
    }))
}

/// The Gauss–Jacobi rule with `n` points: ∫₀¹ (1 − x)^α x^β f(x) dx, exact for f up to degree 2n − 1.
///
/// As for the Jacobi polynomials, `alpha` belongs to the right end and `beta` to the left. The weight
/// function is in the weights: pass only f. Nodes and weights are accurate relative to their own size,
/// to about `n` roundings. The cost is O(n²).
///
/// ```
/// // ∫₀¹ x^(−1/4) x² dx = 4/11
/// let rule = heatbem_quadrature::gauss_jacobi(2, 0.0, -0.25)?;
/// assert!((rule.integrate(|x| x * x) - 4.0 / 11.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 1024; [`Error::Exponent`] unless both exponents lie in (−1, 50].
pub fn gauss_jacobi(n: usize, alpha: f64, beta: f64) -> Result<Rule, Error> {
    check_count("Gauss-Jacobi", n, 1, MAX_POINTS)?;
    for (name, value) in [("alpha", alpha), ("beta", beta)] {
        if !(value > -1.0 && value <= MAX_EXPONENT) {
            return Err(Error::Exponent { name, value, max: MAX_EXPONENT });
        }
    }
    Ok(Rule::from_points(jacobi::points(n, alpha, beta)))
}

/// The Gauss rule with `n` points for ∫₀¹ x^(−1/2) f(x) dx, exact for f up to degree 2n − 1.
///
/// This weight is what a Duffy map leaves of the kernel of the H^(1/4) seminorm.
///
/// ```
/// let rule = heatbem_quadrature::gauss_inverse_sqrt(2)?;
/// assert!((rule.integrate(|x| x.powi(3)) - 2.0 / 7.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 1024.
pub fn gauss_inverse_sqrt(n: usize) -> Result<Rule, Error> {
    gauss_jacobi(n, 0.0, -0.5)
}

/// The Gauss rule with `n` points for ∫₀¹ x f(x) dx, exact for f up to degree 2n − 1.
///
/// This weight is the Jacobian of the Duffy maps of the square.
///
/// ```
/// let rule = heatbem_quadrature::gauss_linear(2)?;
/// assert!((rule.integrate(|x| x.powi(3)) - 0.2).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 1024.
pub fn gauss_linear(n: usize) -> Result<Rule, Error> {
    gauss_jacobi(n, 0.0, 1.0)
}
