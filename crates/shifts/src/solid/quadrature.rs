//! The rules of one panel, which serve the kernels of all shifts at once.
//!
//! They are products of Gauss rules, each with the points that [its lines need](crate::demand). A panel that is too near is cut
//! towards the target. Where the target lies on it, it is a fan of triangles round that point, in whose polar coordinates the
//! singularity 1/r cancels (Duffy's transformation).

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_mesh::solid::vector::{add, between, distance, dot, nearest_on_segment, norm, scaled, sub};
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

use super::cell::{Cell, Ranges, WHOLE};
use super::modes::Modes;
use crate::demand::{Demand, minor_axis};
use crate::panels::{Rule, Vector};

/// A part that needs more points than these in a direction is cut. From 10 to 16 it makes little difference.
const MOST_POINTS: usize = 13;
/// A part is cut no closer to an end than this, and no more often than this.
const CUT: f64 = 0.25;
const DEPTH: u32 = 80;
/// The innermost part of a ray covers at most this multiple of the distance that the largest shift reaches, and each further
/// part ends so many times as far out as it starts.
const INNERMOST: f64 = 3.0;
const GROWTH: f64 = 5.0;

#[derive(Debug)]
pub(super) struct Rules {
    pub cell: Cell,
    pub modes: &'static Modes,
    pub normal: Vector,
    demand: Demand,
    /// The rules of the whole panel, by their points in each direction. They are made as they are needed.
    kept: Vec<OnceLock<Box<Rule>>>,
}

/// What a part of a panel takes, as seen from a target off it.
enum Need {
    Points([usize; 2]),
    /// In this direction, at this share.
    Cut(usize, f64),
}

impl Rules {
    pub fn new(cell: Cell, normal: Vector, modes: &'static Modes, demand: Demand) -> Self {
        let kept = (0..MOST_POINTS * MOST_POINTS).map(|_| OnceLock::new()).collect();
        Self { cell, modes, normal, demand, kept }
    }

    /// The rule for a `target` off the panel.
    pub fn away<'a>(&'a self, target: Vector, scratch: &'a mut Rule) -> &'a Rule {
        let seen = self.cell.seen_from(target);
        if let Need::Points([in_u, in_v]) = self.need(&seen) {
            return get_or_build::<Box<Rule>>(&self.kept[(in_u - 1) * MOST_POINTS + in_v - 1], || {
                let mut rule = Rule::default();
                self.add_product(&self.cell, WHOLE, [in_u, in_v], &mut rule);
                Box::new(rule)
            });
        }
        scratch.restart();
        self.add_part(&seen, WHOLE, 0, scratch);
        scratch
    }

    /// Of a `part` whose coordinates count from the target.
    fn need(&self, part: &Cell) -> Need {
        let on_edges = part.nearest_on_edges();
        let gap = if part.is_under_origin(self.normal) {
            dot(part.0[0][0], self.normal).abs()
        } else {
            on_edges.iter().flatten().map(|&(_, distance)| distance).fold(f64::INFINITY, f64::min)
        };
        let widths = part.widths();
        // Each line of a direction ends on two edges, and is no nearer than the gap.
        let minor_axes = [0, 1].map(|direction| {
            let [(_, to_start), (_, to_end)] = on_edges[direction];
            minor_axis((to_start + to_end) / widths[direction]).max(2.0 * gap / widths[direction])
        });
        let points = [0, 1].map(|k| self.demand.points(Demand::ellipse(minor_axes[k]), self.modes.counts[k]));
        if points.iter().all(|&points| points <= MOST_POINTS) {
            return Need::Points(points);
        }
        // Right over the panel both have no room, and the longer is cut.
        let direction = if (minor_axes[0], widths[1]) <= (minor_axes[1], widths[0]) { 0 } else { 1 };
        let [start, end] = on_edges[1 - direction];
        Need::Cut(direction, if start.1 < end.1 { start.0 } else { end.0 }.clamp(CUT, 1.0 - CUT))
    }

