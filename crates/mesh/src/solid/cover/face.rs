//! One smooth face as it was given, with vertices that are numbered for it alone.

use std::collections::{BTreeMap, HashMap};

use super::faces::{Faces, kink, on_edge};
use crate::solid::Point;
use crate::solid::bounds::{Bounds, BoxTree};
use crate::solid::surface::Shells;
use crate::solid::vector::{add, angle, distance, dot, scaled, sub, unit};

/// Curved cells are smooth, so that a higher degree is a cheap way to stay within this share of the tolerance.
const OF_CELLS: f64 = 0.03;
/// What a lower degree may add to the deviation of a fit, over its tolerance.
const ALLOWANCE: f64 = 0.03;
/// Lengths below this share of the coordinates are rounding.
const ROUNDING: f64 = 1e-13;
/// The largest error of a polynomial of the order p through even nodes, over its length times the kink at its end, is about
/// this over p.
const OF_KINK: f64 = 0.2;
/// Where the normals round a vertex differ by more from their mean, it is the apex of a cone.
const APEX: f64 = 0.7;

/// An edge of a triangle that has another face beyond it.
#[derive(Clone, Copy, Debug)]
pub(super) struct RimEdge {
    triangle: usize,
    edge: usize,
    /// That face.
    pub beyond: usize,
    /// The length along the curved cell.
    pub length: f64,
}

pub(super) struct Face<'a> {
    pub shells: &'a Shells,
    pub triangles: Vec<usize>,
    pub corners: Vec<[usize; 3]>,
    /// For each vertex.
    pub points: Vec<Point>,
    pub normals: Vec<Point>,
    pub is_apex: Vec<bool>,
    /// By its ends. The face lies to the left of each.
    pub rim: BTreeMap<[usize; 2], RimEdge>,
    /// Whether it has curved cells, or else only flat facets.
    pub has_cells: bool,
    /// How far a patch may be from it, and how far it may be from the true surface.
    pub tolerance: f64,
    pub doubt: f64,
    pub area: f64,
    /// How far it is from a plane.
    pub thickness: f64,
    rounding: f64,
    /// Of its triangles, unless it is planar.
    tree: Option<BoxTree>,
}

impl<'a> Face<'a> {
    pub fn new(shells: &'a Shells, faces: &Faces, triangles: Vec<usize>, tolerance: f64) -> Self {
        let mut numbers = HashMap::new();
        let mut points = Vec::new();
        let mut number = |vertex: u32| {
            *numbers.entry(vertex).or_insert_with(|| {
                points.push(shells.point(vertex));
                points.len() - 1
            })
        };
        let corners: Vec<[usize; 3]> =
            triangles.iter().map(|&triangle| shells.corners[triangle].map(&mut number)).collect();
        let has_cells = triangles.iter().any(|&triangle| shells.lift(triangle).is_some());
        let doubt = if has_cells { doubt(shells, faces, &triangles) } else { 0.0 };
        let rounding = ROUNDING * Bounds::of(points.iter().copied()).magnitude();
        let mut face = Self {
            rim: rim(shells, faces, &triangles, &corners),
            normals: Vec::new(),
            is_apex: Vec::new(),
            tolerance: rounding + if has_cells { OF_CELLS * tolerance + 3.0 * doubt } else { tolerance },
            area: triangles.iter().map(|&triangle| shells.triangle(triangle).area()).sum(),
            thickness: 0.0,
            tree: None,
            shells,
            triangles,
            corners,
            points,
            has_cells,
            doubt,
            rounding,
        };
        face.find_normals();
        face.find_plane();
        face
    }

    /// A place where one of its cells is turned over, if there is one.
    pub fn fold(&self) -> Option<Point> {
        self.triangles.iter().find_map(|&triangle| self.shells.fold(triangle))
    }

    /// The mean of the normals round each vertex, by their angles.
    fn find_normals(&mut self) {
        let at_corners = || {
            self.triangles.iter().zip(&self.corners).flat_map(|(&triangle, corners)| {
                [0, 1, 2].map(|k| {
                    let [own, next, last] = [k, k + 1, k + 2].map(|k| self.points[corners[k % 3]]);
                    let normal = self.shells.normal_on(triangle, on_edge(k, 0.0));
                    (corners[k], normal, angle(sub(next, own), sub(last, own)))
                })
            })
        };
        let all: Vec<_> = at_corners().collect();
        let mut sums = vec![[0.0; 3]; self.points.len()];
        all.iter()
            .for_each(|&(vertex, normal, weight)| sums[vertex] = add(sums[vertex], scaled(normal, weight)));
        self.normals = sums.into_iter().map(unit).collect();
        self.is_apex = vec![false; self.points.len()];
        for (vertex, normal, _) in all {
            self.is_apex[vertex] |= angle(normal, self.normals[vertex]) > APEX;
        }
    }

