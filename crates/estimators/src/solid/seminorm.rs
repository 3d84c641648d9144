//! The integral ∫∫ (a(x) − b(y))² / |x − y|³ dy dx over two triangles, as a quadratic form in their polynomials.
//!
//! The outer triangle gets a fixed rule. For each of its points the inner one is swept by lines parallel to its
//! longest edge; the lines, and the points on each, gather round the outer point by a sinh map. Unlike the maps of
//! Sauter and Schwab, this one scheme serves for hanging nodes, and for slivers, whose kernel has a ridge.

use heatbem_kernels::polynomial::{Dubiner, Lagrange, MAX_NODES};
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::vector::{between, distance, nearest_on_segment};
use heatbem_mesh::solid::{Point, Triangle};
use heatbem_quadrature::cached::{MAX_POINTS, gauss, triangle};

use crate::faermann::matrix::Matrix;

/// The lines gather down to this share of the triangle's height. Only a logarithm is left to follow there.
const CLOSEST_LINES: f64 = 0.01;
/// Distances count as at least this, for triangles of size one that rounding has made to overlap.
const LEAST_DISTANCE: f64 = 1e-9;
/// A corner this near to such a triangle lies on it.
const CONTACT: f64 = 1e-7;
/// Up to this range of the sinh's argument one Gauss rule does, since the kernel's poles lie π/2 off its axis.
const ONE_RULE: f64 = 2.0;

/// The form over the product of the areas, on the coefficients of `outer` followed by those of `inner`. The inner
/// triangle should not be the smaller.
fn cross_form(outer: &Triangle, inner: &Triangle, basis: Dubiner) -> Matrix {
    let (n, sweep) = (basis.len(), Sweep::new(inner, basis.0));
    let nodes = sweep.nodes.nodes();
    let grid = nodes.iter().flat_map(|&level| nodes.iter().map(move |&along| [level, along]));
    let on_grid: Vec<_> = grid.map(|node| basis.at(sweep.parameters(node))).collect();
    let (mut form, mut loads) = (Matrix::zeros(2 * n, 2 * n), vec![0.0; on_grid.len()]);
    for (at, weight) in triangle(basis.0 + 3).iter() {
        // Each of the two rules is for an area of 1/2.
        let (factor, weights) = (4.0 * weight, sweep.weights(outer.point(at)));
        let (values, moments) = (&basis.at(at)[..n], &mut [0.0; Dubiner::MOST][..n]);
        weights.iter().zip(&on_grid).for_each(|(&weight, values)| add_scaled(moments, weight, values));
        add_scaled(&mut loads, factor, &weights);
        form.add_outer([0, 0], factor * weights.iter().sum::<f64>(), values, values);
        form.add_outer([0, n], -factor, values, moments);
        form.add_outer([n, 0], -factor, moments, values);
    }
    loads
        .iter()
        .zip(&on_grid)
        .for_each(|(&load, values)| form.add_outer([n, n], load, &values[..n], &values[..n]));
    form
}

/// The same for two triangles that touch, with the mean jump where they do taken out of the inner polynomial.
///
/// A residual is continuous, but its projections on elements of different durations are not. Their jump would count
/// in proportion to the length of the common edge, and so call for splits in space that never reduce it.
pub fn touching_form(outer: &Triangle, inner: &Triangle, basis: Dubiner) -> Matrix {
    let (n, mut form, [from, to]) = (basis.len(), cross_form(outer, inner, basis), contact(outer, inner));
    let mut jump = vec![0.0; 2 * n];
    for (share, weight) in gauss(basis.0 / 2 + 1).iter() {
        let at = |own: &Triangle| basis.at(own.nearest(between(from, to, share)));
        add_scaled(&mut jump[..n], weight, &at(outer));
        add_scaled(&mut jump[n..], -weight, &at(inner));
    }
    // With e the inner constant, the form on c + (jump · c) e.
    let constant = form.entries()[2 * n * n..][..2 * n].to_vec();
    form.add_outer([0, 0], 1.0, &jump, &constant);
    form.add_outer([0, 0], 1.0, &constant, &jump);
    form.add_outer([0, 0], constant[n], &jump, &jump);
    form
}

/// The ends of the segment that two triangles have in common, which may be a point.
fn contact(a: &Triangle, b: &Triangle) -> [Point; 2] {
    let corners =
        [a.0.map(|corner| (b.distance(corner), corner)), b.0.map(|corner| (a.distance(corner), corner))];
    let corners = corners.as_flattened();
    let (least, from) = corners.iter().fold(corners[0], |best, &own| if own.0 < best.0 { own } else { best });
    let common = corners.iter().filter(|own| own.0 <= least + CONTACT).map(|own| own.1);
    [from, common.fold(from, |best, own| if distance(own, from) > distance(best, from) { own } else { best })]
}

/// The [`cross_form`] for one polynomial on one triangle: its seminorm in H^(1/2), over the square of the area.
pub fn own_form(triangle: &Triangle, basis: Dubiner) -> Matrix {
    let (n, both) = (basis.len(), cross_form(triangle, triangle, basis));
    let entry = |i: usize, j: usize| both.entries()[2 * n * i + j];
    let folded = |(i, j)| entry(i, j) + entry(i, n + j) + entry(n + i, j) + entry(n + i, n + j);
    Matrix::new(n, (0..n * n).map(|k| folded((k / n, k % n))).collect())
}

/// A triangle as lines at *levels* from 0, its longest edge, to 1, the apex; and *along* each from 0 to 1.
struct Sweep<'a> {
    triangle: &'a Triangle,
    /// The ends of the longest edge, and the apex.
    corners: [usize; 3],
    degree: usize,
    /// In both variables, enough nodes to carry the square of a polynomial exactly.
    nodes: &'static Lagrange,
}

