//! The rules of one panel, which serve the kernels of all shifts at once.
//!
//! They are products of Gauss rules, each with the points that [its lines need](crate::demand). A panel that is too near is cut
//! towards the target. Where the target lies on it, it is a fan of triangles round that point, in whose polar coordinates the
//! singularity 1/r cancels (Duffy's transformation).

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::cell::{Ranges, WHOLE};
use heatbem_mesh::solid::chart::Chart;
use heatbem_mesh::solid::vector::{add, between, cross, nearest_on_segment, norm, scaled, sub};
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;

use super::modes::Modes;
use super::sight::{CUT, MOST_POINTS, Need, Outline};
use crate::demand::{Demand, minor_axis};
use crate::panels::{Rule, Vector};

/// A part is cut no more often than this.
const DEPTH: u32 = 80;
/// The innermost part of a ray covers at most this multiple of the distance that the largest shift reaches, and each further
/// part ends so many times as far out as it starts.
const INNERMOST: f64 = 3.0;
const GROWTH: f64 = 5.0;

#[derive(Debug)]
pub(super) struct Rules {
    pub chart: Chart,
    pub modes: &'static Modes,
    /// That of a flat panel.
    normal: Vector,
    outline: Outline,
    demand: Demand,
    /// The rules of the whole panel, by their points in each direction. They are made as they are needed.
    kept: Vec<OnceLock<Box<Rule>>>,
}

impl Rules {
    /// For a part of a `patch`.
    pub fn new(patch: &Chart, ranges: Ranges, modes: &'static Modes, demand: Demand) -> Self {
        let kept = (0..MOST_POINTS * MOST_POINTS).map(|_| OnceLock::new()).collect();
        let chart = patch.part(ranges);
        let normal = patch.normal([0.5; 2]);
        Self { outline: Outline::of(&chart, WHOLE, normal), chart, modes, normal, demand, kept }
    }

    /// The rule for a `target` off the panel.
    pub fn away<'a>(&'a self, target: Vector, scratch: &'a mut Rule) -> &'a Rule {
        if let Need::Points([in_u, in_v]) = self.outline.need(target, self.modes.counts, &self.demand) {
            return get_or_build::<Box<Rule>>(&self.kept[(in_u - 1) * MOST_POINTS + in_v - 1], || {
                let mut rule = Rule::default();
                self.add_product(&self.chart, WHOLE, [in_u, in_v], &mut rule);
                Box::new(rule)
            });
        }
        scratch.restart();
        self.add_part(&self.chart.seen_from(target), WHOLE, 0, scratch);
        scratch
    }

