//! V and K of every subdomain, held dense or fast.

use heatbem_operators::internal::Preconditioner;
use heatbem_operators::{DenseLayer, FastLayer, Layer, LayerOperator};
use rayon::prelude::*;

use crate::error::Error;
use crate::modes::reversed_in_time;
use crate::solver::Solver;
use crate::spaces::{Part, Spaces};

/// Each pair is V and K.
pub(super) enum Layers {
    Dense(Vec<[DenseLayer; 2]>),
    Fast {
        pairs: Vec<[FastLayer; 2]>,
        /// The approximate inverses of V.
        inverses: Vec<Preconditioner>,
        /// Whether the pairs are V and K′ with time reversed, which stand for the transposes.
        is_transposed: bool,
    },
}

/// What `hold` makes of the two `layers` of each subdomain.
fn pairs<T: Send>(
    spaces: &Spaces,
    layers: [Layer; 2],
    solver: &Solver,
    hold: impl Fn(LayerOperator) -> Result<T, Error> + Sync,
) -> Result<Vec<[T; 2]>, Error> {
    let accuracy = solver.summation_accuracy()?;
    let pair = |part: &Part| {
        let of = |k: usize| hold(LayerOperator::new(layers[k], &part.space, &part.space)?.accuracy(accuracy));
        let (single, double) = rayon::join(|| of(0), || of(1));
        Ok([single?, double?])
    };
    spaces.parts.par_iter().with_max_len(1).map(pair).collect::<Vec<_>>().into_iter().collect()
}

impl Layers {
    pub fn new(spaces: &Spaces, solver: &Solver, dense: bool) -> Result<Self, Error> {
        let (layers, elements) = ([Layer::Single, Layer::Double], spaces.mesh.len());
        if dense {
            return pairs(spaces, layers, solver, |own| solver.hold_dense(elements, own)).map(Self::Dense);
        }
        let accuracy = solver.summation_accuracy()?;
        let inverse = |k: usize| {
            Preconditioner::new(&spaces.parts[k].space, spaces.mesh_of(k), spaces.degree, accuracy)
        };
        let (inverses, pairs) = rayon::join(
            || (0..spaces.parts.len()).map(inverse).collect::<Result<_, _>>(),
            || pairs(spaces, layers, solver, |own| solver.hold_fast(elements, own, LayerOperator::fast)),
        );
        Ok(Self::Fast { pairs: pairs?, inverses: inverses?, is_transposed: false })
    }

    /// Replaces fast layers with their transposes.
    pub fn transpose(&mut self, spaces: &Spaces, solver: &Solver) -> Result<(), Error> {
        if let Self::Fast { pairs: held, is_transposed, .. } = self {
            held.clear();
            let hold =
                |own: LayerOperator| solver.hold_fast(spaces.mesh.len(), own, LayerOperator::fast_reversed);
            (*held, *is_transposed) =
                (pairs(spaces, [Layer::Single, Layer::AdjointDouble], solver, hold)?, true);
        }
        Ok(())
    }

    /// V φ.
    pub fn single(&self, spaces: &Spaces, fluxes: &[f64]) -> Result<Vec<f64>, Error> {
        self.apply(spaces, 0, fluxes)
    }

    /// K w.
    pub fn double(&self, spaces: &Spaces, temperatures: &[f64]) -> Result<Vec<f64>, Error> {
        self.apply(spaces, 1, temperatures)
    }

    /// Vᵀ z, once the layers are transposed.
    pub fn single_transposed(&self, spaces: &Spaces, values: &[f64]) -> Result<Vec<f64>, Error> {
        match self {
            Self::Dense(pairs) => {
                by_subdomain(spaces, values, |k, own| Ok(pairs[k][0].apply_transposed(own)?))
            }
            Self::Fast { .. } => self.single(spaces, values),
        }
    }

    fn apply(&self, spaces: &Spaces, layer: usize, values: &[f64]) -> Result<Vec<f64>, Error> {
        let reversed = |values: &[f64]| reversed_in_time(spaces.degree, values);
        by_subdomain(spaces, values, |k, own| match self {
            _ if own.iter().all(|&value| value == 0.0) => Ok(own.to_vec()),
            Self::Dense(pairs) => Ok(pairs[k][layer].apply(own)?),
            Self::Fast { pairs, is_transposed: false, .. } => Ok(pairs[k][layer].apply(own)?),
            Self::Fast { pairs, .. } => Ok(reversed(&pairs[k][layer].apply(&reversed(own))?)),
        })
    }

    /// About V⁻¹ `residual`. Dense layers need no such thing, and give nothing.
    pub fn precondition(&self, spaces: &Spaces, residual: &[f64]) -> Vec<f64> {
        let Self::Fast { pairs, inverses, .. } = self else { return Vec::new() };
        let of = |((part, [single, _]), inverse): ((&Part, &[FastLayer; 2]), &Preconditioner)| {
            single.out_of_order(&inverse.apply(&single.in_order(&part.gather(residual))))
        };
        spaces.joined(spaces.parts.par_iter().zip(pairs).zip(inverses).map(of).collect())
    }
}

/// The results of `map` for each subdomain's share of `values`, joined.
fn by_subdomain(
    spaces: &Spaces,
    values: &[f64],
    map: impl Fn(usize, &[f64]) -> Result<Vec<f64>, Error> + Sync,
) -> Result<Vec<f64>, Error> {
    let parts = spaces.parts.par_iter().enumerate().map(|(k, part)| map(k, &part.gather(values)));
    Ok(spaces.joined(parts.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?))
}
