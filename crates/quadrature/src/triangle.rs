//! Rules on the triangle u, v ≥ 0, u + v ≤ 1.

use crate::{Cubature, Error, gauss_legendre, gauss_linear};

/// The collapsed Gauss rule with `n`² points on the triangle u, v ≥ 0, u + v ≤ 1, exact up to total degree 2n − 1.
///
/// The map is (r (1 − s), r s), and the rule in r has the Jacobian r for its weight function. The nodes lie inside,
/// and the weights are positive and add up to the area 1/2.
///
/// ```
/// let rule = heatbem_quadrature::gauss_triangle(2)?;
/// assert!((rule.integrate(|[u, v]| u * u * v) - 1.0 / 60.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Errors
/// [`Error::PointCount`] unless 1 ≤ `n` ≤ 1024.
pub fn gauss_triangle(n: usize) -> Result<Cubature<2>, Error> {
    let square = Cubature::tensor([&gauss_linear(n)?, &gauss_legendre(n)?])?;
    Ok(square.transform(|[r, s]| ([[r * (1.0 - s), r * s]], 1.0)))
}