    /// Adds a part of the panel, which is `seen` from the target.
    fn add_part(&self, seen: &Cell, ranges: Ranges, depth: u32, rule: &mut Rule) {
        match self.need(&seen.part(ranges)) {
            Need::Points(points) => self.add_product(seen, ranges, points, rule),
            Need::Cut(..) if depth == DEPTH => {}
            Need::Cut(direction, share) => {
                let [start, end] = ranges[direction];
                let cut = start + share * (end - start);
                for range in [[start, cut], [cut, end]] {
                    let mut part = ranges;
                    part[direction] = range;
                    self.add_part(seen, part, depth + 1, rule);
                }
            }
        }
    }

    /// Adds a product of Gauss rules with so many `points`, in the coordinates of the `cell`.
    fn add_product(&self, cell: &Cell, ranges: Ranges, points: [usize; 2], rule: &mut Rule) {
        let [in_u, in_v] = [0, 1].map(|direction| {
            let [start, end] = ranges[direction];
            let polynomials = Polynomials::Legendre(self.modes.counts[direction] as u8);
            gauss(points[direction]).iter().map(move |(x, weight)| {
                let parameter = start + x * (end - start);
                (parameter, weight * (end - start), polynomials.at(parameter))
            })
        });
        let in_u: smallvec::SmallVec<[_; MOST_POINTS]> = in_u.collect();
        for (v, weight_in_v, of_v) in in_v {
            let [start, end] = [0.0, 1.0].map(|u| cell.point([u, v]));
            let [first, last] = [0.0, 1.0].map(|u| weight_in_v * self.cell.jacobian([u, v]));
            for (u, weight_in_u, of_u) in &in_u {
                let weight = weight_in_u * (first + u * (last - first));
                rule.points.push(between(start, end, *u));
                rule.values.extend(self.modes.degrees.iter().map(|&[i, j]| weight * of_u[i] * of_v[j]));
            }
        }
        rule.normals.resize(rule.points.len(), self.normal);
    }