    fn find_plane(&mut self) {
        let flat = || self.triangles.iter().map(|&triangle| self.shells.triangle(triangle));
        let normal = unit(flat().fold([0.0; 3], |sum, own| add(sum, scaled(own.normal(), own.area()))));
        let middles = self.triangles.iter().map(|&triangle| self.shells.point_on(triangle, [1.0 / 3.0; 2]));
        let heights =
            self.points.iter().copied().chain(middles).map(|point| dot(sub(point, self.points[0]), normal));
        let [least, most] =
            heights.fold([0.0f64; 2], |[least, most], height| [least.min(height), most.max(height)]);
        // A closed face has no mean normal.
        if most - least <= self.allowance() && dot(normal, self.normals[0]) > 0.5 {
            self.thickness = most - least;
            self.normals.fill(normal);
        } else {
            let bounds: Vec<Bounds> =
                self.triangles.iter().map(|&triangle| self.shells.bounds_of(triangle)).collect();
            self.tree = Some(BoxTree::new(&bounds));
        }
    }

    pub fn is_planar(&self) -> bool {
        self.tree.is_none()
    }

    /// What a simpler curve or patch may add to the deviation.
    pub fn allowance(&self) -> f64 {
        (ALLOWANCE * self.tolerance).max(self.rounding)
    }

    pub fn beyond_rounding(&self, deviation: f64) -> f64 {
        if deviation > 2.0 * self.rounding { deviation } else { 0.0 }
    }

    /// Its point that is nearest to one that lies about on it, with the normal there. A planar face leaves the point as it is.
    pub fn project(&self, point: Point) -> (Point, Point) {
        let Some(tree) = &self.tree else { return (point, self.normals[0]) };
        let mut best = (f64::INFINITY, self.triangles[0], [0.0; 2]);
        tree.approach(point, f64::INFINITY, &mut |index| {
            let (at, gap) = self.shells.nearest_on(self.triangles[index], point);
            if gap < best.0 {
                best = (gap, self.triangles[index], at);
            }
            gap
        });
        let (_, triangle, at) = best;
        (self.shells.point_on(triangle, at), self.shells.normal_on(triangle, at))
    }

    /// The point at a `share` of an edge of the rim.
    pub fn on_rim(&self, edge: &RimEdge, share: f64) -> Point {
        self.shells.point_on(edge.triangle, on_edge(edge.edge, share))
    }

    /// The `chosen` vertex that is nearest to a point.
    pub fn nearest_vertex(&self, point: Point, chosen: impl Fn(usize) -> bool) -> Option<usize> {
        let gap = |vertex: usize| distance(self.points[vertex], point);
        (0..self.points.len()).filter(|&vertex| chosen(vertex)).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
    }
}

fn rim(
    shells: &Shells,
    faces: &Faces,
    triangles: &[usize],
    corners: &[[usize; 3]],
) -> BTreeMap<[usize; 2], RimEdge> {
    let mut rim = BTreeMap::new();
    for (&triangle, corners) in triangles.iter().zip(corners) {
        for edge in 0..3 {
            let beyond = faces.firsts[faces.across[triangle][edge].0];
            if beyond != faces.firsts[triangle] {
                let [start, middle, end] =
                    [0.0, 0.5, 1.0].map(|share| shells.point_on(triangle, on_edge(edge, share)));
                // Huygens' rule for an arc.
                let length =
                    (4.0 * (distance(start, middle) + distance(middle, end)) - distance(start, end)) / 3.0;
                rim.insert(
                    [corners[edge], corners[(edge + 1) % 3]],
                    RimEdge { triangle, edge, beyond, length },
                );
            }
        }
    }
    rim
}

/// How far the curved cells of a face are from the shape that they were made for, in the mean by area. Each cell tells by its own
/// curvature, and by the kinks between it and its neighbours.
pub(super) fn doubt(shells: &Shells, faces: &Faces, triangles: &[usize]) -> f64 {
    let mut sum = 0.0;
    let mut area = 0.0;
    for &triangle in triangles {
        let flat = shells.triangle(triangle);
        let within =
            (0..3).filter(|&edge| faces.firsts[faces.across[triangle][edge].0] == faces.firsts[triangle]);
        let kinks = within.map(|edge| kink(shells, (triangle, edge), faces.across[triangle][edge]));
        let height = 2.0 * flat.area() / flat.diameter();
        let of_kinks = OF_KINK / shells.order(triangle) as f64 * height * kinks.fold(0.0, f64::max);
        sum += flat.area() * shells.doubt(triangle).max(of_kinks);
        area += flat.area();
    }
    sum / area
}
