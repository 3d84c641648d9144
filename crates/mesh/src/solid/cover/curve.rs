//! The sides of a patch, as polynomials that follow the rim of a face or cross it.

use super::face::{Face, RimEdge};
use crate::solid::Point;
use crate::solid::chart::Bent;
use crate::solid::chart::series::{Series, grid};
use crate::solid::lagrange::through;
use crate::solid::vector::{
    add, angle, between, distance, dot, midpoint, nearest_on_segment, norm, scaled, sub, unit,
};

/// The samples of a curve.
const SAMPLES: usize = 16;
/// The most polynomials for curved cells, which then follow a third of a circle to 2e-8 of its radius; and for facets, where more
/// would only follow their kinks.
const MOST_ON_CELLS: usize = 9;
const MOST_ON_FACETS: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// It does not depend on v.
    line: Bent,
    pub is_straight: bool,
    /// How far it is from the face.
    pub deviation: f64,
    /// The unit tangents at its ends, and the angle through which it turns.
    pub tangents: [Point; 2],
    pub turning: f64,
}

pub(super) fn most_polynomials(face: &Face) -> usize {
    if face.has_cells { MOST_ON_CELLS } else { MOST_ON_FACETS }
}

impl Curve {
    fn new(line: Bent, deviation: f64) -> Self {
        let tangents = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| unit(line.at([share, 0.0]).1[0]));
        Self {
            is_straight: line.degree() == 1,
            turning: tangents.windows(2).map(|two| angle(two[0], two[1])).sum(),
            tangents: [tangents[0], tangents[4]],
            deviation,
            line,
        }
    }

    fn straight([from, to]: [Point; 2], deviation: f64) -> Self {
        let offsets: Vec<Point> = grid([2, 1]).map(|[share, _]| scaled(sub(to, from), share)).collect();
        Self::new(Bent::new(from, &Series::of_samples(&offsets, [2, 1], [2, 1]), false), deviation)
    }

    /// Through the `samples` at the Gauss points, and near `further` points at given shares.
    fn fitted(face: &Face, samples: &[Point], further: &[(f64, Point)], most: usize) -> Self {
        let origin = samples[0];
        let offsets: Vec<Point> = samples.iter().map(|&sample| sub(sample, origin)).collect();
        let deviation = |line: &Bent| {
            let shares = grid([SAMPLES, 1]).map(|[share, _]| share);
            let gap = |(share, point): (f64, Point)| {
                // What it misses along itself changes no shape, but at its ends.
                let (own, [tangent, _]) = line.at([share, 0.0]);
                let (miss, along) = (sub(point, own), unit(tangent));
                if share == 0.0 || share == 1.0 {
                    norm(miss)
                } else {
                    distance(miss, scaled(along, dot(miss, along)))
                }
            };
            shares.zip(samples.iter().copied()).chain(further.iter().copied()).map(gap).fold(0.0, f64::max)
        };
        let series = Series::of_samples(&offsets, [SAMPLES, 1], [most, 1]);
        let least = deviation(&Bent::new(origin, &series, false));
        let line = Bent::new(origin, &series.truncated(face.allowance().max(0.5 * least)), false);
        let deviation = deviation(&line);
        Self::new(line, deviation)
    }

    /// Along the vertices of a `path` on the rim, by its length.
    pub fn along_rim(face: &Face, path: &[usize]) -> Self {
        let edges: Vec<&RimEdge> = path.windows(2).map(|ends| &face.rim[&[ends[0], ends[1]]]).collect();
        let ends @ [from, to] = [path[0], path[path.len() - 1]].map(|vertex| face.points[vertex]);
        let off_line = |point: Point| distance(between(from, to, nearest_on_segment(point, ends)), point);
        let checked = edges.iter().flat_map(|edge| [0.0, 0.3, 0.6].map(|share| face.on_rim(edge, share)));
        let from_line = checked.map(off_line).fold(0.0, f64::max);
        if from_line <= face.allowance() {
            return Self::straight(ends, from_line);
        }

        let total: f64 = edges.iter().map(|edge| edge.length).sum();
        let mut vertices = vec![(0.0, from)];
        for (edge, &vertex) in edges.iter().zip(&path[1..]) {
            vertices.push((vertices[vertices.len() - 1].0 + edge.length / total, face.points[vertex]));
        }
        vertices[edges.len()].0 = 1.0;
        let sample = |[share, _]: [f64; 2]| {
            let index = vertices.partition_point(|&(start, _)| start <= share) - 1;
            face.on_rim(edges[index], (share - vertices[index].0) * total / edges[index].length)
        };
        let samples: Vec<Point> = grid([SAMPLES, 1]).map(sample).collect();
        let most = if face.has_cells { MOST_ON_CELLS } else { MOST_ON_FACETS.min(path.len()) };
        Self::fitted(face, &samples, &vertices, most)
    }

    /// Across the face, from one of its vertices to another. It is halved twice, which on a cylinder or a sphere gives points of
    /// the shortest line; the quartic through those is projected.
    pub fn across(face: &Face, vertices: [usize; 2]) -> Self {
        let ends @ [from, to] = vertices.map(|vertex| face.points[vertex]);
        if face.is_planar() {
            return Self::straight(ends, face.thickness);
        }
        let [first, last] = vertices.map(|vertex| (face.points[vertex], face.normals[vertex]));
        let middle = halfway(face, first, last);
        let nodes = [first, halfway(face, first, middle), middle, halfway(face, middle, last), last];
        let sample = |[share, _]: [f64; 2]| {
            face.project(through(nodes.iter().map(|node| node.0), nodes.len() - 1, share)).0
        };
        let samples: Vec<Point> = grid([SAMPLES, 1]).map(sample).collect();
        Self::fitted(face, &samples, &[(0.0, from), (1.0, to)], most_polynomials(face))
    }

    pub fn reversed(&self) -> Self {
        let tangents = [self.tangents[1], self.tangents[0]].map(|tangent| scaled(tangent, -1.0));
        Self { line: self.line.part([[1.0, 0.0], [0.0, 1.0]]), tangents, ..*self }
    }

    pub fn point(&self, share: f64) -> Point {
        self.line.point([share, 0.0])
    }

    pub fn length(&self) -> f64 {
        self.line.length()
    }
}

/// The point of a face halfway between two, each with its normal. An arc rises over its chord by an eighth of that times the change
/// of its normal along it.
fn halfway(face: &Face, (from, at_start): (Point, Point), (to, at_end): (Point, Point)) -> (Point, Point) {
    let rise = dot(sub(to, from), sub(at_end, at_start)) / 8.0;
    face.project(add(midpoint(from, to), scaled(unit(add(at_start, at_end)), rise)))
}
