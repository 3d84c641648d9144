//! Interpolation points for parts of the boundary that are not one smooth arc.
//!
//! Seen from far enough, or after a long enough lag, the kernel is a polynomial in the two coordinates, with
//! coefficients that fall at a known rate. A skeleton is the fewest of its children's points that interpolate
//! all such polynomials on the part: about as many as on an arc when the part is thin, more when it fills an area.

use std::sync::OnceLock;

use super::{DIGITS, Precision};
use crate::atlas::Atlas;
use crate::basis::Lagrange;
use crate::lag::support::{Cloud, Segment};
use crate::plane::{Capsule, cross, inner, norm, outward, scaled, unit};
use crate::small::{Small, add_scaled, dot};

#[derive(Debug)]
pub(crate) struct Skeleton {
    pub cloud: Cloud,
    /// For each child, the matrix that takes values on this skeleton to values on the child's.
    pub steps: [Small; 2],
}

/// The skeletons of one chart, for each accuracy and for charges and dipoles.
#[derive(Debug, Default)]
pub(crate) struct Skeletons([[OnceLock<Box<Skeleton>>; 2]; *DIGITS.end() - *DIGITS.start() + 1]);

/// The diameter that decides how well a region interpolates.
pub(super) fn diameter(bound: &Capsule) -> f64 {
    norm(bound.axis) + 2.0 * bound.radius
}

/// The skeleton of one arc: Chebyshev nodes in its parameter.
pub(super) fn on_arc(segment: &Segment, precision: &Precision, dipole: bool) -> Cloud {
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

/// The skeleton of a chart that has children.
pub(super) fn of_chart<'a>(
    atlas: &'a Atlas,
    chart: usize,
    precision: &Precision,
    dipole: bool,
) -> &'a Skeleton {
    let chart = &atlas.charts[chart];
    chart.skeletons.0[precision.digits - DIGITS.start()][usize::from(dipole)].get_or_init(|| {
        let mut candidates = Cloud::default();
        let counts = chart.children.unwrap_or_default().map(|child| {
            let cloud = match &atlas.charts[child] {
                crate::atlas::Chart { children: None, segment: Some(arc), .. } => {
                    on_arc(arc, precision, dipole)
                }
                _ => of_chart(atlas, child, precision, dipole).cloud.clone(),
            };
            candidates.points.extend(&cloud.points);
            candidates.normals.extend(&cloud.normals);
            cloud.points.len()
        });
        let (chosen, all) =
            select(features(&candidates, &chart.bound, precision), 0.1f64.powi(precision.digits as i32));
        let cloud = Cloud {
            points: chosen.iter().map(|&i| candidates.points[i]).collect(),
            normals: chosen.iter().filter_map(|&i| candidates.normals.get(i).copied()).collect(),
            on: None,
        };
        let rows =
            |first: usize, count: usize| Small::from_fn(count, all.columns, |i, j| all.row(first + i)[j]);
        Box::new(Skeleton { cloud, steps: [rows(0, counts[0]), rows(counts[0], counts[1])] })
    })
}

/// A row for each point: the monomials, or their normal derivatives, each weighted by the size that its
/// coefficient can have in the kernel.
fn features(cloud: &Cloud, bound: &Capsule, precision: &Precision) -> Small {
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
    let mut values = Vec::new();
    for (i, point) in cloud.points.iter().enumerate() {
        let from_start = scaled(point.minus(bound.ends[0]), 1.0 / radius);
        let (u, v) = (inner(from_start, axis) - 0.5 * norm(bound.axis) / radius, cross(axis, from_start));
        let power = |x: f64, k: usize| x.powi(k as i32);
        let slope = |x: f64, k: usize| k as f64 * power(x, k.saturating_sub(1));
        for (n, size) in sizes.iter().enumerate() {
            let mut binomial: f64 = 1.0;
            for k in 0..=n {
                let monomial = match cloud.normals.get(i) {
                    None => power(u, k) * power(v, n - k),
                    Some(&normal) => {
                        inner(normal, axis) * slope(u, k) * power(v, n - k)
                            + cross(axis, normal) * power(u, k) * slope(v, n - k)
                    }
                };
                values.push(size * binomial.sqrt() * monomial);
                binomial *= (n - k) as f64 / (k + 1) as f64;
            }
        }
    }
    Small { rows: cloud.points.len(), columns: values.len() / cloud.points.len(), values }
}

/// An interpolative decomposition: rows that span all rows to within `tolerance`, and each row in terms of them.
fn select(mut rest: Small, tolerance: f64) -> (Vec<usize>, Small) {
    let mut chosen = Vec::new();
    // Gram–Schmidt with pivoting; `shares[k][i]` is the share of the k-th direction in row i.
    let mut shares: Vec<Vec<f64>> = Vec::new();
    loop {
        let lengths = (0..rest.rows).map(|i| (i, dot(rest.row(i), rest.row(i)).sqrt()));
        let (pivot, length) = lengths.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        if !chosen.is_empty() && length <= 0.3 * tolerance {
            break;
        }
        let direction: Vec<f64> = rest.row(pivot).iter().map(|x| x / length).collect();
        let share: Vec<f64> = (0..rest.rows).map(|i| dot(rest.row(i), &direction)).collect();
        (0..rest.rows).for_each(|i| add_scaled(rest.row_mut(i), -share[i], &direction));
        rest.row_mut(pivot).fill(0.0);
        chosen.push(pivot);
        shares.push(share);
    }
    let mut all = Small::zeros(rest.rows, chosen.len());
    for i in 0..rest.rows {
        let row = all.row_mut(i);
        for k in (0..chosen.len()).rev() {
            let later: f64 = (k + 1..chosen.len()).map(|j| shares[k][chosen[j]] * row[j]).sum();
            row[k] = (shares[k][i] - later) / shares[k][chosen[k]];
        }
    }
    (chosen, all)
}
