//! The three kinds of curve in a drawing. Each has a parameter s from 0 to 1, and keeps its kind under affine maps.

use std::f64::consts::{PI, TAU};

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::vector::{Vector, cross, inner, minus, norm, plus, project_origin, scaled};

use super::affine::Affine;

/// A curve this near to a segment or a circle, over its size, is one.
const EXACT: f64 = 1e-10;

/// Halving a curve more often leaves only rounding errors.
const DEEPEST: u32 = 48;

/// Shapes are relative to the start, so that they keep their digits far from the origin.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub ends: [Point; 2],
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    Straight,
    /// a (cos θ − 1) + b sin θ for θ = s · sweep > 0, plus the multiple of s that takes it to the end.
    Conic {
        axes: [Vector; 2],
        sweep: f64,
    },
    /// The control points of a rational Bézier curve.
    Bezier(Vec<Weighted>),
}

/// A control point P of weight w, as (w P, w).
#[derive(Clone, Copy, Debug)]
pub(super) struct Weighted(Vector, f64);

impl Weighted {
    pub fn new(point: Vector, weight: f64) -> Self {
        Self(scaled(point, weight), weight)
    }

    fn point(self) -> Vector {
        scaled(self.0, 1.0 / self.1)
    }

    fn shifted(self, by: Vector) -> Self {
        Self(plus(self.0, scaled(by, self.1)), self.1)
    }
}

/// De Boor's algorithm for one span of degree p, with p + 1 `controls` and 2p knots, and an `argument` for each of its p
/// levels. Equal arguments give a point of the curve. The ends of an interval give the Bézier points on it.
pub(super) fn blossom(
    controls: &[Weighted],
    knot: impl Fn(usize) -> f64,
    argument: impl Fn(usize) -> f64,
) -> Weighted {
    let mut points = controls.to_vec();
    let degree = points.len() - 1;
    for level in 0..degree {
        for i in 0..degree - level {
            let share = (argument(level) - knot(i + level)) / (knot(i + degree) - knot(i + level));
            let (Weighted(a, weight_a), Weighted(b, weight_b)) = (points[i], points[i + 1]);
            let mixed = plus(scaled(a, 1.0 - share), scaled(b, share));
            points[i] = Weighted(mixed, weight_a * (1.0 - share) + weight_b * share);
        }
    }
    points[0]
}

fn bezier_blossom(controls: &[Weighted], argument: impl Fn(usize) -> f64) -> Weighted {
    blossom(controls, |i| if i + 1 < controls.len() { 0.0 } else { 1.0 }, argument)
}

impl Curve {
    /// The circular arc with bulge = tan(angle / 4), counter-clockwise if that is positive.
    pub fn bulged(ends: [Point; 2], bulge: f64) -> Self {
        if bulge.abs() <= EXACT || ends[0] == ends[1] {
            return Self { ends, shape: Shape::Straight };
        }
        let half = 2.0 * bulge.atan();
        let [x, y] = scaled(minus(ends[1], ends[0]), 0.5 / half.sin().abs());
        let along = [half.cos() * x + half.sin() * y, half.cos() * y - half.sin() * x];
        Self::conic(ends, [scaled([along[1], -along[0]], bulge.signum()), along], 2.0 * half.abs())
    }

    /// A part of an ellipse. The first axis is the radius to its start, and the second the velocity there.
    pub fn conic(ends: [Point; 2], axes: [Vector; 2], sweep: f64) -> Self {
        Self { ends, shape: Shape::Conic { axes, sweep } }
    }

    /// The `controls` are relative to `origin`. Drawing programs write segments in this form too.
    pub fn bezier(origin: Point, controls: Vec<Weighted>) -> Self {
        let [first, last] = [controls[0].point(), controls[controls.len() - 1].point()];
        let chord = minus(last, first);
        let is_on_chord = |control: &Weighted| {
            project_origin(minus(first, control.point()), chord).1 <= EXACT * norm(chord)
        };
        let shape = match controls.iter().all(is_on_chord) {
            true => Shape::Straight,
            false => {
                Shape::Bezier(controls.iter().map(|control| control.shifted(scaled(first, -1.0))).collect())
            }
        };
        Self { ends: [plus(origin, first), plus(origin, last)], shape }
    }

