//! From an equation in space to its loads, its bodies and its first mesh.

use std::sync::Arc;

use heatbem_assembly::Place;
use heatbem_assembly::internal::{SideLaw, Sketch};
use heatbem_assembly::solid::Equation;
use heatbem_mesh::solid::Surface;
use heatbem_mesh::solid::chart::Chart;
use heatbem_mesh::solid::vector::{add, midpoint};
use heatbem_quadrature::cached::gauss;

use super::edges::Junctions;
use super::fitting::fitted;
use super::grading::{Grading, Tile};
use super::hull::{Hull, Patch};
use super::lumps::lumps;
use super::mesh::SolidMesh;
use super::rough_data::Cutter;
use crate::bodies::Bodies;
use crate::error::{Error, Obstacle};
use crate::history::History;
use crate::leaks::behind_contacts;
use crate::model::Model;
use crate::panels::{Beyond, Vector};
use crate::piece::Marks;
use crate::separation::{Separation, check_elsewhere, check_kind, holding};
use crate::shiftable::{Mesh, Separated, Shiftable};
use crate::space::Space;
use crate::time::profile::SLIVER;

/// The matrices of so many patches take some 10 GB.
const MOST_PATCHES: usize = 5000;
/// Across a thin body the terms of its two faces nearly cancel, and the errors of the sums grow like its area³ᐟ² over its volume. That
/// is 15 for a cube. Fitted to a foil of a thousandth between good conductors.
const SLENDER: f64 = 50.0;
/// With more patches than these, each starts with the lowest degree.
const MANY: usize = 40;
/// A direction that is longer than this share of the median patch then starts with one degree more, and with another for each such
/// factor, up to so many. A machined part of 96 faces so needs one round for 3e-3 instead of three, for half as many unknowns again.
const USUAL: f64 = 0.6;
const EACH_DEGREE: f64 = 2.5;
const MOST_RAISED: usize = 3;
/// Data that is a function is sampled at so many points each way on a panel, and checked at so many. It is followed in time at
/// so many on a patch.
const SAMPLES: usize = 6;
const CHECKED: usize = 13;
const FOLLOWED: usize = 2;

impl Shiftable for Surface {
    fn separate(equation: &Equation, digits: f64, of_shape: f64) -> Result<Separated<Self>, Error> {
        let problem = equation.problem();
        let surface = problem.surface();
        let laws: Vec<SideLaw> = (0..surface.side_count()).map(|side| equation.law_of(side)).collect();
        check_kind(problem, &laws)?;
        let [low, high] = surface.bounding_box();
        let origin = midpoint(low, high);
        let (partition, shape) = fitted(problem, of_shape, origin);
        if partition.patches().len() > MOST_PATCHES {
            return Err(
                Obstacle::TooManyPatches { found: partition.patches().len(), most: MOST_PATCHES }.into()
            );
        }
        let junctions = Junctions::new(equation, &partition, &laws);
        let hull = Hull {
            grading: Grading::new(&junctions, origin)?,
            has_function: laws.iter().map(SideLaw::has_function).collect(),
            equation: equation.clone(),
            origin,
            patches: partition.patches().iter().map(|patch| Patch::new(patch, origin)).collect(),
            partition: partition.clone(),
        };
        let bodies = Bodies { problem, source: &|index, t| equation.source_in(index, t) };

        let mut followed = Vec::new();
        for (index, patch) in hull.patches.iter().enumerate() {
            if let Some(side) = hull.side_with_function(index) {
                followed
                    .extend(points(&patch.chart, FOLLOWED, origin).into_iter().map(|point| (side, point)));
            }
        }
        let smoothness = equation.smoothness(&followed)?;
        let tiles = first_tiles(&hull, &smoothness.times, digits)?;
        let pieces = surface
            .bounded_pieces()
            .map_err(|error| heatbem_assembly::Error::from(heatbem_mesh::Error::from(error)))?;
        let separation = Separation {
            sides: places(&hull, &tiles, &laws, SAMPLES),
            sources: bodies.channels(),
            smoothness: &smoothness,
            conductance: bodies.conductivities()[0] / surface.diameter(),
            pieces: &pieces,
        };
        let loads = separation.loads(problem, digits)?;
        check_elsewhere(&loads, &places(&hull, &tiles, &laws, CHECKED), &smoothness.times)?;
        let model = Model {
            leakiness: leakiness(&bodies, &junctions, &pieces, loads.reference())?,
            shape,
            space: Space::Solid,
            diameter: surface.diameter(),
            bodies: bodies.all(&loads, equation.baseline())?,
            laws,
            loads: Arc::new(loads),
            baseline: equation.baseline(),
            range: equation.survey().range,
        };
        Ok(Separated {
            model: Arc::new(model),
            mesh: Arc::new(SolidMesh::new(&Arc::new(hull), tiles, 0.0, 1.0)),
        })
    }
}

