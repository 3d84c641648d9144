//! The few Gauss points and functions that serve a pair of distant panels.
//!
//! On one panel the field of the other is analytic within a Bernstein ellipse ρ. Then n points in a direction integrate it against
//! the first two polynomials to ρ¹⁻²ⁿ, and the polynomials from the n-th on feel only ρ⁻ⁿ of it. Those are left out: their
//! coefficients are small themselves, and so are those of any dual solution.

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

use crate::demand::Demand;
use crate::panels::{Panels, Rule, Silhouette, Target, Vector};
use crate::piece::HIGHER;

/// A panel is far if it needs no more points than these in a direction, and than these in all.
const MOST_EACH: usize = 12;
const MOST_POINTS: usize = 36;
/// An arc leaves its chord by no more than this times its length and its angle.
const SAG: f64 = 0.133;
/// A curved panel counts as analytic up to so many radians off its parameters, however far the other is.
const POLES: f64 = 3.0;

/// The points in each direction.
pub(super) type Counts = [usize; 2];

/// A panel at a product of Gauss rules.
#[derive(Debug)]
pub(super) struct Sampled {
    /// For it as a source. It has the first functions, up to the last that the points resolve; the others among them are zero.
    pub rule: Rule,
    /// For it as a target: those functions, and the matrix from values at the points to their coefficients.
    pub targets: Vec<Target>,
    pub functions: Vec<usize>,
    pub analysis: SmallMatrix,
}

struct Extent {
    silhouette: Silhouette,
    centre: Vector,
    /// Of the corners; and how far the panel may be beyond their hull.
    bounds: Bounds,
    sag: f64,
    of_nodes: Bounds,
    /// The polynomials in each direction, and none in one that it does not have.
    counts: Counts,
}

pub(super) struct FarField<'a> {
    panels: &'a dyn Panels,
    extents: Vec<Extent>,
    /// The natural logarithm of the inverse of the precision.
    logarithm: f64,
    /// For each panel and counts. They are made as they are needed.
    sampled: Vec<OnceLock<Box<Sampled>>>,
}

impl<'a> FarField<'a> {
    pub fn new(panels: &'a dyn Panels, precision: f64) -> Self {
        let extent = |panel: usize| {
            let silhouette @ Silhouette { corners, widths, turning, .. } = panels.silhouette(panel);
            let along = |axis: usize| corners.into_iter().map(move |corner| corner[axis]);
            let pieces = panels.pieces(panel);
            Extent {
                centre: [0, 1, 2].map(|axis| 0.25 * along(axis).sum::<f64>()),
                bounds: Bounds::of(corners),
                of_nodes: Bounds::of(panels.nodes(panel).iter().map(|node| node.point)),
                sag: SAG * (widths[0] * turning[0] + widths[1] * turning[1]),
                counts: [0, 1].map(|k| pieces.get(k).map_or(0, |piece| piece.degree + 1 + HIGHER)),
                silhouette,
            }
        };
        let count = panels.all().len();
        Self {
            panels,
            extents: (0..count).map(extent).collect(),
            logarithm: -precision.ln(),
            sampled: (0..count * MOST_EACH * MOST_EACH).map(|_| OnceLock::new()).collect(),
        }
    }

    /// A lower bound on the distance of two panels: that of their boxes, or along the line between their centres.
    pub fn gap(&self, first: usize, second: usize) -> f64 {
        let [a, b] = [&self.extents[first], &self.extents[second]];
        let of_boxes = a.bounds.squared_gap(&b.bounds).sqrt();
        let way = [0, 1, 2].map(|axis| b.centre[axis] - a.centre[axis]);
        let along = |point: Vector| point[0] * way[0] + point[1] * way[1] + point[2] * way[2];
        let front = a.silhouette.corners.map(along).into_iter().fold(f64::NEG_INFINITY, f64::max);
        let back = b.silhouette.corners.map(along).into_iter().fold(f64::INFINITY, f64::min);
        of_boxes.max((back - front) / along(way).sqrt().max(f64::MIN_POSITIVE)) - a.sag - b.sag
    }

    /// Those of the nodes of some `panels`.
    pub fn bounds_of(&self, panels: &[usize]) -> Bounds {
        Bounds::of(panels.iter().flat_map(|&panel| {
            let Bounds { low, high } = self.extents[panel].of_nodes;
            [low, high]
        }))
    }

