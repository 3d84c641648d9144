//! The rules of one panel, which serve the kernels of all shifts at once.
//!
//! They are Gauss rules with the points that [the distance needs](crate::demand). A panel that is too near is cut towards the
//! target. Where the target lies on it, a rule for logarithms takes the innermost part.

use heatbem_kernels::polynomial::{MAX_NODES, Polynomials};
use heatbem_mesh::vector::{Vector, minus, norm, project_origin};
use heatbem_operators::internal::Lazy;
use heatbem_quadrature::cached::gauss;
use heatbem_quadrature::smith_log;

use super::curve::Curve;
use super::shape::Shape;
use crate::demand::{Demand, minor_axis, taken_by};
use crate::legendre::Nodes;
use crate::panels::Rule;
use crate::piece::{HIGHER, Piece};

/// The orders that are kept for each panel.
const ORDERS: [usize; 8] = [2, 3, 4, 5, 6, 8, 10, 13];
/// A part that needs more points than these is cut.
const MOST_POINTS: usize = 20;
/// A part is cut no closer to an end than this, and no more often than this.
const CUT: f64 = 0.25;
const DEPTH: u32 = 40;
/// The rule for logarithms covers at most this multiple of the distance that the largest shift reaches, and this turning.
const INNERMOST: f64 = 2.0;
const INNERMOST_TURNING: f64 = 0.5;

/// At a corner the residual is singular, and what Gauss's rule misses of it is the same for both degrees, so that the estimate
/// is blind to it. It falls like n^−(2α + 2), and with so many further nodes it is below what the higher degree gains.
const AT_CORNERS: usize = 3;

static LOGARITHMIC: Lazy<Vec<heatbem_quadrature::Rule>> =
    Lazy::new(|| (1..=MOST_POINTS).filter_map(|points| smith_log(points).ok()).collect());

#[derive(Debug)]
pub(super) struct Rules {
    pub piece: Piece,
    pub shape: Shape,
    pub nodes: &'static Nodes,
    demand: Demand,
    /// The rules of the `ORDERS`, each with its [least ellipse](Self::least_ellipse).
    kept: Vec<(f64, Rule)>,
}

impl Rules {
    pub fn new(piece: Piece, shape: Shape, curve: &Curve, demand: Demand) -> Self {
        let more = if piece.singular_tail().is_some() { AT_CORNERS } else { 0 };
        let functions = piece.degree + 1 + HIGHER;
        let nodes = Nodes::of(functions, (functions + more).min(MAX_NODES));
        let mut rules = Self { piece, shape, nodes, demand, kept: Vec::new() };
        for points in ORDERS {
            if let Some(ellipse) = rules.least_ellipse(points) {
                let mut rule = Rule::default();
                for (xi, weight) in gauss(points).iter() {
                    rules.push(curve, xi, weight, curve.point(piece.parameter(xi)), &mut rule);
                }
                rules.kept.push((ellipse, rule));
            }
        }
        rules
    }

    pub fn functions(&self) -> usize {
        self.nodes.analysis.rows
    }

    /// The least sum of the distances from the ends, over the chord, from which so many `points` serve.
    fn least_ellipse(&self, points: usize) -> Option<f64> {
        let rho = (self.demand.logarithm / (2.0 * points as f64 - taken_by(self.functions()))).exp();
        if 2 * points <= self.functions() || rho > self.shape.smoothness() {
            return None;
        }
        // The inverse of `points_for`.
        let half_turning = 0.5 * self.shape.turning;
        let minor = Demand::minor_axis_of(rho);
        let minor = if half_turning > 0.0 { (half_turning * minor).exp_m1() / half_turning } else { minor };
        Some((minor + 0.5 * half_turning).hypot(1.0))
    }

    /// For a part of this `share` of the panel, whose ends lie at these offsets from the target.
    fn points_for(&self, share: f64, [start, end]: [Vector; 2]) -> usize {
        let major = (norm(start) + norm(end)) / norm(minus(end, start));
        let half_turning = 0.5 * share * self.shape.turning;
        // Less the sagitta. Off an arc, the imaginary part of the parameter grows only like the logarithm of the distance.
        let minor = (minor_axis(major) - 0.5 * half_turning).max(0.0);
        let minor = if half_turning > 0.0 { (half_turning * minor).ln_1p() / half_turning } else { minor };
        self.demand.points(Demand::ellipse(minor).min(self.shape.smoothness() / share), self.functions())
    }

