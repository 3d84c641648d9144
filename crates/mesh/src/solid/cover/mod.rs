//! A few large patches in place of the many triangles of a surface, to a given tolerance.
//!
//! The cost of a solve then follows the shape of a part, and not its number of facets or cells. Each smooth [face](faces) is covered
//! on its own, since patches need not meet edge to edge:
//!
//! 1. Its [triangulation] loses one vertex after another, while the triangles keep fair angles between their curved sides.
//! 2. Neighbours [merge] into quadrilaterals, and those into longer ones.
//! 3. Each becomes a [patch]: a polynomial that is fitted to the face.
//!
//! Where a patch folds or misses the tolerance, the nearest vertex has to stay, and the face is done again. At worst it keeps all
//! its triangles.

mod curve;
mod face;
mod faces;
mod merge;
mod patch;
mod triangulation;

use self::face::Face;
use self::patch::{Fault, Fit};
use self::triangulation::Triangulation;
use super::bounds::BoxTree;
use super::chart::Chart;
use super::surface::Shells;
use super::vector::distance;
use super::{Error, Point, Surface};

/// How often a face is done again. Each time may double its patches.
const ATTEMPTS: usize = 10;
/// A patch may miss the tolerance if its area times its deviation is below that of this share of its face within the tolerance. No
/// polynomial fits the very apex of a cone.
const NEGLIGIBLE: f64 = 0.01;
/// What stands in for folded cells may miss this share of the volume.
const MENDED: f64 = 2e-4;

/// A patch, with how far it may be from what it stands for.
#[derive(Clone, Debug)]
pub(super) struct Cover {
    pub chart: Chart,
    /// One of the triangles of its face.
    pub triangle: usize,
    pub deviation: Deviation,
}

/// How far a patch is from the true surface, at most.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Deviation {
    /// From the triangles or cells that were given. A smaller tolerance reduces it.
    pub of_fit: f64,
    /// An estimate of that of curved cells from the shape that they were made for.
    pub of_cells: f64,
}

impl Deviation {
    pub fn sum(self) -> f64 {
        self.of_fit + self.of_cells
    }
}

/// Covers the triangles that have a label; no patch has two labels or two sides. With the `tolerance` 0, only flat triangles in one
/// plane are joined.
pub(super) fn cover<L: PartialEq>(shells: &Shells, labels: &[Option<L>], tolerance: f64) -> Vec<Cover> {
    let faces = faces::Faces::new(shells, labels, tolerance);
    let mut covers = Vec::new();
    for triangles in faces.all() {
        let is_exact = |&triangle: &usize| {
            shells
                .lift(triangle)
                .is_some_and(|(_, chart)| tolerance == 0.0 || !matches!(chart, Chart::Bent(_)))
        };
        if triangles.iter().any(is_exact) {
            covers.extend(as_they_are(shells, &triangles, 0.0));
        } else {
            let face = Face::new(shells, &faces, triangles, tolerance);
            let (fits, is_within) = of_face(&face);
            if !is_within && face.fold().is_none() {
                covers.extend(as_they_are(shells, &face.triangles, face.doubt));
                continue;
            }
            covers.extend(fits.into_iter().map(|Fit { chart, deviation }| Cover {
                chart,
                triangle: face.triangles[0],
                deviation: Deviation { of_fit: face.beyond_rounding(deviation), of_cells: face.doubt },
            }));
        }
    }
    covers
}

impl Surface {
    /// About how far its curved cells are from the shape that they were made for, in the mean by area.
    #[doc(hidden)]
    pub fn mean_doubt(&self) -> f64 {
        let faces = faces::Faces::new(self.shells(), &vec![Some(()); self.len()], f64::MIN_POSITIVE);
        face::doubt(self.shells(), &faces, &(0..self.len()).collect::<Vec<_>>())
    }
}

/// The sets of triangles that hang together and have one label.
pub(super) fn pieces<L: PartialEq>(shells: &Shells, labels: &[Option<L>]) -> Vec<Vec<usize>> {
    faces::Faces::of_labels(shells, labels).all()
}

