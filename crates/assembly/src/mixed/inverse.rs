//! Solves with the linearized system A = (V, −(K + ½)) ∘ Cauchy map, and with its transpose.
//!
//! For a load (r, g) of the integral equation and the exchange, the solution is (g, 0) + Cauchy map of A⁻¹ (r − V g).

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_operators::Factorization;
use rayon::prelude::*;

use super::Mixed;
use super::cauchy::CauchyMap;
use super::layers::Layers;
use super::matrix::Assembly;
use crate::error::Error;
use crate::exchange::rule::mean_square;
use crate::gmres::{self, Tolerance};
use crate::modes::Modes;

pub(crate) struct Inverse {
    map: CauchyMap,
    modes: Modes,
    /// Of A among the modes, if the layers are dense.
    factors: Option<Factorization>,
    /// For GMRES, the weight of each element's residual: it makes a kelvin count alike in all subdomains.
    weights: Vec<f64>,
}

impl Inverse {
    /// Among `modes`, and linearized at Cauchy `data`.
    pub fn new(system: &Mixed, modes: &Modes, data: &[f64]) -> Result<Self, Error> {
        let (map, count) = (CauchyMap::new(&system.laws, data), system.spaces.mesh.len());
        let mut inverse = Self { map, modes: modes.clone(), factors: None, weights: vec![1.0; count] };
        if let Layers::Dense(pairs) = &system.layers {
            let Mixed { spaces, laws, solver, .. } = system;
            let matrix = Assembly { spaces, laws, map: &inverse.map, modes, solver }.combined(pairs)?;
            inverse.factors = Some(matrix.factorize());
            return Ok(inverse);
        }
        let (n, mut unit) = (system.spaces.degree.functions(), vec![0.0; system.spaces.len()]);
        (0..count).for_each(|e| unit[e * n] = system.laws.area(e));
        let image = inverse.precondition(system, &unit);
        for part in &system.spaces.parts {
            let weight = dot(&part.gather(&unit), &part.gather(&image)).recip();
            (0..part.space.elements().len()).for_each(|i| inverse.weights[part.element(i)] = weight);
        }
        Ok(inverse)
    }

    /// The Cauchy data of a load's flux `g` and of the `unknowns`.
    fn data(&self, system: &Mixed, g: &[f64], unknowns: &[f64]) -> Vec<f64> {
        let mut data = self.map.apply(&system.laws, unknowns);
        add_scaled(&mut data, 1.0, g);
        self.modes.project(&mut data);
        data
    }

    /// r − V g, among the modes.
    fn right_side(&self, Mixed { spaces, layers, .. }: &Mixed, load: &[f64]) -> Result<Vec<f64>, Error> {
        let mut load = load.to_vec();
        self.modes.project(&mut load);
        let single = layers.single(spaces, spaces.split(&load).1)?;
        load.truncate(spaces.len());
        add_scaled(&mut load, -1.0, &single);
        self.modes.project(&mut load);
        Ok(load)
    }

