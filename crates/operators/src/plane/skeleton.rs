//! Interpolation points for parts of the boundary that are not one smooth arc.
//!
//! Seen from far enough, or after a long enough lag, the kernel is a polynomial in the two coordinates, with
//! coefficients that fall at a known rate. A skeleton is the fewest of its children's points that interpolate
//! all such polynomials on the part: about as many as on an arc when the part is thin, more when it fills an area.

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::geometry::{BoundaryTree, Capsule, Node, Segment};
use heatbem_mesh::vector::{cross, inner, norm, outward, scaled, unit};

use super::support::Cloud;
use crate::interpolative::spanning_rows;
use crate::precision::{DIGITS, Precision};

#[derive(Debug)]
pub(crate) struct Skeleton {
    pub cloud: Cloud,
    /// For each child, the matrix that takes values on this skeleton to values on the child's.
    pub steps: [SmallMatrix; 2],
}

/// The skeletons of one node, for each accuracy and for charges and dipoles.
#[derive(Debug, Default)]
pub(crate) struct Skeletons([[OnceLock<Box<Skeleton>>; 2]; *DIGITS.end() - *DIGITS.start() + 1]);

/// The diameter that decides how well a region interpolates.
pub(crate) fn diameter(bound: &Capsule) -> f64 {
    norm(bound.axis) + 2.0 * bound.radius
}

/// The skeleton of one arc: Chebyshev nodes in its parameter.
pub(crate) fn on_arc(segment: &Segment, precision: &Precision, dipole: bool) -> Cloud {
    let nodes = Lagrange::chebyshev(precision.space_nodes).nodes();
    let mut cloud = Cloud::on(segment, nodes);
    if dipole {
        cloud.normals = nodes
            .iter()
            .map(|&xi| outward(segment.pieces[0].arc.velocity(xi), segment.orientation))
            .collect();
    }
    cloud
}

/// The skeleton of a node of `tree` that has children. `known` keeps those of all its nodes.
#[expect(
    clippy::disallowed_methods,
    reason = "all threads need the same large skeletons at once, and nothing in this module starts a task"
)]
pub(crate) fn of_node<'a>(
    tree: &BoundaryTree,
    known: &'a [Skeletons],
    node: usize,
    precision: &Precision,
    dipole: bool,
) -> &'a Skeleton {
    let (node, own) = (&tree.nodes[node], &known[node]);
    let skeleton = &own.0[precision.digits - DIGITS.start()][usize::from(dipole)];
    if let (None, Some(children)) = (skeleton.get(), node.children) {
        // Threads start with different children, so that they do not all wait for the first.
        let first = rayon::current_thread_index().unwrap_or(0) % 2;
        for child in [children[first], children[1 - first]] {
            if tree.nodes[child].children.is_some() {
                of_node(tree, known, child, precision, dipole);
            }
        }
    }
    skeleton.get_or_init(|| {
        let mut candidates = Cloud::default();
        let counts = node.children.unwrap_or_default().map(|child| {
            let cloud = match &tree.nodes[child] {
                Node { children: None, segment: Some(arc), .. } => on_arc(arc, precision, dipole),
                _ => of_node(tree, known, child, precision, dipole).cloud.clone(),
            };
            candidates.points.extend(&cloud.points);
            candidates.normals.extend(&cloud.normals);
            cloud.points.len()
        });
        // The errors of the levels of the tree add up, so each gets a part of the tolerance.
        let tolerance = 0.3 * 0.1f64.powi(precision.digits as i32);
        let (chosen, all) = spanning_rows(features(&candidates, &node.bound, precision), tolerance);
        let cloud = Cloud {
            points: chosen.iter().map(|&i| candidates.points[i]).collect(),
            normals: chosen.iter().filter_map(|&i| candidates.normals.get(i).copied()).collect(),
            on: None,
        };
        let rows = |first: usize, count: usize| {
            SmallMatrix::from_fn(count, all.columns, |i, j| all.row(first + i)[j])
        };
        Box::new(Skeleton { cloud, steps: [rows(0, counts[0]), rows(counts[0], counts[1])] })
    })
}

/// A row for each point: the monomials, or their normal derivatives, each weighted by the size that its
/// coefficient can have in the kernel.
fn features(cloud: &Cloud, bound: &Capsule, precision: &Precision) -> SmallMatrix {
    let (radius, axis) = (0.5 * diameter(bound), unit(bound.axis));
    let ratio = 1.0 / (1.0 + 2.0 * precision.separation);
    // A Gaussian's coefficient of degree n is about aⁿᐟ² / (n/2)!, with a = radius²/4τ.
    let mut gaussian = vec![1.0, (precision.spread / 16.0).sqrt()];
    let mut sizes = Vec::new();
    for n in 0.. {
        gaussian.push(gaussian[n] * precision.spread / 16.0 / (0.5 * n as f64 + 1.0));
        let size = (ratio.powi(n as i32) / (n as f64).max(1.0)).max(gaussian[n]);
        if size * (n + 1) as f64 <= 0.1f64.powi(precision.digits as i32) {
            break;
        }
        sizes.push(size);
    }
    // Each term is a factor and the powers along and across the axis. On a thin part most do not count.
    let (mut terms, thickness) = (Vec::new(), bound.radius / radius);
    for (n, size) in sizes.iter().enumerate() {
        let mut binomial: f64 = 1.0;
        for across in 0..=n {
            let factor = size * binomial.sqrt();
            let largest = factor * (n + 1) as f64 * thickness.powi(across.saturating_sub(1) as i32);
            if largest > 0.1f64.powi(precision.digits as i32 + 3) {
                terms.push((factor, n - across, across));
            }
            binomial *= (n - across) as f64 / (across + 1) as f64;
        }
    }
    let powers =
        |x: f64| std::iter::successors(Some(1.0), |p| Some(p * x)).take(sizes.len()).collect::<Vec<f64>>();
    let slope = |powers: &[f64], k: usize| k as f64 * powers[k.saturating_sub(1)];
    let mut values = Vec::new();
    for (i, point) in cloud.points.iter().enumerate() {
        let from_start = scaled(point.minus(bound.ends[0]), 1.0 / radius);
        let u = powers(inner(from_start, axis) - 0.5 * norm(bound.axis) / radius);
        let v = powers(cross(axis, from_start));
        values.extend(terms.iter().map(|&(factor, j, k)| match cloud.normals.get(i) {
            None => factor * u[j] * v[k],
            Some(&n) => {
                factor * (inner(n, axis) * slope(&u, j) * v[k] + cross(axis, n) * u[j] * slope(&v, k))
            }
        }));
    }
    SmallMatrix { rows: cloud.points.len(), columns: terms.len(), values }
}