impl Mesh<Surface> for SolidMesh {
    fn adapted(&self, marks: &[Marks], top: f64, precision: f64) -> Arc<dyn Mesh<Surface>> {
        Arc::new(Self::new(&self.hull, self.refined_tiles(marks), top, precision))
    }

    fn sketch(&self, history: &History) -> Sketch<Surface> {
        super::sketch::sketch(self, history)
    }
}

/// So many Gauss points each way, in the problem's coordinates.
fn points(chart: &Chart, count: usize, origin: Vector) -> Vec<Vector> {
    let nodes = gauss(count).nodes();
    nodes.iter().flat_map(|&v| nodes.iter().map(move |&u| add(chart.point([u, v]), origin))).collect()
}

/// For results with so many `digits`, and data that is smooth between the `times`.
fn first_tiles(hull: &Hull, times: &[f64], digits: f64) -> Result<Vec<Tile>, Obstacle> {
    // A little below what the smooth panels end with, so that the first round is cheap and its forecast is good.
    let degree = if hull.patches.len() <= MANY { (0.5 * digits).round().clamp(1.0, 3.0) as usize } else { 1 };
    let is_long = |&[start, end]: &[f64; 2]| end - start > SLIVER * hull.equation.problem().end_time();
    let mut cutter =
        Cutter::new(hull, times.windows(2).map(|ends| [ends[0], ends[1]]).filter(is_long).collect());
    // Of many patches most are small details. The few long ones hold most of the error, and their functions are cheap.
    let widths: Vec<[f64; 2]> = hull.patches.iter().map(|patch| patch.chart.chord().widths()).collect();
    let mut longest: Vec<f64> = widths.iter().map(|widths| widths[0].max(widths[1])).collect();
    longest.sort_by(f64::total_cmp);
    let usual = USUAL * longest[longest.len() / 2];
    let mut tiles = Vec::new();
    for (patch, widths) in widths.iter().enumerate() {
        let raised =
            |width: f64| ((width / usual).max(1.0).log(EACH_DEGREE).ceil() as usize).min(MOST_RAISED);
        let degrees =
            widths.map(|width| if hull.patches.len() <= MANY { degree } else { degree + raised(width) });
        cutter.cut(hull.grading.whole(patch, degrees), &mut tiles)?;
    }
    Ok(tiles)
}

/// For each side, a place; or if its data is a function, so many `samples` each way on each tile.
fn places<'a>(
    hull: &Hull,
    tiles: &[Tile],
    laws: &'a [SideLaw],
    samples: usize,
) -> Vec<(&'a SideLaw, Vec<Place>)> {
    let mut sides: Vec<_> = laws.iter().map(|law| (law, Vec::new())).collect();
    for tile in tiles {
        let patch = &hull.patches[tile.patch()];
        let Beyond::Side(side) = patch.beyond else { continue };
        let (law, places) = &mut sides[side];
        if law.has_function() || places.is_empty() {
            let count = if law.has_function() { samples } else { 1 };
            let points = points(&patch.chart.part(tile.ranges()), count, hull.origin);
            places.extend(points.iter().map(|point| Place::of(point)));
        }
    }
    sides
}

/// Of that one of the `pieces` which is held least, of the thinnest body, or of what lies behind a contact.
fn leakiness(
    bodies: &Bodies<Surface>,
    junctions: &Junctions,
    pieces: &[Vec<usize>],
    t: f64,
) -> Result<f64, Error> {
    let surface = bodies.problem.surface();
    let transfers = junctions.laws.iter().map(|law| {
        if law.condition.is_dirichlet() {
            return Ok(f64::INFINITY);
        }
        holding(law, t, Place::of(&surface.side_point(law.side)))
    });
    let transfers = transfers.collect::<Result<Vec<f64>, _>>()?;
    let slenderness = bodies.problem.bulks().map(|bulk| bulk.wall.powf(1.5) / bulk.volume);
    let mut most = (slenderness.fold(0.0, f64::max) / SLENDER).max(1.0);
    for sides in pieces.iter().filter(|sides| sides.iter().all(|&side| transfers[side].is_finite())) {
        let exchange = sides.iter().map(|&side| surface.side_area(side) * transfers[side]).sum();
        let area: f64 = sides.iter().map(|&side| surface.side_area(side)).sum();
        most = most.max(bodies.leakiness(exchange, area.sqrt()));
    }
    if !bodies.problem.contacts().is_empty() {
        most = most.max(behind_contacts(bodies.problem, &lumps(junctions), &transfers));
    }
    Ok(most)
}