/// Fails if cells are folded, and patches in their place miss more than a trifle of the `volume`. Meshers often fold a cell next
/// to a bore, where the face itself is beyond doubt.
pub(super) fn check_folds(shells: &Shells, volume: f64, area: f64) -> Result<(), Error> {
    if (0..shells.lifts.len()).all(|triangle| shells.fold(triangle).is_none()) {
        return Ok(());
    }
    let tolerance = 1e-2 * volume / area;
    let faces = faces::Faces::new(shells, &vec![Some(()); shells.corners.len()], tolerance);
    let mut missed = 0.0;
    for triangles in faces.all() {
        let Some(near) = triangles.iter().find_map(|&triangle| shells.fold(triangle)) else { continue };
        let face = Face::new(shells, &faces, triangles, tolerance);
        if face.is_planar() {
            continue;
        }
        let allowed = tolerance.min(face.tolerance);
        let beyond = of_face(&face).0.into_iter().filter(|fit| fit.deviation + face.doubt > allowed);
        missed += beyond.map(|fit| fit.chart.area() * (fit.deviation + face.doubt - allowed)).sum::<f64>();
        if missed > MENDED * volume {
            return Err(Error::Folded { near });
        }
    }
    Ok(())
}

/// Each triangle of a face on its own, or each chart that they stand for.
fn as_they_are(shells: &Shells, triangles: &[usize], doubt: f64) -> Vec<Cover> {
    let flat = triangles.iter().filter(|&&triangle| shells.lift(triangle).is_none());
    let flat = flat.map(|&triangle| patch::flat_triangle(shells.triangle(triangle)));
    let curved = shells.charts_of(triangles.iter().copied()).into_iter().map(|(chart, _)| chart);
    let deviation = Deviation { of_fit: 0.0, of_cells: doubt };
    flat.chain(curved).map(|chart| Cover { chart, triangle: triangles[0], deviation }).collect()
}

/// Its patches, and whether they keep to the tolerance.
fn of_face(face: &Face) -> (Vec<Fit>, bool) {
    let mut has_to_stay = vec![false; face.points.len()];
    let mut fits = Vec::new();
    for _ in 0..ATTEMPTS {
        let triangulation = Triangulation::coarse(face, &has_to_stay);
        let mut places = Vec::new();
        let mut stand_in = |Fault { place, stand_in }: Fault| {
            places.extend((!is_negligible(face, &stand_in)).then_some(place));
            *stand_in
        };
        fits =
            merge::patches(&triangulation).into_iter().map(|fit| fit.unwrap_or_else(&mut stand_in)).collect();
        if places.is_empty() {
            places = missed_vertices(face, &mut fits);
        }
        if places.is_empty() {
            return (fits, true);
        }
        let is_gone = |vertex: usize| !triangulation.has(vertex);
        let staying: Vec<usize> =
            places.iter().filter_map(|&place| face.nearest_vertex(place, is_gone)).collect();
        if staying.is_empty() {
            break;
        }
        staying.into_iter().for_each(|vertex| has_to_stay[vertex] = true);
    }
    (fits, false)
}

fn is_negligible(face: &Face, fit: &Fit) -> bool {
    face.has_cells && fit.chart.area() * fit.deviation <= NEGLIGIBLE * face.area * face.tolerance
}

/// The samples of a fit may miss a small feature, so each vertex counts in the deviation of the nearest patch. Gives the worst
/// one of each patch that is beyond the tolerance.
fn missed_vertices(face: &Face, fits: &mut [Fit]) -> Vec<Point> {
    if face.is_planar() {
        return Vec::new();
    }
    let tree = BoxTree::new(&fits.iter().map(|fit| fit.chart.bounds()).collect::<Vec<_>>());
    let mut worst = vec![None; fits.len()];
    for &point in &face.points {
        let mut nearest = (f64::INFINITY, 0);
        tree.approach(point, f64::INFINITY, &mut |index| {
            let chart = &fits[index].chart;
            let gap = distance(chart.point(chart.nearest(point)), point);
            if gap < nearest.0 {
                nearest = (gap, index);
            }
            gap
        });
        let (gap, index) = nearest;
        if gap > fits[index].deviation {
            fits[index].deviation = gap;
            worst[index] = (gap > face.tolerance && !is_negligible(face, &fits[index])).then_some(point);
        }
    }
    worst.into_iter().flatten().collect()
}
