//! The Galerkin system on one mesh: A z = V (∂φ/∂z) z + (K + ½) (−∂w/∂z) z, and its solution by GMRES.
//!
//! The preconditioner solves exactly within clusters of neighbouring triangles, each for all of its time. A small system is
//! one cluster, and so is solved directly.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Mesh, Point};
use heatbem_operators::Factorization;
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::{Held, Kinds, Layers, Options};
use rayon::prelude::*;

use super::cauchy::{Cauchy, factors};
use super::laws::Laws;
use crate::error::Error;
use crate::gmres::{self, Tolerance};
use crate::problem::Method;

/// The unknowns of a cluster over the root of the functions on an element. Five times as many save a quarter of the steps,
/// and cost more than that to assemble.
const CLUSTER: f64 = 130.0;

pub(super) struct System {
    pub laws: Laws,
    held: Held,
    kinds: Kinds,
    /// The jump times the mass of each function.
    jumps: Vec<f64>,
    /// About one over the diagonal of V: in the norm with these weights, elements of all sizes count as they do in η.
    weights: Vec<f64>,
    clusters: Vec<(Vec<usize>, Factorization)>,
    functions: usize,
}

/// Halves the elements across the longest side of their box until there are at most `most`.
fn split(elements: &mut [(Point, usize)], most: usize, clusters: &mut Vec<Vec<usize>>) {
    if elements.len() <= most {
        return clusters.push(elements.iter().map(|own| own.1).collect());
    }
    let Bounds { low, high } = Bounds::of(elements.iter().map(|own| own.0));
    let axis = (1..3).fold(0, |best, k| if high[k] - low[k] > high[best] - low[best] { k } else { best });
    let place = |own: &(Point, usize)| [axis, 0, 1, 2].map(|k| own.0[k]);
    elements.sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
    let parts = elements.len().div_ceil(most);
    let (first, second) = elements.split_at_mut(elements.len() * (parts / 2) / parts);
    split(first, most, clusters);
    split(second, most, clusters);
}

/// For each element about the ratio of V to the identity on it: the lesser of its width and the distance that heat covers.
pub(super) fn lengths(mesh: &Mesh, kappa: f64) -> impl Iterator<Item = f64> {
    mesh.elements().iter().map(move |element| {
        let [area, duration] =
            [mesh.triangle(element.facet()).area(), kappa * mesh.slabs().duration(element.time())];
        1.0 / (1.0 / area.sqrt() + 1.0 / duration.sqrt())
    })
}

impl System {
    /// Holds the layers of these `kinds`, which must include those that the laws need.
    pub fn new(
        (mesh, space, kappa): (&Mesh, &Space, f64),
        (laws, method): (Laws, Method),
        kinds: Kinds,
        options: Options,
    ) -> Result<Self, Error> {
        let (n, jump, masses) = (space.functions(), factors(method)[1], space.masses());
        let mut elements: Vec<_> =
            mesh.elements().iter().map(|own| mesh.triangle(own.facet()).centroid()).zip(0..).collect();
        let (mut clusters, most) =
            (Vec::new(), if options.compress { (CLUSTER / (n as f64).sqrt()) as usize } else { mesh.len() });
        split(&mut elements, most, &mut clusters);
        // The clusters take at most a third of the memory when they are dense, and far less otherwise.
        let share = |thirds: u64| Options { memory: options.memory / 3 * thirds, ..options };
        let of = |element: usize| {
            let unknown = f64::from(!laws.is_given(element));
            [laws.mean_slope(element), unknown, jump * unknown]
        };
        let blocks = Layers::new([space; 2], laws.kinds(), share(if options.compress { 1 } else { 2 }))?
            .dense_on(&clusters, of)?;
        let held = Layers::new([space; 2], kinds, share(2))?.hold()?;
        let clusters =
            clusters.into_par_iter().zip(blocks).map(|(own, block)| (own, block.factorize())).collect();
        let weights = masses
            .chunks(n)
            .zip(lengths(mesh, kappa))
            .flat_map(|(own, length)| own.iter().map(move |mass| 1.0 / (mass * length)));
        let (weights, jumps) = (weights.collect(), masses.iter().map(|mass| jump * mass).collect());
        Ok(Self { laws, held, kinds, jumps, weights, clusters, functions: n })
    }