impl<'a> Sweep<'a> {
    fn new(triangle: &'a Triangle, degree: usize) -> Self {
        let length = |k: usize| distance(triangle.0[k], triangle.0[(k + 1) % 3]);
        let longest = (1..3).fold(0, |best, k| if length(k) > length(best) { k } else { best });
        let corners = [0, 1, 2].map(|k| (longest + k) % 3);
        Self { triangle, corners, degree, nodes: Lagrange::chebyshev((2 * degree + 1).max(2)) }
    }

    fn parameters(&self, [level, along]: [f64; 2]) -> [f64; 2] {
        let ([from, to, _], mut shares) = (self.corners, [level; 3]);
        (shares[from], shares[to]) = ((1.0 - level) * (1.0 - along), (1.0 - level) * along);
        [shares[1], shares[2]]
    }

    /// The weights of the nodes, level by level, in an integral over the parameters against 1/|x − y|³.
    fn weights(&self, x: Point) -> Vec<f64> {
        let ([from, to, apex], n) = (self.corners.map(|k| self.triangle.0[k]), self.nodes.len());
        let length = distance(from, to);
        let height = (2.0 * self.triangle.area() / length).max(LEAST_DISTANCE);
        let [u, v] = self.triangle.nearest(x);
        let nearest = [1.0 - u - v, u, v][self.corners[2]].clamp(0.0, 1.0);
        let width = (distance(x, self.triangle.point([u, v])) / height).max(CLOSEST_LINES);
        let mut weights = vec![0.0; n * n];
        for_nodes_round(nearest, width, self.degree, |level, line_weight| {
            let ends = [from, to].map(|corner| between(corner, apex, level));
            let gap = |along: f64| distance(x, between(ends[0], ends[1], along)).max(LEAST_DISTANCE);
            let (foot, line) = (nearest_on_segment(x, ends), &mut [0.0; MAX_NODES][..n]);
            for_nodes_round(foot, gap(foot) / ((1.0 - level) * length), self.degree, |along, weight| {
                add_scaled(line, weight / gap(along).powi(3), &self.nodes.at(along));
            });
            let rows = weights.chunks_mut(n).zip(self.nodes.at(level));
            rows.for_each(|(row, share)| add_scaled(row, share * line_weight * (1.0 - level), line));
        });
        weights
    }
}

/// Visits a rule on [0, 1], by x = `centre` + `width` sinh μ, for the square of a polynomial times a peak.
fn for_nodes_round(centre: f64, width: f64, degree: usize, mut visit: impl FnMut(f64, f64)) {
    // A far wider peak is flat, and would cost the map its digits.
    let width = width.min(100.0);
    let [low, high] = [-centre, 1.0 - centre].map(|offset| (offset / width).asinh());
    let middle = if high - low > ONE_RULE { 0.0 } else { low };
    for (start, range) in [(low, middle - low), (middle, high - middle)] {
        // A part that is only rounding would put its nodes on the end.
        if range > 1e-9 {
            for (node, weight) in gauss((degree + 1 + (0.5 * range).round() as usize).min(MAX_POINTS)).iter()
            {
                let growth = (start + range * node).exp();
                let [sinh, cosh] = [-1.0, 1.0].map(|sign| 0.5 * (growth + sign / growth));
                visit(centre + width * sinh, width * cosh * range * weight);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use heatbem_mesh::solid::vector::{cross, dot, norm, sub};

    use super::*;

    /// For f = g · x in the plane of a triangle K, the seminorm is ∫ (g · e)² ∫ |K ∩ (K + r e)| dr dθ over the unit
    /// vectors e, and the inner integral is |K|/3 times the longest chord along e.
    fn exact(triangle: &Triangle, g: Point) -> f64 {
        let [a, b, c] = triangle.0;
        let at = |angle: f64| {
            let e = [angle.cos(), angle.sin(), 0.0];
            let width = [sub(b, a), sub(c, b), sub(a, c)]
                .map(|edge| norm(cross(edge, e)))
                .into_iter()
                .fold(0.0, f64::max);
            dot(g, e).powi(2) * 2.0 * triangle.area().powi(2) / (3.0 * width)
        };
        let step = std::f64::consts::TAU / 4e5;
        (0..400_000).map(|k| step * at(step * f64::from(k))).sum()
    }

    fn coefficients(own: &Triangle, g: Point) -> [f64; 3] {
        [0, 1, 2].map(|k| 2.0 * triangle(2).integrate(|at| dot(g, own.point(at)) * Dubiner(1).at(at)[k]))
    }

    #[test]
    fn slivers_and_their_halves_have_the_seminorm_of_a_linear_function() {
        for apex in [[0.5, 0.8], [1.0, 0.05], [0.3, 0.02], [1.0, 0.001], [0.5, 0.001]] {
            let [a, b, c] = [[0.0; 3], [1.0, 0.0, 0.0], [apex[0], apex[1], 0.0]];
            let (whole, middle) = (Triangle([a, b, c]), between(b, c, 0.5));
            let halves = [Triangle([middle, c, a]), Triangle([a, b, middle])];
            for g in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]] {
                let own = |own: &Triangle| {
                    own.area().powi(2) * own_form(own, Dubiner(1)).form(&coefficients(own, g))
                };
                let both = halves.map(|half| coefficients(&half, g));
                let mixed = 2.0
                    * halves[0].area().powi(2)
                    * cross_form(&halves[0], &halves[1], Dubiner(1)).form(both.as_flattened());
                for found in [own(&whole), own(&halves[0]) + own(&halves[1]) + mixed] {
                    let ratio = found / exact(&whole, g);
                    assert!((ratio - 1.0).abs() < 0.04, "{ratio} for {apex:?} and {g:?}");
                }
            }
        }
    }
}
