//! V and K of every subdomain, held dense or fast.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_operators::internal::Preconditioner;
use heatbem_operators::{Degree, DenseLayer, FastLayer, Layer, LayerOperator};
use rayon::prelude::*;

use super::budget::Budget;
use super::matrix::{Assembly, Pair};
use super::spaces::{Part, Spaces};
use crate::discretization::Storage;
use crate::engine::basis::Modes;
use crate::engine::cauchy::{Cauchy, is_zero};
use crate::engine::layers::{Coarse, Inverse, Layers, Linearization};
use crate::error::Error;
use crate::solver::Solver;

/// From this [leakiness](crate::discretization::Survey::leakiness) on, a coarse solve saves more steps of GMRES than it costs.
const LEAKY: f64 = 1e3;

pub struct PlaneLayers {
    spaces: Spaces,
    budget: Budget,
    accuracy: f64,
    held: Held,
    /// The same, dense, on the functions that are constant in space; if they are to precondition.
    coarse: Option<Box<Self>>,
}

enum Held {
    Dense(Vec<Pair<DenseLayer>>),
    Fast {
        /// Once they are transposed, they are V and K′ with time reversed.
        pairs: Vec<Pair<FastLayer>>,
        /// The approximate inverses of V.
        inverses: Vec<Preconditioner>,
    },
}

/// What turns the approximate inverse P of V into one of A. With s the share of V on an element, that is
/// √s P √s + (1 − s) (c M / 2)⁻¹, which is symmetric.
pub struct Blend {
    /// √s of each element, and (1 − s) (c M / 2)⁻¹ of each function.
    roots: Vec<f64>,
    diagonal: Vec<f64>,
    /// The weight of each element's residual: it makes a kelvin count alike in all subdomains.
    weights: Vec<f64>,
    coarse: Option<Coarse>,
}

impl PlaneLayers {
    pub(super) fn new(
        spaces: &Spaces,
        budget: Budget,
        accuracy: f64,
        storage: Storage,
    ) -> Result<Self, Error> {
        let held = match storage {
            Storage::Dense => Held::Dense(pairs(spaces, Layer::Double, accuracy, |operator| {
                budget.dense(|bytes| operator.memory(bytes).dense())
            })?),
            Storage::Fast => {
                let inverse = |k: usize| {
                    Preconditioner::new(&spaces.parts[k].space, spaces.mesh_of(k), spaces.degree, accuracy)
                };
                let hold = |operator: LayerOperator| budget.fast(|bytes| operator.memory(bytes).fast());
                let (inverses, pairs) = rayon::join(
                    || (0..spaces.parts.len()).map(inverse).collect::<Result<_, _>>(),
                    || pairs(spaces, Layer::Double, accuracy, hold),
                );
                Held::Fast { pairs: pairs?, inverses: inverses? }
            }
        };
        Ok(Self { spaces: spaces.clone(), budget, accuracy, held, coarse: None })
    }

    /// Adds a [`Coarse`] solve to the preconditioner, if the body leaks enough for that to pay, and it fits.
    pub(super) fn with_coarse_solve(mut self, solver: &Solver) -> Result<Self, Error> {
        let degree = Degree::new(0, self.spaces.degree.time())?;
        let budget = Budget::new(&solver.clone().degree(degree), self.spaces.mesh.len()).with_both_layers();
        if matches!(self.held, Held::Fast { .. })
            && self.spaces.tables.survey.leakiness > LEAKY
            && budget.suits_a_coarse_solve()
        {
            let spaces = Spaces::of(&self.spaces.tables, &self.spaces.mesh, degree)?;
            self.coarse = Some(Box::new(Self::new(&spaces, budget, self.accuracy, Storage::Dense)?));
        }
        Ok(self)
    }

    /// The factors of these dense layers, for a system of a higher degree in space that is linearized `at` something.
    fn coarse_solve(&self, at: Linearization) -> Result<Option<Coarse>, Error> {
        let Held::Dense(pairs) = &self.held else { return Ok(None) };
        let degree = Degree::new(0, at.modes.degree_in_time(at.laws.basis))?;
        let laws = self.spaces.laws()?;
        let map = at.map.in_the_mean();
        let modes = Modes::new(degree, laws.basis);
        let within = Linearization { laws: &laws, map: &map, modes: &modes };
        let factors =
            Assembly { spaces: &self.spaces, at: within, budget: &self.budget }.combined(pairs)?.factorize();
        Ok(Some(Coarse { factors, modes: Modes::new(degree, at.laws.basis) }))
    }

