//! Places where the Dirichlet data jumps along the boundary.

use heatbem_kernels::polynomial::Lagrange;
use heatbem_mesh::geometry::{Segment, beyond};
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::norm;
use heatbem_mesh::{Element, Mesh};
use rustc_hash::FxHashMap;

use super::tiling::{MAX_LEVEL, NODES, Tiling};

/// A smaller step than this, over the span of the data, does not show in η on any mesh that fits in memory.
pub(crate) const LEAST_JUMP: f64 = 1e-5;

/// The least step of `data` that counts as a jump. A spike counts for a ten-thousandth of its height at least.
pub(crate) fn least(data: &Tiling) -> f64 {
    LEAST_JUMP * (data.bulk[1] - data.bulk[0]).max(1e-4 * (data.range[1] - data.range[0]))
}

/// The points at which `data` jumps in space for some stretch of time, on and between the sides that it is given on.
pub(crate) fn find(data: &Tiling, is_given: impl Fn(usize) -> bool) -> Vec<Anchor> {
    let (frame, times) = (&data.frame, Lagrange::chebyshev(NODES).nodes());
    let least = least(data);
    let mut jumps: Vec<Anchor> = Vec::new();
    // From both ends of each tile: the nodes of a tall tile may miss a short one next to it.
    let tiles = || data.tiles.iter().filter(|tile| tile.resolved[0] && least > 0.0);
    for (tile, end) in [1, 0].into_iter().flat_map(|end| tiles().map(move |tile| (tile, end))) {
        let (space, time) = (tile.element.space(), tile.element.time());
        let other = Element::new(beyond(frame, space, end), time);
        if !is_given(frame.side(space)) || !is_given(frame.side(other.space())) {
            continue;
        }
        let mut steps = [0.0; NODES];
        data.add_on_cell(tile.element, times, &[end as f64], 1.0, &mut steps);
        data.add_on_cell(other, times, &[1.0 - end as f64], -1.0, &mut steps);
        // The edges of tiles that follow a moving jump are no places of the data's own.
        let mut stands = tile.resolved[1] || space.level() >= MAX_LEVEL;
        data.visit(other, &mut |tile| stands &= tile.resolved[0] || tile.element.time().level() >= MAX_LEVEL);
        if stands && steps.iter().any(|step| step.abs() > least) {
            let at = Segment::new(frame, space).at(end as f64);
            if jumps.iter().all(|known| norm(known.minus(at)) > 1e-9 * frame.boundary().diameter()) {
                jumps.push(at);
            }
        }
    }
    jumps
}

/// For each element √((distance to the nearest jump + width) / `length`), but at most 1.
pub(crate) fn weights(jumps: &[Anchor], mesh: &Mesh, length: f64) -> Vec<f64> {
    let mut known = FxHashMap::default();
    let weight = |element: &Element| {
        *known.entry(element.space()).or_insert_with(|| {
            let bound = Segment::new(mesh.frame(), element.space()).bound();
            let distance = jumps.iter().map(|&jump| bound.axis_distance(jump)).fold(f64::INFINITY, f64::min);
            ((distance + mesh.frame().length(element.space())) / length).sqrt().min(1.0)
        })
    };
    mesh.elements().iter().map(weight).collect()
}