    pub fn is_straight(&self) -> bool {
        matches!(self.shape, Shape::Straight)
    }

    /// Whether it is a whole circle or ellipse, which has no ends of its own.
    pub fn is_round(&self) -> bool {
        matches!(self.shape, Shape::Conic { sweep, .. } if sweep == TAU)
    }

    /// The centre, the radius and the signed angle, if it is circular.
    pub fn circular(&self) -> Option<(Point, f64, f64)> {
        let Shape::Conic { axes: [a, b], sweep } = self.shape else { return None };
        let radius = norm(a);
        let is_circle =
            (norm(b) - radius).abs() <= EXACT * radius && inner(a, b).abs() <= EXACT * radius * radius;
        is_circle.then(|| (minus(self.ends[0], a), radius, sweep.copysign(cross(a, b))))
    }

    pub fn chord(&self) -> Vector {
        minus(self.ends[1], self.ends[0])
    }

    pub fn at(&self, s: f64) -> Point {
        if s == 1.0 { self.ends[1] } else { plus(self.ends[0], self.offset(s)) }
    }

    /// From the start to the point at s.
    fn offset(&self, s: f64) -> Vector {
        match &self.shape {
            Shape::Straight => scaled(self.chord(), s),
            &Shape::Conic { axes: [a, b], sweep } => {
                let on =
                    |angle: f64| plus(scaled(a, -2.0 * (0.5 * angle).sin().powi(2)), scaled(b, angle.sin()));
                plus(on(s * sweep), scaled(minus(self.chord(), on(sweep)), s))
            }
            Shape::Bezier(controls) => bezier_blossom(controls, |_| s).point(),
        }
    }

    /// The image of a whole circle starts at its rightmost point again, so that copies of it coincide.
    pub fn mapped(&self, map: &Affine) -> Self {
        let shape = match &self.shape {
            Shape::Straight => Shape::Straight,
            &Shape::Conic { axes, sweep } => Shape::Conic { axes: axes.map(|axis| map.vector(axis)), sweep },
            Shape::Bezier(controls) => Shape::Bezier(
                controls.iter().map(|control| Weighted(map.vector(control.0), control.1)).collect(),
            ),
        };
        let image = Self { ends: self.ends.map(|end| map.point(end)), shape };
        match image.circular().filter(|_| image.is_round()) {
            Some(([x, y], radius, _)) => {
                Self::conic([[x + radius, y]; 2], [[radius, 0.0], [0.0, radius]], TAU)
            }
            None => image,
        }
    }