    /// The results of `map` for each subdomain's share of `values`, joined.
    fn by_subdomain(
        &self,
        values: &[f64],
        map: impl Fn(usize, &[f64]) -> Result<Vec<f64>, heatbem_operators::Error> + Sync,
    ) -> Result<Vec<f64>, Error> {
        if values.is_empty() {
            return Ok(Vec::new());
        }
        let of_part = |(k, part): (usize, &Part)| {
            let share = part.gather(values);
            if is_zero(&share) { Ok(share.to_vec()) } else { map(k, &share) }
        };
        let parts: Vec<_> = self.spaces.parts.par_iter().enumerate().map(of_part).collect();
        Ok(self.spaces.joined(parts.into_iter().collect::<Result<_, _>>()?))
    }

    fn product(&self, layer: Layer, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.by_subdomain(values, |k, share| match &self.held {
            Held::Dense(pairs) => pairs[k].get(layer).apply(share),
            Held::Fast { pairs, .. } => pairs[k].get(layer).apply(share),
        })
    }

    fn transposed_product(&self, layer: Layer, values: &[f64]) -> Result<Vec<f64>, Error> {
        let reversed = |values: &[f64]| reversed_in_time(self.spaces.degree, values);
        self.by_subdomain(values, |k, share| match &self.held {
            Held::Dense(pairs) => pairs[k].get(layer).apply_transposed(share),
            Held::Fast { pairs, .. } => Ok(reversed(&pairs[k].get(layer).apply(&reversed(share))?)),
        })
    }

    /// P `residual`.
    fn invert_single_layer(&self, residual: &[f64]) -> Vec<f64> {
        let Held::Fast { pairs, inverses } = &self.held else { return residual.to_vec() };
        let of_part = |(k, part): (usize, &Part)| {
            let single = pairs[k].get(Layer::Single);
            single.out_of_order(&inverses[k].apply(&single.in_order(&part.gather(residual))))
        };
        self.spaces.joined(self.spaces.parts.par_iter().enumerate().map(of_part).collect())
    }

    fn blend(&self, Linearization { laws, map, .. }: Linearization) -> Blend {
        let n = self.spaces.degree.functions();
        let elements = 0..laws.elements.len();
        let of_mass = |e: usize| {
            let rest = 2.0 * (1.0 - map.share(laws, e)) / (map.scale(e) * laws.elements[e].size);
            laws.mean_squares.iter().map(move |mean_square| rest / mean_square)
        };
        let mut blend = Blend {
            roots: elements.clone().map(|e| map.share(laws, e).sqrt()).collect(),
            diagonal: elements.clone().flat_map(of_mass).collect(),
            weights: vec![1.0; elements.len()],
            coarse: None,
        };
        let mut kelvin = vec![0.0; laws.unknowns()];
        elements.for_each(|e| kelvin[e * n] = laws.elements[e].size);
        let image = self.blended(&blend, &kelvin);
        for part in &self.spaces.parts {
            let weight = dot(&part.gather(&kelvin), &part.gather(&image)).recip();
            (0..part.space.elements().len()).for_each(|i| blend.weights[part.element(i)] = weight);
        }
        blend
    }

    fn blended(&self, Blend { roots, diagonal, weights, .. }: &Blend, residual: &[f64]) -> Vec<f64> {
        let n = self.spaces.degree.functions();
        let masked: Vec<f64> = (0..residual.len()).map(|k| roots[k / n] * residual[k]).collect();
        let image = self.invert_single_layer(&masked);
        (0..residual.len())
            .map(|k| weights[k / n] * (roots[k / n] * image[k] + diagonal[k] * residual[k]))
            .collect()
    }
}

impl Layers for PlaneLayers {
    /// With the temperature given all round, A is V and needs no blend.
    type Preconditioner = Option<Blend>;