    /// A lower bound on the distance of a panel from some `bounds`.
    pub fn gap_from(&self, bounds: &Bounds, panel: usize) -> f64 {
        bounds.squared_gap(&self.extents[panel].bounds).sqrt() - self.extents[panel].sag
    }

    /// The points that a panel needs for a field whose sources keep a `gap` from it.
    fn needed(&self, panel: usize, gap: f64) -> Counts {
        let Extent { silhouette, counts, .. } = &self.extents[panel];
        [0, 1].map(|k| {
            if counts[k] == 0 {
                return 1;
            }
            let minor = 2.0 * gap.max(0.0) / silhouette.widths[k];
            // Off an arc, the imaginary part of the parameter grows only like the logarithm of the distance.
            let half = 0.5 * silhouette.turning[k];
            let minor = if half > 0.0 { (half * minor).ln_1p().min(POLES) / half } else { minor };
            let rho = Demand::ellipse(minor).min(silhouette.smoothness);
            (0.5 * (self.logarithm / rho.ln().max(1e-3) + 1.0)).ceil() as usize
        })
    }

    /// For a panel as a source, unless it is too near.
    pub fn of_source(&self, panel: usize, gap: f64) -> Option<&Sampled> {
        let counts @ [in_u, in_v] = self.needed(panel, gap);
        (in_u.max(in_v) <= MOST_EACH && in_u * in_v <= MOST_POINTS).then(|| self.sampled(panel, counts))
    }

    /// For a panel as a target, unless it needs all its nodes.
    pub fn of_target(&self, panel: usize, gap: f64) -> Option<Counts> {
        let all = self.extents[panel].counts.map(|count| count.max(1));
        let needed = self.needed(panel, gap);
        let counts = [0, 1].map(|k| needed[k].min(all[k]));
        (counts != all && counts[0].max(counts[1]) <= MOST_EACH).then_some(counts)
    }

    pub fn sampled(&self, panel: usize, counts @ [in_u, in_v]: Counts) -> &Sampled {
        let slot = &self.sampled[(panel * MOST_EACH + in_u - 1) * MOST_EACH + in_v - 1];
        get_or_build::<Box<Sampled>>(slot, || Box::new(self.sample(panel, counts)))
    }

    fn sample(&self, panel: usize, counts: Counts) -> Sampled {
        let all = self.extents[panel].counts;
        let degrees: Vec<[usize; 2]> = (0..self.panels.all()[panel].functions)
            .map(|function| self.panels.degrees(panel, function))
            .collect();
        // A direction with all its points may have needed more, and then does not make a function smaller.
        let share = |degree: usize, k: usize| {
            if counts[k] == all[k] { 0.0 } else { degree as f64 / counts[k] as f64 }
        };
        let functions: Vec<usize> = (0..degrees.len())
            .filter(|&function| share(degrees[function][0], 0) + share(degrees[function][1], 1) < 0.999)
            .collect();
        let [in_u, in_v] = counts.map(gauss);
        let points: Vec<([f64; 2], f64)> = in_v
            .iter()
            .flat_map(|(v, of_v)| in_u.iter().map(move |(u, of_u)| ([u, v], of_u * of_v)))
            .collect();
        let polynomials = |at: [f64; 2]| [0, 1].map(|k| Polynomials::Legendre(all[k].max(1) as u8).at(at[k]));
        let values: Vec<_> = points.iter().map(|&(at, _)| polynomials(at)).collect();
        let value = |point: usize, function: usize| {
            values[point][0][degrees[function][0]] * values[point][1][degrees[function][1]]
        };

        let mut rule = Rule::default();
        let first = functions.last().map_or(0, |last| last + 1);
        for (point, &(at, weight)) in points.iter().enumerate() {
            let spot = self.panels.spot(panel, at);
            rule.points.push(spot.point);
            rule.normals.push(spot.normal);
            let weighted = |function| {
                if functions.contains(&function) {
                    weight * spot.jacobian * value(point, function)
                } else {
                    0.0
                }
            };
            rule.values.extend((0..first).map(weighted));
        }
        let analysis = SmallMatrix::from_fn(functions.len(), points.len(), |row, point| {
            let [i, j] = degrees[functions[row]];
            ((2 * i + 1) * (2 * j + 1)) as f64 * points[point].1 * value(point, functions[row])
        });
        let targets = rule
            .points
            .iter()
            .zip(&points)
            .map(|(&point, &(at, _))| Target { point, foot: Some((panel, at)) })
            .collect();
        Sampled { rule, targets, functions, analysis }
    }
}
