//! Numbers the sides, and puts triangles and vertices in their final order.

use super::topology::Topology;
use crate::solid::Point;
use crate::solid::bounds::Bounds;
use crate::solid::surface::Shells;
use crate::solid::vector::{between, dot};

/// In place of a side: the triangle has no name, and its side is yet to be found.
pub(super) const UNNAMED: u32 = u32::MAX;

/// An edge that bends by more degrees is sharp. Cylinders of 12 facets, at 30°, are common; so are chamfers of 45°.
const SHARP: f64 = 33.0;
/// Centres are compared on a grid of this share of the diameter, so that rounding does not decide their order. It is no
/// round number, lest the centres of round parts fall on its lines.
const GRID: f64 = 1.234_567e-4;

/// Makes sides of the triangles that have no name.
pub(super) fn name_patches(shells: &mut Shells, topology: &Topology) {
    let bounds = Bounds::of(shells.vertices.iter().copied());
    let cell = |point: Point| {
        [0, 1, 2].map(|k| ((point[k] - bounds.low[k]) / (GRID * bounds.diagonal())).round() as i64)
    };
    let mut patches = patches(shells, topology);
    // Patches with one centre, as the walls of a pipe, go by their area.
    patches.sort_by(|a, b| cell(a.centre).cmp(&cell(b.centre)).then(a.area.total_cmp(&b.area)));
    for patch in patches {
        patch.triangles.iter().for_each(|&triangle| shells.sides[triangle] = shells.names.len() as u32);
        shells.names.push(None);
    }
}

pub(super) fn number(mut shells: Shells, topology: &Topology) -> Shells {
    name_patches(&mut shells, topology);
    let mut order: Vec<_> = shells.sides.iter().copied().zip(shells.corners.iter().copied()).collect();
    order.iter_mut().for_each(|(_, corners)| {
        let lowest = (1..3).fold(0, |best, k| if corners[k] < corners[best] { k } else { best });
        corners.rotate_left(lowest);
    });
    order.sort_unstable();
    // Names and vertices that no triangle has any longer are left out.
    let (mut result, mut numbers) = (Shells::default(), vec![None; shells.vertices.len()]);
    for side in order.chunk_by(|a, b| a.0 == b.0) {
        for (_, corners) in side {
            result.corners.push(corners.map(|vertex| {
                *numbers[vertex as usize].get_or_insert_with(|| {
                    result.vertices.push(shells.point(vertex));
                    result.vertices.len() as u32 - 1
                })
            }));
            result.sides.push(result.names.len() as u32);
        }
        result.names.push(shells.names[side[0].0 as usize].take());
    }
    result
}

struct Patch {
    triangles: Vec<usize>,
    area: f64,
    centre: Point,
}

/// The triangles without a name, in parts that sharp edges bound.
fn patches(shells: &Shells, topology: &Topology) -> Vec<Patch> {
    let mut is_free: Vec<bool> = shells.sides.iter().map(|&side| side == UNNAMED).collect();
    let (mut patches, least_cosine) = (Vec::new(), SHARP.to_radians().cos());
    for first in 0..is_free.len() {
        if !std::mem::take(&mut is_free[first]) {
            continue;
        }
        let (mut patch, mut next) = (Patch { triangles: vec![first], area: 0.0, centre: [0.0; 3] }, 0);
        while let Some(&own) = patch.triangles.get(next) {
            let triangle = shells.triangle(own);
            patch.area += triangle.area();
            patch.centre = between(patch.centre, triangle.centroid(), triangle.area() / patch.area);
            for other in topology.neighbours[own].map(|other| other as usize) {
                if is_free[other] && dot(triangle.normal(), shells.triangle(other).normal()) > least_cosine {
                    is_free[other] = false;
                    patch.triangles.push(other);
                }
            }
            next += 1;
        }
        patches.push(patch);
    }
    patches
}
