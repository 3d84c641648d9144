//! A subdomain in space as the image of the unit cube, for a function that has boundary layers.
//!
//! Most points of a body lie straight under their nearest point y of its wall: x = y + s n, with n the inward normal, and s less
//! than the depth m(y) at which another part of the wall is as near. These *shafts* follow any layer and any thin part, and
//!
//! ```text
//! ∫ f dx = ∮ ∫₀ᵐ f(y + s n) J ds dy + the integral over the wedges,
//! ```
//!
//! with J the area of the parallel surface over that of the wall. The *wedges* are the points whose nearest lies on a reentrant
//! edge. They are picked from the box round the body.

use heatbem::Geometry;
use heatbem::mesh::solid::bounds::Bounds;
use heatbem::mesh::solid::chart::Chart;
use heatbem::mesh::solid::vector::{add, cross, dot, norm, scaled, sub};
use heatbem::mesh::solid::{Partition, Place};
use heatbem::solid::{Point, Problem};

use super::cell::graded;

/// Two distances or two directions that differ by less than this share are one.
const ALIKE: f64 = 1e-6;
/// The ball that finds m shrinks quadratically, so that few of these steps are taken.
const MOST_STEPS: usize = 30;
/// The step in the parameters for the derivative of the normal.
const STEP: f64 = 1e-4;
/// A node is alone on its shaft, where a Gauss rule has several. So the map is geometric down to half a layer, and not
/// ten. With two layers the error of a thin one was twice as large.
const FINER: f64 = 20.0;
/// The most points of the box that are tried for each shaft. Each costs a hundredth of a temperature.
const MOST_TRIES: f64 = 16.0;

/// A point, and the volume that it would stand for if its index were the only one.
pub(super) type Node = (Point, f64);

/// A bounded subdomain.
pub(super) struct Body<'a> {
    problem: &'a Problem,
    subdomain: usize,
    /// The factor of its integral.
    pub weight: f64,
    pub volume: f64,
    /// The thickness of the thinnest layer that the function may have along the wall.
    layer: f64,
    /// The patches of its wall, and the area before each and after the last.
    patches: Vec<usize>,
    areas: Vec<f64>,
    bounds: Bounds,
}

impl<'a> Body<'a> {
    pub fn new(problem: &'a Problem, subdomain: usize, weight: f64, layer: f64) -> Self {
        let all = problem.partition().patches();
        let patches: Vec<usize> =
            (0..all.len()).filter(|&patch| all[patch].orientation(subdomain).is_some()).collect();
        let mut areas = vec![0.0];
        for (k, &patch) in patches.iter().enumerate() {
            areas.push(areas[k] + all[patch].chart.area());
        }
        let bounds = patches.iter().map(|&patch| all[patch].chart.bounds()).reduce(Bounds::union);
        let volume = problem.partition().subdomains()[subdomain].volume();
        Self {
            problem,
            subdomain,
            weight,
            volume,
            layer,
            patches,
            areas,
            bounds: bounds.expect("a body has a wall"),
        }
    }

    fn partition(&self) -> &'a Partition {
        self.problem.partition()
    }

    /// The nodes of one `index` of a `sequence` that fills the unit cube: one in a shaft, and any in the wedges.
    pub fn nodes(&self, index: usize, sequence: impl Fn(usize) -> [f64; 3]) -> Vec<Node> {
        let Bounds { low, high } = self.bounds;
        let of_box: f64 = sub(high, low).iter().product();
        // So many that a node in a wedge weighs about as much as one in a shaft.
        let tries = (of_box / self.volume).round().clamp(1.0, MOST_TRIES) as usize;
        let in_box = (index * tries..(index + 1) * tries).map(|k| {
            let shares = sequence(k);
            [0, 1, 2].map(|axis| low[axis] + shares[axis] * (high[axis] - low[axis]))
        });
        let in_wedges =
            in_box.filter(|&point| self.is_in_wedge(point)).map(|point| (point, of_box / tries as f64));
        [self.in_shaft(sequence(index))]
            .into_iter()
            .chain(in_wedges)
            .filter(|&(point, _)| self.holds(point))
            .collect()
    }

    fn holds(&self, point: Point) -> bool {
        self.problem.surface().holds(self.partition(), self.subdomain, point)
    }

    /// The first coordinate gives the depth. The second runs through the patches by their areas, and along u on each.
    fn in_shaft(&self, [xi, along, v]: [f64; 3]) -> Node {
        let wall = self.areas[self.patches.len()];
        let k = self.areas[1..self.patches.len()].partition_point(|&before| before <= along * wall);
        let area = self.areas[k + 1] - self.areas[k];
        let (patch, at) = (self.patches[k], [((along * wall - self.areas[k]) / area).clamp(0.0, 1.0), v]);
        let (foot, inward) = (self.chart(patch).point(at), self.inward(patch, at));
        let deepest = self.depth_under(foot, inward);
        // The first half of the map for a chord of twice that length.
        let [share, slope] = graded(0.5 * xi, FINER * 2.0 * deepest / self.layer);
        let depth = 2.0 * deepest * share;
        (
            add(foot, scaled(inward, depth)),
            wall / area * self.parallel_area(patch, at, depth) * deepest * slope,
        )
    }

    fn chart(&self, patch: usize) -> &'a Chart {
        &self.partition().patches()[patch].chart
    }

    fn inward(&self, patch: usize, at: [f64; 2]) -> Point {
        let is_behind = self.partition().patches()[patch].subdomain == self.subdomain;
        scaled(self.chart(patch).normal(at), if is_behind { -1.0 } else { 1.0 })
    }

    /// That of the surface at a `depth` under a patch, over the area in the parameters.
    fn parallel_area(&self, patch: usize, at: [f64; 2], depth: f64) -> f64 {
        let tangents = self.chart(patch).at(at).1;
        let [by_u, by_v] = [0, 1].map(|direction| {
            let [before, after] = [-STEP, STEP].map(|step| {
                let mut beside = at;
                beside[direction] = (at[direction] + step).clamp(0.0, 1.0);
                beside
            });
            let turn = sub(self.inward(patch, after), self.inward(patch, before));
            add(tangents[direction], scaled(turn, depth / (after[direction] - before[direction])))
        });
        norm(cross(by_u, by_v))
    }

    fn nearest(&self, point: Point) -> Place {
        let bounds_it =
            |patch: usize| self.partition().patches()[patch].orientation(self.subdomain).is_some();
        self.partition().nearest(point, &bounds_it).expect("a body has a wall")
    }

    /// m: the radius of the largest ball that touches the wall at a `foot`, and holds no other point of it. Each step shrinks
    /// the ball until it passes through the point that was nearest to its centre.
    fn depth_under(&self, foot: Point, inward: Point) -> f64 {
        let mut radius = self.bounds.diagonal();
        for _ in 0..MOST_STEPS {
            let nearest = self.nearest(add(foot, scaled(inward, radius)));
            if nearest.distance >= (1.0 - ALIKE) * radius {
                break;
            }
            let chord = sub(self.chart(nearest.patch).point(nearest.at), foot);
            // Just short of it, since the very centre of a sphere has no nearest point.
            radius = ((1.0 - ALIKE) * 0.5 * dot(chord, chord) / dot(chord, inward)).max(0.0).min(radius);
        }
        radius
    }

    /// Whether a point lies off the normal of its nearest one.
    fn is_in_wedge(&self, point: Point) -> bool {
        let Place { patch, at, distance } = self.nearest(point);
        dot(sub(point, self.chart(patch).point(at)), self.inward(patch, at)).abs() < (1.0 - ALIKE) * distance
    }
}
