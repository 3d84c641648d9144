//! Rules for two triangles that touch, by the maps of Sauter and Schwab (*Boundary Element Methods*, Section 5.2).
//!
//! Each function takes a rule on the unit hypercube, in the variables (ξ, η₁, η₂, η₃), and returns one whose nodes
//! `[u, v, u′, v′]` are a point a + u (b − a) + v (c − a) of the first triangle and one of the second. The weights add
//! up to 1/4. The Jacobian cancels a singularity like 1/distance, so that Gauss rules converge geometrically.
//!
//! They suit fair triangles that meet at a fair angle. With 8⁴ points the integral of 1/distance is off by 2% on a triangle that is 100 times as long as
//! it is high, and by 27% at 1000. Take [`TriangleRules`](crate::TriangleRules) there, which also needs no ordering of the corners.
//!
//! | the triangles have in common | map | nodes for each of the hypercube's | distance like |
//! |---|---|---|---|
//! | a, b and c | [`identical`] | 6 | ξ η₁ η₂ |
//! | a and b | [`common_edge`] | 5 | ξ η₁ |
//! | a | [`common_vertex`] | 2 | ξ |
//!
//! With n⁴ Gauss points each is exact up to total degree 2n − 4.
//!
//! ```
//! use heatbem_quadrature::{Cubature, gauss_legendre, sauter_schwab};
//!
//! // ∫∫ 1/|x − y| over a right triangle with itself is (2 + √2) ln(1 + √2) / 3.
//! let rule = sauter_schwab::identical(&Cubature::tensor([&gauss_legendre(8)?; 4])?);
//! let integral = rule.integrate(|[u, v, s, t]| 1.0 / (u - s).hypot(v - t));
//! assert!((integral - (2.0 + 2f64.sqrt()) * 2f64.sqrt().ln_1p() / 3.0).abs() < 1e-6);
//! # Ok::<(), heatbem_quadrature::Error>(())
//! ```

use crate::Cubature;

/// Orders the corners of two triangles as the maps need them: those that they share come first, and in the same order.
///
/// A corner is anything that compares, such as its number in a mesh. With them comes how many are shared: 3 for [`identical`], 2 for
/// [`common_edge`] and 1 for [`common_vertex`]. The order may turn a triangle over, so take normals from the corners as they were.
///
/// ```
/// let (first, second, shared) = heatbem_quadrature::sauter_schwab::ordered([4, 7, 9], [9, 2, 7]);
/// assert_eq!((first, second, shared), ([7, 9, 4], [7, 9, 2], 2));
/// ```
pub fn ordered<T: PartialEq>(mut first: [T; 3], mut second: [T; 3]) -> ([T; 3], [T; 3], usize) {
    let mut shared = 0;
    for corner in 0..3 {
        if let Some(other) = (shared..3).find(|&other| second[other] == first[corner]) {
            first.swap(shared, corner);
            second.swap(shared, other);
            shared += 1;
        }
    }
    (first, second, shared)
}

/// A point of the book's triangle 0 ≤ x₂ ≤ x₁ ≤ 1, over ξ.
type Ray = [f64; 2];

fn node(xi: f64, [x, y]: [Ray; 2]) -> [f64; 4] {
    [x[0] - x[1], x[1], y[0] - y[1], y[1]].map(|coordinate| xi * coordinate)
}

/// A rule for a triangle with itself. The Jacobian is ξ³ η₁² η₂.
pub fn identical(hypercube: &Cubature<4>) -> Cubature<4> {
    hypercube.transform(|[xi, a, b, c]| {
        let pairs = [
            [[1.0, 1.0 - a + a * b], [1.0 - a * b * c, 1.0 - a]],
            [[1.0, a * (1.0 - b + b * c)], [1.0 - a * b, a * (1.0 - b)]],
            [[1.0 - a * b * c, a * (1.0 - b * c)], [1.0, a * (1.0 - b)]],
        ];
        let both_ways = [0, 1, 2, 3, 4, 5].map(|k| node(xi, [pairs[k / 2][k % 2], pairs[k / 2][1 - k % 2]]));
        (both_ways, xi.powi(3) * a * a * b)
    })
}

/// A rule for two triangles with the same corners a and b. The Jacobian is ξ³ η₁², for four maps of five times η₂.
pub fn common_edge(hypercube: &Cubature<4>) -> Cubature<4> {
    Cubature::from_points(hypercube.iter().flat_map(|([xi, a, b, c], weight)| {
        let pairs = [
            ([[1.0, a * c], [1.0 - a * b, a * (1.0 - b)]], 1.0),
            ([[1.0, a], [1.0 - a * b * c, a * b * (1.0 - c)]], b),
            ([[1.0 - a * b, a * (1.0 - b)], [1.0, a * b * c]], b),
            ([[1.0 - a * b * c, a * b * (1.0 - c)], [1.0, a]], b),
            ([[1.0 - a * b * c, a * (1.0 - b * c)], [1.0, a * b]], b),
        ];
        pairs.map(|(pair, factor)| (node(xi, pair), weight * xi.powi(3) * a * a * factor))
    }))
}

/// A rule for two triangles with the same corner a. The Jacobian is ξ³ η₂.
pub fn common_vertex(hypercube: &Cubature<4>) -> Cubature<4> {
    hypercube.transform(|[xi, a, b, c]| {
        let (outer, inner) = ([1.0, a], [b, b * c]);
        ([node(xi, [outer, inner]), node(xi, [inner, outer])], xi.powi(3) * b)
    })
}