    /// The rule for a target at the parameters `foot` of the panel.
    pub fn on<'a>(&self, foot: [f64; 2], scratch: &'a mut Rule) -> &'a Rule {
        const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        scratch.restart();
        let steps = CORNERS.map(|[u, v]| [u - foot[0], v - foot[1]]);
        (0..4).for_each(|k| self.add_sector(foot, [steps[k], steps[(k + 1) % 4]], 0, scratch));
        scratch.normals.resize(scratch.points.len(), self.normal);
        scratch
    }

    /// Adds the triangle between the `foot` and the ends of two `steps` from it.
    fn add_sector(&self, foot: [f64; 2], steps @ [first, last]: [[f64; 2]; 2], depth: u32, rule: &mut Rule) {
        let area = first[0] * last[1] - first[1] * last[0];
        if area <= 0.0 {
            return;
        }
        let step = |share: f64| [0, 1].map(|k| first[k] + share * (last[k] - first[k]));
        // The distance over that along a ray is that from the far edge at the end of the ray, and from its tangent at the start.
        let [by_u, by_v] = self.cell.tangents(foot);
        let edges = [
            steps.map(|step| self.cell.offset(foot, step)),
            steps.map(|[du, dv]| add(scaled(by_u, du), scaled(by_v, dv))),
        ];
        let major = |[start, end]: [Vector; 2]| (norm(start) + norm(end)) / norm(sub(end, start));
        let nearer = if major(edges[1]) < major(edges[0]) { edges[1] } else { edges[0] };
        let count = self.modes.counts[0].max(self.modes.counts[1]);
        let points =
            self.demand.points(Demand::ellipse(minor_axis(major(nearer).min(f64::MAX.sqrt()))), count);
        if points > MOST_POINTS && depth < DEPTH {
            let cut = step(nearest_on_segment([0.0; 3], nearer).clamp(CUT, 1.0 - CUT));
            return [[first, cut], [cut, last]]
                .into_iter()
                .for_each(|part| self.add_sector(foot, part, depth + 1, rule));
        }
        for (share, weight) in gauss(points.min(MOST_POINTS)).iter() {
            self.add_ray(foot, step(share), weight * area, rule);
        }
    }

    /// Adds the points from the `foot` to a `step` beyond it.
    fn add_ray(&self, foot: [f64; 2], step: [f64; 2], weight: f64, rule: &mut Rule) {
        let count = self.modes.counts[0].max(self.modes.counts[1]);
        // A part of the ray is as far from the target as a quarter of its length.
        let points = self.demand.points(Demand::ellipse(minor_axis((GROWTH + 1.0) / (GROWTH - 1.0))), count);
        let length = distance(self.cell.offset(foot, step), [0.0; 3]);
        let mut range = [0.0, (INNERMOST * self.demand.reach / length).min(1.0)];
        while range[0] < 1.0 {
            for (x, of_ray) in gauss(points).iter() {
                let radius = range[0] + x * (range[1] - range[0]);
                let part = step.map(|step| radius * step);
                let at = [foot[0] + part[0], foot[1] + part[1]];
                let weight = weight * of_ray * (range[1] - range[0]) * radius * self.cell.jacobian(at);
                rule.points.push(self.cell.offset(foot, part));
                rule.values.extend(self.modes.at(at).map(|value| weight * value));
            }
            range = [range[1], (GROWTH * range[1]).min(1.0)];
        }
    }

    /// The integrals of the functions.
    pub fn moments(&self) -> Vec<f64> {
        let [start, along_u, along_v] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|at| self.cell.jacobian(at));
        let moment = |degrees: &[usize; 2]| match degrees {
            [0, 0] => along_u.midpoint(along_v),
            [1, 0] => (along_u - start) / 6.0,
            [0, 1] => (along_v - start) / 6.0,
            _ => 0.0,
        };
        self.modes.degrees.iter().map(moment).collect()
    }
}

#[cfg(test)]
mod tests {
    use heatbem_mesh::solid::vector::cross;

    use super::*;

    /// Van Oosterom and Strackee's formula, for corners that count from the eye.
    fn solid_angle([a, b, c]: [Vector; 3]) -> f64 {
        let below =
            norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b);
        2.0 * dot(a, cross(b, c)).atan2(below)
    }

    #[test]
    fn a_triangle_has_its_solid_angle_from_all_over_it() {
        let corners @ [a, b, tip] = [[0.35, 0.79, 0.0], [1.0, 0.1, 0.0], [0.4, 0.2, 0.73]];
        let cell = Cell([[a, tip], [b, tip]]);
        let modes = Modes::of([1, 1]);
        let rules = Rules::new(cell, cell.normal(), modes, Demand { logarithm: 8.0, reach: 1.0 });
        let mut scratch = Rule::default();
        for k in 0..2000 {
            // Multiples of irrational numbers fill the parameters evenly.
            let [u, v, w] = [2.0f64, 3.0, 5.0].map(|prime| (f64::from(k) * prime.sqrt()).fract());
            let target = sub(cell.point([u, v]), scaled(cell.normal(), 0.3 * 1e-4f64.powf(w)));
            let rule = rules.away(target, &mut scratch);
            let origin = if rule.is_relative { [0.0; 3] } else { target };
            let weights = rule.values.iter().step_by(modes.degrees.len());
            let term = |(&point, weight): (&Vector, &f64)| {
                weight * dot(sub(point, origin), cell.normal()) / distance(point, origin).powi(3)
            };
            let found: f64 = rule.points.iter().zip(weights).map(term).sum();
            let exact = solid_angle(corners.map(|corner| sub(corner, target)));
            assert!((found - exact).abs() < 2e-3, "{target:?}: {found} for {exact}");
        }
    }
}
