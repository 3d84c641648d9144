//! The hot spots of data that is a function: where a search for the hottest point has to look, however narrow they are.
//!
//! A face or a subdomain is sampled on a grid, whose cells are halved wherever the data's features say that something may
//! hide in them. The spots are the highest local maxima of all those samples.

use heatbem_mesh::solid::Point;
use heatbem_mesh::solid::vector::distance;
use heatbem_mesh::{Boundary, Location};

use super::patches::Bounded;
use crate::error::{Error, Place};
use crate::plane::data::{Tiling, jumps};
use crate::problem::{Datum, Features, Problem};
use crate::range::{EMPTY_RANGE, widened};

/// The cells of the first grid: on all faces together at one time, and along each edge of a subdomain's box.
const CELLS_OF_FACES: usize = 1024;
const CELLS_ACROSS: usize = 64;
/// The most cells that are halved at each level, and the levels. The edge of a patch would take any number.
const SUSPECTS: usize = 48;
const LEVELS: usize = 36;
/// So many of the highest samples are compared with each other, and so many spots are kept.
const COMPARED: usize = 512;
const MOST_SPOTS: usize = 8;
/// What rises above the lowest sample by less than this share of the highest is background.
const BACKGROUND: f64 = 0.01;

/// A local maximum of the data.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// In the plane, z is 0.
    pub point: Point,
    /// That of the cell in which it was found.
    pub width: f64,
    height: f64,
    /// The side of the problem that it lies on, if any.
    side: Option<usize>,
}

/// A function on the image of the unit interval or the unit square.
struct Patch<'a> {
    side: Option<usize>,
    is_line: bool,
    point: &'a dyn Fn([f64; 2]) -> Point,
    /// None where it has no value.
    height: Box<dyn Fn(f64, Point) -> Option<f64> + 'a>,
    features: &'a Features,
}

/// A square of a patch's parameters, at one time or for a while.
#[derive(Clone, Copy)]
struct Cell<'a> {
    patch: &'a Patch<'a>,
    corner: [f64; 2],
    size: f64,
    times: [f64; 2],
}

impl Cell<'_> {
    fn point(self, [u, v]: [f64; 2]) -> Point {
        (self.patch.point)([self.corner[0] + u * self.size, self.corner[1] + v * self.size])
    }

    /// So many along each parameter, and two in time unless that is an instant.
    fn parts(self, count: usize) -> Vec<Self> {
        let size = self.size / count as f64;
        let rows = if self.patch.is_line { 1 } else { count };
        let [start, end] = self.times;
        let halves = [[start, start.midpoint(end)], [start.midpoint(end), end]];
        let mut parts = Vec::new();
        for &times in if start < end { &halves[..] } else { &halves[..1] } {
            let corner = |k: usize| {
                [self.corner[0] + (k % count) as f64 * size, self.corner[1] + (k / count) as f64 * size]
            };
            parts.extend((0..rows * count).map(|k| Self { corner: corner(k), size, times, ..self }));
        }
        parts
    }

    fn bounding_box(self) -> [Point; 2] {
        let points = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.5]].map(|at| self.point(at));
        let ranges = [0, 1, 2].map(|axis| widened(EMPTY_RANGE, points.map(|point| point[axis])));
        [0, 1].map(|end| ranges.map(|range| range[end]))
    }
}

