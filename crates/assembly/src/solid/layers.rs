//! V and K on a surface, held for GMRES.

use std::sync::Arc;

use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::{self as operators, Held, Options};
use heatbem_operators::{DenseLayer, Factorization};
use rayon::prelude::*;

use super::clusters::{self, ClusterInverse};
use super::spaces::Spaces;
use super::sums::negated;
use crate::engine::cauchy::Cauchy;
use crate::engine::laws::Laws;
use crate::engine::layers::{Inverse, Layers, Linearization};
use crate::error::Error;

/// The clusters serve other linearizations too, until the share of V on some element has changed by this much.
const STALE: f64 = 0.25;

/// Which layers are held.
#[derive(Clone, Copy)]
pub(super) struct Kinds {
    pub single: bool,
    pub double: bool,
}

impl Kinds {
    fn as_array(self) -> [bool; 2] {
        [self.single, self.double]
    }
}

pub struct SolidLayers {
    space: Space,
    pub(super) kinds: Kinds,
    held: Held,
    /// About one over the diagonal of V: in the norm with these weights, elements of all sizes count as they do in η.
    weights: Vec<f64>,
    clusters: Vec<Vec<usize>>,
    cluster_options: Options,
    /// The share of V on each element for which the clusters were last assembled, their blocks among all modes until
    /// those are factorized, and the last factors.
    shares: Vec<f64>,
    blocks: Option<Vec<DenseLayer>>,
    inverse: Option<Arc<ClusterInverse>>,
}

impl SolidLayers {
    pub(super) fn new(spaces: &Spaces, laws: &Laws, kinds: Kinds, options: Options) -> Result<Self, Error> {
        let Spaces { mesh, space, .. } = spaces;
        // The clusters take at most a third of the memory, and far less unless they are one.
        let with_thirds = |thirds: u64| Options { memory: options.memory / 3 * thirds, ..options };
        let (clusters, cluster_options) = if options.compress {
            (clusters::of_mesh(mesh, space.functions()), with_thirds(1))
        } else {
            (clusters::at_most(mesh, mesh.len()), with_thirds(2))
        };
        let weight = |(k, mass): (usize, f64)| 1.0 / (mass * laws.elements[k / space.functions()].length);
        Ok(Self {
            space: space.clone(),
            kinds,
            held: operators::Layers::new([space; 2], kinds.as_array(), with_thirds(2))?.hold()?,
            weights: space.masses().into_iter().enumerate().map(weight).collect(),
            clusters,
            cluster_options,
            shares: Vec::new(),
            blocks: None,
            inverse: None,
        })
    }

    /// The blocks of s V + c (K + ½) within the clusters, with c = 0 where the temperature is given.
    fn assemble_blocks(
        &self,
        Linearization { laws, map, .. }: Linearization,
        shares: &[f64],
    ) -> Result<Vec<DenseLayer>, Error> {
        let factors = |e: usize| {
            let c = -map.taps(laws, e).temperature.factor;
            [shares[e], c, 0.5 * c]
        };
        let kinds = Kinds { single: shares.iter().any(|&share| share > 0.0), double: self.kinds.double };
        let layers = operators::Layers::new([&self.space; 2], kinds.as_array(), self.cluster_options)?;
        Ok(layers.dense_on(&self.clusters, factors)?)
    }

    fn unweighted(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.weights).map(|(value, weight)| value / weight).collect()
    }
}

impl Layers for SolidLayers {
    type Preconditioner = Arc<ClusterInverse>;

    fn apply(&self, data: &Cauchy) -> Result<Vec<f64>, Error> {
        let mut opposite = negated(&data.temperature);
        opposite.resize(data.flux.len(), 0.0);
        Ok(self.held.apply([&data.flux, &opposite])?)
    }

    fn transpose(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn apply_transposed(&self, values: &[f64]) -> Result<Cauchy, Error> {
        let [flux, double] = self.held.apply_transposed(values, self.kinds.as_array())?;
        Ok(Cauchy { flux, temperature: if self.kinds.double { negated(&double) } else { Vec::new() } })
    }

    fn holds_single_layer(&self) -> bool {
        self.kinds.single
    }

    fn invert(&mut self, at: Linearization) -> Result<Inverse<Arc<ClusterInverse>>, Error> {
        let shares: Vec<f64> = (0..at.laws.elements.len()).map(|e| at.map.share(at.laws, e)).collect();
        if self.shares.is_empty()
            || shares.iter().zip(&self.shares).any(|(new, old)| (new - old).abs() > STALE)
        {
            self.shares = shares;
            self.blocks = None;
            self.inverse = None;
        }
        if let Some(inverse) = self.inverse.take().filter(|inverse| inverse.modes == *at.modes) {
            return Ok(Inverse::Preconditioner(self.inverse.insert(inverse).clone()));
        }
        let mut blocks = match self.blocks.take() {
            Some(blocks) => blocks,
            None => self.assemble_blocks(at, &self.shares)?,
        };
        if !at.modes.are_all() {
            let among_modes = blocks.par_iter().map(|block| block.among(|k| at.modes.holds(k))).collect();
            self.blocks = Some(std::mem::replace(&mut blocks, among_modes));
        }
        let inverse = Arc::new(ClusterInverse::new(&self.clusters, blocks, at.modes));
        Ok(Inverse::Preconditioner(self.inverse.insert(inverse).clone()))
    }

    fn metric(&self, _: &Arc<ClusterInverse>, residual: &[f64]) -> Vec<f64> {
        residual.iter().zip(&self.weights).map(|(value, weight)| value * weight).collect()
    }

    fn lift(&self, inverse: &Arc<ClusterInverse>, values: &[f64]) -> Result<Vec<f64>, Error> {
        inverse.apply(&self.unweighted(values), Factorization::solve)
    }

    fn lift_transposed(&self, inverse: &Arc<ClusterInverse>, values: &[f64]) -> Result<Vec<f64>, Error> {
        inverse.apply(&self.unweighted(values), |factors, load| {
            Ok(factors.solve_transposed(&[load])?.swap_remove(0))
        })
    }
}
