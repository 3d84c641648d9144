//! The memory of a solve by iteration, before anything is summed.

use heatbem_kernels::shift::Complex64;

use super::assembly::{NEGLIGIBLE, Sources, storage};
use super::bands::Storage;
use super::clusters::Cluster;
use super::far::FarField;
use super::gmres::{RESTART, VECTOR_BYTES};
use super::order::Order;
use super::skeletons::usual_points;
use crate::system::operator::Operator;

/// About the most that a solve holds.
pub(crate) fn bytes(operator: &Operator) -> u64 {
    let far = FarField::new(&*operator.panels, operator.far_precision());
    let roots = Cluster::roots(operator, &Order::new(operator), &far);
    let of_cluster =
        |cluster: &Cluster| far_bytes(operator, &far, cluster) + near_bytes(operator, &far, cluster);
    let of_entries: usize = roots.iter().flat_map(Cluster::all).map(of_cluster).sum();
    // The preconditioner has some hundred entries in a row, and each shift keeps its changes three times over.
    let of_unknown = 200 * Storage::Single.bytes() * operator.groups()
        + 40 * size_of::<Complex64>() * operator.shifts * operator.layout.loads;
    let of_iterations = RESTART * VECTOR_BYTES * rayon::current_num_threads().min(operator.groups());
    (of_entries + of_unknown * operator.layout.unknowns() + of_iterations) as u64
}

/// The entries of the skeleton of a `cluster`.
fn far_bytes(operator: &Operator, far: &FarField, cluster: &Cluster) -> usize {
    let sources = Sources::far_from(operator, far, cluster, &cluster.far);
    usual_points(operator)
        * row_bytes(operator, cluster.body, &sources, |panel| far.gap_from(&cluster.bounds, panel))
}

/// Those of its panels if it is a leaf, from the one in the middle.
fn near_bytes(operator: &Operator, far: &FarField, cluster: &Cluster) -> usize {
    let target = cluster.panels[cluster.panels.len() / 2];
    let mut bytes = 0;
    for (counts, sources) in Sources::near(operator, far, target, &cluster.near) {
        let all = operator.panels.all()[target].functions;
        let rows = counts.map_or(all, |counts| far.sampled(target, counts).functions.len());
        bytes += rows * row_bytes(operator, cluster.body, &sources, |panel| far.gap(target, panel));
    }
    bytes * cluster.panels.len()
}

/// One row of some `sources`, in the groups that reach across the `gap` to each.
fn row_bytes(operator: &Operator, body: usize, sources: &Sources, gap: impl Fn(usize) -> f64) -> usize {
    let ends = sources.faces.iter().skip(1).map(|face| face.column).chain([sources.unknowns.len()]);
    let mut bytes = 0;
    for (face, end) in sources.faces.iter().zip(ends) {
        let groups = operator.groups_that_reach(body, gap(face.panel), NEGLIGIBLE * operator.far_precision());
        bytes += (end - face.column) * groups.map(|group| storage(operator, group).bytes()).sum::<usize>();
    }
    bytes
}