    fn apply(&self, data: &Cauchy) -> Result<Vec<f64>, Error> {
        let (single, double) = rayon::join(
            || self.product(Layer::Single, &data.flux),
            || self.product(Layer::Double, &data.temperature),
        );
        let mut moments = single?;
        add_scaled(&mut moments, -1.0, &double?);
        Ok(moments)
    }

    fn transpose(&mut self) -> Result<(), Error> {
        if let Held::Fast { pairs: held, .. } = &mut self.held {
            held.clear();
            *held = pairs(&self.spaces, Layer::AdjointDouble, self.accuracy, |operator| {
                self.budget.fast(|bytes| operator.memory(bytes).fast_reversed())
            })?;
        }
        Ok(())
    }

    fn apply_transposed(&self, values: &[f64]) -> Result<Cauchy, Error> {
        let for_double = if self.spaces.tables.problem.is_dirichlet() { &[] } else { values };
        let (single, double) = rayon::join(
            || self.transposed_product(Layer::Single, values),
            || self.transposed_product(Layer::Double, for_double),
        );
        Ok(Cauchy { flux: single?, temperature: double?.iter().map(|value| -value).collect() })
    }

    fn holds_single_layer(&self) -> bool {
        true
    }

    fn invert(&mut self, at: Linearization) -> Result<Inverse<Option<Blend>>, Error> {
        let Held::Dense(pairs) = &self.held else {
            let coarse = self.coarse.as_ref().map_or(Ok(None), |layers| layers.coarse_solve(at))?;
            return Ok(Inverse::Preconditioner(
                (!at.laws.are_given()).then(|| Blend { coarse, ..self.blend(at) }),
            ));
        };
        let matrix = Assembly { spaces: &self.spaces, at, budget: &self.budget }.combined(pairs)?;
        Ok(Inverse::Factors(matrix.factorize()))
    }

    fn metric(&self, blend: &Option<Blend>, residual: &[f64]) -> Vec<f64> {
        blend
            .as_ref()
            .map_or_else(|| self.invert_single_layer(residual), |blend| self.blended(blend, residual))
    }

    /// The weights belong to the norm alone.
    fn lift(&self, blend: &Option<Blend>, values: &[f64]) -> Result<Vec<f64>, Error> {
        let Some(Blend { weights, .. }) = blend else { return Ok(values.to_vec()) };
        let n = self.spaces.degree.functions();
        Ok((0..values.len()).map(|k| values[k] / weights[k / n]).collect())
    }

    fn coarse<'a>(&self, blend: &'a Option<Blend>) -> Option<&'a Coarse> {
        blend.as_ref()?.coarse.as_ref()
    }

    fn lift_transposed(&self, blend: &Option<Blend>, values: &[f64]) -> Result<Vec<f64>, Error> {
        self.lift(blend, values)
    }
}

/// What `hold` makes of V of each subdomain and, unless the temperature is given all round, of the `double` layer.
fn pairs<T: Send>(
    spaces: &Spaces,
    double: Layer,
    accuracy: f64,
    hold: impl Fn(LayerOperator) -> Result<T, Error> + Sync,
) -> Result<Vec<Pair<T>>, Error> {
    let is_mixed = !spaces.tables.problem.is_dirichlet();
    let pair = |part: &Part| {
        let of = |layer| hold(LayerOperator::new(layer, &part.space, &part.space)?.accuracy(accuracy));
        let (single, double) = rayon::join(|| of(Layer::Single), || is_mixed.then(|| of(double)).transpose());
        Ok(Pair { single: single?, double: double? })
    };
    spaces.parts.par_iter().with_max_len(1).map(pair).collect::<Vec<_>>().into_iter().collect()
}

/// The coefficients of the same function with time running backwards: P_a changes its sign for odd a. That turns V into
/// its transpose, and K′ into the transpose of K.
fn reversed_in_time(degree: Degree, values: &[f64]) -> Vec<f64> {
    let is_odd = |k: usize| k % degree.functions() / (degree.space() + 1) % 2 == 1;
    values.iter().enumerate().map(|(k, &value)| if is_odd(k) { -value } else { value }).collect()
}
