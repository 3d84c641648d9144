//! The preconditioner in space: exact solves within clusters of neighbouring triangles, each for all of its time. A small
//! system is one cluster.

use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Mesh, Point};
use heatbem_operators::{DenseLayer, Factorization};
use rayon::prelude::*;

use crate::engine::basis::Modes;
use crate::error::Error;

/// The elements of a cluster times the root of the functions on each. Five times as many save a quarter of the steps,
/// and cost more than that to assemble.
const CLUSTER: f64 = 130.0;

/// The clusters of a mesh with so many `functions` on an element.
pub(super) fn of_mesh(mesh: &Mesh, functions: usize) -> Vec<Vec<usize>> {
    at_most(mesh, (CLUSTER / (functions as f64).sqrt()) as usize)
}

/// Clusters of at most so many elements.
pub(super) fn at_most(mesh: &Mesh, most: usize) -> Vec<Vec<usize>> {
    let mut elements: Vec<_> = mesh.prisms().map(|prism| prism.triangle.centroid()).zip(0..).collect();
    let mut clusters = Vec::new();
    split(&mut elements, most, &mut clusters);
    clusters
}

/// Halves the elements across the longest side of their box until there are at most `most`.
fn split(elements: &mut [(Point, usize)], most: usize, clusters: &mut Vec<Vec<usize>>) {
    if elements.len() <= most {
        return clusters.push(elements.iter().map(|&(_, e)| e).collect());
    }
    let Bounds { low, high } = Bounds::of(elements.iter().map(|&(centroid, _)| centroid));
    let axis = (1..3).fold(0, |best, k| if high[k] - low[k] > high[best] - low[best] { k } else { best });
    let place = |(centroid, _): &(Point, usize)| [axis, 0, 1, 2].map(|k| centroid[k]);
    elements.sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    let parts = elements.len().div_ceil(most);
    let (first, second) = elements.split_at_mut(elements.len() * (parts / 2) / parts);
    split(first, most, clusters);
    split(second, most, clusters);
}

/// The factors of A within each cluster, among some modes.
pub struct ClusterInverse {
    pub(super) modes: Modes,
    clusters: Vec<(Vec<usize>, Factorization)>,
}

impl ClusterInverse {
    /// From the `blocks` of A among `modes`.
    pub(super) fn new(clusters: &[Vec<usize>], blocks: Vec<DenseLayer>, modes: &Modes) -> Self {
        let factors = blocks.into_par_iter().map(DenseLayer::factorize);
        Self { modes: modes.clone(), clusters: clusters.par_iter().cloned().zip(factors).collect() }
    }

    /// Lets `solve` work on each cluster's share of `load`.
    pub(super) fn apply(
        &self,
        load: &[f64],
        solve: impl Fn(&Factorization, &[f64]) -> Result<Vec<f64>, heatbem_operators::Error> + Sync,
    ) -> Result<Vec<f64>, Error> {
        let n = self.modes.kept.len();
        let mut values = self.modes.narrowed(load);
        let of_cluster = |(elements, factors): &(Vec<usize>, Factorization)| {
            let share: Vec<f64> = elements.iter().flat_map(|e| &values[e * n..][..n]).copied().collect();
            solve(factors, &share)
        };
        let solved = self.clusters.par_iter().map(of_cluster).collect::<Result<Vec<_>, _>>()?;
        for ((elements, _), share) in self.clusters.iter().zip(solved) {
            elements
                .iter()
                .zip(share.chunks(n))
                .for_each(|(e, of_element)| values[e * n..][..n].copy_from_slice(of_element));
        }
        Ok(self.modes.widened(&values))
    }
}