    /// The rule for a `target` off the panel.
    #[inline]
    pub fn away<'a>(&'a self, curve: &Curve, target: Vector, scratch: &'a mut Rule) -> &'a Rule {
        let [start, end] = self.shape.ends.map(|end| minus(end, target));
        let (distances, chord) = (norm(start) + norm(end), norm(minus(end, start)));
        if let Some((_, rule)) = self.kept.iter().find(|(ellipse, _)| distances >= ellipse * chord) {
            return rule;
        }
        scratch.restart();
        let offset = |xi: f64| minus(curve.point(self.piece.parameter(xi)), target);
        self.add_part(curve, 0.0, [0.0, 1.0], &offset, 0, scratch);
        scratch
    }

    /// The rule for a target at the parameter `foot` of the panel.
    pub fn on<'a>(&self, curve: &Curve, foot: f64, scratch: &'a mut Rule) -> &'a Rule {
        scratch.restart();
        let offset = |step: f64| curve.offset(self.piece.parameter(foot), step * self.piece.share());
        let innermost =
            (INNERMOST * self.demand.reach / self.shape.width).min(INNERMOST_TURNING / self.shape.turning);
        let points = (0.4 * self.demand.logarithm + taken_by(self.functions())) as usize + 1;
        let logarithmic = &LOGARITHMIC[points.clamp(self.functions(), MOST_POINTS) - 1];
        for end in [-foot, 1.0 - foot].into_iter().filter(|&end| end != 0.0) {
            let inner = end.clamp(-innermost, innermost);
            for (x, weight) in logarithmic.iter() {
                self.push(curve, foot + x * inner, weight * inner.abs(), offset(x * inner), scratch);
            }
            if inner != end {
                self.add_part(curve, foot, [inner.min(end), inner.max(end)], &offset, 0, scratch);
            }
        }
        scratch
    }

    /// Adds the part whose parameters count from `base`, and have that `offset` from the target.
    fn add_part(
        &self,
        curve: &Curve,
        base: f64,
        [start, end]: [f64; 2],
        offset: &impl Fn(f64) -> Vector,
        depth: u32,
        rule: &mut Rule,
    ) {
        let ends = [offset(start), offset(end)];
        let points = self.points_for(end - start, ends);
        if points <= MOST_POINTS || depth == DEPTH {
            for (x, weight) in gauss(points.min(MOST_POINTS)).iter() {
                let step = start + x * (end - start);
                self.push(curve, base + step, weight * (end - start), offset(step), rule);
            }
            return;
        }
        let nearest = project_origin(ends[0], minus(ends[1], ends[0])).0;
        let cut = start + nearest.clamp(CUT, 1.0 - CUT) * (end - start);
        for part in [[start, cut], [cut, end]] {
            self.add_part(curve, base, part, offset, depth + 1, rule);
        }
    }

    #[inline]
    fn push(&self, curve: &Curve, xi: f64, weight: f64, point: Vector, rule: &mut Rule) {
        let (normal, speed) = curve.normal(self.piece.parameter(xi));
        let weight = weight * speed * self.piece.share();
        let values = Polynomials::Legendre(self.functions() as u8).at(xi);
        rule.points.push([point[0], point[1], 0.0]);
        rule.normals.push([normal[0], normal[1], 0.0]);
        rule.values.extend(values[..self.functions()].iter().map(|value| weight * value));
    }

    /// The integrals of the functions.
    pub fn moments(&self, curve: &Curve) -> Vec<f64> {
        let mut moments = vec![0.0; self.functions()];
        if curve.is_straight() {
            moments[0] = self.shape.width;
            return moments;
        }
        let mut rule = Rule::default();
        gauss(MOST_POINTS).iter().for_each(|(xi, weight)| self.push(curve, xi, weight, [0.0; 2], &mut rule));
        for values in rule.values.chunks(moments.len()) {
            moments.iter_mut().zip(values).for_each(|(moment, value)| *moment += value);
        }
        moments
    }
}
