//! GMRES in the inner product of the preconditioner P.
//!
//! As P is close to the inverse of V, the norm √(r · P r) that is minimized is close to the energy norm of the
//! error, in which elements of all sizes count as they do in η.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use rayon::prelude::*;

use crate::error::Error;

/// The least and the most steps before a restart, which bounds the memory at twice as many vectors. A restart forgets the
/// slow modes of a good conductor, so a small system goes on until its vectors take 128 MB.
const RESTART: [usize; 2] = [80, 500];
const ENTRIES: usize = 8_000_000;
/// The iteration has stalled if so many steps have not gained a digit.
const STALLED: usize = 40;
/// Entries of a vector that one task takes. Sums are formed in this grouping for any number of threads.
const CHUNK: usize = 8192;

/// It gets a residual r and P r.
type Operator<'a> = &'a (dyn Fn(&[f64], &[f64]) -> Result<Vec<f64>, Error> + Sync);
type Map<'a> = &'a (dyn Fn(&[f64]) -> Vec<f64> + Sync);

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// The residual to reach, over the right-hand side.
    pub residual: f64,
    /// The one that is enough where it cannot act as a leak of heat.
    pub without_leaks: f64,
    /// The residual that will do if the iteration stalls before that.
    pub acceptable: f64,
    /// The steps after which to fail.
    pub max_iterations: usize,
}

pub(crate) struct Solved {
    /// y and P y.
    pub values: Vec<f64>,
    pub image: Vec<f64>,
    pub iterations: usize,
}

/// The solution of `operator`(y, P y) = `load`, with `inverse` as P.
pub(crate) fn solve(
    operator: Operator,
    inverse: Map,
    load: &[f64],
    tolerance: Tolerance,
) -> Result<Solved, Error> {
    let mut solved = Solved { values: vec![0.0; load.len()], image: vec![0.0; load.len()], iterations: 0 };
    let mut cycle = Cycle::new(load.to_vec(), inverse);
    let first = cycle.residual();
    let restart = (ENTRIES / load.len().max(1)).clamp(RESTART[0], RESTART[1]);
    let goal = tolerance.residual * first;
    let is_acceptable = |cycle: &Cycle| cycle.residual() <= tolerance.acceptable * first;
    loop {
        while cycle.residual() > goal
            && cycle.columns.len() < restart
            && solved.iterations < tolerance.max_iterations
            && !(is_acceptable(&cycle) && cycle.has_stalled())
        {
            cycle.extend(operator, inverse)?;
            solved.iterations += 1;
        }
        cycle.add_to(&mut solved);
        let residual = cycle.residual();
        let has_stalled = cycle.has_stalled() || solved.iterations >= tolerance.max_iterations;
        if first.is_finite() && (residual <= goal || has_stalled && is_acceptable(&cycle)) {
            return Ok(solved);
        }
        if solved.iterations >= tolerance.max_iterations || !residual.is_finite() {
            let iterations = solved.iterations;
            return Err(Error::NotConverged {
                iterations,
                residual: residual / first,
                tolerance: tolerance.residual,
            });
        }
        drop(cycle);
        let mut remainder = load.to_vec();
        add_scaled(&mut remainder, -1.0, &operator(&solved.values, &solved.image)?);
        cycle = Cycle::new(remainder, inverse);
    }
}

/// The Arnoldi process from one residual.
#[derive(Default)]
struct Cycle {
    /// Residuals that are orthonormal in the inner product of P, and their images under P.
    basis: Vec<Vec<f64>>,
    images: Vec<Vec<f64>>,
    /// The Hessenberg matrix, made triangular by `rotations`, and the right-hand side rotated with it.
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    right: Vec<f64>,
    /// The residual before each step.
    history: Vec<f64>,
}

impl Cycle {
    fn new(residual: Vec<f64>, inverse: Map) -> Self {
        let mut cycle = Self::default();
        let length = cycle.push(residual, inverse);
        cycle.right.push(length);
        cycle
    }

    fn residual(&self) -> f64 {
        self.right[self.columns.len()].abs()
    }

    fn has_stalled(&self) -> bool {
        self.history.iter().nth_back(STALLED - 1).is_some_and(|&earlier| self.residual() > 0.1 * earlier)
    }

    /// Normalizes `vector` into the basis, and returns its length.
    fn push(&mut self, mut vector: Vec<f64>, inverse: Map) -> f64 {
        let mut image = inverse(&vector);
        let length = dot(&vector, &image).abs().sqrt();
        if length > 0.0 {
            vector.iter_mut().chain(&mut image).for_each(|value| *value *= 1.0 / length);
        }
        self.basis.push(vector);
        self.images.push(image);
        length
    }

    fn extend(&mut self, operator: Operator, inverse: Map) -> Result<(), Error> {
        let k = self.columns.len();
        self.history.push(self.residual());
        let mut vector = operator(&self.basis[k], &self.images[k])?;
        // Classical Gram–Schmidt goes through memory once for all vectors; a second round mends its rounding.
        let mut column = self.orthogonalize(&mut vector);
        add_scaled(&mut column, 1.0, &self.orthogonalize(&mut vector));
        let below = self.push(vector, inverse);
        for (i, &(cos, sin)) in self.rotations.iter().enumerate() {
            (column[i], column[i + 1]) =
                (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let length = column[k].hypot(below);
        let (cos, sin) = (column[k] / length, below / length);
        column[k] = length;
        self.right.push(-sin * self.right[k]);
        self.right[k] *= cos;
        self.rotations.push((cos, sin));
        self.columns.push(column);
        Ok(())
    }

    /// Takes the basis out of `vector`, and returns how much of each there was.
    fn orthogonalize(&self, vector: &mut [f64]) -> Vec<f64> {
        let parts = vector.par_chunks(CHUNK).enumerate();
        let parts: Vec<Vec<f64>> = parts
            .map(|(c, part)| self.images.iter().map(|image| dot(part, &image[c * CHUNK..])).collect())
            .collect();
        let mut shares = vec![0.0; self.basis.len()];
        parts.iter().for_each(|part| add_scaled(&mut shares, 1.0, part));
        vector.par_chunks_mut(CHUNK).enumerate().for_each(|(c, part)| {
            self.basis
                .iter()
                .zip(&shares)
                .for_each(|(known, share)| add_scaled(part, -share, &known[c * CHUNK..]));
        });
        shares
    }

    /// Adds the combination that leaves the least residual.
    fn add_to(&self, solved: &mut Solved) {
        let mut right = self.right.clone();
        for (k, column) in self.columns.iter().enumerate().rev() {
            let weight = right[k] / column[k];
            add_scaled(&mut right[..k], -weight, column);
            add_scaled(&mut solved.values, weight, &self.basis[k]);
            add_scaled(&mut solved.image, weight, &self.images[k]);
        }
    }
}