    pub fn holds(&self, kinds: Kinds) -> bool {
        (0..2).all(|kind| self.kinds[kind] || !kinds[kind])
    }

    /// The norm in which residuals are measured.
    pub fn size(&self, residual: &[f64]) -> f64 {
        residual.iter().zip(&self.weights).map(|(own, weight)| own * own * weight).sum::<f64>().sqrt()
    }

    /// What Cauchy data leaves of the equation, as far as its layers are held.
    pub fn defect(&self, data: &Cauchy) -> Result<Vec<f64>, Error> {
        let mut sums = self.held.apply([&data[0], &data[1]])?;
        (0..sums.len()).for_each(|k| sums[k] += self.jumps[k] * data[1][k]);
        Ok(sums)
    }

    /// The transpose of [`defect`](Self::defect), as far as the layers of these `kinds` go.
    pub fn defect_transposed(&self, values: &[f64], kinds: Kinds) -> Result<Cauchy, Error> {
        let mut sums = self.held.apply_transposed(values, kinds)?;
        (0..values.len()).for_each(|k| sums[1][k] += self.jumps[k] * values[k]);
        Ok(sums)
    }

    /// The change of the Cauchy data for a change of the unknowns.
    pub fn change(&self, z: &[f64]) -> Cauchy {
        [self.laws.flux_change(z), self.laws.cooling(z)]
    }

    /// The transpose of [`change`](Self::change).
    pub fn change_transposed(&self, functional: &Cauchy) -> Vec<f64> {
        let mut sums = self.laws.flux_change_transposed(&functional[0]);
        add_scaled(&mut sums, 1.0, &self.laws.cooling(&functional[1]));
        sums
    }

    /// A⁻¹ `load`, or the same with the transpose; and the steps of GMRES.
    pub fn solve(
        &self,
        load: &[f64],
        transposed: bool,
        tolerance: Tolerance,
    ) -> Result<(Vec<f64>, usize), Error> {
        // GMRES wants a symmetric preconditioner for its norm. That is the weights, which the operator takes off again.
        let scale = load.iter().fold(f64::MIN_POSITIVE, |most, own| own.abs().max(most));
        let weighted =
            |values: &[f64]| values.iter().zip(&self.weights).map(|(a, b)| a * b).collect::<Vec<_>>();
        let inverse = |values: &[f64], factor: f64| {
            self.within_clusters(
                &values.iter().zip(&self.weights).map(|(a, b)| factor * (a / b)).collect::<Vec<_>>(),
                transposed,
            )
        };
        let product = |z: Vec<f64>| match transposed {
            false => self.defect(&self.change(&z)),
            true => Ok(self.change_transposed(&self.defect_transposed(&z, self.laws.kinds())?)),
        };
        // A product fails only on values that are not finite, which GMRES then reports.
        let operator = |values: &[f64]| {
            inverse(values, 1.0).and_then(product).unwrap_or_else(|_| vec![f64::NAN; load.len()])
        };
        let unit: Vec<f64> = load.iter().map(|own| own / scale).collect();
        let solved = gmres::solve(&operator, &weighted, &unit, &vec![0.0; load.len()], tolerance)?;
        Ok((inverse(&solved.correction, scale)?, solved.iterations.unwrap_or(0)))
    }

    fn within_clusters(&self, load: &[f64], transposed: bool) -> Result<Vec<f64>, Error> {
        let n = self.functions;
        let of = |(elements, factors): &(Vec<usize>, Factorization)| {
            let own: Vec<f64> =
                elements.iter().flat_map(|element| &load[element * n..][..n]).copied().collect();
            if transposed {
                Ok(factors.solve_transposed(&[&own])?.swap_remove(0))
            } else {
                factors.solve(&own)
            }
        };
        let (parts, mut all) =
            (self.clusters.par_iter().map(of).collect::<Result<Vec<_>, _>>()?, vec![0.0; load.len()]);
        for (element, own) in
            self.clusters.iter().zip(&parts).flat_map(|(cluster, own)| cluster.0.iter().zip(own.chunks(n)))
        {
            all[element * n..][..n].copy_from_slice(own);
        }
        Ok(all)
    }
}