/// Of the `patches` between two `times`, from a grid with so many cells `across` each.
fn spots(patches: &[Patch<'_>], times: [f64; 2], across: usize) -> Vec<Spot> {
    let whole = |patch| Cell { patch, corner: [0.0; 2], size: 1.0, times };
    let mut cells: Vec<Cell> = patches.iter().flat_map(|patch| whole(patch).parts(across)).collect();
    let mut samples = Vec::new();
    for _ in 0..LEVELS {
        let mut suspects = Vec::new();
        for cell in cells {
            let corners = cell.bounding_box();
            let point = cell.point([0.5, 0.5]);
            let width = distance(corners[0], corners[1]);
            samples.extend(
                (cell.patch.height)(cell.times[0].midpoint(cell.times[1]), point).map(|height| Spot {
                    point,
                    width,
                    height,
                    side: cell.patch.side,
                }),
            );
            suspects.push((cell.patch.features.height_in_space(cell.times, corners), cell));
        }
        suspects.retain(|&(hidden, _)| hidden > 0.0);
        suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        cells = suspects.into_iter().take(SUSPECTS).flat_map(|(_, cell)| cell.parts(2)).collect();
    }
    local_maxima(samples)
}

fn local_maxima(mut samples: Vec<Spot>) -> Vec<Spot> {
    let [least, most] = widened(EMPTY_RANGE, samples.iter().map(|sample| sample.height));
    samples.retain(|sample| sample.height > least + BACKGROUND * (most - least));
    // On a flat top, the widest cell lies furthest from the edge.
    samples.sort_by(|a, b| b.height.total_cmp(&a.height).then(b.width.total_cmp(&a.width)));
    samples.truncate(COMPARED);
    let is_highest = |&(rank, sample): &(usize, &Spot)| {
        let is_near =
            |higher: &Spot| distance(higher.point, sample.point) <= 1.5 * higher.width.max(sample.width);
        !samples[..rank].iter().any(is_near)
    };
    samples.iter().enumerate().filter(is_highest).take(MOST_SPOTS).map(|(_, &sample)| sample).collect()
}

impl<D: Bounded> Problem<D> {
    /// The spots of `sign` times the given temperatures between two `times`, which may be equal, and those of the heat that the other sides would
    /// gain at the temperature `level`. A value that is not finite is for the solve to report.
    #[doc(hidden)]
    pub fn spots_on_sides(&self, times: [f64; 2], sign: f64, level: f64) -> Vec<Spot> {
        let laws: Vec<_> = (0..self.geometry().side_count()).map(|side| self.plain_law(side)).collect();
        let features: Vec<_> = laws.iter().map(|law| Datum::features_of(law.data())).collect();
        let mut faces = D::faces(self);
        faces.retain(|face| laws[face.side].has_function());
        let is_line = D::AXES.len() == 2;
        let each = CELLS_OF_FACES / faces.len().max(1);
        let across = if is_line { each } else { each.isqrt() }.max(1);

        let of_kind = |is_given: bool| {
            let chosen = faces.iter().filter(|face| self.is_given_on(face.side) == is_given);
            let patches = chosen.map(|face| {
                let law = &laws[face.side];
                let height = move |t: f64, x: Point| {
                    let gain = || law.influx(t, Place::new(x), level);
                    Some(sign * law.given(t, Place::new(x)).unwrap_or_else(gain).ok()?)
                };
                Patch {
                    side: Some(face.side),
                    is_line,
                    point: &*face.point,
                    height: Box::new(height),
                    features: &features[face.side],
                }
            });
            spots(&patches.collect::<Vec<_>>(), times, across)
        };
        [of_kind(true), of_kind(false)].concat()
    }

    /// The times at which the functions of a side jump at one of its spots, or change notably.
    #[doc(hidden)]
    pub fn pulse_times(&self, spot: &Spot) -> Vec<f64> {
        let Some(law) = spot.side.map(|side| self.plain_law(side)) else { return Vec::new() };
        let mut times = Vec::new();
        for datum in law.data().filter(|datum| datum.is_function()) {
            let at = |t| Ok(datum.at_point(t, spot.point).unwrap_or_default());
            if let Ok(tiles) = Tiling::in_time(&at, datum.features.at_point(spot.point), self.end_time()) {
                times.extend(tiles.time_jumps(jumps::least(&tiles)));
                times.extend(tiles.changes().iter().map(|change| change.time));
            }
        }
        times
    }
}

impl Problem<Boundary> {
    /// The spots of `sign` times u₀ in a subdomain.
    #[doc(hidden)]
    pub fn spots_of_initial(&self, subdomain: usize, sign: f64) -> Result<Vec<Spot>, Error> {
        let inside = self.inside(subdomain)?;
        if inside.initial.constant().is_some() {
            return Ok(Vec::new());
        }
        let [low, high] = inside.boundary().bounding_box();
        let point =
            |[u, v]: [f64; 2]| [low[0] + u * (high[0] - low[0]), low[1] + v * (high[1] - low[1]), 0.0];
        let height = |_, [x, y, _]: Point| {
            let is_inside = inside.boundary().locate([x, y]) == Location::Inside;
            is_inside.then(|| Some(sign * inside.initial_at([x, y]).ok()?)).flatten()
        };
        let features = &inside.interior.initial_features;
        let patch = Patch { side: None, is_line: false, point: &point, height: Box::new(height), features };
        Ok(spots(&[patch], [0.0; 2], CELLS_ACROSS))
    }
}