    /// Adds a part of the panel, which is `seen` from the target.
    fn add_part(&self, seen: &Chart, ranges: Ranges, depth: u32, rule: &mut Rule) {
        match Outline::of(seen, ranges, self.normal).need([0.0; 3], self.modes.counts, &self.demand) {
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

    /// Adds a product of Gauss rules with so many `points`, in the coordinates of the `chart`.
    fn add_product(&self, chart: &Chart, ranges: Ranges, points: [usize; 2], rule: &mut Rule) {
        let [in_u, in_v] = [0, 1].map(|direction| {
            let [start, end] = ranges[direction];
            let polynomials = Polynomials::Legendre(self.modes.counts[direction] as u8);
            gauss(points[direction]).iter().map(move |(x, weight)| {
                let parameter = start + x * (end - start);
                (parameter, weight * (end - start), polynomials.at(parameter))
            })
        });
        // It is filled in place: `collect` would copy all its room.
        let mut along_u = smallvec::SmallVec::<[_; MOST_POINTS]>::new();
        along_u.extend(in_u);
        for (v, weight_in_v, of_v) in in_v {
            // On a flat panel the points and the Jacobians are linear along a line.
            let line = match chart {
                Chart::Flat(cell) => Some([0.0, 1.0].map(|u| (cell.point([u, v]), cell.jacobian([u, v])))),
                _ => None,
            };
            for &(u, weight_in_u, ref of_u) in &along_u {
                let (point, normal, jacobian) = match line {
                    Some([(start, first), (end, last)]) => {
                        (between(start, end, u), self.normal, first + u * (last - first))
                    }
                    None => sample(chart, [u, v]),
                };
                let weight = weight_in_u * weight_in_v * jacobian;
                rule.points.push(point);
                rule.normals.push(normal);
                rule.values.extend(self.modes.degrees.iter().map(|&[i, j]| weight * of_u[i] * of_v[j]));
            }
        }
    }

    /// The rule for a target at the parameters `foot` of the panel.
    pub fn on<'a>(&self, foot: [f64; 2], scratch: &'a mut Rule) -> &'a Rule {
        const CORNERS: [[f64; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        scratch.restart();
        let steps = CORNERS.map(|[u, v]| [u - foot[0], v - foot[1]]);
        (0..4).for_each(|k| self.add_sector(foot, [steps[k], steps[(k + 1) % 4]], 0, scratch));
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
        let [by_u, by_v] = self.chart.at(foot).1;
        let edges = [
            steps.map(|step| self.chart.offset(foot, step)),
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
        let length = norm(self.chart.offset(foot, step));
        let mut range = [0.0, (INNERMOST * self.demand.reach / length).min(1.0)];
        while range[0] < 1.0 {
            for (x, of_ray) in gauss(points).iter() {
                let radius = range[0] + x * (range[1] - range[0]);
                let part = step.map(|step| radius * step);
                let at = [foot[0] + part[0], foot[1] + part[1]];
                let (normal, jacobian) = self.normal_at(at);
                let weight = weight * of_ray * (range[1] - range[0]) * radius * jacobian;
                rule.points.push(self.chart.offset(foot, part));
                rule.normals.push(normal);
                self.modes.append(at, weight, &mut rule.values);
            }
            range = [range[1], (GROWTH * range[1]).min(1.0)];
        }
    }

    /// The unit normal, and the area over that in the parameters.
    pub fn normal_at(&self, at: [f64; 2]) -> (Vector, f64) {
        if let Chart::Flat(cell) = &self.chart {
            return (self.normal, cell.jacobian(at));
        }
        let (_, normal, jacobian) = sample(&self.chart, at);
        (normal, jacobian)
    }

    /// The integrals of the functions.
    pub fn moments(&self) -> Vec<f64> {
        let mut moments = vec![0.0; self.modes.degrees.len()];
        let Chart::Flat(cell) = &self.chart else {
            let mut rule = Rule::default();
            self.add_product(&self.chart, WHOLE, [MOST_POINTS; 2], &mut rule);
            rule.values.chunks(moments.len()).for_each(|values| add_scaled(&mut moments, 1.0, values));
            return moments;
        };
        let [start, along_u, along_v] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|at| cell.jacobian(at));
        for (moment, degrees) in moments.iter_mut().zip(&self.modes.degrees) {
            *moment = match degrees {
                [0, 0] => along_u.midpoint(along_v),
                [1, 0] => (along_u - start) / 6.0,
                [0, 1] => (along_v - start) / 6.0,
                _ => 0.0,
            };
        }
        moments
    }
}

/// The point of a curved chart with these parameters, its unit normal, and the area over that in the parameters.
fn sample(chart: &Chart, at: [f64; 2]) -> (Vector, Vector, f64) {
    let (point, [by_u, by_v]) = chart.at(at);
    let area = cross(by_u, by_v);
    (point, scaled(area, norm(area).max(f64::MIN_POSITIVE).recip()), norm(area))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use heatbem_mesh::solid::cell::Cell;
    use heatbem_mesh::solid::vector::{distance, dot};
    use heatbem_mesh::solid::{Partition, Surface};

    use super::*;

    /// Van Oosterom and Strackee's formula, for corners that count from the eye.
    fn solid_angle([a, b, c]: [Vector; 3]) -> f64 {
        let below =
            norm(a) * norm(b) * norm(c) + dot(a, b) * norm(c) + dot(b, c) * norm(a) + dot(c, a) * norm(b);
        2.0 * dot(a, cross(b, c)).atan2(below)
    }

    /// The solid angle of a panel by a `rule`.
    fn seen_angle(rule: &Rule, target: Vector, modes: &Modes) -> f64 {
        let origin = if rule.is_relative { [0.0; 3] } else { target };
        let weights = rule.values.iter().step_by(modes.degrees.len());
        let term = |((&point, &normal), weight): ((&Vector, &Vector), &f64)| {
            weight * dot(sub(point, origin), normal) / distance(point, origin).powi(3)
        };
        rule.points.iter().zip(&rule.normals).zip(weights).map(term).sum()
    }

    /// Gauss's law, with strips of a thousandth along the edges of the patches.
    #[test]
    fn a_curved_surface_has_the_full_angle_from_inside_half_from_on_it_and_none_from_outside() {
        let modes = Modes::of([2, 2]);
        let rod = Surface::cylinder([0.1, 0.2, 0.3], [30.0, -20.0, 10.0], 0.5).unwrap();
        let coin = Surface::cylinder([0.0; 3], [0.0, 0.01, 0.0], 1.0).unwrap();
        for surface in [Surface::sphere([1.0, 2.0, 3.0], 0.5).unwrap(), rod, coin] {
            let strips = [[[0.0, 1.0], [0.0, 1e-3]], [[0.0, 1.0], [1e-3, 1.0]]];
            let rules = |patch: &Chart| {
                strips.map(|ranges| Rules::new(patch, ranges, modes, Demand { logarithm: 16.0, reach: 0.1 }))
            };
            let all: Vec<Rules> =
                Partition::whole(&surface).patches().iter().flat_map(|patch| rules(&patch.chart)).collect();
            let mut scratch = Rule::default();
            for k in 0..96 {
                let [u, v, w] = [2.0f64, 3.0, 5.0].map(|prime| ((k + 1) as f64 * prime.sqrt()).fract());
                let holder = k % all.len();
                for (depth, expected) in [(1.0, 2.0 * TAU), (0.0, TAU), (-1.0, 0.0)] {
                    let step =
                        scaled(all[holder].chart.normal([u, v]), 1e-6 * depth * 1e-2f64.powf(w) * (0.1 + v));
                    let target = sub(all[holder].chart.point([u, v]), step);
                    let angle = |(panel, rules): (usize, &Rules)| match panel == holder && depth == 0.0 {
                        true => seen_angle(rules.on([u, v], &mut scratch), target, modes),
                        false => seen_angle(rules.away(target, &mut scratch), target, modes),
                    };
                    let found: f64 = all.iter().enumerate().map(angle).sum();
                    assert!(
                        (found - expected).abs() < 1e-4,
                        "panel {holder} at {u}, {v}: {found} for {expected}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_triangle_has_its_solid_angle_from_all_over_it() {
        let corners @ [a, b, tip] = [[0.35, 0.79, 0.0], [1.0, 0.1, 0.0], [0.4, 0.2, 0.73]];
        let cell = Cell([[a, tip], [b, tip]]);
        let modes = Modes::of([1, 1]);
        let rules = Rules::new(&Chart::Flat(cell), WHOLE, modes, Demand { logarithm: 8.0, reach: 1.0 });
        let mut scratch = Rule::default();
        for k in 0..2000 {
            // Multiples of irrational numbers fill the parameters evenly.
            let [u, v, w] = [2.0f64, 3.0, 5.0].map(|prime| (f64::from(k) * prime.sqrt()).fract());
            let target = sub(cell.point([u, v]), scaled(cell.normal(), 0.3 * 1e-4f64.powf(w)));
            let rule = rules.away(target, &mut scratch);
            let found = seen_angle(rule, target, modes);
            let exact = solid_angle(corners.map(|corner| sub(corner, target)));
            assert!((found - exact).abs() < 2e-3, "{target:?}: {found} for {exact}");
        }
    }
}
