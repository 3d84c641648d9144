//! Duffy maps: they move a singularity on a diagonal or at a corner to the faces of a cube, where a
//! product of one-dimensional rules can handle it.
//!
//! Each function takes a rule on the unit square or cube, in the variables (u, v) or (u, v, w), and returns
//! its image with the Jacobian in the weights. For a kernel f₁ + f₂ ln(distance) with smooth f₁ and f₂,
//! these factors converge geometrically:
//!
//! | the two panels | map | u | v | w |
//! |---|---|---|---|---|
//! | one segment, twice | [`identical`] | Smith | Smith | |
//! | segments with a common end | [`touching`] | Smith | Gauss | |
//! | a triangle and one of its corners | [`triangle`] | Smith | Gauss | |
//! | a triangle and one of its edges | [`segment_triangle`] | Smith | Smith | Gauss |
//! | a triangle and a segment with a common corner | [`segment_triangle`] | Smith | Gauss | Gauss |
//!
//! Convergence slows down when the panels differ much in size or meet at a small angle.
//! The maps are those of Appendix A in Gantner and van Venetië, *Adaptive space-time BEM for the heat
//! equation*, arXiv:2108.03055.

use crate::Cubature;

/// A rule on [0, 1]² for a singularity on the diagonal x = y.
///
/// The maps are (u, u(1 − v)) and its mirror image, with the Jacobian u. So |x − y| = uv, and the
/// singularity lies at u = 0 and v = 0. With n × n Gauss points the result is exact up to total degree
/// 2n − 2; with n × n Smith points, for p + q ln|x − y| up to total degree n − 2.
///
/// ```
/// use heatbem_quadrature::{Cubature, duffy, smith_log};
///
/// let log = smith_log(2)?;
/// let rule = duffy::identical(&Cubature::tensor([&log, &log])?);
/// assert!((rule.integrate(|[x, y]| (x - y).abs().ln()) + 1.5).abs() < 1e-14);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
pub fn identical(square: &Cubature<2>) -> Cubature<2> {
    square.transform(|[u, v]| ([[u, u * (1.0 - v)], [u * (1.0 - v), u]], u))
}

/// A rule on [0, 1]² for a singularity at the corner (0, 0): measure both segments from their common end.
///
/// The maps are (u, uv) and (uv, u), with the Jacobian u. The singularity lies at u = 0. With n × n Gauss
/// points the result is exact up to total degree 2n − 2; with Smith's rule in u, for p + q ln max(x, y) up
/// to total degree n − 2.
///
/// ```
/// use heatbem_quadrature::{Cubature, duffy, gauss_legendre, smith_log};
///
/// let rule = duffy::touching(&Cubature::tensor([&smith_log(2)?, &gauss_legendre(10)?])?);
/// assert!((rule.integrate(|[x, y]| (x + y).ln()) - (4.0_f64.ln() - 1.5)).abs() < 1e-14);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
pub fn touching(square: &Cubature<2>) -> Cubature<2> {
    square.transform(|[u, v]| ([[u, u * v], [u * v, u]], u))
}

/// A rule on the triangle x, y ≥ 0, x + y ≤ 1, for an integrand that is smooth or singular at (0, 0).
///
/// The map is (u(1 − v), uv), with the Jacobian u. With n × n Gauss points the result is exact up to total
/// degree 2n − 2.
///
/// ```
/// use heatbem_quadrature::{Cubature, duffy, gauss_legendre};
///
/// let rule = duffy::triangle(&Cubature::tensor([&gauss_legendre(2)?; 2])?);
/// assert!((rule.integrate(|[x, y]| x * y) - 1.0 / 24.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
pub fn triangle(square: &Cubature<2>) -> Cubature<2> {
    square.transform(|[u, v]| ([[u * (1.0 - v), u * v]], u))
}

/// A rule for x in [0, 1] and (y, z) in the triangle y, z ≥ 0, y + z ≤ 1, for a singularity on the line
/// x = y, z = 0 (the segment is the triangle's first edge) or at the origin (they share that corner).
///
/// Three maps fill the prism with tetrahedra, each with the Jacobian u²v:
///
/// | (x, y, z) | (x − y, z) |
/// |---|---|
/// | u (1, 1 − v, vw) | uv (1, w) |
/// | u (1 − v, 1 − vw, vw) | uv (w − 1, w) |
/// | u (1 − v + vw, 1 − v, v) | uv (w, 1) |
///
/// With n × n × n Gauss points the result is exact up to total degree 2n − 3.
///
/// ```
/// use heatbem_quadrature::{Cubature, duffy, gauss_legendre};
///
/// let rule = duffy::segment_triangle(&Cubature::tensor([&gauss_legendre(3)?; 3])?);
/// assert!((rule.integrate(|[x, y, z]| x * y * z) - 1.0 / 48.0).abs() < 1e-15);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
pub fn segment_triangle(cube: &Cubature<3>) -> Cubature<3> {
    cube.transform(|[u, v, w]| {
        let faces = [[1.0, 1.0 - v, v * w], [1.0 - v, 1.0 - v * w, v * w], [1.0 - v + v * w, 1.0 - v, v]];
        (faces.map(|point| point.map(|coordinate| u * coordinate)), u * u * v)
    })
}