    /// The Cauchy data for each of `loads`, and the most steps of GMRES.
    pub fn solve(
        &self,
        system: &Mixed,
        loads: &[&[f64]],
        tolerance: Tolerance,
    ) -> Result<(Vec<Vec<f64>>, Option<usize>), Error> {
        let Mixed { spaces, layers, .. } = system;
        let sides =
            loads.par_iter().map(|load| self.right_side(system, load)).collect::<Result<Vec<_>, _>>()?;
        let (unknowns, iterations) = match &self.factors {
            Some(factors) => {
                let sides: Vec<_> = sides.iter().map(|side| self.modes.narrowed(side)).collect();
                let found = factors.solve_all(&sides.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
                (found.iter().map(|own| self.modes.widened(own)).collect(), None)
            }
            None => self.iterate(system, &sides, tolerance, |unknowns| {
                let data = self.data(system, &[], unknowns);
                let (fluxes, temperatures) = spaces.split(&data);
                let (single, double) =
                    rayon::join(|| layers.single(spaces, fluxes), || system.double(temperatures));
                let mut product = single?;
                add_scaled(&mut product, -1.0, &double?);
                Ok(product)
            })?,
        };
        let data =
            loads.iter().zip(unknowns).map(|(load, own)| self.data(system, spaces.split(load).1, &own));
        Ok((data.collect(), iterations))
    }

    /// For each row j = (j_φ, j_w) of a functional, the dual solution: z = A⁻ᵀ (Cauchy map)ᵀ j, and j_φ − Vᵀ z.
    pub fn solve_transposed(&self, mut system: Mixed, rows: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        system.layers.transpose(&system.spaces, &system.solver)?;
        let Mixed { spaces, layers, laws, solver, .. } = &system;
        let side = |(fluxes, temperatures)| self.map.apply_transposed(laws, fluxes, temperatures);
        let sides: Vec<_> = rows.iter().map(|row| side(spaces.split(row))).collect();
        let duals = match &self.factors {
            Some(factors) => {
                factors.solve_transposed(&sides.iter().map(Vec::as_slice).collect::<Vec<_>>())?
            }
            None => {
                let product = |dual: &[f64]| {
                    let (single, double) =
                        rayon::join(|| layers.single(spaces, dual), || system.double(dual));
                    let opposite: Vec<f64> = double?.iter().map(|value| -value).collect();
                    Ok(self.map.apply_transposed(laws, &single?, &opposite))
                };
                self.iterate(&system, &sides, solver.tolerance().rough(), product)?.0
            }
        };
        let whole = |(mut dual, row): (Vec<f64>, &&[f64])| {
            let single = layers.single_transposed(spaces, &dual)?;
            dual.extend(row.iter().zip(single).map(|(own, single)| own - single));
            Ok(dual)
        };
        duals.into_par_iter().zip(rows).map(whole).collect()
    }

    /// The size of a `load` over that of the largest of the `terms` of the equation, at most 1.
    pub fn share(&self, system: &Mixed, load: &[f64], terms: [&[f64]; 2]) -> Result<f64, Error> {
        if self.factors.is_some() {
            return Ok(1.0);
        }
        let size = |residual: &[f64]| dot(residual, &self.precondition(system, residual)).sqrt();
        Ok((size(&self.right_side(system, load)?) / size(terms[0]).max(size(terms[1]))).min(1.0))
    }

    /// GMRES for each of `sides`, with the `product` of A or of its transpose.
    fn iterate(
        &self,
        system: &Mixed,
        sides: &[Vec<f64>],
        tolerance: Tolerance,
        product: impl Fn(&[f64]) -> Result<Vec<f64>, Error> + Sync,
    ) -> Result<(Vec<Vec<f64>>, Option<usize>), Error> {
        let n = system.spaces.degree.functions();
        // The weights belong to the norm alone, so the unknowns that GMRES sees are the true ones times them.
        let unweighted = |values: &[f64]| -> Vec<f64> {
            values
                .chunks(n)
                .zip(&self.weights)
                .flat_map(|(own, weight)| own.iter().map(move |x| x / weight))
                .collect()
        };
        let operator = |values: &[f64]| {
            // A product fails only for a vector of another length.
            let mut product = product(&unweighted(values)).unwrap_or_else(|_| vec![f64::NAN; values.len()]);
            self.modes.project(&mut product);
            product
        };
        let inverse = |residual: &[f64]| self.precondition(system, residual);
        let solve =
            |side: &Vec<f64>| gmres::solve(&operator, &inverse, side, &vec![0.0; side.len()], tolerance);
        let all =
            sides.par_iter().map(solve).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let iterations = all.iter().filter_map(|own| own.iterations).max();
        Ok((all.iter().map(|own| unweighted(&own.correction)).collect(), iterations))
    }

    /// About A⁻¹ times the weights, and symmetric: with s the share of V and P its preconditioner,
    /// √s P √s + (1 − s) (c M / 2)⁻¹.
    fn precondition(&self, Mixed { spaces, layers, laws, .. }: &Mixed, residual: &[f64]) -> Vec<f64> {
        let (n, mut masked) = (spaces.degree.functions(), residual.to_vec());
        for (e, own) in masked.chunks_mut(n).enumerate() {
            let root = self.map.balance(laws, e)[0].sqrt();
            own.iter_mut().for_each(|value| *value *= root);
        }
        let mut image = layers.precondition(spaces, &masked);
        let squares: Vec<f64> = (0..n).map(|k| mean_square(spaces.degree, k)).collect();
        for (e, (image, own)) in image.chunks_mut(n).zip(residual.chunks(n)).enumerate() {
            let [share, scale] = self.map.balance(laws, e);
            let (root, rest) = (share.sqrt(), 2.0 * (1.0 - share) / (scale * laws.area(e)));
            (0..n).for_each(|k| image[k] = self.weights[e] * (root * image[k] + rest * own[k] / squares[k]));
        }
        self.modes.project(&mut image);
        image
    }
}
