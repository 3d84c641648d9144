//! Contact between two arcs, to a tolerance.

use crate::Point;
use crate::bounds::Bounds;
use crate::shape::{Anchor, Arc};
use crate::vector::{angle, cross, norm, project_origin, scaled, straddles};

/// Arcs that run side by side at a distance d take about √(radius / d) steps to tell apart. Past this many,
/// which is at d near 1e-10 of the radius, they count as touching.
const MAX_STEPS: usize = 200_000;

/// An arc, and roughly where it lies along its outline.
struct Stretch {
    arc: Arc,
    path: [f64; 2],
}

impl Stretch {
    fn new(arc: Arc, start: f64) -> Self {
        Self { path: [start, start + norm(arc.chord())], arc }
    }

    fn halves(&self) -> [Self; 2] {
        let ([first, second], [start, end]) = (self.arc.halves(), self.path);
        let middle = 0.5 * (start + end);
        [Self { arc: first, path: [start, middle] }, Self { arc: second, path: [middle, end] }]
    }
}

/// Bisects two arcs until they are clearly apart, or straight to within the tolerance and in contact.
pub(crate) struct Search<'a> {
    tolerance: f64,
    /// The perimeter, if the arcs are on the same outline.
    perimeter: Option<f64>,
    /// Otherwise, the ends that their two sides have in common.
    joints: &'a [Anchor],
    /// Points that are less than this apart, along the outline or by way of a joint, never count as touching.
    reach: f64,
    steps: usize,
}

/// A length beyond which the two branches of a cusp have parted. They stay within the tolerance of each other for
/// about √(tolerance · size).
pub(crate) fn cusp_reach(tolerance: f64, size: f64) -> f64 {
    (100.0 * (tolerance * size).sqrt()).min(0.01 * size)
}

impl<'a> Search<'a> {
    pub fn new(tolerance: f64, size: f64, perimeter: Option<f64>) -> Self {
        Self { tolerance, perimeter, joints: &[], reach: cusp_reach(tolerance, size), steps: 0 }
    }

    /// A search between sides of different outlines, which may meet at `joints`.
    pub fn apart_from(joints: &'a [Anchor], tolerance: f64, size: f64) -> Self {
        Self { joints, ..Self::new(tolerance, size, None) }
    }

    /// A point where two arcs meet. Each comes with the path along its outline up to it, the shorter first.
    pub fn run(mut self, arcs: [(&Arc, f64); 2]) -> Option<Point> {
        let [a, b] = arcs.map(|(arc, path)| Stretch::new(arc.clone(), path));
        self.contact(&a, &b)
    }

    fn contact(&mut self, a: &Stretch, b: &Stretch) -> Option<Point> {
        self.steps += 1;
        let [least, most] = self.path_between(a, b);
        if most <= self.reach || part_at_joint(&a.arc, &b.arc) || part_at_joint(&b.arc, &a.arc) {
            return None;
        }
        let (xi, distance) = chord_distance(&a.arc, &b.arc);
        let bulges = a.arc.sagitta() + b.arc.sagitta();
        if distance > bulges + self.tolerance {
            None
        } else if (bulges <= self.tolerance && least >= 0.25 * self.reach) || self.steps > MAX_STEPS {
            Some(a.arc.at(xi).rounded())
        } else if norm(a.arc.chord()) > norm(b.arc.chord()) {
            a.halves().iter().find_map(|half| self.contact(half, b))
        } else {
            b.halves().iter().find_map(|half| self.contact(a, half))
        }
    }

    /// Bounds of the distance between points of the two, along the outline or by way of a joint.
    fn path_between(&self, a: &Stretch, b: &Stretch) -> [f64; 2] {
        if let Some(all) = self.perimeter {
            let (least, most) = (b.path[0] - a.path[1], b.path[1] - a.path[0]);
            return [least.min(all - most), most.min(all - least)];
        }
        self.joints.iter().fold([f64::INFINITY; 2], |path, &joint| {
            let (to_a, to_b) = (distances(joint, &a.arc), distances(joint, &b.arc));
            [0, 1].map(|k| path[k].min(to_a[k] + to_b[k]))
        })
    }
}

/// Bounds of the distance from `point` to the points of `arc`.
fn distances(point: Anchor, arc: &Arc) -> [f64; 2] {
    let (start, end) = (arc.start().minus(point), arc.end().minus(point));
    [project_origin(start, arc.chord()).1 - arc.sagitta(), norm(start).max(norm(end)) + arc.sagitta()]
}

/// Whether `next` starts at the end of `previous`, and the two lie in disjoint cones round that point.
fn part_at_joint(previous: &Arc, next: &Arc) -> bool {
    // Seen from an end, an arc is within asin(max |q| / |chord|) of its chord, and asin x ≤ πx/2.
    let opening = |arc: &Arc| std::f64::consts::TAU * arc.sagitta() / norm(arc.chord());
    previous.end() == next.start()
        && angle(scaled(previous.chord(), -1.0), next.chord()) > opening(previous) + opening(next) + 1e-6
}

/// The ξ at which the chord of `a` is nearest to that of `b`, and their distance.
fn chord_distance(a: &Arc, b: &Arc) -> (f64, f64) {
    let ends_of_a = [a.start(), a.end()].map(|end| b.start().minus(end));
    let ends_of_b = [b.start(), b.end()].map(|end| a.start().minus(end));
    let heights = ends_of_a.map(|offset| cross(offset, b.chord()));
    // The boxes rule out collinear chords, whose heights are only rounding errors.
    let boxes_meet = Bounds::of([[0.0; 2], a.chord()]).meets(&Bounds::of(ends_of_b.map(|v| scaled(v, -1.0))));
    if boxes_meet && straddles(heights) && straddles(ends_of_b.map(|offset| cross(offset, a.chord()))) {
        return (heights[0] / (heights[0] - heights[1]), 0.0);
    }
    let from_a = [0, 1].map(|k| (k as f64, project_origin(ends_of_a[k], b.chord()).1));
    let from_b = ends_of_b.map(|offset| project_origin(offset, a.chord()));
    from_a.into_iter().chain(from_b).fold(from_a[0], |best, next| if next.1 < best.1 { next } else { best })
}