    /// The part from the first value of s to the second, which may be the lower.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let shape = match &self.shape {
            Shape::Straight => Shape::Straight,
            &Shape::Conic { axes: [a, b], sweep } => {
                let (sin, cos) = (from * sweep).sin_cos();
                let along = scaled(minus(scaled(b, cos), scaled(a, sin)), (to - from).signum());
                Shape::Conic {
                    axes: [plus(scaled(a, cos), scaled(b, sin)), along],
                    sweep: sweep * (to - from).abs(),
                }
            }
            Shape::Bezier(controls) => {
                let back = scaled(self.offset(from), -1.0);
                let control = |i: usize| bezier_blossom(controls, |level| if level < i { to } else { from });
                Shape::Bezier((0..controls.len()).map(|i| control(i).shifted(back)).collect())
            }
        };
        Self { ends: [self.at(from), self.at(to)], shape }
    }

    pub fn halves(&self) -> [Self; 2] {
        [self.part([0.0, 0.5]), self.part([0.5, 1.0])]
    }

    /// The same with its ends moved a little. A Bézier curve keeps its tangents there, lest it grow a hook.
    pub fn with_ends(mut self, ends: [Point; 2]) -> Self {
        if let Shape::Bezier(controls) = &mut self.shape {
            let last = controls.len() - 1;
            let stretch = minus(minus(ends[1], ends[0]), controls[last].point());
            controls.iter_mut().skip(2.max(last - 1)).for_each(|control| *control = control.shifted(stretch));
        }
        Self { ends, ..self }
    }

    /// A box that holds it.
    pub fn bounds(&self) -> Bounds {
        let between = match &self.shape {
            Shape::Straight => Bounds::EMPTY,
            &Shape::Conic { axes: [a, b], sweep } => {
                let extremes = [0, 1].map(|axis| b[axis].atan2(a[axis]).rem_euclid(PI));
                let angles = extremes.into_iter().flat_map(|angle| [angle, angle + PI]);
                Bounds::of(angles.filter(|&angle| angle < sweep).map(|angle| self.at(angle / sweep)))
            }
            Shape::Bezier(controls) => {
                Bounds::of(controls.iter().map(|control| plus(self.ends[0], control.point())))
            }
        };
        between.union(Bounds::of(self.ends))
    }

    /// The s of the point nearest to `point`, and their distance, if that is at most `reach`.
    pub fn nearest(&self, point: Point, reach: f64) -> Option<(f64, f64)> {
        self.nearest_from(point, reach, 0)
    }

    fn nearest_from(&self, point: Point, reach: f64, depth: u32) -> Option<(f64, f64)> {
        let bounds = self.bounds();
        if bounds.distance(point) > reach {
            None
        } else if self.is_straight() || bounds.diagonal() <= 0.5 * reach || depth == DEEPEST {
            let (s, _) = project_origin(minus(self.ends[0], point), self.chord());
            Some((s, norm(minus(self.at(s), point)))).filter(|&(_, distance)| distance <= reach)
        } else {
            let found = self.halves().into_iter().zip([0.0, 0.5]).filter_map(|(half, start)| {
                half.nearest_from(point, reach, depth + 1).map(|(s, distance)| (start + 0.5 * s, distance))
            });
            found.min_by(|a, b| a.1.total_cmp(&b.1))
        }
    }

    /// Whether the ray from `point` towards +x crosses it an odd number of times.
    pub fn crosses_ray(&self, point: Point) -> bool {
        self.crosses_ray_from(point, 0)
    }

    /// For a point outside their box, a curve and its chord agree in that.
    fn crosses_ray_from(&self, point: Point, depth: u32) -> bool {
        let bounds = self.bounds();
        let is_resolved = depth == DEEPEST || bounds.diagonal() <= 16.0 * bounds.ulp();
        if self.is_straight() || bounds.distance(point) > 0.0 || is_resolved {
            let [starts_above, ends_above] = self.ends.map(|end| end[1] > point[1]);
            starts_above != ends_above
                && (cross(self.chord(), minus(point, self.ends[0])) > 0.0) == ends_above
        } else {
            self.halves().iter().fold(false, |odd, half| odd != half.crosses_ray_from(point, depth + 1))
        }
    }

    /// The signed area that a ray from `origin` sweeps along it. Areas only order the faces, so six digits will do.
    pub fn swept_area(&self, origin: Point) -> f64 {
        let inscribed = |steps: u32| {
            let offset = |k: u32| self.offset(f64::from(k) / f64::from(steps));
            (1..steps).map(|k| 0.5 * cross(offset(k), offset(k + 1))).sum::<f64>()
        };
        // Richardson's extrapolation of polygons, whose error goes as the square of the step.
        let bulge = if self.is_straight() { 0.0 } else { (4.0 * inscribed(128) - inscribed(64)) / 3.0 };
        0.5 * cross(minus(self.ends[0], origin), self.chord()) + bulge
    }
}
