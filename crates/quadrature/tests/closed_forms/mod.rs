//! Integrals of 1/distance over triangles and rectangles.

use heatbem_quadrature::{Triangle, gauss_legendre};

pub type Point = [f64; 3];

pub fn minus(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|k| a[k] - b[k])
}

fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|k| a[k] * b[k]).sum()
}

fn cross(p: Point, q: Point) -> Point {
    [0, 1, 2].map(|k| p[(k + 1) % 3] * q[(k + 2) % 3] - p[(k + 2) % 3] * q[(k + 1) % 3])
}

pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// Of each edge: its start less the `point`, its direction, and where it begins and ends as seen from the foot of a `point` on its line.
fn edges(triangle: &Triangle, point: Point) -> [(Point, Point, [f64; 2]); 3] {
    let corners = triangle.corners();
    [0, 1, 2].map(|k| {
        let (from, to) = (minus(corners[k], point), minus(corners[(k + 1) % 3], point));
        let edge = minus(corners[(k + 1) % 3], corners[k]);
        let tangent = edge.map(|x| x / norm(edge));
        (from, tangent, [dot(from, tangent), dot(to, tangent)])
    })
}

/// ∫ h/r³ over a triangle at the height h: the sum of the angles that its edges take up, less their shadows.
pub fn solid_angle(triangle: &Triangle, point: Point) -> f64 {
    let normal = triangle.normal();
    let height = dot(minus(point, triangle.corners()[0]), normal).abs();
    let of_edge = |(from, tangent, ends): (Point, Point, [f64; 2])| {
        let across = dot(from, cross(tangent, normal));
        let squared = across * across + height * height;
        let angle = |s: f64| (across * s).atan2(squared + height * (squared + s * s).sqrt());
        angle(ends[1]) - angle(ends[0])
    };
    let angle: f64 = edges(triangle, point).map(of_edge).iter().sum();
    if angle > 1e-4 {
        return angle;
    }
    // There that sum cancels. The formula of Van Oosterom and Strackee does so only next to an edge.
    let [a, b, c] = triangle.corners().map(|corner| minus(corner, point));
    let below = norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(a, c) * norm(b) + dot(b, c) * norm(a);
    2.0 * (height * triangle.jacobian()).atan2(below)
}

/// ∫ 1/r over a triangle, by the divergence theorem in its plane.
pub fn potential(triangle: &Triangle, point: Point) -> f64 {
    let normal = triangle.normal();
    let height = dot(minus(point, triangle.corners()[0]), normal).abs();
    let of_edge = |(from, tangent, ends): (Point, Point, [f64; 2])| {
        let across = dot(from, cross(tangent, normal));
        let [low, high] = ends.map(|s| (s / across.hypot(height)).asinh());
        if across == 0.0 { 0.0 } else { across * (high - low) }
    };
    edges(triangle, point).map(of_edge).iter().sum::<f64>() - height * solid_angle(triangle, point)
}

/// ∫∫ 1/r over a triangle with itself: (4A²/3) Σ ln(p/(p − l))/l over its edges l, with half the perimeter p.
pub fn energy_of_triangle(triangle: &Triangle) -> f64 {
    let corners = triangle.corners();
    let of_edge = |k: usize| {
        let (_, _, ends) = edges(triangle, corners[(k + 2) % 3])[k];
        let length = ends[1] - ends[0];
        let [low, high] = ends.map(|s| (s * length / triangle.jacobian()).asinh());
        // That is the logarithm, without its cancellation in a cap.
        (high - low) / length
    };
    triangle.jacobian().powi(2) / 3.0 * (0..3).map(of_edge).sum::<f64>()
}

/// ∫∫ 1/r over two rectangles in planes that are `gap` apart. Along x it is in closed form. What is left is a logarithm against the overlap in y,
/// which graded Gauss rules take without the cancellation of the full closed form.
pub fn energy_of_rectangles([xs, ys]: [[f64; 2]; 2], [us, vs]: [[f64; 2]; 2], gap: f64) -> f64 {
    let along = |offset: f64| {
        let rho = offset.hypot(gap);
        let twice = |x: f64| x * (x / rho).asinh() - x.hypot(rho);
        twice(xs[1] - us[0]) + twice(xs[0] - us[1]) - twice(xs[0] - us[0]) - twice(xs[1] - us[1])
    };
    let overlap = |offset: f64| (ys[1].min(vs[1] + offset) - ys[0].max(vs[0] + offset)).max(0.0);
    let mut kinks = vec![ys[0] - vs[0], ys[0] - vs[1], ys[1] - vs[0], ys[1] - vs[1]];
    kinks.extend((0..60).flat_map(|k| [1.0, -1.0].map(|sign| sign * 4.0 * 0.5f64.powi(k))));
    kinks.sort_by(f64::total_cmp);
    let rule = gauss_legendre(12).unwrap();
    let piece =
        |ends: &[f64]| rule.integrate_over([ends[0], ends[1]], |offset| overlap(offset) * along(offset));
    kinks.windows(2).filter(|ends| ends[0] < ends[1]).map(piece).sum()
}
