//! The chart between three or four sides on a face.

use super::curve::{Curve, most_polynomials};
use super::face::Face;
use crate::solid::cell::Cell;
use crate::solid::chart::series::{Series, grid};
use crate::solid::chart::{Bent, Chart};
use crate::solid::coons::coons;
use crate::solid::vector::{distance, dot, sub};
use crate::solid::{Point, Triangle};

/// The samples each way: a few more than a patch has polynomials, so that its deviation shows.
const SAMPLES: [usize; 2] = [12; 2];
/// The solution is graded towards the rim, which is simplest if that is the base of a triangle. It counts as so much shorter.
const RIM_AS_BASE: f64 = 0.4;

pub(super) struct Side {
    pub start: Point,
    pub curve: Curve,
    pub is_on_rim: bool,
}

#[derive(Clone)]
pub(super) struct Fit {
    pub chart: Chart,
    /// How far it is from the face.
    pub deviation: f64,
}

/// A patch that folds, or is beyond the tolerance.
pub(super) struct Fault {
    /// Where it does.
    pub place: Point,
    /// The best that there is in its place.
    pub stand_in: Box<Fit>,
}

/// The tip lies opposite the shortest edge, so that the lines of a needle run along it.
pub(super) fn flat_triangle(Triangle(mut corners): Triangle) -> Chart {
    let length = |edge: usize| distance(corners[edge], corners[(edge + 1) % 3]);
    let base = (1..3).fold(0, |best, edge| if length(edge) < length(best) { edge } else { best });
    corners.rotate_left(base);
    let [a, b, tip] = corners;
    Chart::Flat(Cell([[a, tip], [b, tip]]))
}

pub(super) fn fit(face: &Face, mut sides: Vec<Side>) -> Result<Fit, Fault> {
    let of_sides = sides.iter().map(|side| side.curve.deviation).fold(face.thickness, f64::max);
    if face.is_planar() && sides.iter().all(|side| side.curve.is_straight) {
        return flat(face, &sides)
            .map(|chart| Fit { chart, deviation: of_sides })
            .map_err(|place| folded(&sides, place));
    }
    let mut bases: Vec<usize> = (0..if sides.len() == 3 { 3 } else { 1 }).collect();
    let length = |side: &Side| side.curve.length() * if side.is_on_rim { RIM_AS_BASE } else { 1.0 };
    bases.sort_by(|&a, &b| length(&sides[a]).total_cmp(&length(&sides[b])));
    let mut faults = Vec::new();
    for base in bases {
        sides.rotate_left(base);
        match curved(face, &sides) {
            Ok(fit) => return Ok(fit),
            Err(fault) => faults.push(fault),
        }
        sides.rotate_right(base);
    }
    Err(faults
        .into_iter()
        .min_by(|a, b| a.stand_in.deviation.total_cmp(&b.stand_in.deviation))
        .expect("there is a base"))
}

/// The flat triangle of its first corners stands in, and is as far off as its sides are.
fn folded(sides: &[Side], place: Point) -> Fault {
    let triangle = Triangle([sides[0].start, sides[1].start, sides[2].start]);
    let on_sides = sides.iter().flat_map(|side| [0.25, 0.5, 0.75].map(|share| side.curve.point(share)));
    let deviation = on_sides
        .chain([place])
        .map(|point| triangle.distance(point))
        .fold(0.1 * triangle.area().sqrt(), f64::max);
    Fault { place, stand_in: Box::new(Fit { chart: flat_triangle(triangle), deviation }) }
}

fn flat(face: &Face, sides: &[Side]) -> Result<Chart, Point> {
    let chart = match *sides.iter().map(|side| side.start).collect::<Vec<_>>() {
        [a, b, c, d] => Chart::Flat(Cell([[a, d], [b, c]])),
        ref corners => flat_triangle(Triangle([corners[0], corners[1], corners[2]])),
    };
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 0.999], [0.0, 0.999]];
    match corners.into_iter().find(|&at| dot(chart.vector_area(at), face.normals[0]) <= 0.0) {
        Some(at) => Err(chart.point(at)),
        None => Ok(chart),
    }
}

/// The projection of the Coons patch onto the face, with no more polynomials than it needs.
fn curved(face: &Face, sides: &[Side]) -> Result<Fit, Fault> {
    let origin = sides[0].start;
    let between_sides = |at| coons(sides.len(), |side, share| sides[side].curve.point(share), at);
    let samples: Vec<(Point, Point)> = grid(SAMPLES).map(|at| face.project(between_sides(at))).collect();
    let offsets: Vec<Point> = samples.iter().map(|&(point, _)| sub(point, origin)).collect();
    let series = Series::of_samples(&offsets, SAMPLES, [most_polynomials(face); 2]);
    let chart_of = |series: &Series| Chart::Bent(Bent::new(origin, series, sides.len() == 3));
    // Within the face a patch may slide, but along its rim it has to meet its neighbours.
    let farthest = |chart: &Chart| {
        let within = grid(SAMPLES)
            .zip(&samples)
            .map(|(at, &(point, normal))| (dot(sub(chart.point(at), point), normal).abs(), point));
        let shares = [0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0].into_iter();
        let rim = shares.flat_map(|x| [[x, 0.0], [x, 1.0], [0.0, x], [1.0, x]]);
        let on_rim = rim.map(|at| (distance(chart.point(at), between_sides(at)), between_sides(at)));
        let of_sides = sides.iter().map(|side| (side.curve.deviation, side.curve.point(0.5)));
        within
            .chain(on_rim)
            .chain(of_sides)
            .fold((face.thickness, origin), |worst, other| if other.0 > worst.0 { other } else { worst })
    };
    let least = farthest(&chart_of(&series)).0;
    let chart = chart_of(&series.truncated(face.allowance().max(0.5 * least)));
    let fold = grid(SAMPLES).zip(&samples).find(|&(at, &(_, normal))| dot(chart.normal(at), normal) <= 0.5);
    match (fold, farthest(&chart)) {
        (Some((_, &(place, _))), _) => Err(folded(sides, place)),
        (None, (deviation, _)) if deviation <= face.tolerance => Ok(Fit { chart, deviation }),
        (None, (deviation, place)) => Err(Fault { place, stand_in: Box::new(Fit { chart, deviation }) }),
    }
}
